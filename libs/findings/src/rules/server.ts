import { entryOf } from '@cachesweep/base';
import { formatPercent, type Program } from '@cachesweep/model';
import { practicalCurves, type Curve, type Panel } from '../curve';
import { fewOf, leastBy, type Candidate, type Evidence, type Rule } from './rule';
import { configurationOf, limitOf } from './server-settings';
import { requestsWord, where } from './wording';

/** A hit ratio within this of the best is as good: the models are no more exact. */
const NEARLY = 0.01;

interface Point {
  readonly curve: Curve;
  readonly at: number;
  readonly size: number;
  readonly hitRatio: number;
}

/** What to set on a real server, where no target or price decides: the least memory that does nearly the best. */
export const serverSize: Rule = {
  find(evidence) {
    const { target, prices } = evidence.run.spec;
    if (target !== undefined || prices !== undefined) return [];
    const candidates = evidence.panels.flatMap((panel) =>
      Array.from(pointsOf(panel), ([program, points]) => advise(program, points, evidence)),
    );
    return fewOf('server', candidates);
  },
};

function pointsOf(panel: Panel): Map<Program, Point[]> {
  const byProgram = new Map<Program, Point[]>();
  for (const curve of practicalCurves(panel)) {
    for (let at = 0; curve.program && at < curve.length; at++) {
      const point = { curve, at, size: curve.size(at), hitRatio: 1 - curve.missRatio(at) };
      if (curve.noise(at) < Infinity) entryOf(byProgram, curve.program, () => []).push(point);
    }
  }
  return byProgram;
}

/** The best of those at one size. */
const bestAt = (points: readonly Point[], size: number): Point =>
  leastBy(
    points.filter((point) => point.size === size),
    ({ hitRatio }) => -hitRatio,
  );

function advise(program: Program, points: readonly Point[], evidence: Evidence): Candidate {
  const top = leastBy(points, ({ hitRatio }) => -hitRatio).hitRatio;
  const enough = points.filter(({ hitRatio }) => hitRatio >= top - NEARLY);
  const { curve, at, size, hitRatio } = bestAt(points, leastBy(enough, (point) => point.size).size);
  const smaller = points.filter((point) => point.size < size);
  const below = smaller.length > 0 && bestAt(smaller, leastBy(smaller, (point) => -point.size).size);
  const largest = leastBy(points, (point) => -point.size).size;
  const asides = [
    ...(below
      ? [`with ${limitOf(program, below.size)} it hits ${formatPercent(below.hitRatio)} at best`]
      : []),
    ...(largest > size ? [`no size up to ${limitOf(program, largest)} adds more than a point`] : []),
  ];
  const { panel } = curve;
  const sentence =
    `With ${configurationOf(program, { ...curve, size, peakBytes: curve.extra('peakBytes', at) })}, ${program} would hit ${panel.isEstimate ? 'an estimated ' : ''}` +
    `${formatPercent(hitRatio)} of the ${requestsWord(panel.trace, evidence)}${where(panel, evidence)}` +
    (asides.length > 0 ? `; ${asides.join(', and ')}` : '');
  return { weight: 0, cells: [curve.cell(at)], sentence };
}
