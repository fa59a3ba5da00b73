// Starting a thread takes a tenth of a second, so the process's own thread takes its share of a short sweep.
import { setImmediate as pause } from 'node:timers/promises';
import { taskMemory, type Plugins, type ShardResult, type Task } from '@cachesweep/engine';
import type { Schedule } from '@cachesweep/sweep';
import type { LocalPacker } from './local-packer';
import { doJob } from './threads/jobs';
import type { JobControl } from './threads/pool';
import { takeTasks, type TakenResults } from './threads/shared-tasks';

/** A sweep this short is over sooner than a thread starts. */
export const TINY_SWEEP_SECONDS = 0.01;
const SHORT_SWEEP_SECONDS = 10;
/** The process hears no signal while its own thread runs a shard. */
const SHORT_SHARD_SECONDS = 1;
const MOST_SHARDS = 500;

/** How many threads may share a schedule's tasks, the process's own among them. 0 where it is not short. */
function threadsFor(schedule: Schedule, { pool }: LocalPacker, plugins: Plugins): number {
  const { seconds, shardCount, series, plan } = schedule;
  // A plug-in's time is unknown, as is that of a precision, and only another thread can be stopped.
  if (plugins.files.length > 0 || plan.sweep.precision !== undefined || shardCount > MOST_SHARDS) return 0;
  if (seconds < TINY_SWEEP_SECONDS) return 1;
  const isShort =
    seconds < SHORT_SWEEP_SECONDS &&
    series.every(({ secondsPerShard }) => secondsPerShard <= SHORT_SHARD_SECONDS);
  // A library's host needs its thread.
  return isShort && pool.ownsProcess ? Math.min(pool.threads, shardCount) : 0;
}

/** The results of a short sweep's shards, but for any that threw. Of any other sweep, none. */
export async function runIfShort(
  schedule: Schedule,
  taskOf: (shard: number) => Task,
  packer: LocalPacker,
  plugins: Plugins,
  { signal, onProgress }: JobControl,
): Promise<TakenResults> {
  const results: TakenResults = new Map();
  const threads = threadsFor(schedule, packer, plugins);
  if (threads === 0) return results;
  const { pool, place } = packer;
  const tasks = Array.from({ length: schedule.shardCount }, (_, shard) => taskOf(shard));
  if (tasks.some((task) => threads * taskMemory(task, plugins) > pool.memory)) return results;

  if (schedule.seconds >= TINY_SWEEP_SECONDS) pool.tune();
  const job = { tasks, next: new Int32Array(new SharedArrayBuffer(4)), mayCollect: pool.ownsProcess };
  const keep = (taken: TakenResults): void => taken.forEach((result, shard) => results.set(shard, result));
  // What a thread that fails had taken is left for the caller.
  const others = Array.from({ length: threads - 1 }, () =>
    pool.runShared(job, { signal }).then(keep, () => {}),
  );
  if (threads > 1) await pool.warmUp();
  const runHere = async (task: Task): Promise<ShardResult> => {
    signal?.throwIfAborted();
    const result = await doJob({ task }, place, plugins, () => {});
    onProgress?.(schedule.secondsBefore(Math.min(job.next[0], tasks.length) - 1) / schedule.seconds);
    await pause();
    return result;
  };
  keep(await takeTasks(job, runHere));
  // A thread that is still starting need not be waited for.
  for (const other of others) if (results.size < tasks.length) await other;
  signal?.throwIfAborted();
  return results;
}
