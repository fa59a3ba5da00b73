import { entryOf } from '@cachesweep/base';
import { settingsOf } from '@cachesweep/findings';
import { formatCount, formatSize, type CountedRow } from '@cachesweep/model';
import { SHOWN_MEASURES } from '../../layout/measures';
import { sizeWithUnit } from '../../layout/places';
import { lineChart, type ChartAxis, type ChartLine } from '../line-chart';
import { note, type Page } from './page';

export const MOST_CURVES = 6;
const FEWEST_POINTS = 4;

/** Something that differs between a policy's rows. */
interface Dimension extends ChartAxis {
  read(row: CountedRow): string | number | undefined;
  describe(row: CountedRow): string;
}

export const percentAxis = (name: string): ChartAxis => ({
  name,
  format: (ratio) => `${Number((100 * ratio).toPrecision(10))}%`,
});

/** The miss ratio against size. For machines: that or utilization, against whichever number was swept the most. */
export function curves(rows: readonly CountedRow[], page: Page): string[] {
  if (rows.length === 0) return [];
  const countOf = ({ read }: Dimension): number => new Set(rows.map(read)).size;
  const swept = dimensionsOf(rows[0], page).filter((dimension) => countOf(dimension) > 1);
  const [x] = swept
    .filter(({ read }) => rows.every((row) => typeof read(row) === 'number'))
    .sort((a, b) => countOf(b) - countOf(a));
  if (x === undefined || countOf(x) < FEWEST_POINTS) return [];

  const isShared = rows.some(({ processes = [] }) => processes.length > 1);
  const measure = isShared ? SHOWN_MEASURES.utilization : SHOWN_MEASURES.missRatio;
  const others = swept.filter((dimension) => dimension !== x);
  const namesPolicy = others.length === 0 || rows.some(({ policy }) => policy !== rows[0].policy);
  const byName = new Map<string, [number, number][]>();
  for (const row of rows) {
    const name = [...(namesPolicy ? [row.policy] : []), ...others.map(({ describe }) => describe(row))].join(
      ', ',
    );
    entryOf(byName, name, () => []).push([Number(x.read(row)), measure.read(row) ?? 0]);
  }
  const all = Array.from(byName, ([name, points]) => ({ name, points }));
  const lines = mostTelling(all, isShared ? -1 : 1, page);
  const y = percentAxis(rows[0].estimate ? `estimated ${measure.title}` : measure.title);
  const some = `These are ${lines.length} of ${formatCount(all.length)} curves; --report FILE.html draws them all.`;
  return [lineChart({ x, y, lines }, page) + (lines.length < all.length ? note(some, page) : '')];
}

function dimensionsOf({ unit, machine }: CountedRow, { swept }: Page): Dimension[] {
  const size: Dimension = {
    name: machine ? 'frames' : unit === 'bytes' ? 'size' : 'size in objects',
    format: (size) => formatSize({ size, unit }),
    read: (row) => row.size,
    describe: sizeWithUnit,
  };
  const settings = swept.map((setting): Dimension => {
    const read = (row: CountedRow): string | number | undefined => settingsOf(row)[setting];
    const describe = (row: CountedRow): string =>
      machine && typeof read(row) === 'string' ? String(read(row)) : `${setting}=${read(row)}`;
    return { name: setting, format: formatCount, read, describe };
  });
  return [size, ...settings];
}

/** The usual yardsticks, and the best of the rest. `sign` is 1 where lower is better. */
function mostTelling(lines: readonly ChartLine[], sign: number, { baseline }: Page): ChartLine[] {
  const rankOf = ({ name, points }: ChartLine): number =>
    [baseline, 'lru', 'opt', 'bound', 'nginx'].includes(name)
      ? -2
      : (sign * points.reduce((sum, [, y]) => sum + y, 0)) / points.length;
  const chosen = lines.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, MOST_CURVES);
  return lines.filter((line) => chosen.includes(line));
}
