// Counts that follow from the outcomes of a batch, whatever the policy.
import { capacity, kernel } from './kernel';
import { Line, MISS, OUTCOMES, SIZES } from './memory';

export let misses: i64 = 0;
export let bytes: i64 = 0;
export let missBytes: i64 = 0;
export let bytesWritten: i64 = 0;
/** Objects that entered and were not removed. Each is resident, or was evicted. */
let entered: i64 = 0;

export function openCounts(): void {
  misses = bytes = missBytes = bytesWritten = entered = 0;
}

export function restartCounts(): void {
  misses = bytes = missBytes = bytesWritten = 0;
  entered = kernel.residents();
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
  for (at = from; Line.mayOutweigh(capacity) && at < to; at++)
    entered -= Line.outcome(at) & (<u32>(<i64>Line.weight(at) > capacity));
}

function sumOfWords(pairs: v128, uppers: v128): i64 {
  const sums = i64x2.add(i64x2.sub(pairs, i64x2.shl(uppers, 32)), uppers);
  return i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
}
