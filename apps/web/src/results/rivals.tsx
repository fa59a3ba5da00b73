// Timelines and processes: the parts of all cells of one size, side by side.
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { formatSettings } from '@cachesweep/findings';
import {
  formatSize,
  formatWindowStart,
  isTimed,
  type CountedRow,
  type ProcessRow,
  type WindowRow,
} from '@cachesweep/model';
import { atSize } from '@cachesweep/report';
import type { Axis } from '../charts/axes';
import { BarChart } from '../charts/bar-chart';
import { LineChart } from '../charts/line-chart';
import { lookAt } from '../charts/looks';
import type { Point, Series } from '../charts/series';
import { useChoice } from '../parts/choice';
import { groupBy } from '../parts/group';
import {
  estimateNotes,
  measuredPart,
  pointOf,
  QUANTITIES,
  quantitiesOf,
  type Measured,
  type Quantity,
} from './quantities';
import { joined, leaderAmong, looksFor, type Sheet } from './sheet';

const MOST_RIVALS = 12;
const FRAMES_NOTE =
  'Each is a mean over its own requests. A process that outlasts the others can have their frames.';

interface SectionProps {
  readonly rows: readonly CountedRow[];
  readonly sheet: Sheet;
}

interface RivalChart {
  readonly title: string;
  readonly y: Quantity;
  readonly series: readonly Series[];
  readonly notes: readonly string[];
}

interface Rivals {
  readonly menus: JSX.Element;
  readonly rows: readonly CountedRow[];
  readonly charts: readonly RivalChart[];
}

const placeOf = (row: CountedRow): string =>
  `${row.trace} ${row.target === undefined ? atSize(row) : 'at the sizes that were found'}`;

/** @param partsOf A row's parts, each with its place on the level axis. */
function useRivals(
  { rows: all, sheet }: SectionProps,
  by: string,
  kind: 'lines' | 'bars',
  partsOf: (row: CountedRow, rivals: readonly CountedRow[]) => [number, Measured][],
): Rivals {
  const [places, leader] = useMemo(
    () => [[...groupBy(all, placeOf).values()], leaderAmong(all, sheet)] as const,
    [all],
  );
  const usual = places.find((place) => place.includes(leader));
  const [place, placeMenu] = useChoice('Cells', places, ([row]) => placeOf(row), usual);
  const { rows, parts, quantities } = useMemo(() => {
    const room = place.indexOf(leader) < MOST_RIVALS ? MOST_RIVALS : MOST_RIVALS - 1;
    const rows = place.filter((row, at) => at < room || row === leader);
    const parts = rows.map((row) => partsOf(row, rows));
    const measured = parts.flat().map(([, part]) => part);
    return { rows, parts, quantities: quantitiesOf(measured, 'missRatio') };
  }, [place]);
  const [quantity, quantityMenu] = useChoice('Show', quantities, ({ label }) => label);

  const charts = useMemo(() => {
    const policies = rows.map(({ policy }) => policy);
    const looks = looksFor(policies, sheet, kind);
    const nameOf = (row: CountedRow): string => {
      const settings = formatSettings(row, sheet.swept);
      const policy =
        row.target === undefined
          ? row.policy
          : `${row.policy} ${row.targetReached ? `at ${formatSize(row)}` : atSize(row)}`;
      return joined((new Set(policies).size > 1 || !settings || row.target) && policy, settings);
    };
    const notes = [
      ...estimateNotes(rows[0]),
      ...(rows.length < place.length ? [`These are ${rows.length} of ${place.length} cells.`] : []),
    ];
    return [...new Set([quantity, ...(rows[0].machine ? [QUANTITIES.meanFrames] : [])])].map((y) => ({
      ...{ title: `${placeOf(rows[0])}: ${y.label} ${by}`, y, notes },
      series: rows.map((row, at) => ({
        name: nameOf(row),
        look: looks[at],
        points: parts[at].flatMap(([x, part]) => pointOf(part, x, y)),
      })),
    }));
  }, [parts, quantity]);
  const menus = (
    <div class="row">
      {placeMenu}
      {quantityMenu}
    </div>
  );
  return { menus, rows, charts };
}

