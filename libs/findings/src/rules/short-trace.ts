import { entryOf, parseDecimal, parseDuration } from '@cachesweep/base';
import {
  formatBytes,
  formatCount,
  formatDuration,
  formatPercent,
  type CountedRow,
  type Finding,
  type Row,
  type RunInfo,
  type TraceSummary,
  type Unit,
} from '@cachesweep/model';
import { fewOf, type Candidate, type Evidence, type Rule } from './rule';
import { onTrace, requestsWord, sizeText } from './wording';

/** A log must cover this many TTLs to show what expiry costs. */
const LEAST_TTLS = 2;
/** From this share of the misses, and of the requests, the empty start colours the answer. */
const MUCH_COLD = { ofMisses: 1 / 3, ofRequests: 0.02 };

/** After a day, most new keys are new to a running server too. */
const LONG_ENOUGH = 86_400;

const MADE_UP = ['workload', 'refs'];

interface Filling {
  /** The largest size at which some cache was full. */
  filledUpTo: number;
  readonly unfilled: number[];
}

type Unfilled = Pick<CountedRow, 'trace' | 'unit' | 'size'>;

/** A recorded log that is too short to stand for a server that has run for long. */
export class ShortTrace implements Rule {
  private readonly fillings = new Map<string, Partial<Record<Unit, Filling>>>();

  /** The recorded logs that cover some time. A rate takes the place of a log's own times. */
  private readonly traces = new Map<string, TraceSummary & { seconds: number }>();
  private readonly rate?: number;

  constructor({ spec }: RunInfo, traces: Evidence['traces']) {
    this.rate = spec.rate === undefined ? undefined : parseDecimal(String(spec.rate).replace(/\/s$/, ''));
    for (const [name, trace] of spec.machine ? [] : traces) {
      const seconds = this.rate ? (trace.requests ?? 0) / this.rate : trace.seconds;
      if (seconds && !MADE_UP.includes(trace.format!)) this.traces.set(name, { ...trace, seconds });
    }
  }

  see(row: Row): void {
    if (row.error !== undefined || row.target !== undefined || row.policy === 'bound') return;
    const { seconds, distinctBytes = Infinity, distinctKeys = Infinity } = this.traces.get(row.trace) ?? {};
    if (!seconds) return;
    const byUnit = entryOf(this.fillings, row.trace, (): Partial<Record<Unit, Filling>> => ({}));
    const filling = (byUnit[row.unit] ??= { filledUpTo: 0, unfilled: [] });
    // A server that passes its size, or fails writes, is full although it may evict nothing.
    if (row.evictions > 0 || row.refusedWrites || (row.peakBytes ?? 0) > row.size) {
      filling.filledUpTo = Math.max(filling.filledUpTo, row.size);
      return;
    }
    // In a smaller cache, or with one TTL for all, admission or expiry may be what keeps it from filling.
    const holdsAll = row.size >= (row.unit === 'bytes' ? distinctBytes : distinctKeys);
    const expiresAlike = row.expiredMisses && (row.idle !== undefined || (row.ttl ?? 'trace') !== 'trace');
    if (holdsAll && !expiresAlike) filling.unfilled.push(row.size);
  }

  /** The smallest size from which no cache of the sweep was ever full. */
  private smallestUnfilled(trace: string): Unfilled | undefined {
    const sizes = Object.entries(this.fillings.get(trace) ?? {}).map(([unit, { filledUpTo, unfilled }]) => ({
      trace,
      unit: unit as Unit,
      size: unfilled.reduce((least, size) => (size > filledUpTo ? Math.min(least, size) : least), Infinity),
    }));
    return sizes.find(({ size }) => size < Infinity);
  }

  find(evidence: Evidence): Finding[] {
    const byTrace = new Map(evidence.leaders.toReversed().map((row) => [row.trace, row]));
    const candidates = [...byTrace.values()].reverse().flatMap((row): Candidate[] => {
      const trace = this.traces.get(row.trace);
      if (trace === undefined) return [];
      const faults = [
        ...unfilledText(this.smallestUnfilled(row.trace), trace, evidence),
        ...ttlText(trace, evidence),
        ...(trace.seconds < LONG_ENOUGH ? coldText(row, evidence) : []),
      ];
      const pace = this.rate ? ` at ${formatCount(this.rate)} requests a second` : '';
      const sentence = `The log${onTrace(trace.name, evidence).replace(' on', '')} covers ${formatDuration(trace.seconds)}${pace}. ${faults.join('. ')}`;
      return faults.length > 0 ? [{ weight: faults.length, cells: [{ trace: trace.name }], sentence }] : [];
    });
    return fewOf('short-trace', candidates, 1);
  }
}

function unfilledText(
  row: Unfilled | undefined,
  { distinctBytes }: TraceSummary,
  evidence: Evidence,
): string[] {
  if (row === undefined) return [];
  const held =
    row.unit === 'bytes' && distinctBytes ? ` (its objects come to ${formatBytes(distinctBytes)})` : '';
  return [
    `It never fills a cache of ${sizeText(row, evidence)}${held}, so it cannot show what that size or a larger one is worth`,
  ];
}

function ttlText({ name, seconds = 0, longestTtl = 0, mode }: TraceSummary, { leaders }: Evidence): string[] {
  const secondsOf = (typed: string | number | undefined): number =>
    typed === 'trace' ? longestTtl : /^[\d.]/.test(String(typed)) ? parseDuration(String(typed)) : 0;
  const ttls = leaders
    .filter(({ trace }) => trace === name)
    .flatMap(({ ttl = mode && 'trace', idle, parameters }) => [ttl, idle, parameters?.valid].map(secondsOf));
  const longest = ttls.reduce((most, ttl) => Math.max(most, ttl), 0);
  if (seconds >= LEAST_TTLS * longest) return [];
  return [`That is too short to show all that expiry costs, since TTLs go up to ${formatDuration(longest)}`];
}

function coldText({ trace, coldMisses, misses, requests }: CountedRow, evidence: Evidence): string[] {
  if (coldMisses < MUCH_COLD.ofMisses * misses || coldMisses < MUCH_COLD.ofRequests * requests) return [];
  const advice = evidence.run.spec.warmup
    ? 'record for longer'
    : 'record for longer, and leave the start out with --warmup';
  return [
    `The cache starts empty, and ${formatPercent(coldMisses / requests)} of the ${requestsWord(trace, evidence)} are of keys that ` +
      `it has not seen, some of which a running server would hold${evidence.run.spec.prices ? ', so costs come out too high' : ''}: ${advice}`,
  ];
}
