import { runAhead, type EarlyCell, type EarlyCounts } from '@cachesweep/engine';
import { GrowingTrace } from '@cachesweep/traces';

/** A cell for one thread to run while another packs its trace. */
export interface FollowJob {
  readonly early: EarlyCell;
  readonly channel: string;
  readonly mostBytes: number;
  /** In shared memory: 1 once the packing is over. It is set before the last news is sent. */
  readonly isOver: Int32Array;
}

export async function followPacking(job: FollowJob): Promise<EarlyCounts | undefined> {
  // It listens before it looks, so that the end of the packing reaches it one way or the other.
  const trace = new GrowingTrace(job.channel);
  try {
    if (Atomics.load(job.isOver, 0) === 1) return undefined;
    return await runAhead(job.early, trace, job.mostBytes);
  } finally {
    trace.close();
  }
}
