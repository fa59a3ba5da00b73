import { entryOf, withoutUndefined } from '@cachesweep/base';
import {
  formatCount,
  formatCountOf,
  formatList,
  formatPercent,
  formatTime,
  type CellPattern,
  type Finding,
} from '@cachesweep/model';
import { floorOf, placeOf } from '../curve';
import { conditionsOf } from '../settings';
import { contestsOf, League, type Contest, type Standing } from './contests';
import { finding, leastBy, type Evidence, type Rule } from './rule';
import { aside, sizeText, spanText, where, whoDoes } from './wording';

const MOST_FINDINGS = 8;
/** More panels than this are not reported one by one. */
const FEW_PANELS = 3;
/** Policies whose misses differ by less than this share, over all sizes, are as good as each other. */
const SLIGHT = 0.02;

/** Which policy misses least: size by size where that takes few sentences, and otherwise in total. */
export const best: Rule = {
  find(evidence) {
    const findings =
      evidence.panels.length <= FEW_PANELS
        ? (bySpanOfSizes(evidence) ?? byPanel(evidence))
        : (bySizeAcrossTraces(evidence) ?? inTotal(evidence));
    return findings.flat();
  },
};

/** Groups the contests by a key. It gives up where there are too many groups. */
function leaguesBy(
  { panels, baseline }: Evidence,
  keyOf: (contest: Contest) => unknown,
): League[] | undefined {
  const leagues = new Map<unknown, League>();
  for (const panel of panels) {
    for (const contest of contestsOf(panel, baseline)) {
      entryOf(leagues, keyOf(contest), () => new League(contest)).add(contest);
      if (leagues.size > MOST_FINDINGS) return undefined;
    }
  }
  return [...leagues.values()];
}

/** A finding for each run of sizes with the same winners. Of one panel, the longest run comes first. */
function bySpanOfSizes(evidence: Evidence): Finding[][] | undefined {
  let start: Contest | undefined;
  const spans = leaguesBy(evidence, (contest) => {
    const continues = start?.panel === contest.panel && String(start.winners) === String(contest.winners);
    return continues ? start : (start = contest);
  });
  const panelOf = ({ first }: League): number => evidence.panels.indexOf(first.panel);
  spans?.sort((a, b) => panelOf(a) - panelOf(b) || b.count - a.count);
  return spans?.map((league) => {
    const { first, last, count, hasCloseCall } = league;
    const { panel, winners } = first;
    if (winners.length === 0)
      return spans.every((span) => span.first.winners.length === 0) ? noWinner(league, evidence) : [];
    const end = { ...panel, size: last.size };
    const span =
      count === 1
        ? `At ${sizeText(end, evidence)}`
        : `At the ${formatCount(count)} sizes from ${spanText(first.size, end, evidence)}`;
    const tie = hasCloseCall ? ', too close to tell apart' : '';
    const lead = `${span}${where(panel, evidence)}, ${whoDoes(winners, 'misses', 'miss')} least${tie}${aside([panel])}`;
    const cells = [...new Set([first, last])].flatMap(({ size, share }) =>
      winners.map((policy) => cellsOf(panel, { policy, size, share })),
    );
    const leader = league.ranking()[0];
    const margin = winners.includes(evidence.baseline)
      ? ''
      : marginOf(leader, league, evidence, hasCloseCall);
    return [finding('best', cells, lead + margin + (count === 1 ? timeSaved(first) : ''))];
  });
}

function byPanel(evidence: Evidence): Finding[][] {
  return leaguesBy(evidence, ({ panel }) => panel)!.map((league) => {
    const { panel, size } = league.first;
    const span = spanText(size, { ...panel, size: league.last.size }, evidence);
    const opening = `From ${span}${where(panel, evidence)}`;
    return countWins(league, evidence, { opening, of: 'size', cells: cellsOf(panel, {}) });
  });
}

function bySizeAcrossTraces(evidence: Evidence): Finding[][] | undefined {
  const { panels } = evidence;
  if (new Set(panels.map((panel) => JSON.stringify(conditionsOf(panel)))).size > 1) return undefined;
  return leaguesBy(evidence, ({ panel, size, share }) => share ?? `${size} ${panel.unit}`)?.map((league) => {
    const { panel, size, share } = league.first;
    const opening = `At ${share ?? sizeText({ size, unit: panel.unit, machine: panel.machine }, evidence)}`;
    const cells = share === undefined ? { size, unit: panel.unit } : { share };
    return countWins(league, evidence, { opening, of: 'trace', cells });
  });
}

