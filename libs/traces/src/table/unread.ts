// Warnings about columns that are not read, and would change the counts if they were.
import { quote } from '@cachesweep/base';
import { READ } from '@cachesweep/policies';
import { isMostly } from '../reading/is-mostly';
import type { Notes } from '../reading/notes';
import { operationOf } from '../reading/operations';
import { typedName } from './columns';
import { scopeOf, without } from './find-key';
import { isNumber, neverFalls } from './guess';
import { lastPartOf, plainName, webColumn } from './names';
import { usedColumns, type Roles, type TablePlan } from './plan';
import { cellsOf, MOST_COLUMNS, widthOf, type Table } from './table';

const MOST_OPERATIONS = 8;

interface Unread {
  /** As one types it, and in plain form. */
  readonly name: string;
  readonly plain: string;
  readonly column: number;
  /** Without the empty ones. */
  readonly cells: readonly string[];
}

/** What the column seems to be and what to do about it, or nothing. */
type Suspicion = (unread: Unread, plan: TablePlan) => string | false;

const keyNames = (table: Table, { key }: Roles): string[] => key.map((column) => typedName(table, column));

const repeatCount: Suspicion = ({ name, plain, cells }, { roles, chosen }) =>
  roles.count.length === 0 &&
  !chosen.count &&
  /^((op|req|request|hit|access|repeat)?(count|cnt)|repeats?|hits|requests|accesses|times|freq(uency)?)$/.test(
    plain,
  ) &&
  cells.every(isNumber) &&
  !(cells.length > 2 && neverFalls(cells) && new Set(cells).size === cells.length) &&
  `If it says how often a row repeats, add --columns count=${name}.`;

const operation: Suspicion = ({ name, plain, cells }, { roles, chosen }) => {
  if (roles.op.length > 0 || chosen.op) return false;
  if (isMostly(cells, (cell) => operationOf(cell, false) !== undefined)) {
    const hasOthers = cells.some((cell) => operationOf(cell, false) !== READ || /^head$/i.test(cell));
    return hasOthers && `It holds operations, and every row counts as a read. Add --columns op=${name}.`;
  }
  const values = [...new Set(cells)];
  const isChange = (value: string): boolean =>
    value.length > 2 && (operationOf(value, false) ?? READ) !== READ;
  return (
    ((values.length <= MOST_OPERATIONS && values.some(isChange)) ||
      /^(action|(io|req|request|access)(type|op|dir|kind)|direction|readwrite|is(read|write))$/.test(
        plain,
      )) &&
    `If it holds operations, add --columns op=${name}, and give their codes with --ops.`
  );
};

const size: Suspicion = ({ name, plain, cells }, { roles, chosen }) =>
  roles.size.length === 0 &&
  !chosen.size &&
  /size|bytes|length|len$|^n?(sectors|blocks)$|^sz$/.test(plain) &&
  isMostly(cells, isNumber) &&
  `If it is the object's size, add --columns size=${name}${/sectors/.test(plain) ? ' --units size=512' : ''}.`;

const ttl: Suspicion = ({ name, plain, cells }, { roles, chosen }) =>
  roles.ttl.length === 0 &&
  !chosen.ttl &&
  /^(cache)?ttl|^(s?maxage|expiresin|cachecontrol)$/.test(plain) &&
  cells.some((cell) => /\d/.test(cell)) &&
  `If it says how long an object lives, add --columns ttl=${name}.`;

const day: Suspicion = ({ cells }, { table, roles }) =>
  /^\d\d?:\d\d/.test(table.rows[0][roles.time[0]] ?? '') &&
  /^\d+([-/.])\d+\1\d+$/.test(cells[0]) &&
  'The clock has only the time of day, so a log of several days needs both in one column.';

const namespace: Suspicion = ({ name, plain, column }, { table, roles, given }) => {
  if (
    given.key ||
    !/^(ns|namespace|keyspace|bucket|db|database|table|relation|cache(name)?)(id)?$/.test(plain)
  )
    return false;
  const distinct = (columns: number[]): number =>
    new Set(table.rows.map((row) => columns.map((at) => row[at]).join('\n'))).size;
  return (
    distinct([column, ...roles.key]) > distinct(roles.key) &&
    `One key comes with several of its values. If those are different objects, give --columns key=${[name, ...keyNames(table, roles)].join('+')}.`
  );
};

const status: Suspicion = ({ name, column, cells }, { table, where, preset }) =>
  !preset.where &&
  where.length === 0 &&
  isMostly(cells, (cell) => /^[1-5]\d\d(\.0)?$/.test(cell)) &&
  webColumn('status', { names: [table.names[column] ?? ''], isNested: table.isNested }) !== undefined &&
  `Errors and redirects count as requests for objects. To leave them out, add --where ${name}=200.`;

const range: Suspicion = ({ plain, cells }) =>
  /^(http|byte|cs|sccontent|sc|content)?range(start)?$|^(io|file|byte)?offset$/.test(plain) &&
  cells.some((cell) => /[1-9]/.test(cell) && !cell.startsWith('-')) &&
  'Requests for a range count as requests for the whole object.';

const query: Suspicion = ({ name, plain, cells }, { table, roles, given }) =>
  !given.key &&
  /^(args|query|querystring)$/.test(plain) &&
  cells.some((cell) => cell !== '-') &&
  !cellsOf(table, roles.key.at(-1)!).some((cell) => cell.includes('?')) &&
  `If the query is part of the key, add --columns key=${[...keyNames(table, roles), name].join('+')}.`;

export function warnOfUnread(plan: TablePlan, notes: Notes): void {
  const { table, roles, preset, tests } = plan;
  const used = usedColumns(plan);
  const warn = (column: number, advice: string, what = 'is not read'): void =>
    notes.warn(`The column ${quote(typedName(table, column))} ${what}. ${advice}`);
  const filtered = tests.map(({ column }) => column);
  const scope = roles.key.length === 1 ? scopeOf(table, without(table, filtered), roles.key[0]) : undefined;
  if (scope && new Set(cellsOf(table, scope.column)).size > 1) {
    const joined = `--columns key=${[scope.column, roles.key[0]].map((column) => typedName(table, column)).join('+')}`;
    const advice =
      scope.kind === 'client'
        ? `It seems to hold clients. If it holds sites, add ${joined}.`
        : `To tell them apart, give ${joined}.`;
    warn(scope.column, advice, 'has several values, and is no part of the key');
  }
  if (preset.isFixed) return;
  for (let column = 0; column < Math.min(widthOf(table), MOST_COLUMNS); column++) {
    const cells = cellsOf(table, column).filter((cell) => cell !== '');
    if (used.includes(column) || cells.length === 0) continue;
    const whole = table.names[column] ?? '';
    const unread = {
      name: typedName(table, column),
      plain: plainName(table.isNested ? lastPartOf(whole) : whole),
      column,
      cells,
    };
    const advice = [repeatCount, operation, size, ttl, day, namespace, status, range, query]
      .map((suspicion) => suspicion(unread, plan))
      .find(Boolean);
    if (advice) warn(column, advice);
  }
}
