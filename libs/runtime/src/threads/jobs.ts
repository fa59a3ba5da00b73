import {
  runTask,
  type CellInterval,
  type EarlyCounts,
  type Plugins,
  type ShardResult,
  type Task,
} from '@cachesweep/engine';
import { TraceStore, type StoreOptions, type TraceInfo, type TraceSource } from '@cachesweep/traces';
import { fetchTrace, type FetchJob, type FetchStatus } from './fetch-trace';
import { followPacking, type FollowJob } from './follow-packing';
import { guardOf, type PackingMemory } from './packing-memory';
import { takeTasks, type SharedTasksJob, type TakenResults } from './shared-tasks';

export interface PackJob {
  readonly source: TraceSource;
  /** What messages call the source. */
  readonly name?: string;
  /** As in PackControl. */
  readonly reuse?: boolean;
  readonly check?: boolean;
  readonly needsUntilNext?: boolean;
  readonly hasSpareThread?: boolean;
  readonly channel?: string;
  readonly memory?: PackingMemory;
}

interface CheckJob {
  readonly idToCheck: string;
}

export type Job = PackJob | FetchJob | CheckJob | FollowJob | SharedTasksJob | { readonly task: Task };
export type ResultOf<J extends Job> = J extends PackJob
  ? TraceInfo
  : J extends FetchJob
    ? FetchStatus
    : J extends CheckJob
      ? boolean
      : J extends FollowJob
        ? EarlyCounts | undefined
        : J extends SharedTasksJob
          ? TakenResults
          : ShardResult;

/** A trace store, as plain JSON. */
export interface StorePlace extends StoreOptions {
  readonly folder: string;
}

/** Does a job on the calling thread. `onProgress` hears shares from 0 to 1. */
export async function doJob<J extends Job>(
  job: J,
  place: StorePlace,
  plugins: Plugins,
  onProgress: (share: number) => void,
  signal?: AbortSignal,
  onInterval?: (interval: CellInterval) => void,
): Promise<ResultOf<J>> {
  if ('tasks' in job)
    return (await takeTasks(job, (task) => doJob({ task }, place, plugins, () => {}))) as ResultOf<J>;
  if ('early' in job) return (await followPacking(job)) as ResultOf<J>;
  const store = new TraceStore(place.folder, place);
  if ('task' in job) {
    const result = runTask(job.task, store, plugins, onProgress, onInterval);
    // What a read throws inside a cell would pass for the policy's fault.
    if (store.damage) throw store.damage;
    return result as ResultOf<J>;
  }
  if ('url' in job) return (await fetchTrace(job, store)) as ResultOf<J>;
  if ('idToCheck' in job) return (await store.check(job.idToCheck)) as ResultOf<J>;
  const { source, memory, ...control } = job;
  const report = (done: number, total?: number): void => onProgress(total ? done / total : 0);
  const guardMemory = memory && guardOf(memory, job.name);
  return (await store.pack(source, { ...control, signal, guardMemory, onProgress: report })) as ResultOf<J>;
}
