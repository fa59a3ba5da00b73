import { parseDecimal, quote } from '@cachesweep/base';
import { Ascii } from './ascii';
import { LONGEST_VALUE, SAFE_DIGITS } from './fields';
import type { Line } from './line';
import type { Notes } from './notes';
import { Literal } from './words';

/** How 01/02/2024 is read: day first, or month first. */
export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const CLOCK =
  /(?:^|[t\s:_,]+)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap]m)?\s*(?:z|utc|gmt)?\s*(?:([+-])(\d\d):?(\d\d)?)?$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d\d|\d{4})$/;

const bare = (text: string): string =>
  text
    .toLowerCase()
    .replace(/^\[|\]$/g, '')
    .replace(/\s+/g, ' ');

function dayOf(date: string, order: DateOrder): number | undefined {
  const name = /[a-z]{3,}/.exec((date = date.replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*/, '')))?.[0];
  const numbers = (date.match(/\d+/g) ?? []).map(Number);
  let [year, month, day] = numbers;
  if (name !== undefined && numbers.length === 2) {
    [day, year] = numbers[0] > 31 ? numbers.reverse() : numbers;
    month = MONTHS.indexOf(name.slice(0, 3)) + 1;
  } else if (YEAR_LAST.test(date)) {
    [day, month, year] = order === 'dmy' ? numbers : [numbers[1], numbers[0], numbers[2]];
  } else if (!/^\d{4}([-/.])\d\d?\1\d\d?$/.test(date)) return undefined;
  const start = new Date(Date.UTC(year < 70 ? 2000 + year : year, month - 1, day));
  return start.getUTCMonth() === month - 1 ? start.getTime() / 1000 : undefined;
}

/** Times before 1980 or after 2100 count from the start of something else than 1970, or in another unit. */
export const isDate = (seconds: number): boolean => seconds >= 315_532_800 && seconds < 4_102_444_800;

/** In seconds. A moment is `minute + second − zone`. */
interface DateParts {
  readonly minute: number;
  readonly second: number;
  readonly zone: number;
}

const momentOf = ({ minute, second, zone }: DateParts): number => minute + second - zone;

/** Seconds since 1970 for a date with or without a time, or since midnight for a time. UTC unless it says. */
export function parseDate(text: string, order: DateOrder = 'mdy'): number | undefined {
  const parts = partsOf(text, order);
  return parts && momentOf(parts);
}

function partsOf(text: string, order: DateOrder): DateParts | undefined {
  if (text.length > 64) return undefined;
  const typed = bare(text);
  const clock = CLOCK.exec(typed);
  const date = typed.slice(0, clock?.index).trim();
  const day = clock && date === '' ? 0 : dayOf(date, order);
  if (day === undefined) return undefined;
  if (!clock) return { minute: day, second: 0, zone: 0 };
  const [, hours, minutes, seconds = '0', half, sign, zoneHours = '0', zoneMinutes = '0'] = clock;
  const hour = half ? (Number(hours) % 12) + (half === 'pm' ? 12 : 0) : Number(hours);
  const zone = (sign === '-' ? -60 : 60) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return {
    minute: day + 3600 * hour + 60 * Number(minutes),
    second: Number(seconds.replace(',', '.')),
    zone,
  };
}

/** Which of day and month comes first in some dates. Where they do not tell, a warning says what was assumed. */
export function dateOrderOf(texts: readonly string[], notes: Notes): DateOrder {
  const dates = texts.flatMap((text) => {
    const match =
      text.length > 64 || !/^\W*\d\d?[-/.]/.test(text) ? null : YEAR_LAST.exec(bare(text).replace(CLOCK, ''));
    return match ? [{ text, first: Number(match[1]), mark: match[2], second: Number(match[3]) }] : [];
  });
  if (dates.some(({ first }) => first > 12)) return 'dmy';
  if (dates.length === 0 || dates.some(({ second }) => second > 12)) return 'mdy';
  if (dates[0].mark === '.') return 'dmy';
  notes.warn(
    `The date ${quote(dates[0].text)} could have the day first (--columns dates=dmy) or the month first ` +
      '(--columns dates=mdy). It is read month first.',
  );
  return 'mdy';
}

/** What stands before and after the seconds of a date. */
const AROUND_SECONDS = /^([ -~]*(?<!\d)\d\d?:\d\d:)\d\d(?:\.\d+)?((?:[^\d.,:][ -~]*)?)$/;

const literalOf = (text: string): Literal => new Literal(new TextEncoder().encode(text));

/** Reads times that are numbers or dates, as seconds. */
export class Times {
  /** A log's dates mostly differ only in their seconds, so the rest of the last one is kept. */
  private before = literalOf('');
  private after = literalOf('');
  private parts: DateParts | undefined;
  /** Where dates have no seconds, they repeat. */
  private lastText = '';
  private lastSeconds: number | undefined;

  /** @param perSecond The unit of a time that is a number. */
  constructor(
    private readonly perSecond = 1,
    private readonly order: DateOrder = 'mdy',
  ) {}

  read(line: Line, field: number): number {
    const { parts } = this;
    const second = parts === undefined ? -1 : this.secondInSameMinute(line, field);
    if (second >= 0) return parts!.minute + second - parts!.zone;
    const number = line.plainDecimal(field);
    return number >= 0 ? number / this.perSecond : this.readText(line, field);
  }

  private readText(line: Line, field: number): number {
    const text = line.text(field);
    if (text !== this.lastText) {
      this.lastText = text;
      this.lastSeconds = this.parse(text);
    }
    if (this.lastSeconds === undefined) throw line.wrong(field, 'time', 'a number or a date');
    return this.lastSeconds;
  }

  parse(text: string): number | undefined {
    if (text.length > LONGEST_VALUE) return undefined;
    const isGrouped = /^\d{1,3}((,\d{3}){2,}|(,\d{3})+\.\d+|([\s']\d{3})+)$/.test(text);
    const number = parseDecimal(isGrouped ? text.replace(/[,\s']/g, '') : text.replace(',', '.'));
    if (number !== undefined) return number / this.perSecond;
    const parts = partsOf(text, this.order) ?? partsOf(text, this.order === 'dmy' ? 'mdy' : 'dmy');
    const around = parts && AROUND_SECONDS.exec(text);
    if (around) [this.parts, this.before, this.after] = [parts, literalOf(around[1]), literalOf(around[2])];
    return parts && momentOf(parts);
  }

  /** −1 unless the field differs from the last date only in its seconds. */
  private secondInSameMinute(line: Line, field: number): number {
    const { before, after } = this;
    const { bytes } = line;
    const start = line.starts[field] + before.length;
    const end = line.ends[field] - after.length;
    const length = end - start;
    if (length !== 2 && (length < 4 || length > SAFE_DIGITS || bytes[start + 2] !== Ascii.Point)) return -1;
    const { view } = line;
    return before.isAt(view, line.starts[field]) && after.isAt(view, end)
      ? line.decimalBetween(start, end)
      : -1;
  }
}
