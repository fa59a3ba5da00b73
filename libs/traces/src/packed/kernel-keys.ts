import { PackingKernel } from '@cachesweep/kernels';
import type { MemoryBudget } from './memory-budget';
import { FEW_KEYS, NumberKeys, type NumberTable } from './number-keys';

const FIRST_CAPACITY = 2 ** 18;
/** Their tables take half of the most that a WebAssembly memory can. */
const MOST_CAPACITY = 2 ** 27;
/** Numbers are their own slots while that takes at most this many for each key that there is room for. */
const SPARSEST = 8;
const MOST_DIRECT_SLOTS = 2 ** 28;

/** NumberKeys in WebAssembly, for a trace of more than a chunk. */
export class KernelKeys implements NumberTable {
  count = 0;
  private capacity = 0;
  private slotCount = 0;
  private isDirect = false;
  /** Of the largest number so far. */
  private bits = 0;
  private bytes = 0;

  private constructor(
    private readonly kernel: PackingKernel,
    private readonly memory: MemoryBudget,
    private readonly mostCapacity: number,
  ) {
    kernel.wasm.setSalt(Math.random() * 2 ** 32, Math.random() * 2 ** 32);
  }

  static open(memory: MemoryBudget, mostCapacity = MOST_CAPACITY): KernelKeys | undefined {
    const kernel = PackingKernel.open();
    return kernel && new KernelKeys(kernel, memory, mostCapacity);
  }

  get halves(): Int32Array {
    const { buffer, byteOffset, length } = this.kernel.words('TABLES', 2 * this.count);
    return new Int32Array(buffer, byteOffset, length);
  }

  renumber(highs: Int32Array, keys: Int32Array, length: number, isMostlyRuns: boolean): NumberTable {
    const { kernel } = this;
    kernel.words('KEYS', length).set(keys.subarray(0, length));
    kernel.words('VALUES', length).set(highs.subarray(0, length));
    if (!this.makeRoom(length, isMostlyRuns)) return this.inTypeScript().renumber(highs, keys, length);
    this.count = kernel.wasm.renumber(length, isMostlyRuns);
    keys.set(kernel.words('KEYS', length));
    return this;
  }

  table(): ArrayBufferView[] {
    return [this.halves];
  }

  private makeRoom(lines: number, isMostlyRuns: boolean): boolean {
    const { wasm } = this.kernel;
    this.bits = Math.max(this.bits, wasm.bitsOfNumbers(lines));
    const range = Number(1n << BigInt(this.bits));
    const isFull = this.count + lines > this.capacity;
    if (!isFull && !(this.isDirect && range > this.slotCount)) return true;
    if (isFull) this.capacity = Math.max(FIRST_CAPACITY, this.capacity * (this.capacity < FEW_KEYS ? 4 : 2));
    if (this.capacity > this.mostCapacity) return false;
    this.isDirect = range <= Math.min(SPARSEST * this.capacity, MOST_DIRECT_SLOTS);
    this.slotCount = this.isDirect ? range : 2 * this.capacity;
    const bytes = Math.max(this.bytes, 8 * this.capacity + 4 * this.slotCount);
    this.memory.take(bytes - this.bytes);
    this.bytes = bytes;
    return wasm.rebuild(this.capacity, this.slotCount, this.isDirect, isMostlyRuns) === 1;
  }

  private inTypeScript(): NumberKeys {
    const larger = new NumberKeys(this.memory);
    const { halves, count } = this;
    for (let key = 0; key < count; key++) larger.keyOf(halves[2 * key + 1], halves[2 * key]);
    this.memory.take(0, this.bytes);
    return larger;
  }
}
