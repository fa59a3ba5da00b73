import { decodePayload } from '@cachesweep/cluster';
import type { ShardResult } from '@cachesweep/engine';
import { mergeOutcomes, type IntervalSoFar, type Outcome } from '@cachesweep/model';
import { readRow, type Schedule } from '@cachesweep/sweep';
import type { Journal } from '../store/journal';
import type { CountsHeader, Entry } from '../store/journal-file';

const MOST_CELLS = 1000;

/** Follows the cells whose trials take several shards, and gives the interval of the one that was begun first. */
export class TrialWatch {
  private readonly cells = new Map<string, { outcome: Outcome; interval?: IntervalSoFar }>();
  private finished: IntervalSoFar | undefined;

  constructor(private readonly journal: Journal) {}

  get interval(): IntervalSoFar | undefined {
    return this.cells.values().next().value?.interval ?? this.finished;
  }

  async note(schedule: Schedule, { header, payload }: Entry<CountsHeader>): Promise<void> {
    let results: ShardResult[] | undefined;
    for (let at = 0; at < header.count; at++) {
      const series = schedule.seriesOf(header.first + at);
      if (series.shardsPerCell === 1) continue;
      results ??= await decodePayload<ShardResult[]>(payload);
      const index = Math.floor((header.first + at - series.firstShard) / series.shardsPerCell);
      const firstShard = series.firstShard + index * series.shardsPerCell;
      const key = `${header.plan} ${firstShard}`;
      const before = this.cells.get(key);
      const outcome = before ? mergeOutcomes(before.outcome, results[at][0]) : results[at][0];
      // The merged trials stand in for all of the cell's shards.
      const row = await readRow(schedule, { ...series, firstShard: 0, shardsPerCell: 1 }, index, () => [
        outcome,
      ]);
      const interval =
        row?.error === undefined && row?.trials
          ? {
              ...{ trace: row.trace, policy: row.policy, size: row.size },
              ...{ trials: row.trials.count, hitRatio: row.hitRatio },
              ...{ low: row.trials.ci95[0] / row.requests, high: row.trials.ci95[1] / row.requests },
            }
          : undefined;
      // Some of its shards may be from before this coordinator's turn. The last is the quickest to ask about.
      const has = (first: number): boolean =>
        this.journal.has({ plan: header.plan, first, count: firstShard + series.shardsPerCell - first });
      this.cells.set(key, { outcome, interval });
      if (has(firstShard + series.shardsPerCell - 1) && has(firstShard)) {
        this.finished = interval;
        this.cells.delete(key);
      } else if (this.cells.size > MOST_CELLS) this.cells.delete(this.cells.keys().next().value!);
    }
  }
}
