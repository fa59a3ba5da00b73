import { quote } from '@cachesweep/base';
import { BadContent } from '../input/bytes';
import { AmbiguousContent } from '../reading/ambiguous';
import { isMostly } from '../reading/is-mostly';
import type { TraceSink } from '../reading/sink';
import { Ascii } from '../reading/ascii';
import { ANY_SEPARATOR, WHOLE_LINE } from '../reading/fields';
import { BadLine, type Line } from '../reading/line';
import type { Notes } from '../reading/notes';
import { addKey, Pages } from '../reading/requests';
import { valuesOf, type Excerpt, type ExcerptLine } from '../reading/excerpt';
import { sizeChanges } from '../table/guess';
import { candidatesFor, ROLES } from '../table/names';
import type { TextFormat } from './format';

const NUMBER = /^(\d+|\*)$/;

/** Commas and the like can be part of a key, as in a URL, but they separate plain numbers and letters. */
const isOneKey = ({ text, words }: ExcerptLine): boolean =>
  !words.includes(' ') ||
  (/^\s*(\/|\w+:\/\/)\S*\s*$/.test(text) && !/[,;|]\d+\s*$/.test(text)) ||
  /^\s*"[^"]*"\s*$/.test(text);

/** Lines of several words above a list of numbers. Above text they could be keys. */
function titlesOf(excerpt: Excerpt): ExcerptLine[] {
  const titles = excerpt.titlesAbove(NUMBER);
  const isList = isMostly(excerpt.below(titles), ({ words }) => NUMBER.test(words));
  return isList && titles.some((line) => !isOneKey(line)) ? titles : [];
}

/** So few lines can fit a format by chance. */
const FEW_LINES = 30;
const LONG_KEY = 16;
const ABSURD_KEY = 200;

/** Whether lines of several words could be one list of keys: their columns, if any, share their values. */
export function couldBeWrappedKeys({ lines }: Excerpt): boolean {
  const rows = lines.slice(0, 200).map(valuesOf);
  const words = rows.flat();
  const numbers = words.filter((word) => /^\d+$/.test(word)).length;
  if ((numbers > 0 && numbers < 0.95 * words.length) || words.some((word) => /[[\]{}=]/.test(word)))
    return false;
  if (words.every((word) => word.length <= 2)) return true;
  const isShared = (column: number): boolean => {
    const elsewhere = new Set(rows.flatMap((row) => row.filter((_, at) => at !== column)));
    return 3 * rows.filter((row) => elsewhere.has(row[column])).length >= rows.length;
  };
  return [0, 1, 2].every((column) => rows.every((row) => row.length <= column) || isShared(column));
}

/** Why a few lines of numbers may be a reference string, and not a table with a size in the column `size`. */
export function wrappedKeysDoubt(excerpt: Excerpt, size: number): string | undefined {
  const rows = excerpt.lines.map(valuesOf);
  if (rows.length > FEW_LINES || !couldBeWrappedKeys(excerpt)) return undefined;
  const isEven = rows.every(({ length }) => length === rows[0].length);
  const sizes = new Set(rows.map((row) => row[size]));
  const { repeats, changes } = sizeChanges(
    rows.map((row) => row[size - 1]),
    rows.map((row) => row[size]),
  );
  const largestOf = (cells: string[]): number => Math.max(...cells.map(Number));
  const sizesStandOut = largestOf([...sizes]) > 3 * largestOf(rows.flatMap((row) => row.slice(0, size)));
  const countsLines =
    rows.length > 2 && rows.every(([first], at) => Number(first) === Number(rows[0][0]) + at);
  const isTable =
    isEven &&
    (sizesStandOut || countsLines || (rows.length > 2 && changes === 0 && (sizes.size === 1 || repeats > 1)));
  return isTable ? undefined : 'it has too few lines to tell a table from a reference string';
}

