// Gives 64-bit numbers dense keys, in order of first appearance. First comes the number of each key, and then a
// table of slots, each 0 or a key + 1.
import { grow, KEYS, SCRATCH, TABLES, VALUES } from './memory';
import { openPages, PAGE_SLOTS, pageOf } from './pages';

enum Kind {
  /** Small numbers are their own slots. */
  Direct,
  /** For numbers that come in runs, while the pages last. */
  Paged,
  /** The table is at most half full, and its slots have the hash's spare bits above `mask`. */
  Hashed,
}

/** Numbers that differ only in their low bits get neighbouring slots, so a run of blocks touches few cache lines. */
const NEIGHBOUR_BITS: u64 = 3;
/** A probe steps over a whole group. Being odd, the step reaches every slot. */
const STEP: u32 = 9;
/** No page starts with it. */
const NO_PAGE: u64 = 1;
const BATCH: u32 = 1024;
const GUESSES: usize = SCRATCH;
const DOUBTFUL: usize = GUESSES + 4 * BATCH;

let count: u32 = 0;
let slots: usize = 0;
let mask: u32 = 0;
let kind = Kind.Direct;
let salt: u64 = 0;

function numberOf(key: u32): u64 {
  return load<u64>(key << 3, TABLES);
}

function numberAt(at: u32): u64 {
  return ((<u64>load<u32>(at << 2, VALUES)) << 32) | (<u64>load<u32>(at << 2, KEYS));
}

function hashOf(number: u64): u32 {
  const mixed = ((number >> NEIGHBOUR_BITS) ^ salt) * 0x9e3779b97f4a7c15;
  const group = <u32>(((mixed ^ (mixed >> 32)) * 0xd6e8feb86659fd93) >> 32);
  return group + <u32>(number & ((1 << NEIGHBOUR_BITS) - 1));
}

/** Only slots depend on it, so no file can be made to collide and every file still packs the same. */
export function setSalt(low: u32, high: u32): void {
  salt = ((<u64>high) << 32) | (<u64>low);
}

/** How many bits the chunk's largest number has, or 64 if that is above 32. */
export function bitsOfNumbers(length: u32): u32 {
  let lows = i32x4.splat(0);
  let highs = lows;
  let at: u32 = 0;
  for (; at + 4 <= length; at += 4) {
    lows = v128.or(lows, v128.load(at << 2, KEYS));
    highs = v128.or(highs, v128.load(at << 2, VALUES));
  }
  for (; at < length; at++) {
    lows = v128.or(lows, v128.load32_zero(at << 2, KEYS));
    highs = v128.or(highs, v128.load32_zero(at << 2, VALUES));
  }
  const pair = i64x2.extract_lane(lows, 0) | i64x2.extract_lane(lows, 1);
  return v128.any_true(highs) ? 64 : 32 - clz((<u32>pair) | (<u32>(pair >>> 32)));
}

/** Makes room for `capacity` keys, and enters those that there are into a new table. `slotCount` is a power of two. */
export function rebuild(capacity: u32, slotCount: u32, direct: bool, isMostlyRuns: bool): bool {
  if (!grow(8 * capacity + 4 * slotCount)) return false;
  slots = TABLES + 8 * capacity;
  mask = slotCount - 1;
  if (direct) enterDirectly();
  else if (!isMostlyRuns || !enterInPages()) enterHashed();
  return true;
}

function enterDirectly(): void {
  kind = Kind.Direct;
  const table = slots;
  memory.fill(table, 0, 4 * (mask + 1));
  for (let key: u32 = 0, end = count; key < end; key++)
    store<u32>(table + ((<u32>numberOf(key)) << 2), key + 1);
}

/** False if the pages run out. */
function enterInPages(): bool {
  kind = Kind.Paged;
  openPages(slots, 4 * (mask + 1));
  let first = NO_PAGE;
  let page: usize = 0;
  for (let key: u32 = 0, end = count; key < end; key++) {
    const number = inline.always(numberOf(key));
    if ((number & -PAGE_SLOTS) !== first) {
      first = number & -PAGE_SLOTS;
      if ((page = pageOf(first, hashOf(first))) === 0) return false;
    }
    store<u32>(page + ((<u32>(number - first)) << 2), key + 1);
  }
  return true;
}

function enterHashed(): void {
  kind = Kind.Hashed;
  const table = slots;
  const bits = mask;
  memory.fill(table, 0, 4 * (bits + 1));
  for (let key: u32 = 0, end = count; key < end; key++) {
    const hash = inline.always(hashOf(numberOf(key)));
    let slot = hash & bits;
    while (load<u32>(table + (slot << 2)) !== 0) slot = (slot + STEP) & bits;
    store<u32>(table + (slot << 2), (hash & ~bits) | (key + 1));
  }
}

