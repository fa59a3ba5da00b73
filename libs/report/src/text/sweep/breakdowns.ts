// The parts of a row: its processes, tiers, windows and groups.
import { formatSettings } from '@cachesweep/findings';
import {
  formatCount,
  formatDuration,
  formatSize,
  formatWindowStart,
  isTimed,
  type CountedRow,
  type PartCounts,
  type WindowRow,
} from '@cachesweep/model';
import {
  isInformative,
  measureColumn,
  SHOWN_MEASURES,
  withRatios,
  type ShownMeasure,
} from '../../layout/measures';
import { atSize, keyOf } from '../../layout/places';
import { lineChart, type ChartAxis } from '../line-chart';
import { table, type Column } from '../table';
import { MOST_CURVES, percentAxis } from './curves';
import { heading, note, type Page } from './page';
import { MOST_LINES } from './sheet';

/** Each process gets a line, where all cells together have at most this many. */
const FEW_PROCESSES = 24;
/** Up to this many windows get a line each, and more get a chart. */
const FEW_WINDOWS = 16;
const MOST_GROUPS = 20;

const { requests, misses, hitRatio, missRatio, byteMissRatio, expiredMisses, rejected, bytesWritten } =
  SHOWN_MEASURES;

type NamedTimeline = Pick<CountedRow, 'timeline'> & { readonly name: string };

function underText(row: CountedRow, page: Page): string {
  const settings = formatSettings(row, page.swept);
  return `under ${row.policy} ${atSize(row)}${settings && ` with ${settings}`}`;
}

/** A line for each part, after its name. */
function partTable(
  title: string,
  names: readonly string[],
  parts: readonly Partial<CountedRow>[],
  measures: readonly ShownMeasure[],
  page: Page,
): string {
  const values = measures
    .filter((measure, at) => at < 3 || isInformative(measure, parts))
    .map((measure) => measureColumn(measure, parts));
  const key: Column = { title, key: true };
  const lines = parts.map((part, at) => [names[at], ...values.map(({ text }) => text(part))]);
  return table([key, ...values], lines, page);
}

/** A line for each process of a single cell, or of a few small ones. */
export function processLists(rows: readonly CountedRow[], page: Page): string[] {
  const shared = rows.filter(({ processes = [] }) => processes.length > 1);
  const count = shared.reduce((sum, { processes = [] }) => sum + processes.length, 0);
  if (rows.length > 1 && count > FEW_PROCESSES) return [];
  if (count > MOST_LINES) page.leavesOut = true;
  const { elapsedNs, meanFrames, killed, writeBacks } = SHOWN_MEASURES;
  return shared.map((row) => {
    const processes = row.processes!.slice(0, MOST_LINES);
    const names = processes.map(({ process, name = '' }) => `${process} ${name}`.trim());
    const measures = [requests, misses, missRatio, elapsedNs, meanFrames, killed, writeBacks];
    return (
      heading(`Processes ${underText(row, page)}`, page) +
      partTable('process', names, processes, measures, page)
    );
  });
}

/** The tiers, groups and timeline of the row that the findings describe. `rows` give it rivals in a chart. */
export function breakdowns(leader: CountedRow, rows: readonly CountedRow[], page: Page): string[] {
  const { tiers, groups, timeline, machine, estimate } = leader;
  const counts = [requests, misses, hitRatio, byteMissRatio, expiredMisses, rejected, bytesWritten];
  const titled = (what: string): string =>
    heading(`${what} ${underText(leader, page)}${estimate ? ', estimated' : ''}`, page);
  const block = (what: string, key: string, names: string[], parts: readonly PartCounts[]): string =>
    titled(what) + partTable(key, names, parts.map(withRatios), counts, page);
  const forAll = (per: string): string => note(`--output csv --per ${per} gives every cell's.`, page);

  const blocks: string[] = [];
  if (tiers)
    blocks.push(
      block(
        'Tiers',
        'tier',
        tiers.map((tier) => `${tier.policy} ${formatSize(tier)}`),
        tiers,
      ),
    );
  if (groups && !machine) {
    const shown = groups.slice(0, MOST_GROUPS);
    const what = shown.length < groups.length ? `The ${MOST_GROUPS} largest groups` : 'Groups';
    blocks.push(
      block(
        what,
        'group',
        shown.map(({ name }) => name),
        shown,
      ) + forAll('group'),
    );
  }
  if (timeline?.length) {
    const names = timeline.map(({ start }) => formatWindowStart(start, page.run.spec.every));
    const rivals = rows.filter((row) => (machine ? row.size === leader.size : keyOf(row) === keyOf(leader)));
    const charted = [leader, ...rivals.filter((row) => row !== leader)].slice(0, MOST_CURVES);
    const text =
      timeline.length <= FEW_WINDOWS
        ? block('Timeline', 'from', names, timeline)
        : timelineCharts(charted, page);
    blocks.push(text + forAll('window'));
  }
  return blocks;
}

function timelineCharts(rows: readonly CountedRow[], page: Page): string {
  const [leader] = rows;
  const { every = '' } = page.run.spec;
  const origin = isTimed(every) ? leader.timeline![0].start : 0;
  const x: ChartAxis = isTimed(every)
    ? {
        name: origin ? `time since ${formatWindowStart(origin, every)}` : 'time',
        format: (time) => (time ? formatDuration(time) : '0'),
      }
    : { name: 'requests', format: formatCount };
  const hasPolicies = rows.some(({ policy }) => policy !== leader.policy);
  const nameOf = (row: CountedRow): string => {
    const settings = leader.machine ? formatSettings(row, page.swept).replace('allocation=', '') : '';
    return [...(hasPolicies || !settings ? [row.policy] : []), ...(settings ? [settings] : [])].join(', ');
  };
  const chart = (
    y: ChartAxis,
    read: (window: WindowRow) => number,
    parts: readonly NamedTimeline[],
  ): string => {
    const lines = parts.map(({ name, timeline = [] }) => ({
      name,
      points: timeline
        .filter((window) => window.requests > 0)
        .map((window) => [window.start - origin, read(window)] as const),
    }));
    return lineChart({ x, y, lines }, page);
  };
  const cells = rows.map((row) => ({ name: nameOf(row), timeline: row.timeline }));
  const frames = (name: string, parts: readonly NamedTimeline[]): string =>
    `\n${chart({ name, format: formatCount }, (window) => window.frames ?? 0, parts)}`;
  const processes =
    leader.processes?.[0].timeline &&
    leader.processes.map((one) => ({ ...one, name: one.name ?? `process ${one.process}` }));
  const title = rows.length > 1 ? atSize(leader) : underText(leader, page);
  const settings = rows.length > 1 && !leader.machine ? formatSettings(leader, page.swept) : '';
  return (
    heading(
      `Timeline ${title}${settings && ` with ${settings}`}${leader.estimate ? ', estimated' : ''}`,
      page,
    ) +
    chart(percentAxis('miss ratio'), (window) => window.misses / window.requests, cells) +
    (processes
      ? frames(`frames of each process${rows.length > 1 ? `, with ${nameOf(leader)}` : ''}`, processes)
      : leader.machine
        ? frames('frames of the running process', cells)
        : '')
  );
}
