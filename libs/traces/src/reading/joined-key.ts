import { grown } from '../numbers';
import { Ascii } from './ascii';
import type { Line } from './line';
import { copyBytes, fourOf, viewOf, zeroBytes } from './words';

/** Several fields as one text, with + between them. A + in any but the last is escaped, so no two run together. */
export class JoinedKey {
  bytes = new Uint8Array(256);
  length = 0;
  private view = viewOf(this.bytes);

  constructor(private readonly fields: readonly number[]) {}

  read(line: Line): void {
    const { fields } = this;
    const { starts, ends, view: from } = line;
    let length = 0;
    for (let part = 0; part < fields.length; part++) {
      const start = starts[fields[part]];
      const end = ends[fields[part]];
      const most = length + 2 * (end - start) + 1;
      if (most > this.bytes.length) this.view = viewOf((this.bytes = grown(this.bytes, 2 * most)));
      if (part === fields.length - 1) length = copyBytes(from, start, end, this.view, length);
      else {
        length = this.addEscaped(line, start, end, length);
        this.bytes[length++] = Ascii.Plus;
      }
    }
    this.length = length;
  }

  /** Returns where the copy ends. */
  private addEscaped({ bytes: from, view }: Line, start: number, end: number, to: number): number {
    const { bytes, view: own } = this;
    let marks = end - start < 4 ? 1 : 0;
    // The last word overlaps the one before it.
    for (let next = start; marks === 0 && next < end; next += 4) {
      const at = Math.min(next, end - 4);
      const word = view.getInt32(at, true);
      own.setInt32(to + at - start, word, true);
      marks = zeroBytes(word ^ fourOf(Ascii.Plus)) | zeroBytes(word ^ fourOf(Ascii.Backslash));
    }
    if (marks === 0) return to + end - start;
    for (let at = start; at < end; at++) {
      if (from[at] === Ascii.Plus || from[at] === Ascii.Backslash) bytes[to++] = Ascii.Backslash;
      bytes[to++] = from[at];
    }
    return to;
  }
}
