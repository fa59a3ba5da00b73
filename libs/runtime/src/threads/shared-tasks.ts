import type { ShardResult, Task } from '@cachesweep/engine';
import { collectArraysAbove, MOST_LEFT_BY_SHARD } from './tuning';

/** Tasks that several threads take one by one, so that none waits to be handed its next. */
export interface SharedTasksJob {
  readonly tasks: readonly Task[];
  /** In shared memory: the number of the next to take. */
  readonly next: Int32Array;
  /** Not in a library's host. */
  readonly mayCollect: boolean;
}

/** By the task's number. A task that threw has none. */
export type TakenResults = Map<number, ShardResult>;

export async function takeTasks(
  { tasks, next, mayCollect }: SharedTasksJob,
  run: (task: Task) => Promise<ShardResult>,
): Promise<TakenResults> {
  const results: TakenResults = new Map();
  for (let at; (at = Atomics.add(next, 0, 1)) < tasks.length;) {
    try {
      if (mayCollect) collectArraysAbove(MOST_LEFT_BY_SHARD);
      results.set(at, await run(tasks[at]));
    } catch {
      // The caller runs it again on its own, and deals with what it throws then.
      break;
    }
  }
  return results;
}
