// The first pass over a log: which writes are refills, and of which reads.
import { microsecondsOf } from '@cachesweep/base';
import { DELETE, WRITE } from '@cachesweep/policies';
import { RECORDED_HIT, RECORDED_MISS } from '../packed/columns';
import type { PackedTrace, TraceChunk } from '../types';
import { LogClock } from './clock';
import type { LookAsideOptions } from './facts';
import { IS_REFILL, REFILLED_BEFORE, type LineNotes } from './line-notes';

export const UNWRITTEN = -1;

// What a key's previous line was.
const NO_LINE = 0;
const OPEN_READ = 1;
/** A read that a refill may follow, and the key's first line. */
const FIRST_READ = 2;
const PLAIN_WRITE = 3;
const OTHER_LINE = 4;

/** MONITOR shows commands but no replies. */
export const showsNoReplies = ({ info }: PackedTrace): boolean => info.server !== undefined;

export class RefillFinder {
  refills = 0;
  recordedMisses = 0;
  heldAtStart = 0;
  hasAnySize = false;
  /** Of each key's first write. */
  readonly sizes: Float64Array;
  readonly ttls: Float64Array;
  private readonly previous: Uint8Array;
  private readonly positions: Float64Array;
  private readonly clocks: Float64Array;
  private readonly clock: LogClock;
  private readonly hasClock: boolean;
  /** In microseconds. */
  private readonly within: number;
  private readonly mayWriteFirst: boolean;
  /** Whether a first read must be taken to have hit until a refill follows it. */
  private readonly presumesHits: boolean;

  constructor(
    source: PackedTrace,
    { refillWithin, rate }: LookAsideOptions,
    private readonly notes: LineNotes,
  ) {
    const { keyCount, hasTimes, loggedBy } = source.info;
    this.sizes = new Float64Array(keyCount).fill(UNWRITTEN);
    this.ttls = new Float64Array(keyCount);
    this.previous = new Uint8Array(keyCount);
    this.positions = new Float64Array(keyCount);
    this.clocks = new Float64Array(keyCount);
    this.clock = new LogClock(rate);
    this.hasClock = hasTimes || rate !== undefined;
    this.within = refillWithin === null ? -1 : microsecondsOf(refillWithin);
    this.mayWriteFirst = loggedBy === 'cachelib' && refillWithin !== null;
    this.presumesHits = showsNoReplies(source) && refillWithin !== null;
  }

  scan(chunk: TraceChunk): void {
    const { start, length, keys, ops, sizes, ttls, recorded } = chunk;
    this.notes.begin(start, length);
    for (let at = 0; at < length; at++) {
      const key = keys[at];
      const op = ops?.[at];
      const now = this.clock.at(chunk, at);
      const size = sizes ? sizes[at] : 0;
      if (size > 0) this.hasAnySize = true;
      if (op === DELETE) this.previous[key] = OTHER_LINE;
      else if (op === WRITE) this.previous[key] = this.write(key, start + at, now, size, ttls ? ttls[at] : 0);
      else this.previous[key] = this.read(key, start + at, now, recorded?.[at]);
      this.positions[key] = start + at;
      this.clocks[key] = now;
    }
  }

  private write(key: number, position: number, now: number, size: number, ttl: number): number {
    if (this.sizes[key] === UNWRITTEN) {
      this.sizes[key] = size;
      this.ttls[key] = ttl;
    }
    const previous = this.previous[key];
    if (previous !== OPEN_READ && previous !== FIRST_READ) return PLAIN_WRITE;
    if (now - this.clocks[key] > this.within) return PLAIN_WRITE;
    this.notes.put(this.positions[key], size, ttl);
    this.notes.put(position, IS_REFILL);
    this.refills++;
    if (previous === FIRST_READ) this.heldAtStart--;
    return OTHER_LINE;
  }

  private read(key: number, position: number, now: number, recorded: number | undefined): number {
    const previous = this.previous[key];
    if (recorded === RECORDED_HIT) {
      if (previous === NO_LINE) this.heldAtStart++;
      return OTHER_LINE;
    }
    if (recorded === RECORDED_MISS) {
      this.recordedMisses++;
      if (this.mayWriteFirst && previous === PLAIN_WRITE && this.isJustAfter(key, position, now)) {
        this.notes.put(this.positions[key], IS_REFILL);
        this.notes.put(position, REFILLED_BEFORE);
        this.refills++;
      }
    } else if (previous === NO_LINE && this.presumesHits) {
      this.heldAtStart++;
      return FIRST_READ;
    }
    return OPEN_READ;
  }

  /** In the same second as the key's previous line. With no clock to tell that, on the very next line. */
  private isJustAfter(key: number, position: number, now: number): boolean {
    if (!this.hasClock) return position === this.positions[key] + 1;
    return Math.floor(now / 1e6) === Math.floor(this.clocks[key] / 1e6);
  }
}
