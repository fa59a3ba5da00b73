import { withoutUndefined, type Random } from '@cachesweep/base';
import { addCounts, addExact, exact, sortedHistogram, type Counts, type Exact } from '@cachesweep/model';
import type { CellRunner, Trials } from './engines/engine';
import type { Replay } from './replay/replay';

/** What differs between policies, sizes and trials. */
export interface TrialCounts {
  readonly misses: number;
  readonly evictions: number;
  readonly writeBacks: number;
  readonly dirtyAtEnd: number;
  readonly bytes: number;
  readonly missBytes: number;
}

/** Runs one trial at a size. What it returns holds until the next. */
export interface Simulator {
  trial(size: number): TrialCounts;
}

/** A runner that asks a simulator for each trial in turn. `random` is what the simulator draws from, if it does. */
export function eachTrial(replay: Replay, simulator: Simulator, random?: Random): CellRunner {
  return {
    run({ size }, { seed, first, count }) {
      const totals = new TrialTotals(replay);
      for (let trial = first; trial < first + count; trial++) {
        if (seed) random?.restart(seed, trial);
        totals.add(simulator.trial(size));
      }
      return totals.counts(seed !== undefined);
    },
  };
}

/** Adds up trials that each give whole counts, such as those with a timeline. `TrialTotals` is faster for plain ones. */
export function sumTrials({ seed, first, count }: Trials, countsOf: (trial: number) => Counts): Counts {
  const trialsByHits = new Map<number, number>();
  let total: Counts | undefined;
  for (let trial = first; trial < first + count; trial++) {
    const counts = countsOf(trial);
    total = total ? addCounts(total, counts) : counts;
    const hits = Number(counts.sums.requests) - Number(counts.sums.misses);
    trialsByHits.set(hits, (trialsByHits.get(hits) ?? 0) + 1);
  }
  return withoutUndefined({ ...total!, histogram: seed && sortedHistogram(trialsByHits) });
}

type Replayed = Pick<Replay, 'requests' | 'coldMisses'> & { readonly trace: Pick<Replay['trace'], 'info'> };

/** Adds up the trials of one cell, in memory that does not grow with their number. */
export class TrialTotals {
  private trials = 0;
  private misses = 0;
  private evictions = 0;
  private writeBacks = 0;
  private dirtyAtEnd = 0;
  private bytes: Exact = 0;
  private missBytes: Exact = 0;
  private readonly trialsByHits = new Map<number, number>();
  private readonly requests: number;

  constructor(private readonly replay: Replayed) {
    this.requests = replay.requests;
  }

  add(trial: TrialCounts): this {
    this.trials++;
    this.misses += trial.misses;
    this.evictions += trial.evictions;
    this.writeBacks += trial.writeBacks;
    this.dirtyAtEnd += trial.dirtyAtEnd;
    this.bytes = addExact(this.bytes, trial.bytes);
    this.missBytes = addExact(this.missBytes, trial.missBytes);
    const hits = this.requests - trial.misses;
    this.trialsByHits.set(hits, (this.trialsByHits.get(hits) ?? 0) + 1);
    return this;
  }

  /** @param copies How many trials each added one stands for. */
  counts(withHistogram: boolean, copies = 1): Counts {
    const { info } = this.replay.trace;
    const scaled = (sum: Exact): Exact => (copies === 1 ? sum : exact(BigInt(sum) * BigInt(copies)));
    const sums = {
      requests: scaled(this.requests * this.trials),
      misses: scaled(this.misses),
      coldMisses: scaled(this.replay.coldMisses * this.trials),
      evictions: scaled(this.evictions),
      writeBacks: scaled(this.writeBacks),
      ...(info.writes > 0 && { dirtyAtEnd: scaled(this.dirtyAtEnd) }),
      ...(info.bytes !== undefined && { bytes: scaled(this.bytes), missBytes: scaled(this.missBytes) }),
    };
    const histogram = withHistogram
      ? sortedHistogram(this.trialsByHits).map(([hits, trials]) => [hits, trials * copies] as const)
      : undefined;
    return withoutUndefined({ trials: this.trials * copies, sums, histogram });
  }
}
