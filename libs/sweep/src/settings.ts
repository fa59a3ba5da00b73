// What a spec's settings come to for one trace.
import { withoutUndefined } from '@cachesweep/base';
import { pluginNamesOf, tracesOf, type Input, type Setup } from '@cachesweep/engine';
import {
  pageSizeOf,
  pickFields,
  READING_OPTIONS,
  resolveSettings,
  variantAt,
  type Sweep,
  type SweptPolicy,
  type TaskSettings,
  type TraceEntry,
  type TraceFacts,
} from '@cachesweep/model';
import type { Unit } from '@cachesweep/policies';
import { wholeOf, type ReadOptions, type TraceInfo } from '@cachesweep/traces';

export function readOptionsOf(entry: TraceEntry): ReadOptions {
  return withoutUndefined({ ...pickFields(READING_OPTIONS, entry), pageSize: pageSizeOf(entry) });
}

export const hasTimes = (trace: TraceInfo): boolean => trace.hasTimes || trace.timeSpan !== undefined;

/** What shares are shares of. */
export function factsOf(input: Input): TraceFacts {
  if (input.trace) return wholeOf(input.trace);
  const total = (field: 'requests' | 'distinctKeys'): number =>
    tracesOf(input).reduce((sum, info) => sum + info[field], 0);
  return { requests: total('requests'), distinctKeys: total('distinctKeys') };
}

export function settingsOf(sweep: Sweep, variant: number, input: Input): TaskSettings {
  const settings = resolveSettings(sweep, variantAt(sweep, variant), factsOf(input));
  const { trace } = input;
  if (!trace?.lookAside) return settings;
  const followsTtls = sweep.ttl === undefined && wholeOf(trace).longestTtl && hasTimes(trace);
  // Tidying has turned a rate into times.
  return withoutUndefined({
    ...settings,
    mode: 'look-aside',
    rate: undefined,
    ...(followsTtls && { ttl: 'trace' }),
  });
}

/** @param hashes Of all plug-ins that are loaded. */
export function setupOf(
  { seed, hitTimeNs, missTimeNs }: Sweep,
  policy: SweptPolicy,
  settings: TaskSettings,
  hashes: Setup['plugins'],
): Setup {
  const used = pluginNamesOf({ policy, settings }).filter((name) => Object.hasOwn(hashes, name));
  const plugins = Object.fromEntries(used.map((name) => [name, hashes[name]]));
  return { seed, hitTimeNs, missTimeNs, policy, settings, plugins };
}

/** A target is searched for in bytes where the trace has sizes, unless the spec's own sizes are all in objects. */
export function targetUnit({ sizes, ways }: Sweep, { bytes }: Pick<TraceInfo, 'bytes'>): Unit {
  const saysObjects =
    ways !== undefined || (sizes.length > 0 && sizes.every((range) => range.unit === 'objects'));
  return bytes === undefined || saysObjects ? 'objects' : 'bytes';
}

/** Only what is replayed, without a prepared trace's name and notes. */
export const inputOf = (input: Input): Input =>
  input.trace ? { trace: input.trace } : { processes: input.processes };
