import type { TraceChunk, TraceInfo } from '../types';
import type { Analysis } from './analysis';
import { Buckets } from './buckets';
import { isRequest, type Statistic } from './statistic';

export class SizeStatistic implements Statistic {
  private min = Infinity;
  private max = 0;
  private readonly buckets = new Buckets();

  constructor(private readonly info: TraceInfo) {}

  add({ length, sizes, ops }: TraceChunk): void {
    for (let at = 0; sizes && at < length; at++) {
      if (!isRequest(ops?.[at], this.info)) continue;
      this.min = Math.min(this.min, sizes[at]);
      this.max = Math.max(this.max, sizes[at]);
      this.buckets.add(sizes[at]);
    }
  }

  result(): Pick<Analysis, 'sizes'> {
    const { min, max } = this;
    const { bytes, requests } = this.info;
    if (bytes === undefined) return {};
    const histogram = this.buckets
      .list()
      .map((bucket) => (bucket.to === 1 ? { ...bucket, from: min } : bucket));
    return { sizes: { min, mean: bytes / requests, max, histogram } };
  }
}
