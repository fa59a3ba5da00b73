// Every number of a row, once. Rows, CSV, tables, charts and the API's schema come from here.
import type { Sums } from './counts';
import type { Spec } from './spec/types';

export type MeasureUnit = 'count' | 'ratio' | 'bytes' | 'nanoseconds' | 'money';

/** What decides, before any row is there, which measures a result can have. */
export interface Circumstances {
  readonly spec: Spec;
  /** Of any of the traces. */
  readonly hasBytes: boolean;
  readonly hasWrites: boolean;
  readonly isLookAside: boolean;
  /** Whether a policy of the sweep models a real server. */
  readonly hasServer: boolean;
}

/** What a measure is derived from. */
export interface Totals {
  /** Over all trials. NaN for a sum that the cell lacks, so that whatever is derived from it is left out too. */
  sum(name: string): number;
  readonly trials: number;
  /** The time that all requests spent in caches, hit or not. */
  readonly lookUpNs: number;
  readonly missTimeNs: number;
  readonly prices?: Spec['prices'];
  /** What the tiers' memory costs in a month. */
  readonly memoryCost: number;
}

export interface Measure {
  /** For a table's heading or a chart's axis. */
  readonly label: string;
  readonly unit: MeasureUnit;
  readonly help: string;
  /** Without it, every row has the measure. */
  applies?(circumstances: Circumstances): unknown;
  /** Without it, the measure is the mean over trials of the sum of its own name. */
  derive?(totals: Totals): number;
}

const SECONDS_PER_DAY = 86_400;

const withBytes = ({ hasBytes }: Circumstances): boolean => hasBytes;
const withWays = ({ spec }: Circumstances): unknown => spec.ways;
const onMachine = ({ spec }: Circumstances): unknown => spec.machine;
const withServer = ({ hasServer }: Circumstances): boolean => hasServer;
const withWriting = (given: Circumstances): unknown =>
  given.hasBytes &&
  (given.spec.admit || given.spec.front || given.spec.countWrites || given.isLookAside || withServer(given));

const hits = ({ sum }: Totals): number => sum('requests') - sum('misses');
const perDay = ({ sum }: Totals, name: string): number =>
  (sum(name) * SECONDS_PER_DAY * 1e6) / sum('microseconds');

function monthlyCost(totals: Totals): number {
  if (totals.prices === undefined) return NaN;
  const { millionMisses, missGb } = totals.prices;
  const cost = (price: number | undefined, name: string): number =>
    price ? 30 * price * perDay(totals, name) : 0;
  return totals.memoryCost + cost(millionMisses, 'misses') / 1e6 + cost(missGb, 'missBytes') / 1e9;
}

const measure = (label: string, unit: MeasureUnit, help: string, more: Partial<Measure> = {}): Measure => ({
  label,
  unit,
  help,
  ...more,
});

/** Every row that was counted has these. */
const ALWAYS = {
  requests: measure('requests', 'count', 'Requests after the warm-up'),
  hits: measure('hits', 'count', 'Requests that found their object', {
    derive: (totals) => hits(totals) / totals.trials,
  }),
  misses: measure('misses', 'count', 'Requests that did not'),
  coldMisses: measure('cold misses', 'count', 'Misses on keys that had not been seen before'),
  evictions: measure('evictions', 'count', 'Objects that left to make room'),
  writeBacks: measure('write-backs', 'count', 'Dirty objects that were evicted or expired'),
  hitRatio: measure('hit ratio', 'ratio', 'Hits as a share of requests', {
    derive: (totals) => hits(totals) / totals.sum('requests') || 0,
  }),
  missRatio: measure('miss ratio', 'ratio', 'Misses as a share of requests', {
    derive: ({ sum }) => sum('misses') / sum('requests') || 0,
  }),
  amatNs: measure(
    'average access time',
    'nanoseconds',
    'The hit time, plus the miss ratio times the miss time',
    {
      derive: ({ sum, lookUpNs, missTimeNs }) =>
        lookUpNs + ((sum('misses') * missTimeNs) / sum('requests') || 0),
    },
  ),
};
const { hitRatio, missRatio, amatNs, ...COUNTS } = ALWAYS;

