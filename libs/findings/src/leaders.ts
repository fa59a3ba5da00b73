import { programOf, type CountedRow, type RunInfo } from '@cachesweep/model';
import { fullCostOf, isChoosable } from './roles';

/** Rows of one key serve data that is equally fresh, so one can stand in for another. A longer TTL is no free gain. */
export const freshnessKey = ({ trace, ttl, idle }: CountedRow): string => JSON.stringify([trace, ttl, idle]);

/** For each trace and TTL, the row that a user is most likely to pick. Findings about a single row describe that one. */
export class Leaders {
  private readonly best = new Map<string, { row: CountedRow; rank: number[] }>();
  private latest?: { row: CountedRow; key: string };

  constructor(private readonly run: RunInfo) {}

  add(row: CountedRow): void {
    const { latest } = this;
    const isAlike =
      latest?.row.trace === row.trace && latest.row.ttl === row.ttl && latest.row.idle === row.idle;
    const key = isAlike ? latest.key : (this.latest = { row, key: freshnessKey(row) }).key;
    const [rank, leader] = [this.rankOf(row), this.best.get(key)];
    const deciding = rank.findIndex((value, at) => value !== leader?.rank[at]);
    if (leader === undefined || rank[deciding] < leader.rank[deciding]) this.best.set(key, { row, rank });
  }

  rows(): CountedRow[] {
    return Array.from(this.best.values(), ({ row }) => row);
  }

  /** Lower is better: a real server before a textbook's policy, then the answer to a target, a price, or neither. */
  private rankOf(row: CountedRow): number[] {
    const { targetReached, monthlyCost, size, missRatio } = row;
    const kind = !isChoosable(row, this.run) ? 2 : programOf(row.policy, this.run) ? 0 : 1;
    if (targetReached !== undefined)
      return targetReached ? [kind, 0, size, missRatio] : [kind, 1, missRatio, size];
    return monthlyCost === undefined
      ? [kind, 3, missRatio, size]
      : [kind, 2, fullCostOf(row, this.run), missRatio];
  }
}
