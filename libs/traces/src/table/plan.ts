import { quote } from '@cachesweep/base';
import { READ } from '@cachesweep/policies';
import { isMostly } from '../reading/is-mostly';
import type { Notes } from '../reading/notes';
import { operationOf, OTHER_COMMAND, type OperationCodes } from '../reading/operations';
import type { ReadOptions } from '../reading/read-options';
import { dateOrderOf, Times, type DateOrder } from '../reading/times';
import { parseOps } from '../stages/ops';
import { parseUnits, PER_SECOND, type Units } from '../stages/units';
import { parseWhere, RowTest, type Scale } from '../stages/where';
import { findColumn, lookUpColumn, parseColumns, typedName, type GivenColumns } from './columns';
import { eitherColumn, findKey, scopeOf, without } from './find-key';
import { candidatesFor, ROLES, unitIn, type Role } from './names';
import { cellsOf, nameOf, type Table } from './table';

/** Which columns play each role. A key's columns are joined, and a size's are added. */
export type Roles = Record<Role, number[]>;

/** A format's own choices. The user's options win over them, and the names of columns fill in the rest. */
export interface Preset extends Pick<ReadOptions, 'columns' | 'units' | 'ops'> {
  /** Any `where` of the user's replaces all of these. */
  readonly where?: readonly string[];
  /** The format fixes what its columns mean, so none is guessed from its name or warned of. */
  readonly isFixed?: boolean;
  /** The first release read tables like this one, and one that it read rightly must keep its rows. */
  readonly wasReleased?: boolean;
  /** The key's last part is an address on a disk. Disks are numbered as they appear, or have their own numbers. */
  readonly disks?: 'named' | 'numbered';
  /** An HTTP method that is unknown reads. */
  readonly isHttp?: boolean;
  /** It is a look-aside cache's log, in which a read of a value of size 0 is a miss. */
  readonly missesAreEmpty?: boolean;
  /** The time of 1970 by the format's clock, in seconds. */
  readonly epoch?: number;
}

/** How a table's rows become requests. */
export interface TablePlan {
  readonly table: Table;
  readonly preset: Preset;
  readonly given: GivenColumns;
  readonly roles: Roles;
  /** The roles that the user or the format chose, be it as none. */
  readonly chosen: GivenColumns;
  /** What the key's first column is, where it was not asked for and is there for its name. */
  readonly foundScope?: 'host' | 'volume';
  readonly units: Units;
  /**
   * Seeds come from times as the first release read them. Where that is not as seconds since 1970, these say how
   * to get those, for a column of their own.
   */
  readonly clockUnit?: string;
  readonly epoch: number;
  readonly dateOrder: DateOrder;
  readonly codes: OperationCodes;
  readonly where: readonly string[];
  readonly tests: readonly RowTest[];
}

export function planTable(table: Table, preset: Preset, options: ReadOptions, notes: Notes): TablePlan {
  const given = parseColumns(options.columns);
  const [givenOps, presetOps] = [parseOps(options.ops), parseOps(preset.ops)];
  const ownCodes: OperationCodes = (text) => givenOps(text) ?? presetOps(text);
  const { roles, foundScope } = assignRoles(table, given, preset, ownCodes, notes);
  if (given.group?.length && cellsOf(table, roles.group[0]).every((cell) => cell === ''))
    notes.warn(
      `The column ${quote(nameOf(table, roles.group[0]))} is empty in the first lines, so they are all one group.`,
    );
  const isScsi = (cell: string): boolean =>
    operationOf(cell, false) === undefined && (operationOf(cell, true) ?? OTHER_COMMAND) !== OTHER_COMMAND;
  const hasScsiCodes = !options.ops && !preset.ops && cellsOf(table, roles.op[0]).some(isScsi);
  const codes: OperationCodes = (text) =>
    ownCodes(text) ?? operationOf(text, hasScsiCodes) ?? (preset.isHttp ? READ : undefined);
  const givenUnits = parseUnits(options.units);
  const units = { ...unitsInNames(table, roles), ...presetUnits(table, preset, given), ...givenUnits };
  const dateOrder = given.dates ?? dateOrderOf(cellsOf(table, roles.time[0]), notes);
  const timesIn = (unit = 's'): Times => new Times(PER_SECOND[unit], dateOrder);
  const first = timesIn(units.time).parse(table.rows[0]?.[roles.time[0]] ?? '') ?? 0;
  const epoch = preset.epoch !== undefined && first >= preset.epoch ? preset.epoch : 0;
  const clockUnit = givenUnits.time || units.time !== 's' ? undefined : unitOfRecent(first);
  const scaleOf = (column: number): Scale => {
    const cell = cellsOf(table, column).find(Boolean) ?? '';
    const isClock = column === roles.time[0];
    const [unit, start] = isClock ? [clockUnit, epoch] : [unitOfRecent(Number(cell)), 0];
    return {
      first: cell,
      bytesPerUnit: bytesPerUnit({ table, units: roles.size.includes(column) ? units : {} }, column),
      times: timesIn(isClock ? units.time : undefined),
      toClock: (time) => time / PER_SECOND[unit ?? 's'] - start,
    };
  };
  const conditions = parseWhere(options.where ?? preset.where);
  const tests = conditions.map((condition) => {
    const role = ROLES.find((name) => name === condition.column && roles[name].length === 1);
    const column =
      lookUpColumn(condition.column, table) ?? (role ? roles[role][0] : findColumn(condition.column, table));
    return new RowTest(condition, column, () => scaleOf(column));
  });
  const where = conditions.map(({ text }) => text);
  return {
    table,
    preset,
    given,
    chosen: { ...parseColumns(preset.columns), ...given },
    roles,
    foundScope,
    units,
    clockUnit,
    epoch,
    dateOrder,
    codes,
    where,
    tests,
  };
}

