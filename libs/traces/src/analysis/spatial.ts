import { NumberKeys } from '../packed/number-keys';
import type { PackedTrace, TraceChunk } from '../types';
import type { Analysis } from './analysis';
import { isRequest, type Statistic } from './statistic';

const WINDOW = 32;
const NONE = -1;

/** For keys that are numbers. */
export class SpatialStatistic implements Statistic {
  /** By key: the dense keys of its number + 1 and − 1. */
  private readonly above: Int32Array;
  private readonly below: Int32Array;
  /** By key: how often it is among the recent requests. */
  private readonly timesRecent: Uint8Array;
  private readonly recent = new Int32Array(WINDOW).fill(NONE);
  private newest = 0;
  private near = 0;
  private sequential = 0;

  constructor(private readonly trace: PackedTrace) {
    const { keyCount } = trace.info;
    this.above = new Int32Array(keyCount);
    this.below = new Int32Array(keyCount).fill(NONE);
    this.timesRecent = new Uint8Array(keyCount);
    const halves = new Int32Array(trace.keyNumbers().buffer);
    const table = new NumberKeys();
    for (let key = 0; key < keyCount; key++) table.keyOf(halves[2 * key + 1], halves[2 * key]);
    for (let key = 0; key < keyCount; key++) {
      const low = (halves[2 * key] + 1) | 0;
      const high = (halves[2 * key + 1] + (low === 0 ? 1 : 0)) | 0;
      const next = (this.above[key] = low === 0 && high === 0 ? NONE : table.find(high, low));
      if (next !== NONE) this.below[next] = key;
    }
  }

  add({ length, keys, ops }: TraceChunk): void {
    const { above, below, timesRecent, recent } = this;
    for (let at = 0; at < length; at++) {
      if (!isRequest(ops?.[at], this.trace.info)) continue;
      const key = keys[at];
      const [next, previous] = [above[key], below[key]];
      if (previous !== NONE && previous === recent[this.newest]) this.sequential++;
      if ((previous !== NONE && timesRecent[previous] > 0) || (next !== NONE && timesRecent[next] > 0))
        this.near++;
      const place = (this.newest = (this.newest + 1) % WINDOW);
      if (recent[place] !== NONE) timesRecent[recent[place]]--;
      recent[place] = key;
      timesRecent[key]++;
    }
  }

  result(): Pick<Analysis, 'spatialLocality'> {
    const { requests } = this.trace.info;
    return {
      spatialLocality: {
        window: WINDOW,
        nearRatio: this.near / requests,
        sequentialRatio: this.sequential / requests,
      },
    };
  }
}
