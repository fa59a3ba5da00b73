import { entryOf } from '@cachesweep/base';
import {
  formatBytes,
  formatCount,
  formatList,
  formatPercent,
  programOf,
  type CountedRow,
  type Finding,
  type Row,
  type RunInfo,
} from '@cachesweep/model';
import { placeOf, type Curve } from '../curve';
import { isChoosable, isNeverTrimmed, isYardstick, runsOutOfMemory } from '../roles';
import { largestRise } from './anomaly';
import { causesOf } from './miss-causes';
import { cellOf, fewOf, leastBy, type Candidate, type Evidence, type Rule } from './rule';
import { configurationOf, limitOf } from './server-settings';
import { asideOf, hitRatioText, requestsWord, sizeText, where } from './wording';

const MOST_FINDINGS = 8;

/** The smallest size that reaches the target, or why none does. */
export class SizeForTarget implements Rule {
  /** Searches that one could choose between: of one place, and one server or none. */
  private readonly rivals = new Map<string, CountedRow[]>();

  constructor(private readonly run: RunInfo) {}

  see(row: Row): void {
    if (row.error !== undefined || row.target === undefined) return;
    const key = JSON.stringify([placeOf(row), programOf(row.policy, this.run)]);
    entryOf(this.rivals, key, () => []).push({ ...row, timeline: undefined, groups: undefined });
  }

  find(evidence: Evidence): Finding[] {
    const panels = new Map(evidence.panels.map((panel) => [JSON.stringify(placeOf(panel)), panel]));
    const curveOf = (search: CountedRow): Curve | undefined =>
      panels
        .get(JSON.stringify(placeOf(search)))
        ?.curves.get(search.policy)
        ?.rising();
    const candidates = [...this.rivals.values()].flatMap((searches) => {
      const reached = searches
        .filter(({ targetReached }) => targetReached)
        .sort((a, b) => a.size - b.size || a.misses - b.misses);
      const missed = searches.filter(({ targetReached }) => !targetReached);
      return [
        ...(reached.length > 0 ? [smallestSize(reached, curveOf, evidence)] : []),
        ...(missed.length > 0 ? [outOfReach(missed, searches, evidence)] : []),
      ];
    });
    const once = new Map(candidates.map((candidate) => [candidate.sentence, candidate]));
    return fewOf('size-for-target', [...once.values()], MOST_FINDINGS);
  }
}

const goalOf = ({ target }: CountedRow): string => `hit ratio of ${Number((100 * target!).toPrecision(12))}%`;

/** A real server's answer is read first, and that of a policy which nobody can choose last. */
const weightOf = (row: CountedRow, { run }: Evidence): number =>
  !isChoosable(row, run) ? -1 : programOf(row.policy, run) ? 1 : 0;

function outOfReach(
  missed: readonly CountedRow[],
  all: readonly CountedRow[],
  evidence: Evidence,
): Candidate {
  const best = leastBy(missed, ({ missRatio }) => missRatio);
  const program = programOf(best.policy, evidence.run);
  const who = missed.length < all.length ? formatList(missed.map(({ policy }) => policy)) : program;
  const isCertain = best.estimate === undefined || 1 - best.estimate.missRatioLow < best.target!;
  const causes = causesOf(best, evidence);
  const why =
    causes.length > 0 ? `, since of the ${requestsWord(best.trace, evidence)} ${formatList(causes, 5)}` : '';
  const enough =
    program && best.peakBytes ? `. For that much, ${limitOf(program, best.peakBytes)} is enough` : '';
  const sentence =
    `A ${goalOf(best)} ${isCertain ? 'is' : 'may be'} out of reach${who ? ` for ${who}` : ''}${where(best, evidence)}: ` +
    `even a cache that holds everything hits only ${hitRatioText(best)}${why}${enough}`;
  return { weight: weightOf(best, evidence), cells: missed.map(cellOf), sentence };
}

/** @param searches By rising size. */
function smallestSize(
  searches: readonly CountedRow[],
  curveOf: (search: CountedRow) => Curve | undefined,
  evidence: Evidence,
): Candidate {
  const { run } = evidence;
  const choosable = searches.filter((search) => isChoosable(search, run));
  const [least, most] = [choosable[0] ?? searches[0], choosable.at(-1)];
  if (isNeverTrimmed(least)) {
    const sentence =
      `The log is too short to say what nginx needs for a ${goalOf(least)}${where(least, evidence)}: nginx grows to ` +
      `${formatBytes(least.peakBytes!)}, and the log ends before it first trims its cache. Record for longer`;
    return { weight: 1, cells: searches.map(cellOf), sentence };
  }
  const program = programOf(least.policy, run);
  const need = (search: CountedRow): string =>
    program ? limitOf(program, search.size) : sizeText(search, evidence);
  const answer = program
    ? `${program} needs ${configurationOf(program, least)}`
    : `${least.policy} needs ${least.estimate ? 'about ' : ''}${need(least)}`;
  const yardsticks = searches.flatMap(({ policy }) => (isYardstick(policy, run) ? policy : []));
  const others =
    most && need(most) !== need(least)
      ? least.estimate
        ? ` (${most.policy} about ${need(most)})`
        : `; no other policy needs less${asideOf(yardsticks)}, and ${most.policy} needs ${need(most)}`
      : '';
  const interval = least.estimate ? `. There it hits ${hitRatioText(least)}` : '';
  const failing = runsOutOfMemory(least)
    ? `. Do not use that: it would answer ${formatCount(Math.round(least.refusedWrites!))} writes with an OOM error`
    : '';
  const sentence = `For a ${goalOf(least)}${where(least, evidence)}, ${answer}${others}`;
  return {
    weight: weightOf(least, evidence),
    cells: searches.map(cellOf),
    sentence: sentence + caveat(least, curveOf(least), evidence) + interval + failing,
  };
}

/** A search halves its range, which finds the smallest size only on a curve that never rises. */
function caveat(search: CountedRow, swept: Curve | undefined, evidence: Evidence): string {
  const notMonotone = `; the curve of ${search.policy} is not monotone`;
  // The search stops within 1%.
  for (let at = 0; swept && at < swept.length && 1.01 * swept.size(at) < search.size; at++) {
    const hitRatio = (swept.panel.requests - swept.misses(at) - swept.noise(at)) / swept.panel.requests;
    if (hitRatio >= search.target!)
      return `${notMonotone}, and it also gets there with ${sizeText(swept.cell(at), evidence)} (${formatPercent(1 - swept.missRatio(at))})`;
  }
  const rises = search.monotone === false || (swept !== undefined && largestRise(swept) !== undefined);
  return rises ? `${notMonotone}, so a smaller size may also get there and a larger one may not` : '';
}
