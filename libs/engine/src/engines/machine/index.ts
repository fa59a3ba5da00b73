import { InputError } from '@cachesweep/base';
import { parseCount } from '@cachesweep/mmu';
import { orderOf } from '../../plugins';
import { SECONDS_PER_REQUEST, type MachineEngine } from '../engine';
import { machineMemory } from './memory';
import { MachineRunner } from './run';

const SLOWDOWN = 3;
const SECONDS_PER_PROCESS = 3e-5;
const PLAIN = 'it is for plain caches';
const NO_EXPIRY = 'pages do not expire';

export const machine: MachineEngine = {
  name: 'machine',
  policies: 'any',
  settings: ['every', 'by'],
  refuses: {
    ways: PLAIN,
    target: PLAIN,
    preload: PLAIN,
    warmup: PLAIN,
    mode: PLAIN,
    front: PLAIN,
    prices: PLAIN,
    ttl: NO_EXPIRY,
    idle: NO_EXPIRY,
    expiry: NO_EXPIRY,
    rate: 'a machine keeps its own time',
    admit: 'a page that is requested must be loaded',
    overhead: 'a frame holds one page',
    sample: 'its time depends on every request',
  },
  check({ policy }) {
    if (policy.usesClock)
      throw new InputError(
        `${policy.label} reads a trace's clock, which a machine does not follow.`,
        'policies',
      );
  },
  seconds({ processes, cells, policy }) {
    const copies = cells.reduce(
      (most, cell) => Math.max(most, parseCount('copies', cell.machine!.copies)),
      1,
    );
    const length = processes.reduce((sum, [info]) => sum + info.length, 0);
    return (
      copies *
      (SECONDS_PER_PROCESS * processes.length + length * SECONDS_PER_REQUEST * policy.effort * SLOWDOWN)
    );
  },
  memory: (job, catalogue) => machineMemory(job, orderOf(job.policy, catalogue)),
  open: (job, context) => new MachineRunner(job, orderOf(job.policy, context.catalogue), context),
};
