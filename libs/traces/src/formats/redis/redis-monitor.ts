import { DELETE, READ, WRITE } from '@cachesweep/policies';
import { Ascii } from '../../reading/ascii';
import { firstRows } from '../../reading/first-rows';
import { BadLine, type Line } from '../../reading/line';
import type { Notes } from '../../reading/notes';
import { RowBuilder } from '../../reading/row-builder';
import { PerTrace, type TraceSink } from '../../reading/sink';
import { Spellings } from '../../reading/spellings';
import { HeldRequests, ttlUntil } from '../../stages/held-requests';
import type { Stages } from '../../stages/stages';
import type { TextFormat } from '../format';
import { openKeyValueLog } from '../key-value-log';
import { COMMANDS, type Effects } from './commands';
import { Keyspace } from './keyspace';
import { Monitor, MONITOR_COLUMNS, MonitorLine } from './monitor-line';
import { ServerFacts } from './server-facts';

const COMMAND = /^\+?\d+(\.\d+)? \[\d+ \S+\] \S/;

interface TraceState {
  readonly keyspace: Keyspace;
  readonly held: HeldRequests;
  readonly server: ServerFacts;
}

const states = new PerTrace<TraceState>();

/** Turns a log's commands into requests. */
class CommandReader implements Effects {
  time = 0;
  private readonly keyspace: Keyspace;
  private readonly held: HeldRequests;
  private readonly server: ServerFacts;
  private readonly parser = new MonitorLine();
  private readonly commands = new Spellings((name) => ({
    name,
    command: COMMANDS.get(name),
    ignored: /^[\w.|-]{1,32}$/.test(name) ? `${name} commands` : 'commands with odd names',
  }));
  /** The selected key, with its database. */
  private readonly key = new RowBuilder(1);
  private isKeyspaceSelected = false;
  private ignored = '';

  constructor(
    private readonly trace: TraceSink,
    private readonly stages: Stages,
    private readonly notes: Notes,
  ) {
    const state = states.of(trace, () => ({
      keyspace: new Keyspace(),
      held: new HeldRequests(),
      server: new ServerFacts(trace),
    }));
    this.keyspace = state.keyspace;
    this.held = state.held;
    this.server = state.server;
  }

  readLine(line: Line): void {
    const { parser, notes } = this;
    const row = parser.parse(line);
    if (!row) return notes.skip('OK lines');
    const time = row.plainDecimal(Monitor.Time);
    if (time < 0) throw row.wrong(Monitor.Time, 'time', 'a number');
    row.whole(Monitor.Database, 'database');
    const { name, command, ignored } = this.commands.meaningOf(row, Monitor.Command);
    this.time = time;
    this.ignored = ignored;
    this.server.add(row, time, name, name === 'MGET' ? parser.words.count - 1 : 1);
    if (name === 'FLUSHALL' || name === 'FLUSHDB')
      notes.warn(`The log has ${name}, which is not replayed: the simulated cache stays full.`);
    if (!command) return notes.skip(ignored);
    // MONITOR shows a command with too few arguments only if its line is cut.
    if (parser.words.count < command.least) throw new BadLine(`${name} has too few arguments`);
    command.run(parser.words, this);
  }

  end(): void {
    this.server.endWindow();
    this.held.release(this.trace);
  }

  select(word: number): boolean {
    const { parser, key, held } = this;
    const { row } = parser;
    parser.selectKey(word);
    if (!this.stages.keeps(row)) return false;
    this.stages.annotate(row, this.trace);
    const start = row.starts[Monitor.Key];
    const end = row.ends[Monitor.Key];
    key.restart();
    if (row.numbers[Monitor.Database] !== 0 || looksPrefixed(row.bytes, start, end)) {
      key.addBytes(row.bytes, row.starts[Monitor.Database], row.ends[Monitor.Database]);
      key.addByte(Ascii.Plus);
    }
    key.addBytes(row.bytes, start, end);
    key.endCell(0);
    held.time = this.time;
    held.group = this.trace.group;
    held.keyLength = end - start;
    this.isKeyspaceSelected = false;
    return true;
  }

  get value(): Keyspace {
    const { row } = this.key;
    if (!this.isKeyspaceSelected) this.keyspace.select(row.bytes, 0, row.ends[0], this.time);
    this.isKeyspaceSelected = true;
    return this.keyspace;
  }

  read(deadline = 0): void {
    this.add(READ, 0, deadline);
  }

  write(): void {
    const { value } = this;
    value.lastWrite = this.add(WRITE, this.held.keyLength + value.size, value.deadline);
  }

  remove(): void {
    this.value.remove();
    this.add(DELETE, 0, 0);
  }

  retime(): void {
    const { lastWrite, deadline } = this.value;
    if (this.held.setDeadline(lastWrite, deadline, this.time)) return;
    this.notes.skip(this.ignored);
    this.warn(
      'An EXPIRE counts only just after a write of its key. If the others keep keys alive while they are read, try --idle.',
    );
  }

  warn(warning: string): void {
    this.notes.warn(warning);
  }

  private add(op: number, size: number, deadline: number): number {
    const { held } = this;
    const { row } = this.key;
    held.op = op;
    held.size = size;
    held.ttl = ttlUntil(deadline, this.time);
    return held.add(this.trace, row.bytes, 0, row.ends[0]);
  }
}

/** Keys of database 0 have no prefix, unless they start like one, or are empty. */
function looksPrefixed(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (at < end && (bytes[at] - Ascii.Zero) >>> 0 < 10) at++;
  return start === end || (at > start && at < end && bytes[at] === Ascii.Plus);
}

export const redisMonitor: TextFormat = {
  name: 'redis-monitor',
  aliases: ['redis', 'valkey', 'monitor'],
  description: 'What MONITOR prints in Redis and Valkey. Hashes, lists and sets are approximate.',
  example: '1700000000.5 [0 127.0.0.1:5] "SET" "k" "v" "EX" "60"',
  key: 'database and key',
  size: 'key + value, at a write',
  takes: ['columns', 'where'],
  shape: new RegExp(`${COMMAND.source}|^\\+?ok$`),
  isDistinctive: true,

  recognizes(excerpt) {
    return excerpt.fits(this.shape!) && excerpt.lines.some(({ words }) => COMMAND.test(words));
  },

  openText(excerpt, options, notes) {
    const parser = new MonitorLine();
    const table = {
      names: MONITOR_COLUMNS,
      rows: firstRows(excerpt, (line) => parser.parse(line)),
      derived: [Monitor.Client, Monitor.Prefix],
    };
    const { reader, stages } = openKeyValueLog(
      table,
      'key=db+key,op=command,time=time',
      true,
      options,
      notes,
    );
    let commands: CommandReader | undefined;
    return {
      ...reader,
      isRaw: true,
      read: (line, trace) => (commands ??= new CommandReader(trace, stages, notes)).readLine(line),
      end: () => commands?.end(),
    };
  },
};
