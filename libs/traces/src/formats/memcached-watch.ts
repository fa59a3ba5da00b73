import { DELETE, READ, WRITE } from '@cachesweep/policies';
import { withCommas } from '../numbers';
import { RECORDED_HIT, RECORDED_MISS, RECORDED_UNKNOWN } from '../packed/columns';
import { Ascii } from '../reading/ascii';
import { hexAt } from '../reading/escapes';
import { WHOLE_LINE } from '../reading/fields';
import { firstRows } from '../reading/first-rows';
import { BadLine, Line } from '../reading/line';
import type { Notes } from '../reading/notes';
import type { TraceSink } from '../reading/sink';
import { HeldRequests } from '../stages/held-requests';
import type { Stages } from '../stages/stages';
import type { TextFormat } from './format';
import { openKeyValueLog, setKeyAndPrefix } from './key-value-log';

const EVENT = /^ts=\d+(\.\d+)? gid=\d+ type=/;
/** But for `prefix` these are the log's own fields, and `time` is `ts`. */
const COLUMNS = ['time', 'type', 'key', 'status', 'cmd', 'ttl', 'cfd', 'size', 'prefix'];
const FIELDS = ['ts', ...COLUMNS.slice(1, -1)];

const enum Watch {
  Time,
  Type,
  Key,
  Status,
  Command,
  Ttl,
  Connection,
  Size,
  Prefix,
  Count,
}

/** A TTL in the past is logged as a number that has wrapped around. */
const WRAPPED = 2 ** 31;
/** A delete names no connection, so its own item_get is looked for among this many requests before it. */
const DELETE_REACH = 64;

/** Finds the fields of `ts=… gid=… type=… key=…` in place. */
class WatchLine {
  private readonly row = new Line(WHOLE_LINE);

  parse(line: Line): Line | undefined {
    const { row } = this;
    const bytes = (row.bytes = line.bytes);
    const end = line.ends[0];
    row.clear(Watch.Count);
    for (let at = line.starts[0], next = 0; at < end;) {
      const equals = row.find(Ascii.Equals, at, end);
      const valueEnd = row.find(Ascii.Space, equals, end);
      // Until the end, that column holds the name of the present field.
      row.set(Watch.Prefix, at, equals);
      // The fields come in the order of the columns.
      let column = next;
      while (column < FIELDS.length && !row.is(Watch.Prefix, FIELDS[column])) column++;
      if (column < FIELDS.length && equals < end) row.set((next = column), equals + 1, valueEnd);
      at = valueEnd + 1;
    }
    if (row.isEmpty(Watch.Time)) return undefined;
    const start = row.starts[Watch.Key];
    const keyEnd = row.ends[Watch.Key];
    let to = start;
    for (let at = start; at < keyEnd; at++) {
      const code = bytes[at] === Ascii.Percent && at + 2 < keyEnd ? hexAt(bytes, at + 1, 2) : -1;
      bytes[to++] = code < 0 ? bytes[at] : code;
      if (code >= 0) at += 2;
    }
    setKeyAndPrefix(row, Watch.Key, Watch.Prefix, start, to);
    return row;
  }
}

/** The digits after the point are microseconds, without their leading zeros. */
function timeOf(row: Line): number {
  const start = row.starts[Watch.Time];
  const end = row.ends[Watch.Time];
  const point = row.find(Ascii.Point, start, end);
  const seconds = row.decimalBetween(start, point);
  const microseconds = point < end ? row.decimalBetween(point + 1, end) : -1;
  if (seconds < 0 || microseconds < 0 || microseconds >= 1e6)
    throw row.wrong(Watch.Time, 'time', 'seconds and microseconds');
  return (seconds * 1e6 + microseconds) / 1e6;
}

/** Turns a log's events into requests. */
class EventReader {
  private readonly parser = new WatchLine();
  private readonly held = new HeldRequests();
  /** By connection: the serial number of its last event, if that was an item_get. */
  private readonly lastGets = new Map<number, number>();
  private latest = -1;
  private lost = 0;
  private hasStores = false;
  private hasMisses = false;

  constructor(
    private readonly stages: Stages,
    private readonly hasSizes: boolean,
    private readonly notes: Notes,
  ) {}

