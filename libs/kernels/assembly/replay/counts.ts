// Counts that follow from the outcomes of a batch, whatever the policy.
import { capacity, kernel } from './kernel';
import { allocate, DELETE, Key, keyCount, Line, MISS, OUTCOMES, RESIDENT, SIZES, WRITE } from './memory';

export let misses: i64 = 0;
export let bytes: i64 = 0;
export let missBytes: i64 = 0;
export let bytesWritten: i64 = 0;
/** Objects that entered and were not removed. Each is resident, or was evicted. */
let entered: i64 = 0;
/** Objects that turned dirty and were not deleted. Each is resident, or was written back. */
let dirtied: i64 = 0;
/** A bit for each key, which means something only while the key is resident. 0 where nothing is written. */
let dirtyBits: usize = 0;

export function openCounts(hasWrites: bool): void {
  const length = (keyCount >>> 3) + 4;
  dirtyBits = hasWrites ? allocate(length) : 0;
  if (hasWrites) memory.fill(dirtyBits, 0, length);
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
  for (let first: Key = 0; dirtyBits !== 0 && first < 4 * keyCount; first += 4 * 32) {
    for (let bits = load<u32>(dirtyBits + (first >>> 5)); bits !== 0; bits &= bits - 1)
      count += <i64>(kernel.weightOf(first + 4 * ctz(bits)) !== 0);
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
  let largest = all;
  let at = from;
  for (; at + 4 <= to; at += 4) {
    const sizes = v128.load(at << 2, SIZES);
    const outcomes = i32x4.extend_low_i16x8_u(v128.load8x8_u(at, OUTCOMES));
    const missedSizes = v128.and(sizes, i32x4.shr_s(i32x4.shl(outcomes, 31), 31));
    all = i64x2.add(all, sizes);
    allUpper = i64x2.add(allUpper, i64x2.shr_u(sizes, 32));
    missed = i64x2.add(missed, missedSizes);
    missedUpper = i64x2.add(missedUpper, i64x2.shr_u(missedSizes, 32));
    largest = i32x4.max_u(largest, missedSizes);
  }
  bytes += sumOfWords(all, allUpper);
  missBytes += sumOfWords(missed, missedUpper);
  const heaviest = BY_BYTES ? <u32>min<i64>(capacity, u32.MAX_VALUE) : u32.MAX_VALUE;
  const firstTooHeavy = v128.any_true(i32x4.gt_u(largest, i32x4.splat(heaviest))) ? from : at;
  for (; at < to; at++) {
    bytes += Line.size(at);
    missBytes += Line.size(at) * (Line.outcome(at) & MISS);
  }
  for (at = firstTooHeavy; at < to; at++) entered -= Line.outcome(at) & (<u32>(Line.size(at) > heaviest));
}

export function countWrites(from: u32, to: u32): void {
  const bits = dirtyBits;
  if (bits === 0) return;
  const heaviest = capacity;
  let change: i32 = 0;
  for (let at = from; at < to; at++) {
    const number = Line.key(at) >>> 2;
    const address = bits + ((number >>> 5) << 2);
    const word = load<u32>(address);
    const op = Line.op(at);
    const wasResident = <u32>(Line.outcome(at) === RESIDENT);
    const bit = (word >>> number) & 1;
    const before = bit & wasResident;
    const isResident = BY_BYTES ? wasResident | (<u32>(<i64>Line.weight(at) <= heaviest)) : 1;
    const after = (before & (<u32>(op !== DELETE))) | (isResident & (<u32>(op === WRITE)));
    store<u32>(address, word ^ ((bit ^ after) << number));
    change += after - before;
  }
  dirtied += change;
}

function sumOfWords(pairs: v128, uppers: v128): i64 {
  const sums = i64x2.add(i64x2.sub(pairs, i64x2.shl(uppers, 32)), uppers);
  return i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
}
