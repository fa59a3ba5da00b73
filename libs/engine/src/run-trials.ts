import { addCounts, trialStatistics, type Counts } from '@cachesweep/model';
import { cellSeed } from './cell-key';
import type { CellInterval, Trials } from './engines/engine';
import { usesChance, type Cell, type Task } from './task';

/** Fewer say too little of their own spread. */
const FIRST_TRIALS = 30;
/** The interval is looked at only when the trials have grown by this share, which keeps an early, lucky stop rare. */
const GROWTH = 0.25;

/** Runs a cell's trials: all that the task names or, with `precision`, as many as it takes. */
export function runTrials(
  task: Task,
  cell: Cell,
  run: (trials: Trials) => Counts,
  onInterval?: (interval: CellInterval) => void,
): Counts {
  const { firstTrial: first, trials: most, settings } = task;
  const seed = usesChance(task) ? cellSeed(task, cell) : undefined;
  if (seed === undefined || settings.precision === undefined) return run({ seed, first, count: most });
  let counts = run({ seed, first, count: Math.min(FIRST_TRIALS, most) });
  while (counts.trials < most && !isPrecise(counts, settings.precision)) {
    // The sizes that a search tries are in no row.
    if (onInterval && task.cells.includes(cell)) onInterval(intervalOf(cell, counts));
    const count = Math.min(Math.ceil(counts.trials * GROWTH), most - counts.trials);
    counts = addCounts(counts, run({ seed, first: first + counts.trials, count }));
  }
  return counts;
}

function intervalOf({ size }: Cell, { histogram, sums, trials }: Counts): CellInterval {
  const { mean, ci95 } = trialStatistics(histogram!);
  const [hitRatio, low, high] = [mean, ...ci95].map((hits) => (hits * trials) / Number(sums.requests));
  return { size, trials, hitRatio, low, high };
}

function isPrecise({ histogram, sums, trials }: Counts, precision: number): boolean {
  const { mean, ci95 } = trialStatistics(histogram!);
  // The rule of three: trials that all agree may have missed an outcome, a hit away, whose chance is 3 in their number.
  const margin = Math.max(ci95[1] - mean, 3 / trials);
  return margin <= (precision * Number(sums.requests)) / trials;
}
