import { InputError, messageOf, withoutUndefined } from '@cachesweep/base';
import { NO_PLUGINS, processesOf, type Input, type Plugins, type SeededEntry } from '@cachesweep/engine';
import { nameOf, traceNames, type Sweep, type TraceEntry } from '@cachesweep/model';
import {
  USUAL_REFILL_WITHIN,
  wholeOf,
  type OriginalSource,
  type TraceInfo,
  type TraceSource,
} from '@cachesweep/traces';
import { checkTrace, packedTooEarly, warningsOf } from './check-trace';
import { sampleWarnings } from './sample-warnings';
import { inputOf, readOptionsOf } from './settings';
import { suitedTo } from './usual';

export type ReadyTrace = Input & {
  readonly name: string;
  /** The trace as it was read, where another that was made from it is replayed. */
  readonly source?: TraceInfo;
  readonly processNames?: readonly string[];
  /** About this trace under the sweep's settings. */
  readonly warnings?: readonly string[];
  readonly error?: undefined;
};

export interface FailedTrace {
  readonly name: string;
  readonly error: string;
}

export type PreparedTrace = ReadyTrace | FailedTrace;

/** A sweep with what it left open settled, and its traces. */
export interface Prepared {
  readonly sweep: Sweep;
  readonly traces: readonly PreparedTrace[];
}

/** Where packed traces come from. */
export interface Packer {
  pack(source: TraceSource, name: string): Promise<TraceInfo>;
  find(id: string): TraceInfo | undefined;
}

/**
 * Packs or finds every trace of a sweep. One that cannot be read, or does not suit the settings, gets an error and
 * the others go on; if none is left, the first error is thrown.
 */
export async function prepare(
  given: Sweep,
  packer: Packer,
  plugins: Plugins = NO_PLUGINS,
): Promise<Prepared> {
  const names = traceNames(given.traces);
  const obtaining = names.map((name, at) => obtainTrace(given, at, name, packer));
  const obtained = (await Promise.allSettled(obtaining)).flatMap((one) =>
    one.status === 'fulfilled' ? (one.value.trace ?? []) : [],
  );
  const sweep = suitedTo(given, obtained, plugins);
  const outcomes = await Promise.allSettled(
    obtaining.map(async (trace) => checked(sweep, await trace, plugins)),
  );
  if (outcomes.every((outcome) => outcome.status === 'rejected')) throw outcomes[0].reason;
  const traces = outcomes.map((outcome, at) =>
    outcome.status === 'fulfilled' ? outcome.value : { name: names[at], error: messageOf(outcome.reason) },
  );
  return { sweep, traces };
}

/** Packs or finds what a sweep replays for one of its traces. */
export async function obtainTrace(
  sweep: Sweep,
  at: number,
  name: string,
  packer: Packer,
): Promise<ReadyTrace> {
  const entry = sweep.traces[at];
  const obtainOne = (seeded: SeededEntry): Promise<TraceInfo> =>
    obtain(seeded, sweep.sample, packer, `traces[${at}]`);
  if (sweep.machine) {
    const processes = await Promise.all(
      processesOf(entry, sweep).map((copies) => Promise.all(copies.map(obtainOne))),
    );
    return withoutUndefined({ name, processes, processNames: entry.processes?.map(nameOf) });
  }
  const source = await obtainOne({ entry, seed: sweep.seed });
  const { refillWithin = USUAL_REFILL_WITHIN, sample } = sweep;
  const isUnsampled = sample !== undefined && !source.sample;
  let trace = isUnsampled ? await packer.pack({ from: source.id, sample }, name) : source;
  if (isLookAside(sweep, source)) {
    if (source.isFromFirstRelease) throw packedTooEarly(name, 'mode');
    // A sample's lines take as long as all of the trace's do.
    const rate = sweep.rate && sweep.rate * (trace.length / wholeOf(trace).length);
    const lookAside = withoutUndefined({ refillWithin: refillWithin === 'none' ? null : refillWithin, rate });
    trace = await packer.pack({ from: trace.id, lookAside }, name);
  }
  return trace === source ? { name, trace } : { name, source, trace };
}

/** Throws if the sweep's settings do not suit the trace, and otherwise adds what users should hear. */
export function checked(sweep: Sweep, ready: ReadyTrace, plugins: Plugins): ReadyTrace {
  const { name, source, trace } = ready;
  try {
    checkTrace(sweep, name, inputOf(ready), plugins);
  } catch (error) {
    const isByDefault = sweep.mode === undefined && trace?.lookAside;
    if (!(isByDefault && error instanceof InputError && error.field === 'mode')) throw error;
    throw new InputError(
      `${name} runs as look-aside, unless you give --mode read-through. That ${error.message}`,
      'mode',
    );
  }
  const warnings = trace
    ? [
        ...warningsOf(sweep, source ?? trace, wholeOf(trace), plugins),
        ...sampleWarnings(sweep, trace, plugins),
      ]
    : [];
  return warnings.length > 0 ? { ...ready, warnings } : ready;
}

/** `ways` and `preload` are older than look-aside, and what ran with them still runs. */
function isLookAside({ mode, ways, preload = [] }: Sweep, { isLookAsideLog }: TraceInfo): boolean {
  return mode === undefined
    ? isLookAsideLog === true && !ways && preload.length === 0
    : mode === 'look-aside';
}

async function obtain(
  { entry, seed }: SeededEntry,
  sample: number | undefined,
  packer: Packer,
  field: string,
): Promise<TraceInfo> {
  if (entry.id === undefined)
    return packer.pack(withoutUndefined({ ...sourceOf(entry, seed), sample }), nameOf(entry));
  const info = packer.find(entry.id);
  if (info) return info;
  throw new InputError(
    `There is no trace with the id ${entry.id}. Upload it, and give the id that comes back.`,
    `${field}.id`,
  );
}

/** For an entry with a `path`, a `url`, a `workload` or `refs`. */
export function sourceOf(entry: TraceEntry, seed: number): OriginalSource {
  if (entry.workload !== undefined) return { workload: entry.workload, seed };
  if (entry.refs !== undefined) return { refs: entry.refs };
  if (entry.url !== undefined) return { urls: [entry.url].flat(), options: readOptionsOf(entry) };
  return { paths: [entry.path!].flat(), options: readOptionsOf(entry) };
}