function keyOf(number: u64): u32 {
  const hash = inline.always(hashOf(number));
  const bits = mask;
  let slot = hash & bits;
  for (let entry: u32; (entry = load<u32>(slots + (slot << 2))) !== 0; slot = (slot + STEP) & bits) {
    if (((entry ^ hash) & ~bits) === 0 && numberOf((entry & bits) - 1) === number) return (entry & bits) - 1;
  }
  store<u64>(count << 3, number, TABLES);
  store<u32>(slots + (slot << 2), (hash & ~bits) | ++count);
  return count - 1;
}

/** Replaces the chunk's low halves with keys, and gives the number of keys so far. */
export function renumber(length: u32, isMostlyRuns: bool): u32 {
  if (kind === Kind.Direct) renumberDirectly(length);
  else if (kind === Kind.Paged) renumberInPages(length);
  else if (isMostlyRuns) renumberRuns(0, length);
  else renumberByGuesses(length);
  return count;
}

/** First in a loop without branches, whose loads do not wait for each other, and then the numbers that were new. */
function renumberDirectly(length: u32): void {
  const table = slots;
  for (let first: u32 = 0; first < length; first += BATCH) {
    const lines = min(BATCH, length - first);
    for (let at: u32 = 0; at < lines; at++)
      store<u32>(at << 2, load<u32>(table + (load<u32>((first + at) << 2, KEYS) << 2)) - 1, GUESSES);
    for (let group: u32 = 0; group < lines; group += 64) {
      for (let unknown = unknownIn(group, lines); unknown !== 0; unknown &= unknown - 1) {
        const at = group + <u32>ctz(unknown);
        const number = load<u32>((first + at) << 2, KEYS);
        let entry = load<u32>(table + (number << 2));
        if (entry === 0) {
          store<u64>(count << 3, number, TABLES);
          store<u32>(table + (number << 2), (entry = ++count));
        }
        store<u32>(at << 2, entry - 1, GUESSES);
      }
    }
    memory.copy(KEYS + (first << 2), GUESSES, lines << 2);
  }
}

/** A bit for each of up to 64 guesses, set where it is no key. */
function unknownIn(from: u32, to: u32): u64 {
  let unknown: u64 = 0;
  for (let step: u32 = 0; step < 64; step += 8) {
    const at = (from + step) << 2;
    const eight = i16x8.narrow_i32x4_s(v128.load(at, GUESSES), v128.load(at, GUESSES + 16));
    unknown |= (<u64>i16x8.bitmask(eight)) << step;
  }
  return unknown & (u64.MAX_VALUE >>> (64 - min<u32>(to - from, 64)));
}

function renumberInPages(length: u32): void {
  let first = NO_PAGE;
  let page: usize = 0;
  for (let at: u32 = 0; at < length; at++) {
    const number = inline.always(numberAt(at));
    if ((number & -PAGE_SLOTS) !== first) {
      first = number & -PAGE_SLOTS;
      if ((page = pageOf(first, hashOf(first))) === 0) {
        enterHashed();
        return renumberRuns(at, length);
      }
    }
    const slot = page + ((<u32>(number - first)) << 2);
    if (load<u32>(slot) === 0) {
      store<u64>(count << 3, number, TABLES);
      store<u32>(slot, ++count);
    }
    store<u32>(at << 2, load<u32>(slot) - 1, KEYS);
  }
}

/** Guesses that each number is in its first slot, in loops without branches, and then looks up those that are not. */
function renumberByGuesses(length: u32): void {
  const table = slots;
  const bits = mask;
  for (let first: u32 = 0; first < length; first += BATCH) {
    const lines = min(BATCH, length - first);
    for (let at: u32 = 0; at < lines; at++)
      store<u32>(at << 2, inline.always(hashOf(inline.always(numberAt(first + at)))) & bits, GUESSES);
    for (let at: u32 = 0; at < lines; at++)
      store<u32>(at << 2, load<u32>(table + (load<u32>(at << 2, GUESSES) << 2)) & bits, GUESSES);
    let doubts: u32 = 0;
    for (let at: u32 = 0; at < lines; at++) {
      const entry = load<u32>(at << 2, GUESSES);
      const isWrong =
        (<u32>(entry === 0)) |
        (<u32>(load<u64>(entry << 3, TABLES - 8) !== inline.always(numberAt(first + at))));
      store<u32>(doubts << 2, at, DOUBTFUL);
      doubts += isWrong;
      store<u32>(at << 2, entry - 1, GUESSES);
    }
    for (let doubt: u32 = 0; doubt < doubts; doubt++) {
      const at = load<u32>(doubt << 2, DOUBTFUL);
      store<u32>(at << 2, keyOf(inline.always(numberAt(first + at))), GUESSES);
    }
    memory.copy(KEYS + (first << 2), GUESSES, lines << 2);
  }
}

/** Blocks that first came together have consecutive keys. */
function renumberRuns(from: u32, length: u32): void {
  for (let at = from, key: u32 = 0; at < length; at++, key++) {
    const number = inline.always(numberAt(at));
    if (key >= count || numberOf(key) !== number) key = keyOf(number);
    store<u32>(at << 2, key, KEYS);
  }
}
