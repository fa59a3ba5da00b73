import { quote } from '@cachesweep/base';
import { AmbiguousContent } from '../reading/ambiguous';
import { isMostly } from '../reading/is-mostly';
import type { Notes } from '../reading/notes';
import { listNames, typedName } from './columns';
import { likelyColumns, neverFalls } from './guess';
import {
  ADDRESS_NAMES,
  candidatesFor,
  columnsNamed,
  lastPartOf,
  plainName,
  VOLUME_NAMES,
  webColumn,
  type Role,
} from './names';
import { cellsOf, nameOf, type Table } from './table';

export const without = (table: Table, taken: readonly number[]): Table => ({
  ...table,
  names: table.names.map((name, column) => (taken.includes(column) ? '' : name)),
});

export function eitherColumn(role: Role, table: Table, columns: readonly number[]): AmbiguousContent {
  const names = columns.slice(0, 3).map((column) => typedName(table, column));
  return new AmbiguousContent(
    `the ${role} could be the column ${names.map(quote).join(' or ')}`,
    names.map((name) => ({ description: `${role} from ${name}`, options: { columns: `${role}=${name}` } })),
    table,
  );
}

const repeats = (cells: readonly string[]): boolean => new Set(cells).size < cells.length;

/** The key's column, by its name. `free` is the table without the names of columns that have another role. */
export function findKey(table: Table, free: Table, notes: Notes): number {
  const candidates = candidatesFor('key', free, true);
  const id = candidates.find((column) => plainName(lastPartOf(table.names[column])) === 'id');
  const others =
    id === undefined
      ? []
      : candidatesFor(
          'key',
          without(free, [id, ...columnsNamed([['offset', 'address', 'addr']], free)]),
          true,
        );
  if (id !== undefined && others.length > 0) {
    const ids = cellsOf(table, id);
    const [idName, otherName] = [id, others[0]].map((column) => typedName(table, column));
    if (ids.length >= 3 && !repeats(ids) && neverFalls(ids) && others.length === 1) {
      notes.warn(`The column ${quote(idName)} only counts the rows, so the key is ${quote(otherName)}.`);
      return others[0];
    }
    if (!repeats(ids) && repeats(cellsOf(table, others[0])))
      throw eitherColumn('key', table, [...others, id]);
    if (candidates.length === 1)
      notes.warn(
        `The key is ${quote(idName)}, but could be ${quote(otherName)} (--columns key=${otherName}).`,
      );
  }
  if (candidates.length > 1) throw eitherColumn('key', table, candidates);
  if (candidates.length === 1) {
    const cells = cellsOf(table, candidates[0]);
    if (
      id !== undefined &&
      cells.length >= 5 &&
      cells.every((cell, at) => Number(cell) === Number(cells[0]) + at)
    )
      notes.warn(
        `The key ${quote(nameOf(table, id))} only counts the first rows. If it is no key, name one with --columns key=.`,
      );
    return candidates[0];
  }
  const known =
    table.names.length > 0
      ? `none of its columns (${listNames(table.names)}) is named like a key`
      : 'it has no header';
  throw new AmbiguousContent(`${known}, so say which column is the key`, likelyColumns(table), table);
}

/** In some logs `host` is the client. A site has few names, and they are seldom addresses. */
function holdsClients(cells: readonly string[]): boolean {
  const distinct = [...new Set(cells)];
  const addresses = distinct.filter((cell) => /^[\d.]+(:\d+)?$|:.*:/.test(cell) && /[.:]/.test(cell));
  return (
    (addresses.length > 2 && 5 * addresses.length > distinct.length) ||
    (distinct.length > 25 && 4 * distinct.length > cells.length)
  );
}

export interface Scope {
  readonly column: number;
  readonly kind: 'host' | 'volume' | 'client';
}

/** The column that says whose a key is: the host of a URL, or the disk of a block. */
export function scopeOf(table: Table, free: Table, key: number): Scope | undefined {
  const alone = { names: [table.names[key] ?? ''], isNested: table.isNested };
  if (columnsNamed([ADDRESS_NAMES], alone).length > 0) {
    const [column] = columnsNamed([VOLUME_NAMES], free);
    return column === undefined ? undefined : { column, kind: 'volume' };
  }
  const column = webColumn('url', alone) === undefined ? undefined : webColumn('host', free);
  if (column === undefined || isMostly(cellsOf(table, key), (cell) => /^\w+:\/\//.test(cell)))
    return undefined;
  const isClient = plainName(table.names[column]) === 'host' && holdsClients(cellsOf(table, column));
  return { column, kind: isClient ? 'client' : 'host' };
}
