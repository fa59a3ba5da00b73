import { DELETE, READ_ABSENT, StackDistances } from '@cachesweep/policies';
import type { TraceChunk, TraceInfo } from '../types';
import type { Analysis } from './analysis';
import { Buckets } from './buckets';
import { isRequest, type Statistic } from './statistic';

/** A deleted key keeps its place in the stack, but its next request is no reuse. */
export class ReuseStatistic implements Statistic {
  private readonly stack: StackDistances;
  /** By distance. */
  private readonly counts: Float64Array;
  private readonly isDeleted: Uint8Array;

  constructor(private readonly info: TraceInfo) {
    this.stack = new StackDistances(info.keyCount);
    this.counts = new Float64Array(info.keyCount + 1);
    this.isDeleted = new Uint8Array(info.deletes > 0 ? info.keyCount : 0);
  }

  add({ length, keys, ops }: TraceChunk): void {
    const { stack, counts, isDeleted } = this;
    const hasDeletes = isDeleted.length > 0;
    for (let at = 0; at < length; at++) {
      const key = keys[at];
      if (ops?.[at] === DELETE) {
        isDeleted[key] = 1;
        continue;
      }
      if (ops?.[at] === READ_ABSENT) continue;
      const distance = stack.request(key);
      if (hasDeletes && isDeleted[key] === 1) isDeleted[key] = 0;
      else if (isRequest(ops?.[at], this.info)) counts[distance]++;
    }
  }

  result(): Pick<Analysis, 'reuse'> {
    const byDistance = this.counts.subarray(1);
    const reuses = byDistance.reduce((sum, count) => sum + count, 0);
    const buckets = new Buckets();
    let median: number | undefined;
    let nearer = 0;
    byDistance.forEach((count, at) => {
      if (count === 0) return;
      buckets.add(at + 1, count);
      if (2 * (nearer += count) >= reuses) median ??= at + 1;
    });
    let hits = 0;
    const histogram = buckets
      .list()
      .map((bucket) => ({ ...bucket, lruHitRatio: (hits += bucket.count) / this.info.requests }));
    return { reuse: { median, histogram } };
  }
}
