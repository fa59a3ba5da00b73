// Searching, comparing and copying four bytes at a time, which is about twice as fast as one by one.

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** A byte four times over. */
export const fourOf = (byte: number): number => Math.imul(byte, 0x01010101);

/** Sets the top bit of the first byte of a little-endian word that is 0, and maybe of later ones. */
export const zeroBytes = (word: number): number => ((word - 0x01010101) | 0) & ~word & 0x80808080;

/** Which byte `zeroBytes` found. */
export const firstMarked = (marks: number): number => (31 - Math.clz32(marks & -marks)) >> 3;

export const LONGEST_SHORT = 3;

/** A text of up to LONGEST_SHORT bytes as a number above 0, which no other has. */
export function shortOf(bytes: Uint8Array, start: number, end: number): number {
  if (end - start === 3) return (1 << 24) | (bytes[start] << 16) | (bytes[start + 1] << 8) | bytes[start + 2];
  let short = 1;
  for (let at = start; at < end; at++) short = (short << 8) | bytes[at];
  return short;
}

/** A text that others are compared with many times. */
export class Literal {
  readonly length: number;
  private readonly view: DataView;

  constructor(text: Uint8Array) {
    this.length = text.length;
    this.view = viewOf(text);
  }

  /** The caller sees to it that `view` is long enough. */
  isAt(view: DataView, start: number): boolean {
    const { length, view: own } = this;
    if (length < 4) {
      for (let at = 0; at < length; at++) if (view.getUint8(start + at) !== own.getUint8(at)) return false;
      return true;
    }
    const last = length - 4;
    for (let at = 0; at < last; at += 4)
      if (view.getInt32(start + at, true) !== own.getInt32(at, true)) return false;
    return view.getInt32(start + last, true) === own.getInt32(last, true);
  }
}

/** Returns where the copy ends. */
export function copyBytes(from: DataView, start: number, end: number, to: DataView, at: number): number {
  const shift = at - start;
  if (end - start < 4) for (; start < end; start++) to.setUint8(start + shift, from.getUint8(start));
  else {
    for (; start < end - 4; start += 4) to.setInt32(start + shift, from.getInt32(start, true), true);
    to.setInt32(end - 4 + shift, from.getInt32(end - 4, true), true);
  }
  return end + shift;
}
