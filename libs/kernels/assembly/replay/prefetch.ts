// Loads that follow each other in a bare loop wait for memory together, where a kernel's would wait in turn.
import { keyCount, Line } from './memory';

/** With more keys than this, a table of them does not stay in the processor's cache. */
const CACHED_KEYS: u32 = 1 << 16;
const FETCHED = memory.data(4);

let pays = false;

/** Comes first for each batch. */
export function choosePrefetching(areScattered: bool): void {
  pays = areScattered && keyCount > CACHED_KEYS;
}

/** Loads what some lines will look up in a table that has a word for each key or, with a `shift` of 2, a byte. */
export function prefetch(table: usize, shift: u32, from: u32, to: u32): void {
  if (!pays) return;
  let all: u32 = 0;
  for (let at = from; at < to; at++) all |= load<u8>(table + (Line.key(at) >>> shift));
  keepFetched(all);
}

/** What went nowhere would be compiled away. */
export function keepFetched(value: u32): void {
  store<u32>(FETCHED, value);
}
