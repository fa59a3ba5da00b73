import { withoutUndefined } from '@cachesweep/base';
import { addSums, type Breakdown, type Counts, type Sums } from './counts';
import { addMeasures, type Totals } from './measures';
import type { CellName, CountedRow, PartCounts, TierRow, WindowRow } from './result';
import type { Sweep } from './spec/types';
import { trialStatistics } from './statistics';

/** A cache of a cell, as its row shows and prices it. */
export interface PricedTier extends Pick<TierRow, 'policy' | 'size' | 'unit' | 'admit'> {
  readonly hitTimeNs?: number;
  readonly gbMonth?: number;
}

export interface RowContext extends Pick<Sweep, 'hitTimeNs' | 'missTimeNs' | 'prices'> {
  readonly parameters?: CountedRow['parameters'];
  /** What `opt` got in the same cell, where that is the least possible. */
  readonly opt?: Counts;
  readonly isHeuristic?: boolean;
  readonly front?: readonly PricedTier[];
  readonly processNames?: readonly string[];
  /** A machine's groups are its processes. */
  readonly hasProcessGroups?: boolean;
  readonly estimate?: CountedRow['estimate'];
}

/** Derives a row from integer counts. Its fields always come in the same order. */
export function rowOf(cell: CellName, counts: Counts, context: RowContext): CountedRow {
  const { trials, histogram, processes, processTimelines, search, timeline } = counts;
  const groups = context.hasProcessGroups ? groupsOf(processes!, context.processNames) : counts.groups;
  const { opt, processNames, hitTimeNs, missTimeNs, prices, front = [] } = context;
  const tiers: PricedTier[] = [...front, { policy: cell.policy, size: cell.size, unit: cell.unit }];
  const shareOf = (sums: Sums): number => Number(sums.requests) / Number(counts.sums.requests);
  const totals: Omit<Totals, 'sum'> = {
    trials,
    missTimeNs,
    prices,
    lookUpNs:
      counts.tiers?.reduce((ns, sums, at) => ns + (tiers[at].hitTimeNs ?? hitTimeNs) * shareOf(sums), 0) ??
      hitTimeNs,
    memoryCost: tiers.reduce(
      (cost, { size, gbMonth }) => cost + ((gbMonth ?? prices?.gbMonth ?? 0) * size) / 1e9,
      0,
    ),
  };
  const partOf = (sums: Sums): PartCounts => partCountsOf(sums, trials);
  const windowsOf = (windows?: Breakdown<number>): WindowRow[] | undefined =>
    windows?.map(([start, sums]) => ({ start, ...partOf(sums) }));
  const others = withoutUndefined({
    optMisses: opt && Number(opt.sums.misses) / opt.trials,
    heuristic: context.isHeuristic || undefined,
    targetReached: search?.reached,
    monotone: search?.monotone,
    trials: histogram && trials > 1 ? trialStatistics(histogram) : undefined,
    processes: processes?.map((sums, at) =>
      withoutUndefined({
        process: at + 1,
        name: processNames?.[at],
        ...addMeasures({}, sums, { ...totals, prices: undefined }),
        timeline: windowsOf(processTimelines?.[at]),
      }),
    ),
    parameters: context.parameters,
    estimate: context.estimate,
    tiers: counts.tiers?.map((sums, at) => {
      const { policy, size, unit, admit = at === front.length ? cell.admit : undefined } = tiers[at];
      return withoutUndefined({ policy, size, unit, admit, ...partOf(sums) });
    }),
    timeline: windowsOf(timeline),
    groups: groups && mostRequestsFirst(groups).map(([name, sums]) => ({ name, ...partOf(sums) })),
  });
  // A literal that starts with a spread and adds to it is many times slower, and there may be millions of rows.
  return Object.assign(addMeasures(withoutUndefined(cell), withZeros(counts.sums, cell), totals), others);
}

/** Each sum as its mean over trials. A machine's frames are averaged over requests. */
function partCountsOf({ frameRequests, ...sums }: Sums, trials: number): PartCounts {
  const means = Object.entries(sums).map(([name, sum]) => [name, Number(sum) / trials]);
  if (frameRequests !== undefined) means.push(['frames', Number(frameRequests) / Number(sums.requests) || 0]);
  return Object.fromEntries(means) as PartCounts;
}

/** What stands for all groups but the largest. */
export const OTHER_GROUPS = '(other)';
export const MOST_GROUPS = 100;

function groupsOf(processes: readonly Sums[], names?: readonly string[]): Breakdown<string> {
  const all = processes.map(({ requests, misses, frameRequests }, at) => {
    const name = names ? `${at + 1}: ${names[at]}` : String(at + 1);
    return [name, { requests, misses, frameRequests }] as const;
  });
  const ranked = mostRequestsFirst(all);
  if (ranked.length <= MOST_GROUPS) return ranked;
  const rest = ranked.slice(MOST_GROUPS).map(([, sums]) => sums);
  return [...ranked.slice(0, MOST_GROUPS), [OTHER_GROUPS, rest.reduce(addSums)]];
}

function mostRequestsFirst(groups: Breakdown<string>): Breakdown<string> {
  const weightOf = ([name, sums]: Breakdown<string>[number]): number =>
    name === OTHER_GROUPS ? -1 : Number(sums.requests);
  return groups.toSorted((a, b) => weightOf(b) - weightOf(a));
}

/** Beside rows that have these counts, one whose setting is at its default has 0, and no gap. */
function withZeros(sums: Sums, { ttl, idle, admit }: CellName): Sums {
  const expiring = (ttl ?? idle ?? sums.writes) === undefined ? sums : { expiredMisses: 0, ...sums };
  return admit ? { rejected: 0, ...expiring } : expiring;
}
