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

/** Copies `count` records, from number `first` on, to a chunk's lines from `line` on. */
export function copyRecords(
  { words, stride, time, key, size }: PlainRecords,
  first: number,
  count: number,
  chunk: OpenChunk,
  highs: Int32Array,
  line: number,
): void {
  // With one kind of array on both sides, V8 converts nothing.
  const signed = ({ buffer, byteOffset, length }: Uint32Array | Float64Array): Int32Array =>
    new Int32Array(buffer, byteOffset, length);
  const source = signed(words).subarray(first * stride);
  const end = line + count;
  copyField(source, time, stride, signed(chunk.times!.values), line, end);
  copyField(source, key, stride, chunk.keys, line, end);
  copyField(source, key + 1, stride, highs, line, end);
  copyField(source, size, stride, signed(chunk.sizes!.values), line, end);
}

function copyField(
  source: Int32Array,
  field: number,
  stride: number,
  target: Int32Array,
  from: number,
  to: number,
): void {
  for (let at = from | 0, word = field | 0; at < to; at++, word = (word + stride) | 0)
    target[at] = source[word];
}
