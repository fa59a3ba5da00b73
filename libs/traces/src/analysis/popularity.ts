import { log, shareOf } from '@cachesweep/base';
import type { Key } from '@cachesweep/policies';
import type { PackedTrace, TraceChunk } from '../types';
import type { Analysis, Popularity } from './analysis';
import { isRequest, type Statistic } from './statistic';

const TOP_KEYS = 10;
const TOP_SHARES = [0.01, 0.1, 0.2];
const RANK_STEP = 1.2;
/** Below this many requests, a key's count says more about chance than about its rank. */
const STEADY_COUNT = 5;
const FEWEST_POINTS = 5;

type Rank = Popularity['ranks'][number];

export class PopularityStatistic implements Statistic {
  private readonly counts: Float64Array;

  constructor(private readonly trace: PackedTrace) {
    this.counts = new Float64Array(trace.info.keyCount);
  }

  add({ length, keys, ops }: TraceChunk): void {
    const { counts } = this;
    for (let at = 0; at < length; at++) if (isRequest(ops?.[at], this.trace.info)) counts[keys[at]]++;
  }

  result(): Pick<Analysis, 'popularity' | 'oneTimeKeys' | 'oneTimeRatio'> {
    const { requests } = this.trace.info;
    // There are few different counts, so this stands in for sorting the keys.
    const keysByCount = new Map<number, number>();
    for (const count of this.counts) if (count > 0) keysByCount.set(count, (keysByCount.get(count) ?? 0) + 1);
    const groups = [...keysByCount].sort(([a], [b]) => b - a);
    const requestedKeys = groups.reduce((sum, [, keys]) => sum + keys, 0);
    const rankAt = (rank: number): Rank => {
      let [left, sum, group] = [rank, 0, 0];
      for (; left > groups[group][1]; left -= groups[group++][1]) sum += groups[group][0] * groups[group][1];
      return { rank, requests: groups[group][0], share: (sum + left * groups[group][0]) / requests };
    };
    const ranks: Rank[] = [];
    for (let rank = 1; rank < requestedKeys; rank = Math.ceil(rank * RANK_STEP)) ranks.push(rankAt(rank));
    ranks.push(rankAt(requestedKeys));
    const topShares = TOP_SHARES.filter((keys) => shareOf(requestedKeys, keys) > 0).map((keys) => ({
      keys,
      requests: rankAt(shareOf(requestedKeys, keys)).share,
    }));
    const oneTimeKeys = keysByCount.get(1) ?? 0;
    const popularity = { ...fitZipf(ranks), ranks, topShares, topKeys: this.topKeys() };
    return { oneTimeKeys, oneTimeRatio: oneTimeKeys / requestedKeys, popularity };
  }

  private topKeys(): Popularity['topKeys'] {
    const { counts } = this;
    let top: Key[] = [];
    for (let key = 0; key < counts.length; key++) {
      if (counts[key] <= (top.length < TOP_KEYS ? 0 : counts[top[TOP_KEYS - 1]])) continue;
      top = [...top, key].sort((a, b) => counts[b] - counts[a]).slice(0, TOP_KEYS);
    }
    return top.map((key) => ({ key: this.trace.keyText(key), requests: counts[key] }));
  }
}

/** Least squares on log-log axes. The ranks are evenly spaced there, so the long tail does not outvote the head. */
function fitZipf(ranks: Rank[]): Pick<Popularity, 'zipfAlpha' | 'zipfFit'> {
  const steady = ranks.filter(({ requests }) => requests >= STEADY_COUNT);
  const points = steady.length >= FEWEST_POINTS ? steady : ranks;
  if (points.length < FEWEST_POINTS) return {};
  if (points[0].requests === points[points.length - 1].requests) return { zipfAlpha: 0, zipfFit: 1 };
  const centred = (values: number[]): number[] => {
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    return values.map((value) => value - mean);
  };
  const dot = (a: number[], b: number[]): number => a.reduce((sum, value, at) => sum + value * b[at], 0);
  const x = centred(points.map(({ rank }) => log(rank)));
  const y = centred(points.map(({ requests }) => log(requests)));
  return { zipfAlpha: -dot(x, y) / dot(x, x), zipfFit: dot(x, y) ** 2 / (dot(x, x) * dot(y, y)) };
}
