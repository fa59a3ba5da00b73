import { DELETE, READ } from '@cachesweep/policies';
import type { Reader } from '../formats/format';
import { RECORDED_HIT, RECORDED_MISS, RECORDED_UNKNOWN } from '../packed/columns';
import { Ascii } from '../reading/ascii';
import type { Line } from '../reading/line';
import type { Notes } from '../reading/notes';
import { Operations, OTHER_COMMAND, OTHER_COMMANDS } from '../reading/operations';
import type { ReadOptions } from '../reading/read-options';
import type { TraceSink } from '../reading/sink';
import { Times } from '../reading/times';
import { Stages } from '../stages/stages';
import { PER_SECOND } from '../stages/units';
import { warnOfDoubtful } from './doubtful';
import { bytesPerUnit, planTable, type Preset, type TablePlan } from './plan';
import { keyReader, type KeyReader } from './row-keys';
import { NO_COLUMN, type Table } from './table';
import { warnOfUnread } from './unread';

/** Makes requests of the rows of any format that has columns. */
export class Rows {
  readonly plan: TablePlan;
  /** What a format's reader says of itself. */
  readonly reader: Reader;
  readonly addKey: KeyReader;
  private readonly stages: Stages;
  private readonly operations: Operations;
  private readonly times: Times;
  private readonly sizes: readonly number[];
  private readonly sizeUnits: readonly number[];
  private readonly op: number;
  private readonly time: number;
  private readonly process: number;
  private readonly keyLength: number;
  private readonly recorded: number;
  private readonly missesAreEmpty: boolean;
  /** The true time is the time ÷ `clockUnit` − `epoch`. */
  private readonly clockUnit: number;
  private readonly epoch: number;
  private readonly hasOwnClock: boolean;

  constructor(
    table: Table,
    preset: Preset,
    options: ReadOptions,
    private readonly notes: Notes,
  ) {
    const plan = (this.plan = planTable(table, preset, options, notes));
    const { roles, units } = plan;
    const { pageSize } = options;
    warnOfUnread(plan, notes);
    warnOfDoubtful(plan, notes);
    this.addKey = keyReader(plan, pageSize, notes);
    this.stages = new Stages(plan, notes);
    this.operations = new Operations(plan.codes);
    this.times = new Times(PER_SECOND[units.time ?? 's'], plan.dateOrder);
    this.sizes = roles.size;
    this.sizeUnits = roles.size.map((column) => bytesPerUnit(plan, column));
    this.op = roles.op[0] ?? NO_COLUMN;
    this.time = roles.time[0] ?? NO_COLUMN;
    this.process = roles.process[0] ?? NO_COLUMN;
    this.keyLength = roles.keyLength[0] ?? NO_COLUMN;
    this.recorded = roles.recorded[0] ?? NO_COLUMN;
    this.missesAreEmpty = !!preset.missesAreEmpty && roles.size.some((column) => column !== this.keyLength);

    this.epoch = plan.epoch;
    this.clockUnit = PER_SECOND[plan.clockUnit ?? 's'];
    this.hasOwnClock = this.epoch !== 0 || this.clockUnit !== 1;

    const hasRecorded = this.recorded !== NO_COLUMN || this.missesAreEmpty;
    this.reader = {
      plan,
      isLookAsideLog: this.recorded !== NO_COLUMN || preset.missesAreEmpty || undefined,
      columns: {
        sizes: pageSize === undefined && roles.size.length > 0,
        fixedSize: pageSize,
        ops: this.op !== NO_COLUMN,
        times: this.time !== NO_COLUMN,
        processes: this.process !== NO_COLUMN,
        clock: this.hasOwnClock,
        ttls: roles.ttl.length > 0,
        groups: roles.group.length > 0,
        keyLengths: this.keyLength !== NO_COLUMN,
        recorded: hasRecorded,
      },
    };
  }

  read(row: Line, trace: TraceSink): void {
    if (!this.stages.keeps(row)) return;
    for (let left = this.prepare(row, trace); left > 0; left--) this.addKey(row, trace);
  }

  keeps(row: Line): boolean {
    return this.stages.keeps(row);
  }

  /** Sets all of a kept row's request but its key, and returns how often to add it. */
  prepare(row: Line, trace: TraceSink): number {
    const { op, time, process } = this;
    const operation = op === NO_COLUMN ? READ : this.operations.read(row, op);
    if (operation === OTHER_COMMAND) {
      this.notes.skip(OTHER_COMMANDS);
      return 0;
    }
    trace.op = operation;
    trace.size = this.sizeOf(row, operation === DELETE);
    if (time !== NO_COLUMN) trace.time = this.times.read(row, time);
    if (this.hasOwnClock) trace.clock = trace.time / this.clockUnit - this.epoch;
    if (this.keyLength !== NO_COLUMN) trace.keyLength = Math.max(0, row.plainDecimal(this.keyLength)) >>> 0;
    if (this.recorded !== NO_COLUMN) trace.recorded = recordedIn(row, this.recorded);
    else if (this.missesAreEmpty)
      trace.recorded =
        operation !== READ ? RECORDED_UNKNOWN : trace.size > trace.keyLength ? RECORDED_HIT : RECORDED_MISS;
    const repeats = this.stages.annotate(row, trace);
    if (process !== NO_COLUMN && repeats > 0)
      trace.process = trace.processOf(row.bytes, row.starts[process], row.ends[process]);
    return repeats;
  }

  private sizeOf(row: Line, isDelete: boolean): number {
    const { sizes, sizeUnits } = this;
    let size = 0;
    for (let part = 0; part < sizes.length; part++) {
      const column = sizes[part];
      // Logs write -, -1 or nothing where they know no size, and a delete needs none.
      const isUnknown =
        row.numbers[column] < 0 && (row.isEmpty(column) || row.is(column, '-') || row.is(column, '-1'));
      if (!isUnknown) size += row.size(column, sizeUnits[part]);
      else if (!isDelete)
        this.notes.warn('Some sizes are empty, - or -1. Those requests have size 0, and weigh 1.');
    }
    return size;
  }
}

function recordedIn(row: Line, column: number): number {
  const letter = row.isEmpty(column) ? 0 : row.bytes[row.starts[column]] | Ascii.LowerCase;
  return letter === Ascii.h ? RECORDED_HIT : letter === Ascii.m ? RECORDED_MISS : RECORDED_UNKNOWN;
}
