// From rows to what a chart draws.
import { formatSettings, isYardstick, settingsOf, type SettingName } from '@cachesweep/findings';
import { MACHINE_SETTINGS, SETTINGS, type CountedRow, type Field } from '@cachesweep/model';
import { sizeWithUnit } from '@cachesweep/report';
import type { Axis } from '../charts/axes';
import type { Bars } from '../charts/bar-chart';
import type { Lines } from '../charts/line-chart';
import type { Series } from '../charts/series';
import { groupBy } from '../parts/group';
import { estimateNotes, limitOf, pointOf, type Quantity } from './quantities';
import { joined, looksFor, type Sheet } from './sheet';

/** What a chart can be drawn against. */
export type Dimension = 'size' | 'policy' | SettingName;

const MOST_SERIES = 60;
/** A setting with fewer values than this gets bars, since a line would claim to know the values between. */
const FEWEST_ON_A_LINE = 3;

const FIELDS: Record<SettingName, Field> = { ...SETTINGS, ...MACHINE_SETTINGS };

const valueOf = (row: CountedRow, dimension: Dimension): string | number =>
  dimension === 'size' || dimension === 'policy' ? row[dimension] : settingsOf(row)[dimension]!;

const valuesOf = (rows: readonly CountedRow[], dimension: Dimension): (string | number)[] => [
  ...new Set(rows.map((row) => valueOf(row, dimension))),
];

function isContinuous(rows: readonly CountedRow[], dimension: Dimension): boolean {
  const values = valuesOf(rows, dimension);
  const fewest = dimension === 'size' ? 2 : FEWEST_ON_A_LINE;
  return values.length >= fewest && values.every((value) => typeof value === 'number');
}

/** Those that vary within a trace. Numbers come before names, and many values before few. */
export function dimensionsOf(panels: readonly (readonly CountedRow[])[], { swept }: Sheet): Dimension[] {
  const varying = (['size', ...swept] as const)
    .map((dimension) => ({
      dimension,
      values: panels.reduce((most, rows) => Math.max(most, valuesOf(rows, dimension).length), 0),
      isNumber: isContinuous(panels[0], dimension),
    }))
    .filter(({ values }) => values > 1);
  varying.sort((a, b) => +b.isNumber - +a.isNumber || b.values - a.values);
  return varying.length > 0 ? varying.map(({ dimension }) => dimension) : ['policy'];
}

/** Whether sizes grow by a factor more than by a step. */
export function suitsLog(rows: readonly CountedRow[], dimension: Dimension): boolean {
  const values = valuesOf(rows, dimension)
    .map(Number)
    .sort((a, b) => a - b);
  const [low, middle, high] = [values[0], values[(values.length - 1) >> 1], values.at(-1)!];
  return low > 0 && high > 10 * low && middle <= high / 4;
}

function axisOf({ unit, machine }: CountedRow, dimension: Dimension): Axis {
  if (dimension !== 'size')
    return {
      label: FIELDS[dimension as SettingName].help.replace(/^./, (first) => first.toLowerCase()),
      unit: 'count',
    };
  if (unit === 'bytes') return { label: 'cache size', unit };
  return { label: machine ? 'memory (frames)' : 'cache size (objects)', unit: 'count' };
}

export interface View {
  readonly quantity: Quantity;
  readonly dimension: Dimension;
  /** The others tell series apart. */
  readonly dimensions: readonly Dimension[];
  readonly isLogX: boolean;
  readonly isLogY: boolean;
}

const labelOf = (row: CountedRow, dimension: Dimension): string =>
  dimension === 'policy'
    ? row.policy
    : dimension === 'size'
      ? sizeWithUnit(row)
      : formatSettings(row, [dimension]);

/** The chart of one trace's rows in one unit. */
export function chartOf(rows: readonly CountedRow[], view: View, sheet: Sheet): Lines | Bars {
  const { quantity, dimension, isLogX, isLogY } = view;
  const [first] = rows;
  const isLine = isContinuous(rows, dimension);
  const places = isLine ? [] : [...groupBy(rows, (row) => labelOf(row, dimension)).keys()];
  const others = [...new Set(['policy' as const, ...view.dimensions])].filter((one) => one !== dimension);
  const all = [...groupBy(rows, (row) => joined(...others.map((other) => labelOf(row, other))))];
  const groups = all.slice(0, MOST_SERIES);
  const looks = looksFor(
    groups.map(([, [{ policy }]]) => policy),
    sheet,
    isLine ? 'lines' : 'bars',
  );
  const xOf = (row: CountedRow): number =>
    isLine ? Number(valueOf(row, dimension)) : places.indexOf(labelOf(row, dimension));
  const series = groups.map(([name, own], at): Series => {
    const isBound =
      own[0].policy === 'bound' && isYardstick('bound', sheet.run) && /hit|miss/i.test(quantity.name);
    return {
      name: name || quantity.label,
      look: looks[at],
      points: own.flatMap((row) => pointOf(row, xOf(row), quantity)).sort((a, b) => a.x - b.x),
      ...(isBound && { excludes: /hit/i.test(quantity.name) ? 'above' : 'below' }),
    };
  });
  const against = dimension !== 'size' ? dimension : first.machine ? 'memory' : 'cache size';
  const chart = {
    title: `${first.trace}: ${quantity.label} by ${against}`,
    y: { ...quantity, isLog: isLogY },
    series: series.filter(({ points }) => points.length > 0),
    notes: [
      ...estimateNotes(first),
      ...(all.length > groups.length
        ? [`These are the first ${groups.length} of ${all.length} series.`]
        : []),
    ],
  };
  if (!isLine) {
    const colorOf = (name: string): string | undefined =>
      dimension === 'policy' ? sheet.looks(name).color : undefined;
    return { ...chart, categories: places.map((name) => ({ name, color: colorOf(name) })) };
  }
  const limit = limitOf(first, quantity, sheet.rows.find(({ target }) => target)?.target);
  return { ...chart, x: { ...axisOf(first, dimension), isLog: isLogX }, limit };
}
