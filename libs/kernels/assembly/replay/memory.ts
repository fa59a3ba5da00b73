// The columns of a chunk and the table of places are at fixed addresses, which costs no register. The rest follows.

/** The most lines that the host hands over at once. */
export const CHUNK: u32 = 65536;
/** The most lines that a policy serves at once. */
export const BATCH: u32 = 1024;
/** The most lines that `Line.countWaiting` looks at. */
export const LONGEST_RUN: u32 = 16;
/** Vectors may be read and written this far beyond the end of anything. */
const SLACK: usize = 64;

export const KEYS: usize = 1 << 16;
export const SIZES: usize = KEYS + 4 * CHUNK + SLACK;
/** By bytes: what each line's object weighs. */
const WEIGHTS: usize = SIZES + 4 * CHUNK + SLACK;
export const UNTIL_NEXT: usize = WEIGHTS + 4 * CHUNK + SLACK;
export const OPS: usize = UNTIL_NEXT + 4 * CHUNK + SLACK;
export const OUTCOMES: usize = OPS + CHUNK + SLACK;
/** What the host is told of each line, under rules: the outcomes of libs/policies. */
export const VERDICTS: usize = OUTCOMES + CHUNK + SLACK;
export const CLOCK: usize = VERDICTS + CHUNK + SLACK;
export const LIFETIMES: usize = CLOCK + 8 * CHUNK + SLACK;
export const PLACES: usize = LIFETIMES + 8 * CHUNK + SLACK;

export const WRITE: u8 = 1;
export const DELETE: u8 = 2;
export const READ_ABSENT: u8 = 4;
export const NEVER: u32 = 0;

// What a line found.
export const RESIDENT: u8 = 0;
export const MISS: u8 = 1;
/** The key was not resident, and the line is no request. */
export const ABSENT: u8 = 2;

/** A key's number times 4, which is its offset in any table of words. */
export type Key = u32;
/** The place of a key that a policy has never heard of. */
export const NOWHERE: usize = 0;

export let keyCount: u32 = 0;
/** How many lines came before the present chunk. */
export let chunkStart: u64 = 0;
/** What each object weighs beyond its size. */
let overhead: u32 = 0;
let top: usize = 0;

export function setOverhead(bytes: u32): void {
  overhead = bytes;
}

export function setChunkStart(position: f64): void {
  chunkStart = <u64>position;
}

/** Gives up all that was allocated, and makes the table of places. */
export function startMemory(keys: u32): void {
  keyCount = keys;
  top = PLACES;
  allocate(4 * keys);
}

/** It holds whatever an earlier run left there. */
export function allocate(bytes: usize): usize {
  const start = top;
  top = (start + bytes + 2 * SLACK - 1) & ~(SLACK - 1);
  const pages = <i32>(top >>> 16) + 1 - memory.size();
  if (pages > 0 && memory.grow(pages) < 0) unreachable();
  return start;
}

export function allocatedBytes(): f64 {
  return <f64>top;
}

/** The lines of the present chunk. */
export class Line {
  @inline static key(at: u32): Key {
    return load<u32>(at << 2, KEYS) << 2;
  }

  /** Whether this line and the next three may have consecutive keys. */
  @inline static startsRun(at: u32): bool {
    return load<u32>(at << 2, KEYS + 12) - load<u32>(at << 2, KEYS) === 3;
  }

  @inline static size(at: u32): u32 {
    return load<u32>(at << 2, SIZES);
  }

  @inline static weight(at: u32): u32 {
    return BY_BYTES ? load<u32>(at << 2, WEIGHTS) : 1;
  }

  /** No line of the present batch weighs more. */
  private static heaviest: u32 = 0;

  @inline static mayOutweigh(capacity: i64): bool {
    return BY_BYTES && <i64>Line.heaviest > capacity;
  }

