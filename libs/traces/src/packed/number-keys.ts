import { InputError, mix32 } from '@cachesweep/base';
import type { Key } from '@cachesweep/policies';
import { MOST_KEYS } from '../limits';
import { grown, withCommas } from '../numbers';
import type { MemoryBudget } from './memory-budget';

export function checkKeyCount(count: number): void {
  if (count <= MOST_KEYS) return;
  throw new InputError(`A trace may have at most ${withCommas(MOST_KEYS)} distinct keys.`);
}

/** Keys that differ only in their low bits get neighbouring slots, so a run of blocks touches few cache lines. */
const enum Neighbours {
  Bits = 2,
  Mask = (1 << Bits) - 1,
  /** A probe steps over a whole group. Being odd, the step reaches every slot. */
  Step = Mask + 2,
}

/** Below this many keys, growing fourfold saves more time than it costs memory. */
export const FEW_KEYS = 2 ** 19;
/** The direct table has at most this many entries for each key in it. */
const SPARSEST = 16;
const MOST_DIRECT_BITS = 30;
const BATCH = 512;
const IN_RUN = -2;

// The batch that is being numbered. To V8 these arrays are constants, and so the quickest to reach.
const batchHighs = new Int32Array(BATCH);
const batchLows = new Int32Array(BATCH);
const batchKeys = new Int32Array(BATCH);
const places = new Int32Array(BATCH);
const found = new Int32Array(BATCH);

/** Gives 64-bit keys dense numbers, a chunk at a time. */
export interface NumberTable {
  readonly count: number;
  /** The low and the high half of each dense key. */
  readonly halves: Int32Array;
  /**
   * Replaces the low halves at the start of `keys` with dense keys, and gives the table to go on with: itself, or a
   * larger one. The last argument only guides its speed.
   */
  renumber(highs: Int32Array, keys: Int32Array, length: number, isMostlyRuns: boolean): NumberTable;
  /** The table of original keys, as it is stored. */
  table(): ArrayBufferView[];
}

/**
 * Gives 64-bit keys dense numbers, in order of first appearance. As in Lua's tables, small numbers index an array
 * as far as they fill it well enough, and the others are hashed.
 */
export class NumberKeys implements NumberTable {
  count = 0;
  halves = new Int32Array(64);
  /** By number: 0, or dense key + 1. */
  private direct = new Int32Array(32);
  /** 0, or dense key + 1 under `mask`, with the hash's spare bits above it. At most half full. */
  private slots = new Int32Array(64);
  private mask = 63;
  /** Since the present batch was guessed. */
  private hasGrown = false;
  /** Only slots depend on it, so no file can be made to collide and every file still packs the same. */
  private readonly salt = (Math.random() * 2 ** 30) | 0;

  constructor(private readonly memory?: MemoryBudget) {}

  keyOf(high: number, low: number): Key {
    const key = this.find(high, low);
    if (key >= 0) return key;
    if (2 * this.count === this.halves.length) this.grow();
    this.halves[2 * this.count] = low;
    this.halves[2 * this.count + 1] = high;
    this.enter(this.count, high, low);
    return this.count++;
  }

  /** −1 for a number that has no dense key. */
  find(high: number, low: number): Key {
    const { direct, slots, halves, mask } = this;
    if (high === 0 && low >= 0 && low < direct.length) return direct[low] - 1;
    const hash = this.hashOf(high, low);
    for (let slot = hash & mask; ; slot = (slot + Neighbours.Step) & mask) {
      const entry = slots[slot];
      if (entry === 0) return -1;
      if (((entry ^ hash) & ~mask) !== 0) continue;
      const key = (entry & mask) - 1;
      if (halves[2 * key] === low && halves[2 * key + 1] === high) return key;
    }
  }

  renumber(highs: Int32Array, keys: Int32Array, length: number): NumberTable {
    for (let from = 0; from < length; from += BATCH) {
      const count = Math.min(BATCH, length - from);
      batchHighs.set(highs.subarray(from, from + count));
      batchLows.set(keys.subarray(from, from + count));
      this.hasGrown = false;
      this.guess(count);
      for (let at = 0; (at = this.confirm(at, count)) < count; at++)
        batchKeys[at] = this.keyOf(batchHighs[at], batchLows[at]);
      keys.set(batchKeys.subarray(0, count), from);
    }
    return this;
  }