/** The unit below a second in which a number is a time of this century. */
const unitOfRecent = (time: number): string | undefined =>
  ['ms', 'us', 'ns'].find((unit) => time / PER_SECOND[unit] >= 1e9 && time / PER_SECOND[unit] < 4e9);

function assignRoles(
  table: Table,
  given: GivenColumns,
  preset: Preset,
  codes: OperationCodes,
  notes: Notes,
): Pick<TablePlan, 'roles' | 'foundScope'> {
  const roles = {} as Roles;
  const usual = parseColumns(preset.columns);
  for (const role of ROLES) {
    const chosen = (given[role] ?? usual[role])?.map((column) => findColumn(column, table));
    if (chosen || preset.isFixed) roles[role] = chosen ?? [];
  }
  // A column can be a group, and have its usual role too.
  const free = (): Table => without(table, Object.values({ ...roles, group: table.derived ?? [] }).flat());
  const isAsReleased = preset.wasReleased && ('key' in roles || candidatesFor('key', free()).length > 0);
  let foundScope: TablePlan['foundScope'];
  if (!roles.key) {
    roles.key = [findKey(table, free(), notes)];
    const scope = scopeOf(table, free(), roles.key[0]);
    if (scope && scope.kind !== 'client') {
      foundScope = scope.kind;
      roles.key.unshift(scope.column);
    }
  }
  const unclaimed = free();
  for (const role of ROLES.filter((name) => !(name in roles))) {
    const candidates = candidatesFor(role, unclaimed, !isAsReleased).filter((column) =>
      suits(table, role, column, codes, notes),
    );
    if (candidates.length > 1 && role === 'size') throw eitherColumn(role, table, candidates);
    roles[role] = candidates.slice(0, 1);
  }
  // Only a look-aside log has a key's length as a part of its size.
  if (!given.keyLength && !roles.size.includes(roles.keyLength[0]) && roles.recorded.length === 0)
    roles.keyLength = [];
  return { roles, foundScope };
}

/** Whether a column that has the right name also has the right kind of values. */
function suits(table: Table, role: Role, column: number, codes: OperationCodes, notes: Notes): boolean {
  // JSON leaves out what a line does not have.
  const cells = cellsOf(table, column).filter((cell) => cell !== '' || !table.isNested);
  const holds = (test: (cell: string) => boolean): boolean => !isMostly(cells, (cell) => !test(cell));
  const name = quote(nameOf(table, column));
  if (role === 'recorded') return cells.every((cell) => /^(hit|miss|unknown)$/i.test(cell));
  if (role === 'time' && !holds((cell) => new Times().parse(cell) !== undefined)) {
    notes.warn(`The column ${name} is not read: it does not hold numbers or dates.`);
    return false;
  }
  if (
    role === 'op' &&
    !holds(
      (cell) => codes(cell) !== undefined || (operationOf(cell, true) ?? OTHER_COMMAND) !== OTHER_COMMAND,
    )
  ) {
    const values = [...new Set(cells)];
    const advice =
      values.length <= 8
        ? ` If ${values.map(quote).join(', ')} are codes, say which is which with --ops read=…,write=….`
        : '';
    notes.warn(`The column ${name} is not read: it does not hold operations.${advice}`);
    return false;
  }
  return true;
}

/** A format's units belong to its own columns, not to others that the user picks. */
function presetUnits(table: Table, preset: Preset, given: GivenColumns): Units {
  const usual = parseColumns(preset.columns);
  const lastOf = (columns?: string[]): number | undefined =>
    columns?.length ? findColumn(columns.at(-1)!, table) : undefined;
  const isUsual = (role: Role): boolean => !given[role] || lastOf(given[role]) === lastOf(usual[role]);
  return Object.fromEntries(
    Object.entries(parseUnits(preset.units)).filter(([role]) => isUsual(role as Role)),
  );
}

const TIME_UNITS_BY_DIGITS = ['s', 'ms', 'us', 'ns'];

function unitsInNames(table: Table, { time, ttl }: Roles): Units {
  const unitOf = ([column]: number[]): string | undefined => {
    const unit = unitIn(table.names[column] ?? '');
    return unit !== undefined && unit in PER_SECOND ? unit : undefined;
  };
  // A present-day Unix time has 10 digits in seconds, 13 in milliseconds, and so on.
  const first = table.rows[0]?.[time[0]] ?? '';
  const extraDigits = /^1\d{9}((\d{3}){1,3})$/.exec(first)?.[1].length ?? 0;
  // nginx's msec and Parquet's timestamps are seconds with a fraction, whatever their name says.
  const named = /^1\d{9}\.\d{3}/.test(first) ? undefined : unitOf(time);
  return { time: named ?? TIME_UNITS_BY_DIGITS[extraDigits / 3], ttl: unitOf(ttl) };
}

/** How many bytes one unit of a size column is. */
export function bytesPerUnit({ table, units }: Pick<TablePlan, 'table' | 'units'>, column: number): number {
  const [, prefix, binary] = /^([kmg])(i?)b$/.exec(unitIn(nameOf(table, column)) ?? '') ?? [];
  return units.size ?? (prefix ? (binary ? 1024 : 1000) ** ('kmg'.indexOf(prefix) + 1) : 1);
}

export const usedColumns = ({ roles, tests }: TablePlan): number[] => [
  ...new Set([...Object.values(roles).flat(), ...tests.map(({ column }) => column)]),
];

/** As `columns` would say it. */
export const describeRoles = ({ table, roles }: TablePlan): string =>
  ROLES.filter((role) => roles[role].length > 0)
    .map((role) => `${role}=${roles[role].map((column) => typedName(table, column)).join('+')}`)
    .join(',');
