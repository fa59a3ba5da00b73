import { inField, InputError, parseBytes, parseDecimal, quote } from '@cachesweep/base';
import { BadContent } from '../input/bytes';
import { LONGEST_VALUE } from '../reading/fields';
import type { Line } from '../reading/line';
import { isDate, parseDate, type Times } from '../reading/times';
import { LONGEST_SHORT, shortOf } from '../reading/words';
import { Pattern } from './pattern';

/** The condition that every line meets. It stands in for a format's own. */
export const ALL = 'all';
const LONGEST_CONDITION = 4096;
const MOST_CONDITIONS = 32;

type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';

export interface Condition {
  /** Spelled one way. */
  readonly text: string;
  /** A name, or a number from 1. */
  readonly column: string;
  readonly comparison: Comparison;
  readonly value: string;
}

export function parseWhere(where: string | readonly string[] = []): Condition[] {
  const texts = [where].flat().filter((text) => text.trim().toLowerCase() !== ALL);
  if (texts.length > MOST_CONDITIONS || texts.some(({ length }) => length > LONGEST_CONDITION))
    throw new InputError(
      `There may be ${MOST_CONDITIONS} conditions, of ${LONGEST_CONDITION} characters each.`,
      'where',
    );
  return texts.map((text) => {
    const [, column, sign, value] =
      /^([^=!<>]+)(==?|!=|[<>]=?)(.*)$/s.exec(text)?.map((part) => part.trim()) ?? [];
    if (!column || /^[=<>~]/.test(value)) {
      throw new InputError(
        `A condition is a column, one of = != < <= > >=, and a value, such as status=200|304; or all. ${quote(text)} is neither.`,
        'where',
      );
    }
    const comparison = (sign === '==' ? '=' : sign) as Comparison;
    if (isOrder(comparison) && boundOf(value) === undefined)
      throw new InputError(`In ${quote(text)}, ${sign} needs a number, a size or a date after it.`, 'where');
    return { text: column + comparison + value, column, comparison, value };
  });
}

const isOrder = (comparison: Comparison): boolean => comparison !== '=' && comparison !== '!=';

interface Bound {
  /** A date is in seconds since 1970, and a time of day in seconds since midnight. */
  readonly amount: number;
  readonly kind: 'number' | 'bytes' | 'date' | 'time of day';
}

function boundOf(value: string): Bound | undefined {
  const number = parseDecimal(value);
  if (number !== undefined) return { amount: number, kind: 'number' };
  if (/^[\d.]+\s*[kmgt]?i?b$/i.test(value))
    return { amount: inField('where', () => parseBytes(value)), kind: 'bytes' };
  const seconds = parseDate(value);
  return seconds === undefined
    ? undefined
    : { amount: seconds, kind: /^\d\d?:/.test(value) ? 'time of day' : 'date' };
}

/** What `<` must know of a column. */
export interface Scale {
  /** Its first cell that is not empty. */
  readonly first: string;
  readonly bytesPerUnit: number;
  /** Reads its cells as times, which `toClock` makes seconds since 1970. */
  readonly times: Times;
  toClock(time: number): number;
}

/** Every line would fall on one side of such a bound. */
function checkComparable({ text }: Condition, { kind }: Bound, { first, times, toClock }: Scale): void {
  const time = times.parse(first);
  if (time === undefined) return;
  const hasDates = parseDate(first) === undefined ? isDate(toClock(time)) : time >= 2 * 86_400;
  const problem = `${quote(text)} compares a ${kind} with times such as ${quote(first)}`;
  if (kind === 'time of day' && hasDates)
    throw new BadContent(`${problem}. Give the date too, as in 2024-07-01T10:00`);
  if (kind === 'date' && !hasDates)
    throw new BadContent(`${problem}, which are no dates. Give a number, or their unit with --units time=`);
}

/** One condition on one column of a table. */
export class RowTest {
  /** For the count of lines that were left out. */
  readonly reason: string;
  private readonly comparison: Comparison;
  private readonly pattern: Pattern;
  /** The last short cell, such as GET or 200, and whether it matched. */
  private lastShort = -1;
  private lastMatched = false;
  private readonly bound: number;
  /** Where the column's cells are compared as times. */
  private readonly clock: Scale | undefined;
  private readonly unit: number = 1;

  constructor(
    condition: Condition,
    readonly column: number,
    scaleOf: () => Scale,
  ) {
    const { text, comparison, value } = condition;
    this.reason = `lines not matching ${text.length > 80 ? `${text.slice(0, 80)}…` : text}`;
    this.comparison = comparison;
    this.pattern = new Pattern(value);
    const bound = isOrder(comparison) ? boundOf(value) : undefined;
    this.bound = bound?.amount ?? NaN;
    if (!bound) return;
    const scale = scaleOf();
    checkComparable(condition, bound, scale);
    if (bound.kind === 'bytes') this.unit = scale.bytesPerUnit;
    else if (bound.kind !== 'number' || parseDate(scale.first) !== undefined) this.clock = scale;
  }

  passes(row: Line): boolean {
    switch (this.comparison) {
      case '=':
        return this.matches(row);
      case '!=':
        return !this.matches(row);
      case '<':
        return this.numberIn(row) < this.bound;
      case '<=':
        return this.numberIn(row) <= this.bound;
      case '>':
        return this.numberIn(row) > this.bound;
      case '>=':
        return this.numberIn(row) >= this.bound;
    }
  }

  private matches(row: Line): boolean {
    const { column } = this;
    const start = row.starts[column];
    const end = row.ends[column];
    if (end - start > LONGEST_SHORT) return this.matchesAnew(row);
    const short = shortOf(row.bytes, start, end);
    if (short !== this.lastShort) this.lastMatched = this.matchesAnew(row);
    this.lastShort = short;
    return this.lastMatched;
  }

  private matchesAnew(row: Line): boolean {
    const { column, pattern } = this;
    if (pattern.matches(row.bytes, row.starts[column], row.ends[column])) return true;
    // 200.0 is 200.
    return pattern.numbers.length > 0 && pattern.numbers.includes(row.plainDecimal(column));
  }

  /** NaN, which passes no comparison, for a cell that is no number. */
  private numberIn(row: Line): number {
    const { column, clock } = this;
    if (row.isEmpty(column) || row.ends[column] - row.starts[column] > LONGEST_VALUE) return NaN;
    if (clock) return clock.toClock(clock.times.read(row, column));
    const number = row.plainDecimal(column);
    return this.unit * (number >= 0 ? number : (parseDecimal(row.text(column)) ?? NaN));
  }
}
