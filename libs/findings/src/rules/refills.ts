import { formatCount, formatCountOf, formatPercent, type TraceSummary } from '@cachesweep/model';
import { fewOf, type Candidate, type Evidence, type Rule } from './rule';
import { onTrace } from './wording';

/** How many writes of a look-aside log were refills. That gives users a figure to check against their server. */
export const refills: Rule = {
  find: (evidence) =>
    fewOf(
      'refills',
      [...evidence.traces.values()].flatMap((trace) => describe(trace, evidence)),
    ),
};

function describe(trace: TraceSummary, evidence: Evidence): Candidate[] {
  const { name, refills: count, writes = 0, requests, recordedMisses } = trace;
  if (count === undefined || !requests || evidence.run.spec.refillWithin === 'none') return [];
  const opening = `Of the log's ${formatCountOf(count + writes, 'write')}${onTrace(name, evidence)}`;
  const recorded =
    recordedMisses === undefined
      ? `so the recorded cache hit roughly ${formatPercent(Math.max(0, 1 - count / requests), 0)} of its reads`
      : `and the log shows that the recorded cache hit ${formatPercent(1 - recordedMisses / requests)} of its reads`;
  const sentence =
    count === 0
      ? `${opening}, none is a refill after a miss. If your application takes longer to write what it missed, raise --refill-within`
      : `${opening}, ${formatCount(count)} ${count === 1 ? 'is a refill' : 'are refills'} after a miss, ${recorded}. Check that against your server's own figure`;
  return count + writes > 0 ? [{ weight: 0, cells: [{ trace: name }], sentence }] : [];
}
