import { quote } from '@cachesweep/base';
import type { Line } from '../reading/line';
import type { Notes } from '../reading/notes';
import { checkRun } from '../reading/requests';
import type { TraceSink } from '../reading/sink';
import { Spellings } from '../reading/spellings';
import type { TablePlan } from '../table/plan';
import { NO_COLUMN } from '../table/table';
import { AT_ONCE, parseTtl } from './ttl';
import { PER_SECOND } from './units';
import type { RowTest } from './where';

/** What any format with columns does to a row before it makes requests of it: filter, group, TTL and repeat. */
export class Stages {
  private readonly tests: readonly RowTest[];
  private readonly group: number;
  private readonly ttl: number;
  private readonly count: number;
  private readonly ttlPerSecond: number;
  private ttlWarning: string | undefined;
  private readonly spelledTtls = new Spellings((text) => this.ttlOf(text));

  constructor(
    { tests, roles, units }: TablePlan,
    private readonly notes: Notes,
  ) {
    this.tests = tests;
    this.group = roles.group[0] ?? NO_COLUMN;
    this.ttl = roles.ttl[0] ?? NO_COLUMN;
    this.count = roles.count[0] ?? NO_COLUMN;
    this.ttlPerSecond = PER_SECOND[units.ttl ?? 's'];
  }

  /** A row that fails is counted against the first condition that it fails. */
  keeps(row: Line): boolean {
    const { tests } = this;
    for (let at = 0; at < tests.length; at++) {
      if (tests[at].passes(row)) continue;
      this.notes.skip(tests[at].reason);
      return false;
    }
    return true;
  }

  /** Sets the request's TTL and group, and returns how often the row repeats. */
  annotate(row: Line, trace: TraceSink): number {
    const { group, ttl, count } = this;
    const repeats = count === NO_COLUMN ? 1 : checkRun(row.whole(count, 'count'));
    if (repeats === 0) {
      this.notes.skip('rows with a count of 0');
      return 0;
    }
    if (ttl !== NO_COLUMN) {
      const number = row.plainDecimal(ttl);
      trace.ttl = number >= 0 ? number / this.ttlPerSecond : this.spelledTtls.meaningOf(row, ttl);
    }
    if (group !== NO_COLUMN) trace.group = trace.groupOf(row.bytes, row.starts[group], row.ends[group]);
    return repeats;
  }

  private ttlOf(text: string): number {
    const seconds = parseTtl(text, this.ttlPerSecond);
    if (seconds === AT_ONCE)
      this.notes.warn(
        'Some responses may not be reused (max-age=0, no-cache, no-store or private). With --ttl trace they expire as soon as the clock moves.',
      );
    if (seconds !== undefined) return seconds;
    this.ttlWarning ??= `A TTL such as ${quote(text)} is no duration, and is read as none.`;
    this.notes.warn(this.ttlWarning);
    return 0;
  }
}
