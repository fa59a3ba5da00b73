import type { Unit } from '@cachesweep/policies';
import type { Measures } from './measures';
import type { VariantLabels } from './settings/variants';
import type { MachineSettings, Spec } from './spec/types';

/** What names a cell. docs/results.md describes every field of a result. */
export interface CellName extends VariantLabels {
  readonly trace: string;
  readonly policy: string;
  readonly size: number;
  readonly unit: Unit;
  readonly share?: string;
  /** On the row that a search for this hit ratio found. */
  readonly target?: number;
  readonly machine?: MachineSettings;
}

export interface TrialStatistics {
  readonly count: number;
  /** This and the next four are of hits. */
  readonly mean: number;
  readonly stdDev: number;
  readonly min: number;
  readonly max: number;
  /** The 95% confidence interval of the mean: [low, high]. */
  readonly ci95: readonly [number, number];
  /** From a number of hits to a number of trials. */
  readonly histogram: Readonly<Record<string, number>>;
}

export interface ProcessRow extends Measures {
  /** From 1. */
  readonly process: number;
  readonly name?: string;
  /** With `every`, on a machine of 2 to 8 processes: the windows in which it made a request. */
  readonly timeline?: readonly WindowRow[];
}

/** The counts of a window, a group or a tier. They are means where there are several trials. */
export interface PartCounts extends Pick<
  Measures,
  'requests' | 'misses' | 'bytes' | 'missBytes' | 'bytesWritten' | 'expiredMisses' | 'rejected'
> {
  /** On a machine: the frames that were held, averaged over the requests. */
  readonly frames?: number;
}

export interface TierRow extends PartCounts, Pick<CellName, 'policy' | 'size' | 'unit' | 'admit'> {}

export interface WindowRow extends PartCounts {
  /** Seconds, or for windows of a number of requests, the requests before it. */
  readonly start: number;
}

export interface GroupRow extends PartCounts {
  readonly name: string;
}

export interface Estimate {
  /** The share of the keys that was simulated. */
  readonly rate: number;
  /** The 95% interval. */
  readonly missRatioLow: number;
  readonly missRatioHigh: number;
}

export interface CountedRow extends CellName, Measures {
  readonly optMisses?: number;
  /** On `opt` where it is no bound: by bytes of differing sizes, or with expiry, admission or a tier in front. */
  readonly heuristic?: true;
  /** With `target`. Where it is false, the row is that of a cache that holds everything. */
  readonly targetReached?: boolean;
  /** With `target`: false if the search saw a larger cache do worse than a smaller. */
  readonly monotone?: boolean;
  readonly trials?: TrialStatistics;
  readonly processes?: readonly ProcessRow[];
  /** The policy's parameters that were given. */
  readonly parameters?: Readonly<Record<string, number | string>>;
  /** With `sample`. */
  readonly estimate?: Estimate;
  /** With `front`: the first tier first, and the swept cache last. */
  readonly tiers?: readonly TierRow[];
  readonly timeline?: readonly WindowRow[];
  readonly groups?: readonly GroupRow[];
  readonly error?: undefined;
}

export interface FailedRow extends Omit<CellName, 'size'> {
  /** Left out where it depends on a trace that could not be read, or on a search. */
  readonly size?: number;
  readonly error: string;
}

export type Row = CountedRow | FailedRow;

/** A trace of the result, and how it was read. One that could not be read has only `name` and `error`. */
export interface TraceSummary {
  readonly name: string;
  readonly error?: string;
  readonly id?: string;
  /** In place of `id`, for a trace of several processes. */
  readonly processIds?: readonly string[];
  readonly format?: string;
  readonly compression?: string;
  readonly columns?: string;
  /** The conditions that lines had to meet. */
  readonly where?: readonly string[];
  readonly units?: string;
  readonly ignoredColumns?: readonly string[];
  readonly pageSize?: number;
  readonly requests?: number;
  readonly writes?: number;
  readonly deletes?: number;
  readonly distinctKeys?: number;
  readonly bytes?: number;
  readonly distinctBytes?: number;
  /** The size of every object, where all have one. */
  readonly objectSize?: number;
  /** The time that it covers, where it has times. */
  readonly seconds?: number;
  /** There where it was replayed as look-aside. `requests` are then its reads, and `writes` leave out the refills. */
  readonly mode?: 'look-aside';
  readonly refills?: number;
  /** Of the reads: those that the log records as misses, where it does; and those of keys that do not exist. */
  readonly recordedMisses?: number;
  readonly absentReads?: number;
  /** In seconds, where any line has a TTL. */
  readonly longestTtl?: number;
  readonly skipped?: Readonly<Record<string, number>>;
  readonly warnings?: readonly string[];
  /** All of that in one line, for people. */
  readonly reading?: string;
}

/** Whatever depends on where and when a sweep ran. */
export interface RunInfo {
  readonly version: string;
  readonly engine: number;
  /** What reproduces the rows. */
  readonly spec: Spec;
  /** The SHA-256 of the file of each plug-in that the rows depend on, by name. The first release left it out. */
  readonly plugins?: Readonly<Record<string, string>>;
  /** Those of them that use no chance, so that one run of each is exact. Left out where there are none. */
  readonly pluginsWithoutChance?: readonly string[];
  readonly startedAt: string;
  readonly elapsedMs?: number;
  readonly threads?: number;
}

/** A result whose rows come one by one: a million of them do not fit in a string. */
export interface ResultStream {
  readonly rows: AsyncIterable<Row> | Iterable<Row>;
  readonly traces: readonly TraceSummary[];
  readonly run: RunInfo;
}
