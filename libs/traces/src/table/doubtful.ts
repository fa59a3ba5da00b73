// Warnings about columns that are read, and whose first values suggest that they mean something else.
import { quote } from '@cachesweep/base';
import { isMostly } from '../reading/is-mostly';
import type { Notes } from '../reading/notes';
import { PER_SECOND } from '../stages/units';
import { typedName } from './columns';
import { isNumber } from './guess';
import { webColumn, type Role } from './names';
import type { TablePlan } from './plan';
import { cellsOf } from './table';

/** What is odd about a role's column and what to do about it, or nothing. It gets the cells that are not empty. */
type Doubt = (cells: readonly string[], plan: TablePlan, column: number) => string | false;

const FEWEST_TIMES = 8;

/** A clock gets somewhere, even with its lines a little out of order. How long each request took does not. */
const durations: Doubt = (cells, { chosen }) => {
  if (chosen.time || cells.length < FEWEST_TIMES || !cells.every(isNumber)) return false;
  const times = cells.map(Number);
  const falls = times.filter((time, at) => time < times[at - 1]).length;
  const [least, most] = [Math.min(...times), Math.max(...times)];
  const travelled = times.reduce((sum, time, at) => sum + Math.abs(time - (times[at - 1] ?? time)), 0);
  return (
    5 * falls > times.length &&
    most > 1.1 * least &&
    travelled > 4 * Math.abs(times.at(-1)! - times[0]) &&
    'is read as the time, but goes up and down like a duration. Name the clock with --columns time=, or give time=none.'
  );
};

const unknownUnit: Doubt = ([first], { units, clockUnit, preset }) =>
  !preset.isFixed &&
  !clockUnit &&
  units.time === 's' &&
  Number(first) >= 1e10 &&
  `is read as seconds, and ${quote(first)} would be centuries. Give its unit with --units time=; digits that spell a date need dashes and colons.`;

const deadlines: Doubt = (cells, { units }) =>
  cells.some((cell) => /^1\d{9}(\d{3})?$/.test(cell) && Number(cell) / PER_SECOND[units.ttl ?? 's'] > 1e9) &&
  'is read as how long an object lives, but holds what look like Unix times, so those objects never expire.';

const roundedKeys: Doubt = (cells) =>
  cells.some((cell) => /^\d([.,]\d+)?E\+\d\d$/.test(cell)) &&
  'has numbers that a spreadsheet has rounded, as in 1.2E+11, so different keys may have become one.';

/** Log shippers add the name of the machine as `host`. */
const machines: Doubt = (cells, { table, roles, given }, column) =>
  !given.key &&
  roles.key.length === 2 &&
  column === webColumn('host', table) &&
  webColumn('url', table) !== undefined &&
  new Set(cells).size > 1 &&
  isMostly(cells, (cell) => !cell.includes('.') || /\.(internal|local)$/.test(cell)) &&
  `is part of the key, but its values look like machines and not sites. If they serve one site, give --columns key=${typedName(table, roles.key[1])}.`;

/** In a web log, `key` can be the caller's key to an API. */
const callers: Doubt = (cells, { table, roles, given }, column) => {
  const url = given.key || roles.key.length > 1 ? undefined : webColumn('url', table);
  if (url === undefined || url === column) return false;
  const paths = new Set(cellsOf(table, url).map((cell) => cell.split('?', 1)[0]));
  return (
    paths.size > 2 * new Set(cells).size &&
    `is read as the key, but has far fewer values than there are paths. If those are what is cached, give --columns key=${typedName(table, url)}.`
  );
};

const DOUBTS: readonly [Role, Doubt][] = [
  ['key', roundedKeys],
  ['key', machines],
  ['key', callers],
  ['time', durations],
  ['time', unknownUnit],
  ['ttl', deadlines],
];

export function warnOfDoubtful(plan: TablePlan, notes: Notes): void {
  const { table, roles } = plan;
  for (const [role, doubt] of DOUBTS) {
    for (const column of roles[role]) {
      const advice = doubt(cellsOf(table, column).filter(Boolean), plan, column);
      if (advice) notes.warn(`The column ${quote(typedName(table, column))} ${advice}`);
    }
  }
}
