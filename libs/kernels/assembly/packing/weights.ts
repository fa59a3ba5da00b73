// The totals of a chunk's sizes. The table holds each key's largest weight so far, and 0 before its first request.
import { DELETE, KEYS, OPS, SCRATCH, TABLES, VALUES, WRITE } from './memory';

const BATCH: u32 = 1024;
/** For each line of a batch: its key's largest weight before the batch. */
const KNOWN: usize = SCRATCH;

let newKeys: u32 = 0;
let emptyFirstKeys: u32 = 0;
let firstBytes: u64 = 0;
let growth: u64 = 0;
let largest: u32 = 0;

/** Gives the address of the totals, in the order of the last lines here. */
export function addWeights(length: u32): usize {
  // The lines that fill up the last batch count for nothing, as deletes do.
  memory.fill(OPS + length, DELETE, -length & (BATCH - 1));
  memory.fill(KEYS + 4 * length, 0, 4 * (-length & (BATCH - 1)));
  newKeys = emptyFirstKeys = largest = 0;
  firstBytes = growth = 0;
  let writes: u32 = 0;
  let bytes = i64x2.splat(0);
  let smallest = i32x4.splat(-1);
  for (let first: u32 = 0; first < length; first += BATCH) {
    fetchKnown(first);
    for (let group = first; group < first + BATCH; group += 64) {
      let heavier: u64 = 0;
      for (let step: u32 = 0; step < 64; step += 4) {
        const at = group + step;
        const ops = i32x4.extend_low_i16x8_u(v128.load8x8_u(at, OPS));
        const isDelete = i32x4.eq(ops, i32x4.splat(DELETE));
        const sizes = v128.andnot(v128.load(at << 2, VALUES), isDelete);
        const weights = i32x4.max_u(sizes, i32x4.splat(1));
        writes += popcnt(i32x4.bitmask(i32x4.eq(ops, i32x4.splat(WRITE))));
        bytes = i64x2.add(
          bytes,
          i64x2.add(i64x2.extend_low_i32x4_u(sizes), i64x2.extend_high_i32x4_u(sizes)),
        );
        smallest = i32x4.min_u(smallest, v128.or(weights, isDelete));
        const isNoHeavier = v128.or(i32x4.le_u(weights, v128.load((at - first) << 2, KNOWN)), isDelete);
        heavier |= (<u64>(i32x4.bitmask(isNoHeavier) ^ 15)) << step;
      }
      for (; heavier !== 0; heavier &= heavier - 1) inline.always(raise(group + <u32>ctz(heavier)));
    }
  }
  smallest = i32x4.min_u(smallest, i32x4.shuffle(smallest, smallest, 2, 3, 0, 1));
  store<f64>(SCRATCH, writes, 0);
  store<f64>(SCRATCH, <f64>(i64x2.extract_lane(bytes, 0) + i64x2.extract_lane(bytes, 1)), 8);
  store<f64>(SCRATCH, newKeys, 16);
  store<f64>(SCRATCH, <f64>firstBytes, 24);
  store<f64>(SCRATCH, <f64>growth, 32);
  store<f64>(SCRATCH, emptyFirstKeys, 40);
  store<f64>(SCRATCH, min<u32>(i32x4.extract_lane(smallest, 0), i32x4.extract_lane(smallest, 1)), 48);
  store<f64>(SCRATCH, largest, 56);
  return SCRATCH;
}

/** These loads wait for memory together. */
function fetchKnown(first: u32): void {
  const keys = KEYS + (first << 2);
  for (let offset: usize = 0; offset < 4 * BATCH; offset += 8) {
    store<u32>(offset, load<u32>(load<u32>(keys + offset) << 2, TABLES), KNOWN);
    store<u32>(offset, load<u32>(load<u32>(keys + offset, 4) << 2, TABLES), KNOWN + 4);
  }
}

function raise(at: u32): void {
  const size = load<u32>(at << 2, VALUES);
  const weight = max(size, 1);
  const place = load<u32>(at << 2, KEYS) << 2;
  const before = load<u32>(place, TABLES);
  if (weight <= before) return;
  store<u32>(place, weight, TABLES);
  growth += weight - before;
  largest = max(largest, weight);
  if (before !== 0) return;
  newKeys++;
  firstBytes += weight;
  emptyFirstKeys += <u32>(size === 0);
}

/** Of the words at VALUES. */
export function highest(length: u32): f64 {
  let most = i32x4.splat(0);
  let at: u32 = 0;
  for (; at + 4 <= length; at += 4) most = i32x4.max_u(most, v128.load(at << 2, VALUES));
  for (; at < length; at++) most = i32x4.max_u(most, v128.load32_zero(at << 2, VALUES));
  most = i32x4.max_u(most, i32x4.shuffle(most, most, 2, 3, 0, 1));
  return max<u32>(i32x4.extract_lane(most, 0), i32x4.extract_lane(most, 1));
}