/** A file that is one line, where it should have been many. */
function checkNewlines({ lines, isWhole }: Excerpt, isNamed: boolean, notes: Notes): void {
  if (lines.length !== 1) return;
  const words = valuesOf(lines[0]);
  const cause =
    'The file has probably lost its newlines, as it does with curl -d; curl --data-binary keeps them';
  const length = isWhole ? lines[0].text.trim().length : Infinity;
  if (isOneKey(lines[0]) && length >= ABSURD_KEY && !isNamed)
    throw new BadContent(`it is one very long key. ${cause}`);
  if (isOneKey(lines[0]) && length >= LONG_KEY && isWhole) notes.warn(`The trace is one long key. ${cause}.`);
  else if (
    words.length > 3 &&
    words[0].length > 1 &&
    ROLES.some((role) => candidatesFor(role, { names: [words[0]] }).length > 0)
  )
    notes.warn(`The trace is one line, which starts like a header. ${cause}.`);
}

export const keys: TextFormat = {
  name: 'keys',
  aliases: ['txt', 'lirs'],
  description: 'One key a line, or a reference string such as 7, 0, 1.',
  example: '/img/a.png',
  key: 'the number or text',
  takes: ['separator', 'pageSize'],

  recognizes(excerpt) {
    const body = excerpt.below(titlesOf(excerpt));
    const [first, ...rest] = body;
    if (
      rest.length >= 3 &&
      /^[a-z_]{3,}$/.test(first.words) &&
      rest.every(({ words }) => NUMBER.test(words))
    ) {
      throw new AmbiguousContent(
        `${quote(first.text.trim())} on line ${first.number} could be a key or a header`,
        [
          { description: 'a list of keys', options: { format: 'keys' } },
          { description: 'a table with a header', options: { columns: 'key=1' } },
        ],
      );
    }
    return body.length <= 1 || excerpt.givenSeparator === WHOLE_LINE || isMostly(body, isOneKey);
  },

  doubt: ({ lines }) =>
    lines.length === 1 && !isOneKey(lines[0]) && /\d\d:\d\d:\d\d|\bhttp\/\d/.test(lines[0].words)
      ? 'its one line looks more like a line of a log than like a reference string'
      : undefined,

  openText(excerpt, { format, pageSize }, notes) {
    checkNewlines(excerpt, format !== undefined, notes);
    const { givenSeparator } = excerpt;
    const titles = titlesOf(excerpt);
    const body = excerpt.below(titles);
    const areNumbers = isMostly(body, (line) => line.words.split(' ').every((word) => NUMBER.test(word)));
    const isOneALine = givenSeparator === undefined && isMostly(body, isOneKey);
    if (givenSeparator === undefined && !isOneALine && body.length > 2 && !couldBeWrappedKeys(excerpt)) {
      notes.warn(
        'Every word of a line counts as a request, though the lines look like rows of a table. --columns picks a ' +
          'column, and --separator none takes each line as one key.',
      );
    }
    const pages = pageSize === undefined ? undefined : new Pages(pageSize);

    function add(line: Line, field: number, trace: TraceSink): void {
      if (line.letter(field) === Ascii.Star) return notes.skip('* marks');
      if (pages) {
        line.number64(field, 'address');
        return pages.add(trace, line.high, line.low, 1);
      }
      if (areNumbers && !trace.hasTextKeys && !line.readDecimal64(field)) {
        notes.warn(`Most keys are numbers, but ${quote(line.text(field))} is not. It counts as a key.`);
      }
      addKey(trace, line, field);
    }

    return {
      columns: { fixedSize: pageSize },
      separator: givenSeparator ?? (isOneALine && !areNumbers ? WHOLE_LINE : ANY_SEPARATOR),
      lastTitleLine: titles.at(-1)?.number,
      read(line, trace) {
        if (isOneALine && line.count > 1)
          throw new BadLine('it has several words, and the lines before it one key each');
        for (let field = 0; field < line.count; field++) add(line, field, trace);
      },
    };
  },
};
