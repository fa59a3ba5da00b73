import { microsecondsOf } from '@cachesweep/base';
import type { TraceChunk } from '../types';

/** The clock at each line of a log, in whole microseconds: the highest time so far. Without times, it stands at 0. */
export class LogClock {
  private highest = -Infinity;

  /** @param rate Lines a second, which stand in for times. */
  constructor(private readonly rate: number | undefined) {}

  /** Lines must be asked for in order. */
  at({ start, times }: TraceChunk, index: number): number {
    if (this.rate !== undefined) return Math.round(((start + index) * 1e6) / this.rate);
    return times ? (this.highest = Math.max(this.highest, microsecondsOf(times[index]))) : 0;
  }
}
