// What a row's tiers, timeline and groups show.
import { quote } from '@cachesweep/base';
import {
  formatList,
  formatPercent,
  formatWindowStart,
  OTHER_GROUPS,
  type CountedRow,
  type FindingKind,
  type PartCounts,
  type WindowRow,
} from '@cachesweep/model';
import { cellOf, fewOf, leastBy, type Evidence, type Rule } from './rule';
import { requestsWord, rowText, sizeText } from './wording';

/** A window with less than this share of the mean window's requests is too thin to judge. */
const THIN_WINDOW = 0.25;
const FEWEST_REQUESTS = 20;
const LEAST_DIP = 0.01;

/** A rule that says something of each leading row, or nothing. */
const ofLeaders = (
  kind: FindingKind,
  describe: (row: CountedRow, evidence: Evidence) => string | undefined,
): Rule => ({
  find: (evidence) =>
    fewOf(
      kind,
      evidence.leaders.flatMap((row) => {
        const text = describe(row, evidence);
        return text
          ? { weight: 0, cells: [cellOf(row)], sentence: `Under ${rowText(row, evidence)}, ${text}` }
          : [];
      }),
      2,
    ),
});

const hitRatioOf = ({ requests, misses }: PartCounts): number => 1 - misses / requests;

export const tiers = ofLeaders('tiers', ({ trace, tiers: all, requests, missRatio }, evidence) => {
  if (all === undefined) return undefined;
  const served = all.map((tier, at) => {
    const name =
      at === all.length - 1 ? 'that cache' : `the ${tier.policy} of ${sizeText(tier, evidence)} in front`;
    const share = formatPercent((tier.requests - tier.misses) / requests);
    return at === 0 ? `${name} serves ${share} of the ${requestsWord(trace, evidence)}` : `${name} ${share}`;
  });
  return formatList([...served, `the origin ${formatPercent(missRatio)}`], 10);
});

/** The windows that have enough requests to judge. */
export function windowsOf({ timeline: all = [] }: CountedRow): WindowRow[] {
  const mean = all.reduce((sum, { requests }) => sum + requests, 0) / all.length;
  return all.filter(({ requests }) => requests >= Math.max(THIN_WINDOW * mean, FEWEST_REQUESTS));
}

export const timeline = ofLeaders('timeline', (row, { run }) => {
  const [first, ...later] = windowsOf(row);
  if (later.length === 0 || row.machine) return undefined;
  const ratio = (window: WindowRow): string => formatPercent(hitRatioOf(window));
  const [last, lowest] = [later.at(-1)!, leastBy(later, hitRatioOf)];
  const dips = hitRatioOf(lowest) < Math.min(hitRatioOf(later[0]), hitRatioOf(last)) - LEAST_DIP;
  const dip = dips
    ? `, and dips to ${ratio(lowest)} in the one from ${formatWindowStart(lowest.start, run.spec.every)}`
    : '';
  return `the hit ratio goes from ${ratio(first)} in the first window to ${ratio(last)} in the last${dip}`;
});

export const groups = ofLeaders(
  'groups',
  ({ trace, groups: all = [], misses, requests, machine }, evidence) => {
    const named = all.filter(({ name, requests: own }) => name !== OTHER_GROUPS && own > 0);
    if (named.length < 2 || misses === 0 || (machine && evidence.swept.includes('allocation')))
      return undefined;
    const worst = leastBy(named, (group) => -group.misses);
    const [who, word] = [machine ? 'the process' : 'the group', requestsWord(trace, evidence)];
    return (
      `${who} ${quote(worst.name)} has the most misses: ${formatPercent(worst.misses / misses)} of them, ` +
      `from ${formatPercent(worst.requests / requests)} of the ${word}. It hits ${formatPercent(hitRatioOf(worst))}`
    );
  },
);
