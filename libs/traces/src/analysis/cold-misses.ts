import { DELETE } from '@cachesweep/policies';
import type { TraceChunk, TraceInfo } from '../types';
import type { Analysis } from './analysis';
import { isRequest, type Statistic } from './statistic';

/** Requests for a key that nothing has read or written before. */
export class ColdMissStatistic implements Statistic {
  private readonly isSeen: Uint8Array;
  private misses = 0;
  private bytes = 0;

  constructor(private readonly info: TraceInfo) {
    this.isSeen = new Uint8Array(info.keyCount);
  }

  add({ length, keys, sizes, ops }: TraceChunk): void {
    const { isSeen } = this;
    for (let at = 0; at < length; at++) {
      if (isSeen[keys[at]] === 1 || ops?.[at] === DELETE) continue;
      isSeen[keys[at]] = 1;
      if (!isRequest(ops?.[at], this.info)) continue;
      this.misses++;
      if (sizes) this.bytes += sizes[at];
    }
  }

  result(): Pick<Analysis, 'coldMissRatio' | 'coldByteMissRatio'> {
    const { requests, bytes } = this.info;
    return {
      coldMissRatio: this.misses / requests,
      coldByteMissRatio: bytes ? this.bytes / bytes : undefined,
    };
  }
}
