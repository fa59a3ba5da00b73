import { PackingKernel } from '@cachesweep/kernels';
import { DELETE, READ, READ_ABSENT, WRITE } from '@cachesweep/policies';
import { MOST_KEYS } from '../limits';
import { grown } from '../numbers';
import { CHUNK } from './layout';
import type { MemoryBudget } from './memory-budget';
import type { OpenChunk } from './open-chunk';

type Values = Uint32Array | Float64Array;

/** The totals of a trace, added up chunk by chunk. */
export class Totals {
  writes = 0;
  bytes = 0;
  /** This and the next five are counted where the trace has sizes or operations. */
  distinctKeys = 0;
  distinctBytes = 0;
  largestBytes = 0;
  emptyFirstKeys = 0;
  smallestWeight = Infinity;
  largestWeight = 1;
  timeSpan: [first: number, last: number] | undefined;
  longestTtl = 0;
  /** Each key's largest weight so far; 0 before its first read or write. */
  private largestOfKey: Values = new Uint32Array(0);
  /** While there is one, it holds those weights, and has room for `kernelKeys` of them. */
  private kernel: PackingKernel | undefined;
  private kernelKeys = 0;
  /** By key: 1 if it has been read while it did not exist. */
  private wasAbsent = new Uint8Array(0);

  /** @param countsWrites Whether a write is a request, whose bytes are part of `bytes`. */
  constructor(
    private readonly countsWrites: boolean,
    private readonly memory: MemoryBudget,
  ) {}

  add(chunk: OpenChunk, length: number, keyCount: number): void {
    if (chunk.sizes || chunk.ops) {
      const sizes = chunk.sizes?.values;
      const isWide = sizes instanceof Float64Array;
      if (length === CHUNK && this.largestOfKey.length === 0 && this.countsWrites)
        this.kernel ??= PackingKernel.open();
      if (this.kernel && (isWide || !this.makeRoomInKernel(this.kernel, keyCount)))
        this.leaveKernel(this.kernel);
      if (this.kernel) this.addInKernel(this.kernel, chunk, length);
      else {
        this.makeRoom(keyCount, isWide);
        this.addWeights(chunk.keys, sizes, chunk.ops, length);
      }
    }
    const times = chunk.clock ?? chunk.times?.values;
    if (times) {
      this.timeSpan ??= [times[0], times[0]];
      this.timeSpan[1] = Math.max(this.timeSpan[1], this.highest(times, length));
    }
    if (chunk.ttls) this.longestTtl = Math.max(this.longestTtl, this.highest(chunk.ttls.values, length));
  }

  private highest(values: Values, length: number): number {
    if (this.kernel && values instanceof Uint32Array) {
      this.kernel.words('VALUES', length).set(values.subarray(0, length));
      return this.kernel.wasm.highest(length);
    }
    let most = values[0];
    for (let at = 1; at < length; at++) if (values[at] > most) most = values[at];
    return most;
  }

  private makeRoom(keyCount: number, isWide: boolean): void {
    const before = this.largestOfKey;
    const Weights = isWide ? Float64Array : Uint32Array;
    if (keyCount <= before.length && before instanceof Weights) return;
    const length = Math.max(keyCount, 2 * before.length);
    this.memory.take(length * Weights.BYTES_PER_ELEMENT, before.byteLength);
    (this.largestOfKey = new Weights(length)).set(before);
  }

  private makeRoomInKernel({ wasm }: PackingKernel, keyCount: number): boolean {
    if (keyCount <= this.kernelKeys) return true;
    const keys = Math.min(Math.ceil(1.25 * keyCount), MOST_KEYS);
    this.memory.take(4 * (keys - this.kernelKeys));
    if (!wasm.reserve(4 * keys)) return false;
    this.kernelKeys = keys;
    return true;
  }

  private leaveKernel(kernel: PackingKernel): void {
    this.largestOfKey = kernel.words('TABLES', this.kernelKeys).slice();
    this.kernel = undefined;
  }

  private addInKernel(kernel: PackingKernel, { keys, sizes, ops }: OpenChunk, length: number): void {
    kernel.words('KEYS', length).set(keys.subarray(0, length));
    if (sizes) kernel.words('VALUES', length).set(sizes.values.subarray(0, length));
    else kernel.words('VALUES', length).fill(1);
    if (ops) kernel.ops(length).set(ops.subarray(0, length));
    const totals = kernel.doublesAt(kernel.wasm.addWeights(length), 8);
    const [writes, bytes, newKeys, firstBytes, growth, emptyFirstKeys, smallest, largest] = totals;
    this.writes += writes;
    this.bytes += bytes;
    this.distinctKeys += newKeys;
    this.distinctBytes += firstBytes;
    this.largestBytes += growth;
    this.emptyFirstKeys += emptyFirstKeys;
    this.smallestWeight = Math.min(this.smallestWeight, smallest);
    this.largestWeight = Math.max(this.largestWeight, largest);
  }

  private addWeights(
    keys: Int32Array,
    sizes: Values | undefined,
    ops: Uint8Array | undefined,
    length: number,
  ): void {
    const { largestOfKey, countsWrites } = this;
    // Totals that start as constants stay in registers.
    let writes = 0;
    let bytes = 0;
    let smallestWeight = Infinity;
    for (let at = 0; at < length; at++) {
      const op = ops === undefined ? READ : ops[at];
      if (op === DELETE) continue;
      const size = sizes === undefined ? 1 : sizes[at];
      if (op === WRITE) writes++;
      if (op !== WRITE || countsWrites) bytes += size;
      const key = keys[at];
      const weight = size < 1 ? 1 : size;
      if (weight < smallestWeight) smallestWeight = weight;
      if (op === READ_ABSENT) this.noteAbsent(key);
      else if (weight > largestOfKey[key]) this.raise(key, size);
    }
    this.writes += writes;
    this.bytes += bytes;
    this.smallestWeight = Math.min(this.smallestWeight, smallestWeight);
  }

  private noteAbsent(key: number): void {
    if (key >= this.wasAbsent.length) this.wasAbsent = grown(this.wasAbsent, this.largestOfKey.length);
    if (this.wasAbsent[key] === 0 && this.largestOfKey[key] === 0) this.distinctKeys++;
    this.wasAbsent[key] = 1;
  }

  private raise(key: number, size: number): void {
    const before = this.largestOfKey[key];
    const weight = size < 1 ? 1 : size;
    if (before === 0) {
      if (key >= this.wasAbsent.length || this.wasAbsent[key] === 0) this.distinctKeys++;
      this.distinctBytes += weight;
      if (size === 0) this.emptyFirstKeys++;
    }
    this.largestBytes += weight - before;
    this.largestOfKey[key] = weight;
    if (weight > this.largestWeight) this.largestWeight = weight;
  }
}
