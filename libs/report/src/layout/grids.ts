// Tables with a column for each policy. The terminal, Markdown and LaTeX all draw these.
import { entryOf } from '@cachesweep/base';
import {
  asideOf,
  fairRivals,
  isChoosable,
  isYardstick,
  rowNoise,
  runsOutOfMemory,
  TINY_CACHE,
  type Digest,
} from '@cachesweep/findings';
import {
  formatCount,
  formatPercent,
  programOf,
  type CountedRow,
  type Row,
  type SummaryLine,
} from '@cachesweep/model';
import { isInformative, measureColumn, SHOWN_MEASURES, type ShownMeasure } from './measures';
import { isCounted, keyOf, type Context, type Place } from './places';

export interface GridCell {
  readonly text: string;
  readonly isBest?: boolean;
}

/** One value for each policy at each place. */
export interface Grid {
  readonly title: string;
  /** What the best cells have, where any is marked. */
  readonly best?: string;
  /** What else a reader must know. */
  readonly notes: readonly string[];
  readonly policies: readonly string[];
  readonly places: readonly Place[];
  cellOf(policy: string, place: Place): GridCell;
}

/** On a trace this short, counts say more than ratios. */
const FEW_REQUESTS = 1000;

export const OUT_OF_MEMORY_NOTE = 'OOM: Redis would answer some writes with an error there.';

const capitalized = (text: string): string => text[0].toUpperCase() + text.slice(1);

function byPlaceOf<Item extends Place & { policy: string }>(
  items: readonly Item[],
): Map<string, Map<string, Item>> {
  const byPlace = new Map<string, Map<string, Item>>();
  for (const item of items) entryOf(byPlace, keyOf(item), () => new Map()).set(item.policy, item);
  return byPlace;
}

const aside = (policies: readonly string[], { run }: Context): string =>
  asideOf(policies.filter((policy) => isYardstick(policy, run)));

/** What the rows are about: first their misses, and then whatever else the sweep changes. */
export function topicsOf(rows: readonly CountedRow[], { run, swept }: Context): ShownMeasure[] {
  const { misses, missRatio, hitRatio, byteMissRatio, conflictMisses, writeBacks } = SHOWN_MEASURES;
  const { elapsedNs, utilization, killed, bytesWritten, monthlyCost } = SHOWN_MEASURES;
  const isShort = rows.every(({ requests }) => requests <= FEW_REQUESTS);
  // Those who run a server speak of its hits.
  const isServed =
    run.spec.target !== undefined ||
    rows.some(({ policy, writes }) => writes !== undefined || programOf(policy, run));
  const others = run.spec.machine
    ? [elapsedNs, utilization, killed]
    : [monthlyCost, conflictMisses, writeBacks, ...(swept.includes('admit') ? [bytesWritten] : [])];
  return [
    isShort ? misses : isServed ? hitRatio : missRatio,
    ...(rows.some(({ unit }) => unit === 'bytes') ? [byteMissRatio] : []),
    ...others.filter((measure) => isInformative(measure, rows)),
  ];
}

/** A grid for each measure, of one trace's rows. The first marks the policies that miss least. */
export function measureGrids(
  rows: readonly Row[],
  measures: readonly ShownMeasure[],
  context: Context,
): Grid[] {
  const counted = rows.filter(isCounted);
  const byPlace = byPlaceOf(rows);
  const policies = [...new Set(rows.map(({ policy }) => policy))];
  const places = Array.from(byPlace.values(), ([[, row]]) => row);
  const winners = new Set(
    [...byPlace.values()].flatMap((rivals) => fewestMisses([...rivals.values()], context)),
  );
  return measures.map((measure, at) => {
    const { text } = measureColumn(measure, counted);
    const cellOf: Grid['cellOf'] = (policy, place) => {
      const row = byPlace.get(keyOf(place))?.get(policy);
      if (!isCounted(row)) return { text: row ? 'failed' : '' };
      return { text: (runsOutOfMemory(row) ? 'OOM ' : '') + text(row), isBest: at === 0 && winners.has(row) };
    };
    const best = at === 0 && winners.size > 0 ? `fewest misses${aside(policies, context)}` : undefined;
    const notes = at === 0 && counted.some(runsOutOfMemory) ? [OUT_OF_MEMORY_NOTE] : [];
    return { title: capitalized(measure.longTitle), best, notes, policies, places, cellOf };
  });
}

