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
  const source = words.subarray(first * stride);
  const copy = (field: number, target: Values): void => {
    // With one kind of array on both sides, V8 converts nothing.
    if (target instanceof Float64Array) copyField(source, field, stride, target, line, line + count);
    else copyField(signed(source), field, stride, signed(target), line, line + count);
  };
  copy(time, chunk.times!.values);
  copy(key, chunk.keys);
  copy(key + 1, highs);
  copy(size, chunk.sizes!.values);
}

type Values = Int32Array | Uint32Array | Float64Array;

const signed = ({ buffer, byteOffset, length }: Int32Array | Uint32Array): Int32Array =>
  new Int32Array(buffer, byteOffset, length);

function copyField(
  source: Values,
  field: number,
  stride: number,
  target: Values,
  from: number,
  to: number,
): void {
  for (let at = from | 0, word = field | 0; at < to; at++, word = (word + stride) | 0)
    target[at] = source[word];
}
