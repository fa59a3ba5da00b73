// Counts that follow from the outcomes of a batch, whatever the policy.
import { capacity, kernel } from './kernel';
import {
  allocate,
  BATCH,
  DELETE,
  keyCount,
  Line,
  MISS,
  OPS,
  OUTCOMES,
  RESIDENT,
  SIZES,
  WRITE,
} from './memory';

export let misses: i64 = 0;
export let bytes: i64 = 0;
export let missBytes: i64 = 0;
export let bytesWritten: i64 = 0;
/** Objects that entered and were not removed. Each is resident, or was evicted. */
let entered: i64 = 0;
/** Objects that turned dirty and were not deleted. Each is resident, or was written back. */
let dirtied: i64 = 0;
/** A byte for each key, which means something only while the key is resident. 0 where nothing is written. */
let dirty: usize = 0;

// What each line of a batch does to that byte, in three columns.
const COLUMN: u32 = BATCH + 16;
const EFFECTS = memory.data(3 * COLUMN, 16);
const FOUND: u32 = 0;
const STAYS: u32 = COLUMN;
const DIRTIES: u32 = 2 * COLUMN;

export function openCounts(hasWrites: bool): void {
  dirty = hasWrites ? allocate(keyCount) : 0;
  if (hasWrites) memory.fill(dirty, 0, keyCount + 16);
  misses = bytes = missBytes = bytesWritten = entered = dirtied = 0;
}

export function restartCounts(): void {
  misses = bytes = missBytes = bytesWritten = 0;
  entered = kernel.residents();
  dirtied = dirtyResidents();
}

export function noteStored(entries: u32, sizes: i64): void {
  entered += entries;
  bytesWritten += sizes;
}

export function noteRemoval(): void {
  entered--;
}

export function evictions(): i64 {
  return entered - kernel.residents();
}

export function writeBacks(dirtyAtEnd: i64): i64 {
  return dirtied - dirtyAtEnd;
}

export function dirtyResidents(): i64 {
  let count: i64 = 0;
  for (let first: u32 = 0; dirty !== 0 && first < keyCount; first += 16) {
    for (let bits = i8x16.bitmask(i8x16.shl(v128.load(dirty + first), 7)); bits !== 0; bits &= bits - 1)
      count += <i64>(kernel.weightOf(4 * (first + ctz(bits))) !== 0);
  }
  return count;
}

export function missesIn(from: u32, to: u32): u32 {
  let count: u32 = 0;
  let at = from;
  for (; at + 16 <= to; at += 16) count += popcnt(i8x16.bitmask(i8x16.shl(v128.load(at, OUTCOMES), 7)));
  for (; at < to; at++) count += Line.outcome(at) & MISS;
  return count;
}

export function countMisses(count: u32): void {
  misses += count;
  entered += count;
}

/** Also takes back the entries of objects that are heavier than the cache. */
export function countBytes(from: u32, to: u32): void {
  // Sizes are added in pairs, as words of 64 bits, and the upper ones once more on their own.
  let all = i64x2.splat(0);
  let allUpper = all;
  let missed = all;
  let missedUpper = all;
  let at = from;
  for (; at + 4 <= to; at += 4) {
    const sizes = v128.load(at << 2, SIZES);
    const outcomes = i32x4.extend_low_i16x8_u(v128.load8x8_u(at, OUTCOMES));
    const missedSizes = v128.and(sizes, i32x4.shr_s(i32x4.shl(outcomes, 31), 31));
    all = i64x2.add(all, sizes);
    allUpper = i64x2.add(allUpper, i64x2.shr_u(sizes, 32));
    missed = i64x2.add(missed, missedSizes);
    missedUpper = i64x2.add(missedUpper, i64x2.shr_u(missedSizes, 32));
  }
  bytes += sumOfWords(all, allUpper);
  missBytes += sumOfWords(missed, missedUpper);
  for (; at < to; at++) {
    bytes += Line.size(at);
    missBytes += Line.size(at) * (Line.outcome(at) & MISS);
  }
  for (at = from; hasTooHeavy() && at < to; at++)
    entered -= Line.outcome(at) & (<u32>(<i64>Line.weight(at) > capacity));
}

export function countWrites(from: u32, to: u32): void {
  const states = dirty;
  if (states === 0) return;
  findEffects(from, to);
  let change: i32 = 0;
  for (let at = from, effect = EFFECTS; at < to; at++, effect++) {
    const address = states + (Line.key(at) >>> 2);
    const before = load<u8>(address) & load<u8>(effect, FOUND);
    const after = (before & load<u8>(effect, STAYS)) | load<u8>(effect, DIRTIES);
    store<u8>(address, after);
    change += <i32>after - <i32>before;
  }
  dirtied += change;
}

function findEffects(from: u32, to: u32): void {
  const one = i8x16.splat(1);
  for (let at = from, effect = EFFECTS; at < to; at += 16, effect += 16) {
    const ops = v128.load(at, OPS);
    v128.store(effect, v128.and(one, i8x16.eq(v128.load(at, OUTCOMES), i8x16.splat(RESIDENT))), FOUND);
    v128.store(effect, i8x16.ne(ops, i8x16.splat(DELETE)), STAYS);
    v128.store(effect, v128.and(one, i8x16.eq(ops, i8x16.splat(WRITE))), DIRTIES);
  }
  // An object that is too heavy to enter is not there to be dirty.
  for (let at = from; hasTooHeavy() && at < to; at++) {
    if (Line.outcome(at) !== RESIDENT && <i64>Line.weight(at) > capacity)
      store<u8>(EFFECTS + at - from, 0, DIRTIES);
  }
}

function hasTooHeavy(): bool {
  return BY_BYTES && <i64>Line.heaviest > capacity;
}

function sumOfWords(pairs: v128, uppers: v128): i64 {
  const sums = i64x2.add(i64x2.sub(pairs, i64x2.shl(uppers, 32)), uppers);
  return i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
}
