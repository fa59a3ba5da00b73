import { LineTemplate } from '@cachesweep/kernels';
import { Ascii } from '../../reading/ascii';
import { ESCAPED, hexAt } from '../../reading/escapes';
import { WHOLE_LINE } from '../../reading/fields';
import { BadLine, Line } from '../../reading/line';
import { Literal } from '../../reading/words';
import { MOST_COLUMNS, NO_COLUMN } from '../../table/table';
import { usualForm } from './template';

const DEEPEST = 8;
const LONGEST_NAME = 200;

/** A member of an object, with those that it holds itself. */
class Member {
  column = NO_COLUMN;
  readonly members: Member[] = [];
  /** Whether it is, or holds, a column that is wanted. */
  isWanted = true;
  /** What came after it, and first inside it, in the last line. Most lines of a log have one order. */
  next: Member | undefined;
  first: Member | undefined;

  constructor(
    /** With its quotes. */
    readonly name: Literal,
    /** Its dotted name. */
    readonly path: string,
  ) {}

  want(columns: readonly number[]): void {
    for (const member of this.members) member.want(columns);
    if (!columns.includes(this.column)) this.column = NO_COLUMN;
    this.isWanted = this.column !== NO_COLUMN || this.members.some(({ isWanted }) => isWanted);
  }
}

const notJson = (what: string): BadLine => new BadLine(`it is not a whole JSON object: ${what}`);

/**
 * Finds the wanted values of a line of JSON in place, and steps over the others. JSON.parse would be several times
 * slower, and would round keys above 2^53.
 */
export class JsonLine {
  /** Until `want` is called, every value that is seen becomes a column. */
  readonly names: string[] = [];
  readonly row = new Line(WHOLE_LINE);
  /** By column: where the elements of an array start in the line, or −1. Its cell holds the first. */
  private readonly arrays = new Int32Array(MOST_COLUMNS);
  private readonly root = new Member(new Literal(new Uint8Array(0)), '');
  private wanted: readonly number[] | undefined;
  private bytes: Uint8Array = new Uint8Array(0);
  private template: LineTemplate | undefined;
  private hasTemplateForm = false;
  private end = 0;
  private hasEscapes = false;

  want(columns: readonly number[]): void {
    this.wanted = columns;
    this.root.want(columns);
  }

  /** After `want`: lines with the form that most of these have are taken apart several times faster. */
  expect(wellFormed: readonly string[]): void {
    const steps = usualForm(wellFormed, new Map(this.wanted!.map((column) => [this.names[column], column])));
    this.template = steps && LineTemplate.open(steps, this.row);
  }

  parse(line: Line): Line {
    const { row, template } = this;
    const { bytes } = line;
    if (bytes !== this.bytes) this.bytes = row.bytes = bytes;
    const end = (this.end = line.ends[0]);
    this.hasTemplateForm = template !== undefined && template.match(bytes, line.starts[0], end) === end;
    if (!this.hasTemplateForm) this.parseAny(line);
    return row;
  }

  private parseAny(line: Line): void {
    const { row, wanted } = this;
    if (wanted === undefined) row.clear(this.names.length);
    else {
      for (let at = 0; at < wanted.length; at++) {
        row.set(wanted[at], 0, 0);
        this.arrays[wanted[at]] = -1;
      }
    }
    if (line.bytes[line.starts[0]] !== Ascii.OpenBrace) throw new BadLine('it is not a JSON object');
    if (this.object(line.starts[0], this.root, 0) !== this.end) throw notJson('more follows it');
  }

  /** Where the column's first element starts, or −1 if it is no array. */
  arrayStart(column: number): number {
    return this.hasTemplateForm ? -1 : this.arrays[column];
  }

  /** Puts an array's element into the column's cell. Returns where the next starts, or −1 after the last. */
  element(at: number, column: number): number {
    at = this.pastSpace(this.scalar(this.pastSpace(at), column));
    return this.bytes[at] === Ascii.Comma ? at + 1 : -1;
  }

  private object(at: number, parent: Member, depth: number): number {
    const { bytes } = this;
    at = this.pastSpace(at + 1);
    if (bytes[at] === Ascii.CloseBrace) return at + 1;
    const { view } = this.row;
    for (let previous: Member | undefined; ;) {
      let member = previous === undefined ? parent.first : previous.next;
      if (member !== undefined && at + member.name.length <= this.end && member.name.isAt(view, at))
        at += member.name.length;
      else {
        if (bytes[at] !== Ascii.Quote) throw notJson('a name in quotes is missing');
        const start = at;
        at = this.stringEnd(at) + 1;
        member = this.memberOf(parent, start, at, depth);
        if (previous === undefined) parent.first = member ?? parent.first;
        else previous.next = member ?? previous.next;
      }
      previous = member ?? previous;
      at = this.pastSpace(at);
      if (bytes[at] !== Ascii.Colon) throw notJson('a colon is missing');
      at = this.pastSpace(at + 1);
      at = this.pastSpace(member?.isWanted ? this.value(at, member, depth) : this.pastValue(at));
      if (bytes[at] === Ascii.CloseBrace && at < this.end) return at + 1;
      if (bytes[at] !== Ascii.Comma) throw notJson(at >= this.end ? 'it ends early' : 'a comma is missing');
      at = this.pastSpace(at + 1);
    }
  }

