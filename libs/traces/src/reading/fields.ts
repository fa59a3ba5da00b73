import { grown } from '../numbers';
import { Ascii } from './ascii';
import { firstMarked, fourOf, viewOf, zeroBytes } from './words';

// A separator of one character stands between fields that may be empty. Of a longer one, any run is one gap.
export const ANY_SEPARATOR = ' \t,;|';
export const SPACES = ' \t';
export const WHOLE_LINE = '';

/** How far a quoted field may reach. A splitter needs this much after a line's start, unless the file ends. */
export const LONGEST_QUOTED = 2 ** 16;

/** A longer cell is no number or date, and is not tried as one. */
export const LONGEST_VALUE = 128;

/** So many decimal digits always fit a double exactly. */
export const SAFE_DIGITS = 15;

/** What a byte is to the splitter. The first two can be part of a field. */
const enum Kind {
  Plain,
  Blank,
  Gap,
  Separator,
  End,
  Control,
}

/** Splits a line of bytes into fields, without making strings of them. */
export class Fields {
  /** Whole lines: the last one too ends in a newline. */
  bytes: Uint8Array = new Uint8Array(0);
  count = 0;
  starts = new Int32Array(16);
  ends = new Int32Array(16);
  /** The value of each field that is only digits, and few enough to be exact; otherwise −1. */
  numbers = new Float64Array(16);
  /** Why the line cannot be read, whatever its format. */
  fault: string | undefined = undefined;
  /** Line breaks inside quotes. */
  innerLines = 0;
  private readonly kinds = new Uint8Array(256).fill(Kind.Control, 0, Ascii.Space);
  private readonly isTable: boolean;
  private viewed = this.bytes;
  private lastView = viewOf(this.bytes);

  constructor(separator: string) {
    this.isTable = separator.length === 1;
    for (const blank of [Ascii.Space, Ascii.Tab, Ascii.FormFeed, Ascii.EndOfFile])
      this.kinds[blank] = Kind.Blank;
    for (const character of separator)
      this.kinds[character.charCodeAt(0)] = this.isTable ? Kind.Separator : Kind.Gap;
    this.kinds[Ascii.Newline] = this.kinds[Ascii.Return] = Kind.End;
  }

  /** Of `bytes`. */
  get view(): DataView {
    if (this.viewed !== this.bytes) this.lastView = viewOf((this.viewed = this.bytes));
    return this.lastView;
  }

  /** Splits the line at `at`, and returns where the next one starts. A row of empty fields has none. */
  split(at: number): number {
    const { bytes, kinds, isTable } = this;
    let count = 0;
    let length = 0;
    let kind;
    this.fault = undefined;
    do {
      kind = kinds[bytes[at]];
      while (kind === Kind.Blank || kind === Kind.Gap) kind = kinds[bytes[++at]];
      if (kind === Kind.End && !isTable) {
        at++;
        break;
      }
      if (count === this.starts.length) this.grow();
      const afterQuotes = bytes[at] === Ascii.Quote ? this.unquote(at, count) : 0;
      if (afterQuotes > 0) kind = kinds[bytes[(at = afterQuotes)]];
      else {
        const start = at;
        // Most fields are numbers, and reading one on the way spares a second pass over it.
        let value = 0;
        for (let digit; (digit = bytes[at] - Ascii.Zero) >>> 0 < 10; at++) value = value * 10 + digit;
        const digitsEnd = at;
        let end = at;
        kind = kinds[bytes[at]];
        if (kind <= Kind.Blank) {
          while (kind <= Kind.Blank) kind = kinds[bytes[++at]];
          for (end = at; end > start && kinds[bytes[end - 1]] === Kind.Blank;) end--;
        }
        this.numbers[count] = end === digitsEnd && end > start && end - start <= SAFE_DIGITS ? value : -1;
        this.starts[count] = start;
        this.ends[count] = end;
      }
      if (kind === Kind.Control) this.fault = 'it holds a control character';
      length += this.ends[count] - this.starts[count];
      count++;
      at++;
    } while (kind !== Kind.End);
    this.count = length === 0 ? 0 : count;
    return bytes[at - 1] === Ascii.Return && bytes[at] === Ascii.Newline ? at + 1 : at;
  }

  /** Makes a field of a stretch of `bytes`. */
  set(field: number, start: number, end: number): void {
    this.starts[field] = start;
    this.ends[field] = end;
    this.numbers[field] = this.digits(start, end);
  }

