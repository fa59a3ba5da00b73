// Which residents are dirty: a byte for each key, which means something only while the key is resident.
import { capacity, kernel } from './kernel';
import { allocate, BATCH, DELETE, keyCount, KEYS, Line, OPS, OUTCOMES, RESIDENT, WRITE } from './memory';
import { held } from './structures/vectors';

/** 0 where nothing is written. */
let states: usize = 0;
/** Objects that turned dirty and were not deleted. Each is resident, or was written back. */
let dirtied: i64 = 0;

// For each line of a batch: the address of the state that it ends, that of the one that it begins, and the new state.
// A line that does neither is given spare bytes, so that there is no branch and no needless wait for memory.
const ENDS = memory.data(4 * (BATCH + 4), 16);
const BEGINS = memory.data(4 * (BATCH + 4), 16);
const BECOMES = memory.data(4 * (BATCH + 4), 16);
const ALWAYS_CLEAN = memory.data(1);
const UNREAD = memory.data(1);

export class Dirty {
  static open(hasWrites: bool): void {
    states = hasWrites ? allocate(keyCount) : 0;
    if (hasWrites) memory.fill(states, 0, keyCount + 16);
    dirtied = 0;
  }

  static restartCounting(): void {
    dirtied = Dirty.residents();
  }

  static writeBacks(dirtyAtEnd: i64): i64 {
    return dirtied - dirtyAtEnd;
  }

  static residents(): i64 {
    let count: i64 = 0;
    for (let first: u32 = 0; states !== 0 && first < keyCount; first += 16) {
      for (let bits = i8x16.bitmask(i8x16.shl(v128.load(states + first), 7)); bits !== 0; bits &= bits - 1)
        count += <i64>(kernel.weightOf(4 * (first + ctz(bits))) !== 0);
    }
    return count;
  }

  /** Comes after a batch has been served. */
  static follow(from: u32, to: u32): void {
    if (states === 0) return;
    findEffects(from, to);
    let change: i32 = 0;
    let offset: usize = 0;
    const end = (to - from) << 2;
    for (; offset + 16 <= end; offset += 16)
      change +=
        Dirty.apply(offset) + Dirty.apply(offset + 4) + Dirty.apply(offset + 8) + Dirty.apply(offset + 12);
    for (; offset < end; offset += 4) change += Dirty.apply(offset);
    dirtied += change;
  }

  /** Gives by how much the line changes the number of dirty objects. */
  @inline private static apply(offset: usize): i32 {
    const before = <i32>load<u8>(load<u32>(offset, ENDS));
    const after = load<i32>(offset, BECOMES);
    store<u8>(load<u32>(offset, BEGINS), after);
    return after - before;
  }
}

function findEffects(from: u32, to: u32): void {
  const table = held(states);
  const clean = held(ALWAYS_CLEAN);
  const unread = held(UNREAD);
  const write = held(WRITE);
  const remove = held(DELETE);
  const resident = held(RESIDENT);
  for (let at = from, offset: usize = 0; at < to; at += 4, offset += 16) {
    const addresses = i32x4.add(v128.load(at << 2, KEYS), table);
    const ops = i32x4.extend_low_i16x8_u(v128.load8x8_u(at, OPS));
    const isFound = i32x4.eq(i32x4.extend_low_i16x8_u(v128.load8x8_u(at, OUTCOMES)), resident);
    const isWrite = i32x4.eq(ops, write);
    const changes = v128.or(isWrite, i32x4.eq(ops, remove));
    v128.store(offset, v128.bitselect(addresses, clean, v128.and(isFound, changes)), ENDS);
    v128.store(offset, v128.bitselect(unread, addresses, v128.andnot(isFound, changes)), BEGINS);
    v128.store(offset, i32x4.shr_u(isWrite, 31), BECOMES);
  }
  // An object that is too heavy to enter is not there to be dirty.
  for (let at = from; Line.mayOutweigh(capacity) && at < to; at++) {
    if (Line.outcome(at) !== RESIDENT && <i64>Line.weight(at) > capacity)
      store<u32>((at - from) << 2, 0, BECOMES);
  }
}