  private value(at: number, member: Member, depth: number): number {
    const first = this.bytes[at];
    if (first === Ascii.OpenBrace) return this.object(at, member, depth + 1);
    if (member.column === NO_COLUMN) {
      if (this.wanted !== undefined || this.names.length === MOST_COLUMNS) return this.pastValue(at);
      member.column = this.names.push(member.path) - 1;
      this.row.padTo(this.names.length);
    }
    if (first !== Ascii.OpenBracket) return this.scalar(at, member.column);
    const after = this.pastValue(at);
    this.arrays[member.column] = at + 1;
    // Its escapes stay, since undoing them would spoil the array for `element`.
    const start = this.pastSpace(at + 1);
    const quotes = this.bytes[start] === Ascii.Quote ? 1 : 0;
    if (start < after - 1) this.row.set(member.column, start + quotes, this.pastValue(start) - quotes);
    return after;
  }

  private scalar(at: number, column: number): number {
    const { row } = this;
    if (this.bytes[at] !== Ascii.Quote) {
      const after = this.pastValue(at);
      row.set(column, at, this.bytes[at] === Ascii.n ? at : after);
      return after;
    }
    const close = this.stringEnd(at);
    row.set(column, at + 1, this.hasEscapes ? this.unescape(at + 1, close) : close);
    return close + 1;
  }

  private memberOf(parent: Member, start: number, end: number, depth: number): Member | undefined {
    const { members } = parent;
    for (let index = 0; index < members.length; index++) {
      const { name } = members[index];
      if (name.length === end - start && name.isAt(this.row.view, start)) return members[index];
    }
    if (this.wanted !== undefined || depth === DEEPEST || members.length === MOST_COLUMNS) return undefined;
    const name = new Uint8Array(this.bytes.subarray(start, end));
    const text = new TextDecoder().decode(name.subarray(1, Math.min(name.length - 1, LONGEST_NAME)));
    const member = new Member(new Literal(name), depth === 0 ? text : `${parent.path}.${text}`);
    members.push(member);
    return member;
  }

  private pastSpace(at: number): number {
    const { bytes, end } = this;
    while (at < end && bytes[at] <= Ascii.Space) at++;
    return at;
  }

  /** Where the closing quote is. */
  private stringEnd(open: number): number {
    const { bytes, end } = this;
    this.hasEscapes = false;
    for (
      let at = open + 1;
      (at = this.row.findEither(Ascii.Quote, Ascii.Backslash, at, end)) < end;
      at += 2
    ) {
      if (bytes[at] === Ascii.Quote) return at;
      this.hasEscapes = true;
    }
    throw notJson('a string is not closed');
  }

  private pastValue(start: number): number {
    const { bytes, end } = this;
    const first = bytes[start];
    if (first === Ascii.Quote) return this.stringEnd(start) + 1;
    let at = start;
    if (first !== Ascii.OpenBrace && first !== Ascii.OpenBracket) {
      for (let byte; at < end && (byte = bytes[at]) > Ascii.Space; at++)
        if (
          byte === Ascii.Comma ||
          byte === Ascii.CloseBrace ||
          byte === Ascii.CloseBracket ||
          byte === Ascii.Quote
        )
          break;
      if (at === start) throw notJson('a value is missing');
      return at;
    }
    for (let depth = 0; at < end; at++) {
      const byte = bytes[at];
      if (byte === Ascii.Quote) at = this.stringEnd(at);
      else if (byte === Ascii.OpenBrace || byte === Ascii.OpenBracket) depth++;
      else if ((byte === Ascii.CloseBrace || byte === Ascii.CloseBracket) && --depth === 0) return at + 1;
    }
    throw notJson('it ends early');
  }

  /** In place, since the text only gets shorter. Returns its end. */
  private unescape(start: number, end: number): number {
    const { bytes } = this;
    let to = start;
    for (let at = start; at < end;) {
      const escaped = bytes[at] === Ascii.Backslash ? bytes[at + 1] : -1;
      const unit = escaped === Ascii.u && at + 6 <= end ? hexAt(bytes, at + 2, 4) : -1;
      if (unit >= 0x80) {
        const low = bytes[at + 6] === Ascii.Backslash && at + 12 <= end ? hexAt(bytes, at + 8, 4) : -1;
        const isPair = unit >> 10 === 0x36 && low >> 10 === 0x37;
        const text = isPair ? String.fromCharCode(unit, low) : String.fromCharCode(unit);
        to += new TextEncoder().encodeInto(text, bytes.subarray(to)).written;
        at += isPair ? 12 : 6;
      } else if (unit >= 0) {
        bytes[to++] = unit;
        at += 6;
      } else if (escaped >= 0 && ESCAPED[escaped] > 0) {
        bytes[to++] = ESCAPED[escaped];
        at += 2;
      } else bytes[to++] = bytes[at++];
    }
    return to;
  }
}
