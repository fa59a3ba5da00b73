import { formatList, formatPercent, type CountedRow } from '@cachesweep/model';
import { isNeverTrimmed } from '../roles';
import { cellOf, fewOf, type Candidate, type Evidence, type Rule } from './rule';
import { requestsWord, rowText } from './wording';

/** Where the misses come from, wherever more than eviction can cause one. */
export const missCauses: Rule = {
  find: (evidence) =>
    fewOf(
      'miss-causes',
      evidence.leaders.flatMap((row) => explain(row, evidence)),
    ),
};

/** Misses that are neither cold nor due to expiry. */
const otherMisses = ({ misses, coldMisses, expiredMisses = 0 }: CountedRow): number =>
  Math.max(0, misses - coldMisses - expiredMisses);

/** Each cause's share of the requests, as a clause. Counts do not tell the last few causes apart. */
export function causesOf(row: CountedRow, { traces }: Evidence): string[] {
  const { deletes, absentReads } = traces.get(row.trace) ?? {};
  const fates = [
    ...(row.evictions > 0 ? ['evicted'] : []),
    ...(row.rejected || row.refusedWrites ? ['refused entry'] : []),
    ...(deletes ? ['deleted'] : []),
    ...(absentReads ? ['never written'] : []),
  ];
  const fate = formatList(fates, 5).replace(' and ', ' or ') || 'not kept';
  const causes = [
    [row.coldMisses, 'are cold misses (the first use of a key)'],
    [row.expiredMisses ?? 0, 'find the key expired'],
    [otherMisses(row), `find it ${fate}`],
  ] as const;
  return causes.flatMap(([count, clause]) =>
    count > 1e-9 * row.requests ? `${formatPercent(count / row.requests)} ${clause}` : [],
  );
}

function explain(row: CountedRow, evidence: Evidence): Candidate[] {
  const { expiredMisses, rejected, misses, requests } = row;
  const isPlain =
    !expiredMisses && !rejected && row.peakBytes === undefined && !evidence.traces.get(row.trace)?.mode;
  // A target that is out of reach has given its causes.
  if (isPlain || misses === 0 || row.targetReached === false || isNeverTrimmed(row)) return [];
  const curable = row.evictions > 0 ? otherMisses(row) : 0;
  const memory =
    curable === 0
      ? 'Nothing is evicted, so more memory would not help'
      : `More memory can win back at most that last ${formatPercent(curable / requests)}`;
  const ttl =
    (expiredMisses ?? 0) <= curable
      ? ''
      : curable === 0
        ? ', but longer TTLs would'
        : '; longer TTLs could do more';
  const sentence =
    `Under ${rowText(row, evidence)}, ${formatPercent(misses / requests)} of the ${requestsWord(row.trace, evidence)} miss: ` +
    `${formatList(causesOf(row, evidence))}. ${memory}${ttl}`;
  return [{ weight: (expiredMisses ?? 0) / requests, cells: [cellOf(row)], sentence }];
}