function inTotal(evidence: Evidence): Finding[][] {
  const opening = 'Across the sweep';
  return leaguesBy(evidence, () => 'all')!.map((league) =>
    countWins(league, evidence, { opening, of: 'comparison', cells: {} }),
  );
}

function countWins(
  league: League,
  evidence: Evidence,
  { opening, of, cells }: { opening: string; of: string; cells: CellPattern },
): Finding[] {
  const [leader, ...others] = league.ranking();
  if (leader === undefined) return [];
  if (league.spread < SLIGHT) {
    const gap = `their misses differ by at most ${formatPercent(league.widestGap)} of the requests`;
    return [finding('best', [cells], `${opening}, no policy stands out${aside(evidence.panels)}: ${gap}`)];
  }
  const next = others.slice(0, 2).map(({ policy, wins }) => `${policy} in ${formatCount(wins)}`);
  const wins = `${formatCount(leader.wins)} of ${formatCountOf(league.count, of)}`;
  const lead = `${opening}, ${leader.policy} misses least${league.hasTie ? ', alone or tied,' : ''} in ${wins}${next.length > 0 ? ` (${formatList(next)})` : ''}${aside(evidence.panels)}`;
  const sentence = lead + marginOf(leader, league, evidence, false) + runnerUp(leader, league, evidence);
  return [finding('best', [{ ...cells, policy: leader.policy }], sentence)];
}

/** Exact counts that are all equal need no finding. Those that noise may hide a difference in do. */
function noWinner({ first, widestGap }: League, evidence: Evidence): Finding[] {
  if (widestGap === 0) return [];
  const cause = first.panel.isEstimate
    ? "the estimates' intervals overlap"
    : 'chance could cause such differences, if a policy uses it. More --trials would tell';
  return [
    finding('best', [placeOf(first.panel)], `No policy stands out${where(first.panel, evidence)}: ${cause}`),
  ];
}

function runnerUp(leader: Standing, league: League, { baseline }: Evidence): string {
  const next = league.runnerUpTo(leader);
  if (next === undefined || next.policy === baseline || leader.missRatioSum === 0) return '';
  const more = next.missRatioSum / leader.missRatioSum - 1;
  return more > 0 ? `; ${next.policy} comes nearest, with ${formatPercent(more)} more misses in all` : '';
}

/** On a machine: what the choice of policy is worth in time. */
function timeSaved({ entrants, winners }: Contest): string {
  const winner = entrants.find(({ policy }) => policy === winners[0])!;
  const slowest = leastBy(entrants, ({ elapsedNs = 0 }) => -elapsedNs);
  if (winner.elapsedNs === undefined || slowest.elapsedNs! <= winner.elapsedNs) return '';
  const [saved, total] = [slowest.elapsedNs! - winner.elapsedNs, slowest.elapsedNs!].map((ns) =>
    formatTime(ns),
  );
  return `; that saves ${saved} of the ${total} that ${slowest.policy} takes`;
}

/** `: 29% fewer misses than fifo, 60% of the way to opt`, as far as the sweep has those two. */
function marginOf(
  { policy, meanGain, way }: Standing,
  league: League,
  { baseline }: Evidence,
  named: boolean,
): string {
  if (meanGain === undefined || policy === baseline) return '';
  const gain = `${formatPercent(Math.abs(meanGain))} ${meanGain < 0 ? 'more' : 'fewer'} misses than ${baseline}`;
  const floor = floorOf(league.first.panel)?.policy === 'bound' ? 'the bound' : 'opt';
  const reach =
    way === 1
      ? `and as few as ${floor}`
      : `${formatPercent(way ?? 0, 0)} of the way from ${baseline} to ${floor}`;
  // nginx overshoots its size, so it can pass the floor.
  const toFloor = way !== undefined && way > 0 && way <= 1 ? `, ${reach}` : '';
  return `: ${named ? `${policy} has ` : ''}${gain}${league.count > 1 ? ' on average' : ''}${toFloor}`;
}

function cellsOf(panel: Contest['panel'], within: CellPattern): CellPattern {
  return withoutUndefined({ ...placeOf(panel), ...within });
}
