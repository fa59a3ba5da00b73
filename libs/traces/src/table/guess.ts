// Which columns of a table could be what, by their values alone. These are only ever offered, never assumed.
import type { Rival } from '../reading/ambiguous';
import { isMostly } from '../reading/is-mostly';
import { operationOf } from '../reading/operations';
import { parseDate } from '../reading/times';
import { typedName } from './columns';
import { cellsOf, usualWidthOf, type Table } from './table';

const MOST_GUESSES = 3;
const WIDEST = 64;

export const isNumber = (cell: string): boolean => /^\d+(\.\d+)?$/.test(cell);

export const neverFalls = (cells: readonly string[]): boolean =>
  cells.every((cell, at) => isNumber(cell) && (at === 0 || Number(cell) >= Number(cells[at - 1])));

/** Of the times that a key comes again, how often there are, and how often its size is then another. */
export function sizeChanges(
  keys: readonly string[],
  sizes: readonly string[],
): { repeats: number; changes: number } {
  const latest = new Map<string, number>();
  let [repeats, changes] = [0, 0];
  keys.forEach((key, at) => {
    const [before, size] = [latest.get(key), Number(sizes[at])];
    if (before !== undefined) repeats++;
    if (before !== undefined && before !== size) changes++;
    latest.set(key, size);
  });
  return { repeats, changes };
}

/** Readings of a table, with the likeliest key first. */
export function likelyColumns(table: Table): Rival[] {
  const columns = Array.from({ length: Math.min(usualWidthOf(table.rows), WIDEST) }, (_, column) => {
    const cells = cellsOf(table, column);
    return { column, cells, distinct: new Set(cells).size };
  });
  const time =
    columns.find(({ cells }) => isMostly(cells, (cell) => parseDate(cell) !== undefined)) ??
    columns.find(({ cells, distinct }) => distinct > 1 && neverFalls(cells));
  const op = columns.find(({ cells }) => cells.every((cell) => operationOf(cell, false) !== undefined));
  const others = columns.filter((column) => column !== time && column !== op && column.distinct > 1);
  // A key repeats, and has more values than most other columns.
  const worth = ({ cells, distinct }: (typeof columns)[number]): number =>
    (distinct < cells.length ? distinct : distinct / 2) *
    (isMostly(cells, isNumber) ? 1 : isMostly(cells, (cell) => /(^| )\/|:\/\//.test(cell)) ? 4 : 1.5) *
    (isMostly(cells, (cell) => /^\d+\.\d*[1-9]/.test(cell)) ? 0.1 : 1);
  const keys = (others.length > 0 ? [...others] : columns.slice(0, 1)).sort((a, b) => worth(b) - worth(a));
  return keys.slice(0, MOST_GUESSES).map((key) => {
    const size = others.find((other) => {
      const { repeats, changes } = sizeChanges(key.cells, other.cells);
      const areBytes =
        other.cells.every((cell) => /^\d{1,11}(\.00?)?$/.test(cell)) &&
        isMostly(other.cells, (cell) => Number(cell) > 2);
      return other !== key && areBytes && 2 * changes <= repeats;
    });
    const roles = Object.entries({ key, size, op, time }).flatMap(([role, found]) =>
      found && (role === 'key' || found !== key) ? [`${role}=${typedName(table, found.column)}`] : [],
    );
    return { description: 'a table', options: { columns: roles.join(',') } };
  });
}
