/** In seconds. */
export const USUAL_REFILL_WITHIN = 1;

export interface LookAsideOptions {
  /** Seconds; null for a log with no refills. */
  readonly refillWithin: number | null;
  /** Lines a second, in place of the log's own times. */
  readonly rate?: number;
}

/** What tidying a log found. */
export interface LookAsideFacts extends LookAsideOptions {
  /** The writes that were dropped, because they only stored what a read had missed. */
  readonly refills: number;
  /** The reads that the log says missed, where it says. */
  readonly recordedMisses?: number;
  /** Reads of keys that do not exist. They miss at any size. */
  readonly absentReads: number;
  /** In a MONITOR log: reads of keys that it never writes, whose size is a guess. */
  readonly guessedReads: number;
  /** Keys whose first line is a read that hit the recorded cache. A simulation starts empty, and misses these. */
  readonly heldAtStart: number;
}
