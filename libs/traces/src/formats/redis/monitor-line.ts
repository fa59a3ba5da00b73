import { Ascii } from '../../reading/ascii';
import { ESCAPED, hexAt } from '../../reading/escapes';
import { WHOLE_LINE } from '../../reading/fields';
import { BadLine, Line } from '../../reading/line';
import { setKeyAndPrefix } from '../key-value-log';

/** The columns that conditions and groups can name. */
export const MONITOR_COLUMNS = ['time', 'db', 'client', 'command', 'key', 'prefix'];

export const enum Monitor {
  Time,
  Database,
  Client,
  Command,
  Key,
  Prefix,
  Count,
}

/** Takes `1700000000.5 [0 127.0.0.1:5] "SET" "k" "v"` apart in place. */
export class MonitorLine {
  readonly row = new Line(WHOLE_LINE);
  /** The command, and then its arguments, with their escapes undone. */
  readonly words = new Line(WHOLE_LINE);

  constructor() {
    this.row.clear(Monitor.Count);
  }

  /** Undefined for Redis's own OK. */
  parse(line: Line): Line | undefined {
    const { row, words } = this;
    const bytes = (row.bytes = words.bytes = line.bytes);
    const end = line.ends[0];
    // Straight from the socket, each line starts with +.
    const start = line.starts[0] + (bytes[line.starts[0]] === Ascii.Plus ? 1 : 0);
    row.set(Monitor.Time, start, row.find(Ascii.Space, start, end));
    if (row.is(Monitor.Time, 'OK')) return undefined;
    const open = row.ends[Monitor.Time] + 1;
    const quote = row.find(Ascii.Quote, open, end);
    if (bytes[open] !== Ascii.OpenBracket || quote >= end || bytes[quote - 2] !== Ascii.CloseBracket)
      throw new BadLine('it is not a time, a database and client in brackets, and a command');
    row.set(Monitor.Database, open + 1, row.find(Ascii.Space, open, quote - 2));
    row.set(Monitor.Client, Math.min(row.ends[Monitor.Database] + 1, quote - 2), quote - 2);
    words.count = 0;
    for (let at = quote; at < end;) at = this.addWord(at, end) + 1;
    row.set(Monitor.Command, words.starts[0], words.ends[0]);
    // Commands come in any case, and conditions should not have to.
    for (let at = words.starts[0]; at < words.ends[0]; at++)
      if (bytes[at] >= Ascii.a && bytes[at] <= Ascii.z) bytes[at] &= ~Ascii.LowerCase;
    this.selectKey(words.count > 1 ? 1 : -1);
    return row;
  }

  /** Makes an argument the row's key. */
  selectKey(word: number): void {
    const { row, words } = this;
    const start = word < 0 ? 0 : words.starts[word];
    const end = word < 0 ? 0 : words.ends[word];
    setKeyAndPrefix(row, Monitor.Key, Monitor.Prefix, start, end);
  }

  /** Returns where the word's closing quote ends. */
  private addWord(open: number, end: number): number {
    const { words } = this;
    const { bytes } = words;
    if (bytes[open] !== Ascii.Quote) throw new BadLine('an argument is not in quotes');
    let at = words.findEither(Ascii.Quote, Ascii.Backslash, open + 1, end);
    let to = at;
    while (at < end && bytes[at] !== Ascii.Quote) {
      if (bytes[at] !== Ascii.Backslash) bytes[to++] = bytes[at++];
      else {
        const code = bytes[at + 1] === Ascii.x ? hexAt(bytes, at + 2, 2) : -1;
        bytes[to++] = code >= 0 ? code : ESCAPED[bytes[at + 1]] || bytes[at + 1];
        at += code >= 0 ? 4 : 2;
      }
    }
    if (at >= end) throw new BadLine('it ends inside an argument');
    words.padTo(words.count + 1);
    words.set(words.count - 1, open + 1, to);
    return at + 1;
  }
}
