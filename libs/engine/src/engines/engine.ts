import type { Random, Seed } from '@cachesweep/base';
import type { Catalogue, Counts, Spec, TaskSetting, TaskSettings, IntervalSoFar } from '@cachesweep/model';
import type { Departure, Requests, ShownState, StandaloneDefinition, Unit } from '@cachesweep/policies';
import type { TraceInfo, TraceStore } from '@cachesweep/traces';
import type { Replay } from '../replay/replay';
import type { SearchRange } from '../search';
import type { CacheInput, Cell, Input, MachineInput, Setup } from '../task';

/** How far a cell has come that runs to a `precision`. */
export type CellInterval = Omit<IntervalSoFar, 'trace' | 'policy'>;

/** Cells in one unit that one engine may run together. The planner asks about a series, the runner about a task. */
export type Job<I extends Input = CacheInput> = Setup &
  I & {
    readonly unit: Unit;
    /** How many sizes there are. A search counts as many. */
    readonly sizeCount: number;
    readonly largestSize: number;
  };

export type MachineJob = Job<MachineInput> & { readonly cells: readonly Cell[] };

/** Which trials of a cell to run. */
export interface Trials {
  /** Trial N draws from stream N of it. Undefined where nothing uses chance. */
  readonly seed: Seed | undefined;
  readonly first: number;
  readonly count: number;
}

/** Runs cells, one after another. It is dropped if it throws. */
export interface CellRunner {
  run(cell: Cell, trials: Trials): Counts;
  close?(): void;
}

export interface Context {
  readonly store: TraceStore;
  readonly catalogue: Catalogue;
  /** Hears of each further share of a pass over the input. */
  onProgress(share: number): void;
  readonly onInterval?: (interval: CellInterval) => void;
}

export interface CacheContext extends Context {
  /** The job's requests, with their clock and lifetimes where it needs those. */
  readonly replay: Replay;
  /** The counts of the same cell and trials under other settings, from whichever engine suits those. */
  countsUnder(settings: TaskSettings, cell: Cell, trials: Trials): Counts;
}

/**
 * A cache that says what became of each line. `observe` makes a runner of one, with timelines, groups, tiers and
 * every count that outcomes tell; `explain` and `convert --misses-of` follow one.
 */
export interface ObservedCache {
  /** Makes it empty, for a trial. */
  reset(size: number): void;
  /** Sets `outcomes[at]` for each line from `from` up to `to`: HIT or MISS, with EXPIRED and REJECTED. */
  serve(requests: Requests, from: number, to: number, outcomes: Uint8Array): void;
  /** Lets time pass with no line: a tier in front has served the latest. */
  advance?(clock: number): void;
  /** The warm-up is over: forget what was counted. */
  startCounting(): void;
  /** What outcomes cannot tell: `evictions` and `writeBacks`, and others such as `bytesWritten`. Whole numbers. */
  sums(): Record<string, number>;
  /** The clock at which a resident dies, or Infinity. A tier in front gives its copy no longer. */
  deadlineOf?(key: number): number;
  /** Its state for `explain`, with at most so many objects of each list. */
  describe?(keyText: (key: number) => string, longestList: number): ShownState;
}

/** Hears of each object that leaves by eviction or expiry. Only `explain` asks for it. */
export type OnLeave = (departure: Pick<Departure, 'key' | 'isExpired' | 'isDirty'>) => void;

interface Declaration<J extends Job<Input>, C extends Context> {
  readonly name: string;
  /** The built-in policies that it runs, or `any` eviction order, plug-ins too. */
  readonly policies: readonly string[] | 'any';
  /** Further entries of a spec's `policies`, which only it runs. */
  readonly standalones?: readonly StandaloneDefinition[];
  /** It never gets a job with any other. `precision`, `prices` and `sample` need nothing of an engine. */
  readonly settings: readonly TaskSetting[];
  /** For users: why it cannot take a setting, where no other engine could stand in. It follows "because". */
  readonly refuses?: Readonly<Partial<Record<TaskSetting | 'target', string>>>;
  /** What else a job must be like. If not, the next engine is asked. */
  suits?(job: J): boolean;
  /** Throws an InputError, before any work, for a job that makes no sense. */
  check?(job: J): void;
  /** About how long one trial of one cell takes. It decides how work is cut, never what it counts. */
  seconds(job: J): number;
  /** Those seconds give all sizes at once. */
  readonly isOnePass?: boolean;
  /** About how many bytes its runner takes. */
  memory(job: J, catalogue: Catalogue): number;
  open(job: J, context: C): CellRunner;
}

/** A way to simulate a cache. */
export interface Engine extends Declaration<Job, CacheContext> {
  /** Whether it can run one size of a job that it suits. */
  suitsSize?(job: Job, size: number): boolean;
  /** Where to look for a target, if not from one object up to all. */
  searchRange?(job: Job): SearchRange;
  /** What to run on these traces when a spec does not say: `alone`, or beside the usual policies. */
  usualFor?(
    traces: readonly TraceInfo[],
  ): (Pick<Spec, 'policies' | 'sizes'> & { alone: boolean }) | undefined;
  /** One cache of a job, made for `largestSize`. It draws from `random`, which is restarted for each trial. */
  openCache?(
    job: Job,
    context: Pick<CacheContext, 'replay' | 'catalogue'>,
    random: Random,
    onLeave?: OnLeave,
  ): ObservedCache;
}

/** A way to simulate a paging machine. */
export type MachineEngine = Declaration<MachineJob, Context>;

/** For `seconds`: what the general loop takes for a request under `fifo`, and to start a trial. */
export const SECONDS_PER_REQUEST = 5e-9;
export const SECONDS_PER_TRIAL = 1e-7;

/** The time of the general loop, for an engine to scale. */
export const usualSeconds = ({ trace, settings, policy }: Job): number =>
  SECONDS_PER_TRIAL + (trace.length + (settings.preload?.length ?? 0)) * SECONDS_PER_REQUEST * policy.effort;
