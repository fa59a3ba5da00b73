import { quote } from '@cachesweep/base';
import {
  formatCount,
  formatCountOf,
  formatWindowStart,
  type CountedRow,
  type Finding,
  type Row,
  type WindowRow,
} from '@cachesweep/model';
import { windowsOf } from './breakdowns';
import { cellOf, finding, leastBy, type Evidence, type Rule } from './rule';
import { rowText } from './wording';

const FEW_MACHINES = 4;
/** A window of a burst has this many times the misses of the median one, and at least this many more. */
const BURST = { times: 3, more: 20 };

/** A timeline is how machines are compared, so each of a few has a finding, the best first. */
export class MachineTimelines implements Rule {
  private readonly rows: CountedRow[] = [];

  see(row: Row): void {
    if (row.error === undefined && row.machine && row.timeline && this.rows.length <= FEW_MACHINES)
      this.rows.push(row);
  }

  find(evidence: Evidence): Finding[] {
    const rows =
      this.rows.length <= FEW_MACHINES
        ? this.rows.toSorted((a, b) => a.misses - b.misses)
        : evidence.leaders.slice(0, FEW_MACHINES);
    return rows.flatMap((row) => {
      // A trace's findings all follow one process, so that they can be compared.
      const process = row.processes?.[leastSteady(rows.find(({ trace }) => trace === row.trace)!)];
      const windows = laterWindows(row, process?.timeline);
      if (windows.length === 0) return [];
      const who = !process?.timeline
        ? 'the running process'
        : process.name
          ? quote(process.name)
          : `process ${process.process}`;
      const sentence = `Under ${rowText(row, evidence)}, ${who} ${missesText(windows, evidence)}. It holds ${framesText(windows)}`;
      return finding('timeline', [cellOf(row)], sentence);
    });
  }
}

/** All but the first, in which the frames fill. The machine's requests decide which count, since a starved process makes few. */
function laterWindows(row: CountedRow, timeline = row.timeline ?? []): WindowRow[] {
  const starts = new Set(
    windowsOf(row)
      .slice(1)
      .map(({ start }) => start),
  );
  return timeline.filter(({ start }) => starts.has(start));
}

const sorted = (windows: readonly WindowRow[], field: 'misses' | 'frames'): number[] =>
  windows.map((window) => Math.round(window[field] ?? 0)).sort((a, b) => a - b);

const medianOf = (rising: readonly number[]): number => rising[rising.length >> 1];

/** The place of the process whose misses vary the most. */
function leastSteady(row: CountedRow): number {
  const spans = (row.processes ?? []).map(({ timeline }) => {
    const misses = sorted(laterWindows(row, timeline), 'misses');
    return misses.length > 0 ? misses.at(-1)! - misses[0] : 0;
  });
  return spans.indexOf(Math.max(...spans));
}

function missesText(windows: readonly WindowRow[], { run }: Evidence): string {
  const median = medianOf(sorted(windows, 'misses'));
  const least = Math.max(BURST.times * median, median + BURST.more);
  // Many misses from the very start are cold ones, and no burst.
  const starts = windows.filter(
    ({ misses }, at) => misses >= least && at > 0 && windows[at - 1].misses < least,
  );
  const worst = formatCount(leastBy(windows, ({ misses }) => -misses).misses);
  const usual = `has ${formatCountOf(median, 'miss', 'misses')} in its median window`;
  if (starts.length === 0) return `${usual}, and ${worst} in its worst`;
  const from = `${starts.length > 1 ? 'the first ' : ''}from ${formatWindowStart(starts[0].start, run.spec.every)}`;
  return `${usual}, and ${formatCountOf(starts.length, 'burst')} of up to ${worst}, ${from}`;
}

function framesText(windows: readonly WindowRow[]): string {
  const frames = sorted(windows, 'frames');
  const [low, high] = [frames[0], frames.at(-1)!];
  const span =
    low < high ? ` as a rule, and from ${formatCount(low)} to ${formatCount(high)}` : ' throughout';
  return formatCountOf(medianOf(frames), 'frame') + span;
}
