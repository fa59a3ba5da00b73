import type { Outcome } from '@cachesweep/model';
import type { TraceStore } from '@cachesweep/traces';
import { CacheCells, cacheCellsMemory } from './cache-cells';
import { machineEngineFor, unknownSetting } from './engines/choose';
import type { Context, MachineJob } from './engines/engine';
import { outcomeOf } from './outcome';
import { pluginMismatch, type Plugins } from './plugins';
import { runTrials } from './run-trials';
import { SampledCells, sampledCellsMemory } from './sampling/sampled-cells';
import type { MachineInput, Task } from './task';

/** One outcome for each cell of a shard's task. */
export type ShardResult = readonly Outcome[];

/** A thread's own heap, and the chunks that it reads. */
const BYTES_PER_TASK = 32 * 2 ** 20;

/**
 * Runs a shard on the calling thread: the one function behind local and cluster runs. A policy that throws fails
 * its own cells. Trouble that another try might not have, such as a missing file or no memory, is thrown.
 */
export function runTask(
  task: Task,
  store: TraceStore,
  plugins: Plugins,
  onProgress: (share: number) => void = () => {},
  onInterval?: Context['onInterval'],
): ShardResult {
  checkRunnable(task, plugins);
  let passes = 0;
  const context: Context = {
    store,
    catalogue: plugins,
    onProgress: (share) => onProgress((passes += share) / (task.cells.length * task.trials)),
    // A sample's own hit ratio is not the estimate that its row will have.
    onInterval: task.trace?.sample ? undefined : onInterval,
  };
  if (task.trace) {
    const cells = task.trace.sample ? new SampledCells(task, context) : new CacheCells(task, context);
    try {
      return task.cells.map((cell) => outcomeOf(task, () => cells.run(cell)));
    } finally {
      cells.close();
    }
  }
  const job = machineJobOf(task);
  const runner = machineEngineFor(job).open(job, context);
  try {
    return task.cells.map((cell) =>
      outcomeOf(task, () => runTrials(task, cell, (trials) => runner.run(cell, trials), onInterval)),
    );
  } finally {
    runner.close?.();
  }
}

/** About how many bytes a task takes while it runs. */
export function taskMemory(task: Task, plugins: Plugins): number {
  checkRunnable(task, plugins);
  if (task.trace?.sample) return BYTES_PER_TASK + sampledCellsMemory(task, plugins);
  if (task.trace) return BYTES_PER_TASK + cacheCellsMemory(task, plugins);
  const job = machineJobOf(task);
  return BYTES_PER_TASK + machineEngineFor(job).memory(job, plugins);
}

export function tooLarge(bytes: number, memory: number): string {
  const [needed, allowed] = [bytes, memory].map((amount) => Math.ceil(amount / 2 ** 20));
  return `This needs about ${needed} MiB of memory, and the limit (--memory) is ${allowed} MiB.`;
}

/** Why this release, with these plug-ins, must leave a task to another, if it must. */
export function whyNotRunnable(task: Task, plugins: Pick<Plugins, 'hashes'>): string | undefined {
  const unknown = unknownSetting(task);
  return unknown ? `The setting ${unknown} is from a later cachesweep.` : pluginMismatch(task, plugins);
}

function checkRunnable(task: Task, plugins: Plugins): void {
  const reason = whyNotRunnable(task, plugins);
  if (reason) throw new Error(reason);
}

function machineJobOf(task: Task & MachineInput): MachineJob {
  const largestSize = task.cells.reduce((most, { size }) => Math.max(most, size), 0);
  return { ...task, unit: 'objects', sizeCount: task.cells.length, largestSize };
}
