import { PackingKernel } from '@cachesweep/kernels';
import { CHUNK } from './layout';
import type { OpenChunk } from './open-chunk';

/** Binary records that each hold a request's time, key and size, as 32-bit words. */
export interface PlainRecords {
  readonly words: Uint32Array;
  /** The words of one record. The rest are places within it; the key's high half follows its low half. */
  readonly stride: number;
  readonly time: number;
  readonly key: number;
  readonly size: number;
}

/** So many stay in the processor's cache while they are taken apart. */
const AT_ONCE = 2048;

/** Copies records to a chunk's lines, in WebAssembly once there have been many. */
export class RecordCopier {
  private copied = 0;
  private kernel: PackingKernel | undefined;

  constructor(private readonly chunk: OpenChunk) {}

  /** Copies `count` records, from number `first` on, to the lines from `line` on. */
  copy(records: PlainRecords, first: number, count: number, highs: Int32Array, line: number): void {
    const { words, stride } = records;
    if (this.copied < CHUNK && (this.copied += count) >= CHUNK)
      this.kernel = PackingKernel.open(4 * stride * AT_ONCE);
    for (let done = 0; done < count; done += AT_ONCE) {
      const length = Math.min(count - done, AT_ONCE);
      const source = words.subarray((first + done) * stride, (first + done + length) * stride);
      if (this.kernel) this.copyInKernel(this.kernel, { ...records, words: source }, highs, line + done);
      else this.copyEach({ ...records, words: source }, highs, line + done);
    }
  }

  private copyInKernel(kernel: PackingKernel, records: PlainRecords, highs: Int32Array, line: number): void {
    const { words, stride, time, key, size } = records;
    const count = words.length / stride;
    kernel.words('TABLES', words.length).set(words);
    kernel.wasm.splitRecords(count, stride, time, key, size);
    const [halves, values] = [kernel.words('KEYS', 2 * count), kernel.words('VALUES', 2 * count)];
    this.chunk.keys.set(halves.subarray(0, count), line);
    highs.set(halves.subarray(count), line);
    this.chunk.sizes!.values.set(values.subarray(0, count), line);
    this.chunk.times!.values.set(values.subarray(count), line);
  }

  private copyEach({ words, stride, time, key, size }: PlainRecords, highs: Int32Array, line: number): void {
    const { keys, sizes, times } = this.chunk;
    for (let word = 0; word < words.length; word += stride, line++) {
      keys[line] = words[word + key];
      highs[line] = words[word + key + 1];
      sizes!.values[line] = words[word + size];
      times!.values[line] = words[word + time];
    }
  }
}
