import { SPACES } from '../reading/fields';
import { Line } from '../reading/line';
import { isDamagedRow, MOST_TITLES, type Excerpt, type ExcerptLine } from '../reading/excerpt';

/** The first rows of anything that has columns. */
export interface Table {
  /** Empty where columns are known only by number. */
  readonly names: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** Whether a dot in a name leads into an object. */
  readonly isNested?: boolean;
  /** Columns that hold nothing of their own. They are read only where they are asked for, and never reported. */
  readonly derived?: readonly number[];
}

/** A table whose cells stand between separators. */
export interface DelimitedTable extends Table {
  readonly separator: string;
  readonly headerLine?: number;
  readonly lastTitleLine?: number;
}

export const NO_COLUMN = -1;
/** No more of a record's fields become columns. */
export const MOST_COLUMNS = 512;

export const cellsOf = ({ rows }: Table, column: number): string[] => rows.map((row) => row[column] ?? '');

export const nameOf = ({ names }: Table, column: number): string => names[column] || String(column + 1);

export const widthOf = ({ names, rows }: Table): number =>
  Math.max(names.length, ...rows.map(({ length }) => length));

export const usualWidthOf = (rows: Table['rows']): number =>
  rows.map(({ length }) => length).sort((a, b) => a - b)[rows.length >> 1] ?? 0;

const SEPARATORS = ['\t', ';', '|', ',', SPACES];
/** How many rows a table's plan is made from. */
export const ROWS = 200;

export function splitter(separator: string): (line: ExcerptLine) => string[] {
  const line = new Line(separator);
  return ({ text }) => {
    line.bytes = new TextEncoder().encode(`${text}\n`);
    line.split(0);
    line.dropEmptyEnd(1);
    return line.cells();
  };
}

export const isWord = (cell: string): boolean => /^[^\d]*\p{L}/u.test(cell) && cell.length <= 64;

/**
 * The table under the first line whose names `isHeader` accepts. Of several readings, the one whose header is as
 * wide as its rows wins, because a title can hold such words too.
 */
export function findTable(
  excerpt: Excerpt,
  isHeader: (names: string[]) => boolean,
): DelimitedTable | undefined {
  const lines = excerpt.linesAndComments;
  const readings: (DelimitedTable & { score: number })[] = [];
  for (const [at, line] of lines.slice(0, MOST_TITLES + lines.indexOf(excerpt.lines[0]) + 1).entries()) {
    // A line of numbers is a request, and what is below it is no header.
    if (/^[\d\s.]+$/.test(line.words)) break;
    const isComment = line.words.startsWith('#');
    if (isComment && lines[at + 1]?.words.startsWith('#')) continue;
    for (const separator of excerpt.givenSeparator === undefined ? SEPARATORS : [excerpt.givenSeparator]) {
      const split = splitter(separator);
      const names = split({ ...line, text: line.text.replace(/^\s*#/, '') });
      const isTitle =
        separator !== SPACES &&
        names.length === 1 &&
        excerpt.separator !== SPACES &&
        !line.text.includes(separator);
      if (isTitle || !isHeader(names)) continue;
      const rows = lines
        .slice(at + 1, at + 1 + ROWS)
        .filter(({ words }) => !/^#( |$)/.test(words))
        .map(split);
      const fitting = rows.filter(({ length }) => length === names.length).length;
      const isEven = 2 * fitting >= rows.length && !(isComment && (names.length === 1 || rows.length === 0));
      const isRagged =
        !isComment && separator === excerpt.separator && separator !== SPACES && names.length > 1;
      if (isEven || isRagged)
        readings.push({
          separator,
          headerLine: line.number,
          names,
          rows,
          score: Number(isEven) + Number(names.length > 1),
        });
    }
  }
  return readings.reduce<(typeof readings)[number] | undefined>(
    (best, next) => (best && best.score >= next.score ? best : next),
    undefined,
  );
}

/** A table whose columns are known only by number. Its first row is a header if it has words above numbers. */
export function numberedTable(excerpt: Excerpt, hasHeader?: boolean): DelimitedTable {
  const { separator } = excerpt;
  const split = splitter(separator);
  const all = excerpt.lines.slice(0, ROWS).map(split);
  const width = usualWidthOf(all);
  const usualRow = excerpt.lines[all.findIndex(({ length }) => length === width)];
  const isTitle = (cells: string[], at: number): boolean =>
    cells.length !== width &&
    isWord(cells[0] ?? '') &&
    cells.length < Math.max(2, width) &&
    !isDamagedRow(excerpt.lines[at], usualRow);
  const first = Math.max(
    0,
    all.slice(0, MOST_TITLES + 1).findIndex((cells, at) => !isTitle(cells, at)),
  );
  const [top = [], ...rest] = all.slice(first);
  const isOverNumbers = (column: number): boolean =>
    2 * rest.filter((cells) => /^[-+]?\d/.test(cells[column] ?? '')).length > rest.length;
  const isHeader =
    top.every((cell) => cell === '' || isWord(cell)) &&
    top.some((cell, column) => cell !== '' && isOverNumbers(column));
  if (top.length > 0 && (hasHeader ?? isHeader))
    return { separator, headerLine: excerpt.lines[first].number, names: top, rows: rest };
  return { separator, names: [], lastTitleLine: excerpt.lines[first - 1]?.number, rows: [top, ...rest] };
}
