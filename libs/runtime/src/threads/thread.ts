// What each thread of the pool runs. It is built into a file of its own.
import type { Plugins } from '@cachesweep/engine';
import { loadPlugins } from '../plugins';
import { dataOf, type ErrorData } from './errors';
import { reportInterval, reportProgress } from './job-watch';
import { doJob, type Job, type ResultOf, type StorePlace } from './jobs';
import { collectArraysAbove, MOST_LEFT_BY_PACKING, MOST_LEFT_BY_SHARD } from './tuning';

export interface Message {
  readonly job: Job;
  readonly place: StorePlace;
  readonly pluginFiles: readonly string[];
  /** Of the pool's JobWatch. */
  readonly progress: Float64Array;
  /** Not in a library's host. */
  readonly mayCollect: boolean;
}

export type Reply = { readonly value: ResultOf<Job> } | { readonly error: ErrorData };

let plugins: Promise<Plugins> | undefined;
let mostLeftOver = MOST_LEFT_BY_SHARD;

export async function answer({ job, place, pluginFiles, progress, mayCollect }: Message): Promise<Reply> {
  try {
    if (mayCollect) collectArraysAbove(mostLeftOver);
    mostLeftOver = 'task' in job || 'early' in job ? MOST_LEFT_BY_SHARD : MOST_LEFT_BY_PACKING;
    reportProgress(progress, 0);
    plugins ??= loadPlugins(pluginFiles);
    return {
      value: await doJob(
        job,
        place,
        await plugins,
        (share) => reportProgress(progress, share),
        undefined,
        (interval) => reportInterval(progress, interval),
      ),
    };
  } catch (error) {
    const data = dataOf(error);
    if (data) return { error: data };
    throw error;
  }
}
