import type { PackedTrace, TraceChunk } from '../types';
import type { Analysis } from './analysis';
import { isRequest, type Statistic } from './statistic';

const LARGEST = 10;

export class GroupStatistic implements Statistic {
  /** By group. */
  private readonly requests: Float64Array;
  private readonly bytes: Float64Array;
  private readonly keys: Float64Array;
  /** By key. */
  private readonly isSeen: Uint8Array;

  constructor(private readonly trace: PackedTrace) {
    const { groupCount = 0, keyCount } = trace.info;
    [this.requests, this.bytes, this.keys] = [0, 1, 2].map(() => new Float64Array(groupCount));
    this.isSeen = new Uint8Array(keyCount);
  }

  add({ length, keys, groups, sizes, ops }: TraceChunk): void {
    for (let at = 0; groups && at < length; at++) {
      if (!isRequest(ops?.[at], this.trace.info)) continue;
      this.requests[groups[at]]++;
      if (sizes) this.bytes[groups[at]] += sizes[at];
      if (this.isSeen[keys[at]] === 0) this.keys[groups[at]]++;
      this.isSeen[keys[at]] = 1;
    }
  }

  result(): Pick<Analysis, 'groups'> {
    const { requests, bytes, keys, trace } = this;
    const names = trace.groupNames();
    const used = names.map((_, group) => group).filter((group) => requests[group] > 0);
    const largest = used
      .sort((a, b) => requests[b] - requests[a])
      .slice(0, LARGEST)
      .map((group) => ({
        name: names[group],
        requests: requests[group],
        ...(trace.info.bytes !== undefined && { bytes: bytes[group] }),
        keys: keys[group],
      }));
    return { groups: { count: used.length, largest } };
  }
}