/** In the order of a row's fields. A new one goes last, so that no column of a CSV moves. */
export const MEASURES = {
  ...COUNTS,
  dirtyAtEnd: measure('dirty at the end', 'count', 'Objects that were still dirty when the trace ended', {
    applies: ({ hasWrites, spec }) => hasWrites || spec.machine,
  }),
  hitRatio,
  missRatio,
  warmHitRatio: measure(
    'hit ratio without cold misses',
    'ratio',
    'Left out where every request is a cold miss',
    {
      derive: (totals) => hits(totals) / (totals.sum('requests') - totals.sum('coldMisses')),
    },
  ),
  bytes: measure('bytes', 'bytes', "The requests' sizes", { applies: withBytes }),
  missBytes: measure('bytes missed', 'bytes', "The misses' sizes", { applies: withBytes }),
  byteMissRatio: measure('byte miss ratio', 'ratio', 'Bytes missed as a share of bytes', {
    applies: withBytes,
    derive: ({ sum }) => sum('missBytes') / sum('bytes'),
  }),
  amatNs,
  capacityMisses: measure(
    'capacity misses',
    'count',
    'Misses of a fully associative cache that are not cold',
    {
      applies: withWays,
      derive: ({ sum, trials }) => (sum('associativeMisses') - sum('coldMisses')) / trials,
    },
  ),
  conflictMisses: measure('conflict misses', 'count', 'Misses beyond those of a fully associative cache', {
    applies: withWays,
    derive: ({ sum, trials }) => (sum('misses') - sum('associativeMisses')) / trials,
  }),
  pageIns: measure('page-ins', 'count', 'Pages read from the device', { applies: onMachine }),
  readOps: measure('read operations', 'count', 'Operations that read pages', { applies: onMachine }),
  writeOps: measure('write operations', 'count', 'Operations that wrote pages', { applies: onMachine }),
  prefetched: measure('prefetched', 'count', 'Pages that were read ahead', { applies: onMachine }),
  prefetchHits: measure('prefetch hits', 'count', 'Those that were then requested', { applies: onMachine }),
  tlbMisses: measure('TLB misses', 'count', 'Requests that the TLB could not translate', {
    applies: onMachine,
  }),
  bytesWritten: measure(
    'bytes written',
    'bytes',
    "The sizes of all entries and overwrites, or a machine's writes to flash",
    {
      applies: (given) => onMachine(given) || withWriting(given),
    },
  ),
  elapsedNs: measure('elapsed time', 'nanoseconds', 'Until the last process ended', { applies: onMachine }),
  utilization: measure('utilization', 'ratio', 'The share of that time in which the CPU served requests', {
    applies: onMachine,
    derive: ({ sum }) => sum('busyNs') / sum('elapsedNs'),
  }),
  thrashingRatio: measure(
    'time thrashing',
    'ratio',
    'The share in which it was overloaded and waited for the device',
    {
      applies: onMachine,
      derive: ({ sum }) => sum('overloadedWaitNs') / sum('elapsedNs'),
    },
  ),
  killed: measure('killed', 'count', 'Processes that were killed', { applies: onMachine }),
  suspensions: measure('suspensions', 'count', 'Times that a process was suspended', { applies: onMachine }),
  meanFrames: measure('frames held', 'count', 'The frames that a process held, averaged over its requests', {
    applies: onMachine,
    derive: ({ sum }) => sum('frameRequests') / sum('requests'),
  }),
  writes: measure('writes', 'count', 'In look-aside: the writes, which are no requests', {
    applies: ({ isLookAside }) => isLookAside,
  }),
  expiredMisses: measure('expired misses', 'count', 'Misses on keys that last left by expiry', {
    applies: (given) => given.spec.ttl || given.spec.idle || given.isLookAside || withServer(given),
  }),
  rejected: measure('rejected', 'count', 'Entries that admission refused', {
    applies: (given) => given.spec.admit || withServer(given),
  }),
  bytesWrittenPerDay: measure(
    'bytes written a day',
    'bytes',
    'Bytes written, at the pace of the counted time',
    {
      applies: withWriting,
      derive: (totals) => perDay(totals, 'bytesWritten'),
    },
  ),
  refusedWrites: measure('refused writes', 'count', 'Writes that a server would answer with an error', {
    applies: withServer,
  }),
  peakBytes: measure('peak size', 'bytes', 'The most that a server held at one time', {
    applies: withServer,
  }),
  monthlyCost: measure('monthly cost', 'money', 'The price of the memory, and of 30 days of misses', {
    applies: ({ spec }) => spec.prices,
    derive: monthlyCost,
  }),
} satisfies Record<string, Measure>;

export type MeasureName = keyof typeof MEASURES;

/** Counts are means where there are several trials. */
export type Measures = Readonly<Record<keyof typeof ALWAYS, number> & Partial<Record<MeasureName, number>>>;

const DECLARED = Object.entries(MEASURES).map(([name, { applies, derive }]) => ({
  name: name as MeasureName,
  applies,
  derive,
}));

/** Adds those that the sums allow to a row, in one order. There may be millions of rows, so nothing is copied. */
export function addMeasures<Row extends object>(
  row: Row,
  sums: Sums,
  context: Omit<Totals, 'sum'>,
): Row & Measures {
  const { trials, lookUpNs, missTimeNs, prices, memoryCost } = context;
  const sum = (name: string): number => Number(sums[name] ?? NaN);
  const totals = { sum, trials, lookUpNs, missTimeNs, prices, memoryCost };
  for (const { name, derive } of DECLARED) {
    const value = derive ? derive(totals) : sum(name) / trials;
    if (Number.isFinite(value)) (row as Record<string, number>)[name] = value;
  }
  return row as Row & Measures;
}

/** The measures that a result's rows can have. */
export const measuresFor = (circumstances: Circumstances): MeasureName[] =>
  DECLARED.flatMap(({ name, applies }) => (!applies || applies(circumstances) ? name : []));