  /** Leaves `count` empty fields. */
  clear(count: number): void {
    this.count = 0;
    this.padTo(count);
  }

  /** Adds empty fields until there are `count`. */
  padTo(count: number): void {
    while (this.starts.length < count) this.grow();
    while (this.count < count) this.set(this.count++, 0, 0);
  }

  cells(): string[] {
    const { bytes, starts, ends } = this;
    const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const cells = [];
    for (let field = 0; field < this.count; field++)
      cells.push(whole.toString('utf8', starts[field], ends[field]));
    return cells;
  }

  /** Where `byte` first is from `start`, or else `end`. */
  find(byte: number, start: number, end: number): number {
    return this.findEither(byte, byte, start, end);
  }

  findEither(one: number, other: number, start: number, end: number): number {
    const { bytes, view } = this;
    const ones = fourOf(one);
    const others = fourOf(other);
    for (; start + 4 <= end; start += 4) {
      const word = view.getInt32(start, true);
      const marks = zeroBytes(word ^ ones) | zeroBytes(word ^ others);
      if (marks !== 0) return start + firstMarked(marks);
    }
    while (start < end && bytes[start] !== one && bytes[start] !== other) start++;
    return start;
  }

  /** Whether a field is exactly this ASCII text. */
  is(field: number, text: string): boolean {
    const start = this.starts[field];
    if (this.ends[field] - start !== text.length) return false;
    for (let at = 0; at < text.length; at++) if (this.bytes[start + at] !== text.charCodeAt(at)) return false;
    return true;
  }

  isEmpty(field: number): boolean {
    return this.starts[field] === this.ends[field];
  }

  text(field: number): string {
    const start = this.starts[field];
    return Buffer.from(this.bytes.buffer, this.bytes.byteOffset + start, this.ends[field] - start).toString();
  }

  /** A field of one character, in lower case. */
  letter(field: number): number {
    return this.ends[field] - this.starts[field] === 1 ? this.bytes[this.starts[field]] | Ascii.LowerCase : 0;
  }

  /** −1 unless there are only digits, and few enough. */
  protected digits(start: number, end: number): number {
    if (start === end || end - start > SAFE_DIGITS) return -1;
    const { bytes } = this;
    let value = 0;
    for (let at = start; at < end; at++) {
      const digit = bytes[at] - Ascii.Zero;
      if (digit < 0 || digit > 9) return -1;
      value = value * 10 + digit;
    }
    return value;
  }

  /** Makes one field of those from `first` to `last`, with the separators between them. */
  join(first: number, last: number): void {
    if (last === first) return;
    this.ends[first] = this.ends[last];
    this.numbers[first] = -1;
    for (const column of [this.starts, this.ends, this.numbers])
      column.copyWithin(first + 1, last + 1, this.count);
    this.count -= last - first;
  }

  /** Takes the field that opens with a quote at `open`. Returns where it ends, or 0 if its quote is only text. */
  private unquote(open: number, field: number): number {
    const { bytes, kinds } = this;
    const reach = Math.min(bytes.length - 1, open + LONGEST_QUOTED);
    let close = open + 1;
    let lines = 0;
    for (; close < reach && (bytes[close] !== Ascii.Quote || bytes[close + 1] === Ascii.Quote); close++) {
      if (bytes[close] === Ascii.Quote) close++;
      else if (kinds[bytes[close]] === Kind.End && !this.isTable) return 0;
      else if (bytes[close] === Ascii.Newline) lines++;
    }
    let after = close + 1;
    while (kinds[bytes[after]] === Kind.Blank) after++;
    if (close >= reach || kinds[bytes[after]] === Kind.Plain) {
      if (this.isTable) this.fault = 'a quoted field is not closed';
      return 0;
    }
    let [start, end] = [open + 1, open + 1];
    for (let at = start; at < close; at += bytes[at] === Ascii.Quote ? 2 : 1) bytes[end++] = bytes[at];
    while (start < end && bytes[start] === Ascii.Space) start++;
    while (end > start && bytes[end - 1] === Ascii.Space) end--;
    this.starts[field] = start;
    this.ends[field] = end;
    this.numbers[field] = this.digits(start, end);
    this.innerLines += lines;
    return after;
  }

  private grow(): void {
    this.starts = grown(this.starts, 2 * this.starts.length);
    this.ends = grown(this.ends, 2 * this.ends.length);
    this.numbers = grown(this.numbers, 2 * this.numbers.length);
  }
}