/** Among the policies that can be chosen. Where they all tie, or estimates cannot tell them apart, none is best. */
function fewestMisses(rivals: readonly Row[], { run }: Context): CountedRow[] {
  const practical = fairRivals(
    rivals.filter(isCounted).filter((row) => isChoosable(row, run)),
    ({ policy }) => programOf(policy, run),
  );
  const noiseOf = (row: CountedRow): number => (row.estimate ? rowNoise(row, run) : 0);
  const toBeat = practical.reduce((least, row) => Math.min(least, row.misses + noiseOf(row)), Infinity);
  const unbeaten = practical.filter((row) => row.misses - noiseOf(row) <= toBeat);
  return unbeaten.length < practical.length ? unbeaten : [];
}

const SERVER_NOTE = "A server's size also holds its overhead, so it is ranked only against itself.";
const TINY_NOTE = `† On some traces that cache holds fewer than ${TINY_CACHE} objects.`;
const UNFAIR_NOTE = '‡ Not ranked: there it holds more than its size, fails writes or kills a process.';

/** What stands before a line's gain. With one trace, its size says that a cache is tiny. */
export const marksOf = (line: SummaryLine, digest: Digest): string =>
  (line.tinyCaches && line.traces > 1 ? '†' : '') + (digest.isUnfair(line) ? '‡' : '');

export function gainNotes(lines: readonly SummaryLine[], digest: Digest): string[] {
  const marks = [...new Set(lines.map((line) => marksOf(line, digest)))].join('');
  return [
    `Gain is the share of the misses of ${digest.baseline} that a policy saves.`,
    ...[TINY_NOTE, UNFAIR_NOTE].filter(([mark]) => marks.includes(mark)),
  ];
}

export const gainText = ({ estimated }: SummaryLine, gain: number): string =>
  (estimated ? '~' : '') + formatPercent(gain);

/** The lines of one size that gain the most. As in the findings, the baseline is one of the rivals. */
function highestGains(lines: readonly SummaryLine[], { run }: Context, digest: Digest): SummaryLine[] {
  const baseline = { ...lines[0], policy: lines[0].baseline, mean: 0 };
  const rivals = fairRivals(
    [baseline, ...lines].filter(({ policy, estimated }) => !isYardstick(policy, run) && !estimated),
    ({ policy }) => programOf(policy, run),
  ).filter((line) => line !== baseline && !digest.isUnfair(line));
  const most = Math.max(...rivals.map(({ mean }) => mean));
  return rivals.length > 1 && most > 0 ? rivals.filter(({ mean }) => mean === most) : [];
}

/** The mean gain of each policy at each size. @param lines At least one, and none of the baseline. */
export function gainGrid(lines: readonly SummaryLine[], context: Context, digest: Digest): Grid {
  const byPlace = byPlaceOf(lines);
  const winners = new Set(
    [...byPlace.values()].flatMap((rivals) => highestGains([...rivals.values()], context, digest)),
  );
  const cellOf: Grid['cellOf'] = (policy, place) => {
    const line = byPlace.get(keyOf(place))!.get(policy);
    return line
      ? { text: marksOf(line, digest) + gainText(line, line.mean), isBest: winners.has(line) }
      : { text: '' };
  };
  const counts = [...new Set(lines.map(({ traces }) => traces))].sort((a, b) => a - b);
  const traces = [...new Set([counts[0], counts[counts.length - 1]])].map(formatCount).join(' to ');
  const [{ baseline }] = lines;
  const policies = [...new Set(lines.map(({ policy }) => policy))];
  const kinds = new Set(
    [baseline, ...policies]
      .filter((policy) => !isYardstick(policy, context.run))
      .map((policy) => programOf(policy, context.run)),
  );
  return {
    title: traces === '1' ? `Gain over ${baseline}` : `Mean gain over ${baseline} across ${traces} traces`,
    best: winners.size > 0 ? `highest${aside(policies, context)}` : undefined,
    notes: [...gainNotes(lines, digest), ...(kinds.size > 1 ? [SERVER_NOTE] : [])],
    policies,
    places: Array.from(byPlace.values(), ([[, line]]) => line),
    cellOf,
  };
}