const mostProcesses = (rows: readonly CountedRow[]): readonly ProcessRow[] =>
  rows.map(({ processes }) => processes!).reduce((a, b) => (b.length > a.length ? b : a));

const processName = ({ process, name }: ProcessRow): string => `process ${process}${name ? `: ${name}` : ''}`;

const originOf = (rows: readonly CountedRow[], { run }: Sheet): number =>
  isTimed(run.spec.every) ? Math.min(...rows.map(({ timeline }) => timeline![0].start)) : 0;

const partsOfWindows = (windows: readonly WindowRow[], origin: number): [number, Measured][] =>
  windows.map((window) => [window.start - origin, measuredPart(window)]);

/** One cell gets a line for each process. Several get a chart for each, with a line for each cell. */
function byProcess(chart: RivalChart, rows: readonly CountedRow[], origin: number): RivalChart[] {
  const processes = mostProcesses(rows);
  const pointsOf = (row: CountedRow, at: number): Point[] =>
    partsOfWindows(row.processes![at]?.timeline ?? [], origin).flatMap(([x, part]) =>
      pointOf(part, x, chart.y),
    );
  if (rows.length === 1) {
    const series = processes.map((one, at) => ({
      name: processName(one),
      look: lookAt(at),
      points: pointsOf(rows[0], at),
    }));
    return [{ ...chart, series }];
  }
  return processes.map((one, at) => ({
    ...chart,
    title: `${chart.title}, ${processName(one)}`,
    series: chart.series.map((line, row) => ({ ...line, points: pointsOf(rows[row], at) })),
  }));
}

/** Every row must have a window. */
export function Timeline(props: SectionProps): JSX.Element {
  const { sheet } = props;
  const { menus, rows, charts } = useRivals(props, 'over time', 'lines', (row, rivals) =>
    partsOfWindows(row.timeline!, originOf(rivals, sheet)),
  );
  const groups = useMemo(() => {
    const [origin, { every }] = [originOf(rows, sheet), sheet.run.spec];
    const hasProcesses = rows.every(({ processes }) => processes?.[0].timeline);
    const x: Axis = isTimed(every)
      ? { label: origin ? `time since ${formatWindowStart(origin, every)}` : 'time', unit: 'seconds' }
      : { label: hasProcesses ? 'requests of all processes' : 'requests', unit: 'count' };
    // On a machine the frames come first, since they are what an allocation decides.
    return charts
      .toReversed()
      .map((chart) =>
        (hasProcesses ? byProcess(chart, rows, origin) : [chart]).map((one) => ({ ...one, x })),
      );
  }, [charts]);
  return (
    <section>
      <h2>Timeline</h2>
      {menus}
      {groups.map((group) => (
        <div class={group.length > 1 ? 'columns' : undefined}>
          {group.map((chart) => (
            <LineChart chart={chart} />
          ))}
        </div>
      ))}
    </section>
  );
}

/** Every row must have processes. */
export function Processes(props: SectionProps): JSX.Element {
  const { menus, rows, charts } = useRivals(props, 'of each process', 'bars', ({ processes }) =>
    processes!.map((process, at) => [at, process]),
  );
  const bars = useMemo(() => {
    const categories = mostProcesses(rows).map((one) => ({ name: processName(one) }));
    return charts.map((chart) => ({
      ...chart,
      categories,
      notes: [...chart.notes, ...(chart.y === QUANTITIES.meanFrames ? [FRAMES_NOTE] : [])],
    }));
  }, [charts]);
  return (
    <section>
      <h2>Processes</h2>
      {menus}
      <div class="columns">
        {bars.map((chart) => (
          <BarChart chart={chart} />
        ))}
      </div>
    </section>
  );
}