  read(line: Line, trace: TraceSink): void {
    const row = this.parser.parse(line);
    if (!row) return this.readNotice(line.text(0));
    const isGet = row.is(Watch.Type, 'item_get');
    const isStore = !isGet && row.is(Watch.Type, 'item_store');
    if (!isGet && !isStore && !row.is(Watch.Type, 'deleted')) {
      const type = row.text(Watch.Type);
      if ('item_get'.startsWith(type) || 'item_store'.startsWith(type)) throw new BadLine('it is cut short');
      return this.notes.skip(`${type.slice(0, 32)} events`);
    }
    if (row.isEmpty(Watch.Key) || ((isGet || isStore) && row.isEmpty(Watch.Status)))
      throw new BadLine('it has no key, or no status');
    const { held } = this;
    const keyLength = row.ends[Watch.Key] - row.starts[Watch.Key];
    const size = this.hasSizes && (isGet || isStore) ? keyLength + row.whole(Watch.Size, 'size') : 0;
    const ttl = isStore && !row.isEmpty(Watch.Ttl) ? row.whole(Watch.Ttl, 'TTL') : 0;
    const connection = row.numbers[Watch.Connection];
    const isHit = isGet && row.is(Watch.Status, 'found');
    held.time = timeOf(row);
    if (!isGet) this.dropOwnGet(row, isStore ? (this.lastGets.get(connection) ?? -1) : undefined);
    this.lastGets.set(connection, -1);
    this.hasStores ||= isStore;
    this.hasMisses ||= isGet && !isHit;
    if (isStore && !row.is(Watch.Status, 'stored')) return this.notes.skip('stores that failed');
    if (!this.stages.keeps(row)) return;
    this.stages.annotate(row, trace);
    held.op = isGet ? READ : isStore && ttl < WRAPPED ? WRITE : DELETE;
    held.size = isHit || held.op === WRITE ? size : 0;
    held.ttl = held.op === WRITE ? ttl : 0;
    held.recorded = isHit ? RECORDED_HIT : isGet ? RECORDED_MISS : RECORDED_UNKNOWN;
    held.keyLength = keyLength;
    held.group = trace.group;
    this.latest = held.add(trace, row.bytes, row.starts[Watch.Key], row.ends[Watch.Key]);
    if (isGet) this.lastGets.set(connection, this.latest);
  }

  end(trace: TraceSink): void {
    const { lost, notes } = this;
    if (lost > 0)
      notes.warn(
        `Memcached skipped ${withCommas(lost)} lines because the watcher fell behind, so the trace has gaps.`,
      );
    if (this.hasMisses && !this.hasStores)
      notes.warn('The log has misses and no stores. Capture it with "watch fetchers mutations".');
    this.held.release(trace);
  }

  /** Memcached looks a key up before it stores or deletes it, and logs that like a client's read. */
  private dropOwnGet(row: Line, serial: number | undefined): void {
    const [first, last] = serial === undefined ? [this.latest - DELETE_REACH, this.latest] : [serial, serial];
    for (let at = last; at >= first; at--) {
      if (this.held.dropRead(at, row.bytes, row.starts[Watch.Key], row.ends[Watch.Key]))
        return this.notes.skip('lookups by a store or delete');
    }
  }

  private readNotice(text: string): void {
    const skipped = /^\[?skipped[=:] ?(\d{1,15})\]?$/.exec(text);
    if (!skipped && text !== 'OK') throw new BadLine('it does not start with ts=');
    this.lost += Number(skipped?.[1] ?? 0);
    this.notes.skip(skipped ? 'notices of a gap' : 'OK lines');
  }
}

export const memcachedWatch: TextFormat = {
  name: 'memcached-watch',
  aliases: ['memcached', 'watch'],
  description: 'What Memcached prints after "watch fetchers mutations".',
  example: 'ts=1700000000.3612 gid=2 type=item_get key=a%3Ab status=found clsid=1 cfd=24 size=5',
  key: 'the key',
  size: 'key + value',
  takes: ['columns', 'where'],
  shape: new RegExp(`${EVENT.source}|^ok$|^skipped=`),
  isDistinctive: true,

  recognizes(excerpt) {
    return excerpt.fits(this.shape!) && excerpt.lines.some(({ words }) => EVENT.test(words));
  },

  openText(excerpt, options, notes) {
    const parser = new WatchLine();
    const table = {
      names: COLUMNS,
      rows: firstRows(excerpt, (line) => parser.parse(line)),
      derived: [Watch.Command, Watch.Connection, Watch.Prefix],
    };
    const hasSizes = table.rows.some((cells) => cells[Watch.Size] !== '');
    if (!hasSizes) notes.warn('This Memcached is too old to log sizes, so the trace has none.');
    const { reader, stages } = openKeyValueLog(
      table,
      `key=key,${hasSizes ? 'size=size,' : ''}op=type,time=time,ttl=ttl,recorded=status`,
      hasSizes,
      options,
      notes,
    );
    const events = new EventReader(stages, hasSizes, notes);
    return {
      ...reader,
      loggedBy: 'memcached',
      isRaw: true,
      read: (line, trace) => events.read(line, trace),
      end: (trace) => events.end(trace),
    };
  },
};
