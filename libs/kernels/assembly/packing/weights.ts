// The totals of a chunk's sizes. The table holds each key's largest weight so far, and 0 before its first request.
import { DELETE, KEYS, OPS, SCRATCH, TABLES, VALUES, WRITE } from './memory';

const BATCH: u32 = 1024;
/** For each line of a batch: its key's largest weight before the batch. */
const KNOWN: usize = SCRATCH;

/** Gives the address of the totals, in the order of the last lines here. */
export function addWeights(length: u32): usize {
  let writes: u32 = 0;
  let newKeys: u32 = 0;
  let emptyFirstKeys: u32 = 0;
  let bytes: u64 = 0;
  let firstBytes: u64 = 0;
  let growth: u64 = 0;
  let smallest = u32.MAX_VALUE;
  let largest: u32 = 0;
  for (let first: u32 = 0; first < length; first += BATCH) {
    const end = min(first + BATCH, length);
    // These loads wait for memory together.
    for (let at = first; at < end; at++)
      store<u32>((at - first) << 2, load<u32>(load<u32>(at << 2, KEYS) << 2, TABLES), KNOWN);
    for (let at = first; at < end; at++) {
      const op = load<u8>(at, OPS);
      if (op === DELETE) continue;
      const size = load<u32>(at << 2, VALUES);
      const weight = max(size, 1);
      writes += <u32>(op === WRITE);
      bytes += size;
      smallest = min(smallest, weight);
      if (weight <= load<u32>((at - first) << 2, KNOWN)) continue;
      const place = load<u32>(at << 2, KEYS) << 2;
      const before = load<u32>(place, TABLES);
      if (weight <= before) continue;
      store<u32>(place, weight, TABLES);
      growth += weight - before;
      largest = max(largest, weight);
      if (before !== 0) continue;
      newKeys++;
      firstBytes += weight;
      emptyFirstKeys += <u32>(size === 0);
    }
  }
  store<f64>(SCRATCH, writes, 0);
  store<f64>(SCRATCH, <f64>bytes, 8);
  store<f64>(SCRATCH, newKeys, 16);
  store<f64>(SCRATCH, <f64>firstBytes, 24);
  store<f64>(SCRATCH, <f64>growth, 32);
  store<f64>(SCRATCH, emptyFirstKeys, 40);
  store<f64>(SCRATCH, smallest, 48);
  store<f64>(SCRATCH, largest, 56);
  return SCRATCH;
}
