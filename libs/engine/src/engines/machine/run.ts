import { Random } from '@cachesweep/base';
import { compileLoops, Machine, parseSettings, type MachineResult, type PagingCounts } from '@cachesweep/mmu';
import type { Counts, Sums } from '@cachesweep/model';
import type { PolicyChoice } from '@cachesweep/policies';
import type { Cell } from '../../task';
import { sumTrials } from '../../trial-totals';
import type { CellRunner, Context, MachineJob, Trials } from '../engine';
import { Programs } from './programs';
import { MachineTimeline } from './timeline';

const REQUESTS_PER_PROGRESS = 2 ** 18;
/** A trial this long repays loops that are compiled for it alone. Shorter ones share theirs. */
const LONG_TRIAL = 2 ** 21;

export class MachineRunner implements CellRunner {
  private readonly programs: Programs;
  private readonly sharedLoops = compileLoops();

  constructor(
    private readonly job: MachineJob,
    private readonly policy: PolicyChoice,
    private readonly context: Context,
  ) {
    this.programs = new Programs(context.store, job.processes, policy.definition.foresees === true);
  }

  run(cell: Cell, trials: Trials): Counts {
    const {
      hitTimeNs: hitNs,
      missTimeNs: missNs,
      settings: { every },
    } = this.job;
    const settings = parseSettings(cell.machine!);
    const programs = this.programs.forCopies(settings.copies);
    const machine = new Machine({
      settings,
      policy: this.policy,
      frames: cell.size,
      programs,
      hitNs,
      missNs,
    });
    const length = programs.reduce((sum, program) => sum + program.length, 0);
    return sumTrials(trials, (number) => {
      const trial = machine.start(
        new Random(trials.seed, number),
        length < LONG_TRIAL ? this.sharedLoops : compileLoops(),
      );
      const timeline = every && new MachineTimeline(trial, every, hitNs);
      while ((timeline ?? trial).advance(REQUESTS_PER_PROGRESS))
        this.context.onProgress(REQUESTS_PER_PROGRESS / length);
      this.context.onProgress((length % REQUESTS_PER_PROGRESS) / length);
      return {
        ...countsOf(trial.finish(), settings.device.definition.wears === true),
        ...timeline?.finish(),
      };
    });
  }

  close(): void {
    this.programs.close();
  }
}

function countsOf({ total, overloadedWaitNs, processes }: MachineResult, countsBytes: boolean): Counts {
  const sumsOf = ({ bytesWritten, ...others }: PagingCounts): Sums => ({
    ...others,
    ...(countsBytes && { bytesWritten }),
  });
  return { trials: 1, sums: { ...sumsOf(total), overloadedWaitNs }, processes: processes.map(sumsOf) };
}