  /**
   * Takes each number's first slot for its key. The loads of one loop do not wait for each other, as those of
   * look-ups do. Within a run of numbers there is no need, so those get IN_RUN.
   */
  private guess(count: number): void {
    const { direct, slots, halves, mask } = this;
    const directLength = direct.length | 0;
    let hashed = 0;
    for (let at = 0, following = -1; at < count; at++) {
      const low = batchLows[at];
      const high = batchHighs[at];
      if (high === 0 && low >= 0 && low < directLength) batchKeys[at] = direct[low] - 1;
      else if (low === following) batchKeys[at] = IN_RUN;
      else {
        places[hashed] = at;
        found[hashed++] = this.hashOf(high, low) & mask;
      }
      following = (low + 1) | 0;
    }
    for (let at = 0; at < hashed; at++) found[at] = slots[found[at]] & mask;
    for (let at = 0; at < hashed; at++) {
      batchKeys[places[at]] = found[at] - 1;
      found[at] = halves[(found[at] << 1) & mask];
    }
  }

  /** Goes on while the guesses are right, and returns where it stopped. */
  private confirm(from: number, count: number): number {
    const { halves, count: keyCount } = this;
    const directLength = this.direct.length | 0;
    let key = from === 0 ? -1 : batchKeys[from - 1];
    for (let at = from; at < count; at++) {
      const low = batchLows[at];
      const high = batchHighs[at];
      // Blocks that first came together have consecutive dense keys.
      key = batchKeys[at] === IN_RUN ? key + 1 : batchKeys[at];
      if (key < 0 || key >= keyCount) return at;
      const isSure = high === 0 && low >= 0 && low < directLength && !this.hasGrown;
      if (!isSure && (halves[key << 1] !== low || halves[(key << 1) | 1] !== high)) return at;
      batchKeys[at] = key;
    }
    return count;
  }

  private hashOf(high: number, low: number): number {
    const group = mix32((low >>> Neighbours.Bits) ^ (high === 0 ? this.salt : mix32(high ^ this.salt)));
    return (group + (low & Neighbours.Mask)) | 0;
  }

  private enter(key: Key, high: number, low: number): void {
    const { direct, slots, mask } = this;
    if (high === 0 && low >= 0 && low < direct.length) {
      direct[low] = key + 1;
      return;
    }
    const hash = this.hashOf(high, low);
    let slot = hash & mask;
    while (slots[slot] !== 0) slot = (slot + Neighbours.Step) & mask;
    slots[slot] = (hash & ~mask) | (key + 1);
  }

  private grow(): void {
    checkKeyCount(this.count);
    const length = this.halves.length * (this.count < FEW_KEYS ? 4 : 2);
    const directLength = directLengthFor(this.halves, this.count);
    this.memory?.take(4 * (2 * length + directLength), 4 * (2 * this.halves.length + this.direct.length));
    this.halves = grown(this.halves, length);
    this.direct = new Int32Array(directLength);
    this.slots = new Int32Array(length);
    this.mask = length - 1;
    this.hasGrown = true;
    this.enterAll();
  }

  private enterAll(): void {
    const { halves, count } = this;
    for (let key = 0; key < count; key++) this.enter(key, halves[2 * key + 1], halves[2 * key]);
  }

  table(): ArrayBufferView[] {
    return [this.halves.subarray(0, 2 * this.count)];
  }
}

/** How many keys a sample of them has. */
const SAMPLED_KEYS = 1024;

/** The largest power of two that the keys below it fill well enough. */
function directLengthFor(halves: Int32Array, count: number): number {
  const step = Math.ceil(count / SAMPLED_KEYS);
  const keysByBits = new Int32Array(33);
  for (let key = 0; key < count; key += step)
    if (halves[2 * key + 1] === 0) keysByBits[32 - Math.clz32(halves[2 * key])] += step;
  let length = 0;
  for (let bits = 0, below = 0; bits <= MOST_DIRECT_BITS; bits++) {
    below += keysByBits[bits];
    // Room for one doubling beyond the largest key lets rising numbers stay direct until the next growth.
    const isUsed = keysByBits[bits] > 0 || keysByBits[bits - 1] > 0;
    if (isUsed && SPARSEST * below >= 1 << bits) length = 1 << bits;
  }
  return length;
}