  /** Comes before a batch is served. */
  static weigh(from: u32, to: u32): void {
    if (!BY_BYTES) return;
    const one = i32x4.splat(1);
    const added = i32x4.splat(overhead);
    let most = one;
    for (let offset = from << 2; offset < to << 2; offset += 16) {
      const weights = i32x4.add(i32x4.max_u(v128.load(offset, SIZES), one), added);
      v128.store(offset, weights, WEIGHTS);
      most = i32x4.max_u(most, weights);
    }
    most = i32x4.max_u(most, i32x4.shuffle(most, most, 2, 3, 0, 1));
    Line.heaviest = max<u32>(i32x4.extract_lane(most, 0), i32x4.extract_lane(most, 1));
  }

  @inline static untilNext(at: u32): u32 {
    return load<u32>(at << 2, UNTIL_NEXT);
  }

  /** How many lines in a row have this `untilNext`. */
  @inline static countWaiting(from: u32, untilNext: u32): u32 {
    const wait = i32x4.splat(untilNext);
    const first = i32x4.bitmask(i32x4.eq(v128.load(from << 2, UNTIL_NEXT), wait));
    const second = i32x4.bitmask(i32x4.eq(v128.load(from << 2, UNTIL_NEXT + 16), wait));
    const third = i32x4.bitmask(i32x4.eq(v128.load(from << 2, UNTIL_NEXT + 32), wait));
    const fourth = i32x4.bitmask(i32x4.eq(v128.load(from << 2, UNTIL_NEXT + 48), wait));
    return ctz(~(first | (second << 4) | (third << 8) | (fourth << 12)));
  }

  /** In microseconds, as is the next. */
  @inline static clock(at: u32): f64 {
    return load<f64>(at << 3, CLOCK);
  }

  @inline static lifetime(at: u32): f64 {
    return load<f64>(at << 3, LIFETIMES);
  }

  @inline static op(at: u32): u8 {
    return load<u8>(at, OPS);
  }

  /** The first line with one of these operations, or else `to`. */
  @inline static nextWith(from: u32, to: u32, op: u8, second: u8 = op, third: u8 = op): u32 {
    for (let at = from; at < to; at += 16) {
      const ops = v128.load(at, OPS);
      const others = v128.or(i8x16.eq(ops, i8x16.splat(second)), i8x16.eq(ops, i8x16.splat(third)));
      const found = i8x16.bitmask(v128.or(i8x16.eq(ops, i8x16.splat(op)), others));
      if (found !== 0) return min(at + ctz(found), to);
    }
    return to;
  }

  @inline static outcome(at: u32): u32 {
    return load<u8>(at, OUTCOMES);
  }

  @inline static setOutcome(at: u32, outcome: u8): void {
    store<u8>(at, outcome, OUTCOMES);
  }

  /** A line counts as a miss until this is called. */
  @inline static noteHit(at: u32): void {
    Line.setOutcome(at, RESIDENT);
  }

  /** For up to 16 lines. */
  @inline static noteHits(from: u32, count: u32): void {
    const lines = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    v128.store(
      from,
      v128.andnot(v128.load(from, OUTCOMES), i8x16.lt_s(lines, i8x16.splat(<i8>count))),
      OUTCOMES,
    );
  }
}

/** A word for each key, in which the policy says where it keeps the key. */
export class Place {
  @inline static of(key: Key): usize {
    return load<u32>(key, PLACES);
  }

  @inline static set(key: Key, place: usize): void {
    store<u32>(key, place, PLACES);
  }

  static clearAll(): void {
    memory.fill(PLACES, 0, 4 * keyCount);
  }
}

/** The weight of each resident, for policies that keep it in no log. */
export class Weights {
  private static table: usize = 0;

  static open(): void {
    if (BY_BYTES) Weights.table = allocate(4 * keyCount);
  }

  @inline static of(key: Key): u32 {
    return BY_BYTES ? load<u32>(Weights.table + key) : 1;
  }

  @inline static set(key: Key, weight: u32): void {
    if (BY_BYTES) store<u32>(Weights.table + key, weight);
  }
}
