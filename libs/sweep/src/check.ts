// All that can be checked of a spec without reading a trace.
import { inField, InputError } from '@cachesweep/base';
import { checkEligible, checkSampling, NO_PLUGINS, type Plugins } from '@cachesweep/engine';
import {
  countSizes,
  countVariants,
  frontTiersOf,
  markRepeats,
  parseSpec,
  resolveSettings,
  variantAt,
  type Sweep,
  type TaskSettings,
  type TraceEntry,
} from '@cachesweep/model';
import { checkReadOptions, expandWorkloads } from '@cachesweep/traces';
import { checkMachines } from './check-machine';
import { readOptionsOf, setupOf } from './settings';

/** Large enough that no share of it comes to nothing. */
const ANY_TRACE = { requests: 1e12, distinctKeys: 1e9, distinctBytes: 1e12 };

const MOST_TRACES = 100_000;
/** Among more than these, repeats are found once, and not by everyone who reads the sweep. */
const FEW_SIZES = 10_000;

/** A workload with lists of values becomes several. */
export function checkSpec(json: unknown, plugins: Plugins = NO_PLUGINS): Sweep {
  const parsed = parseSpec(json, plugins);
  checkSense(parsed);
  checkEngines(parsed, plugins);
  checkSampling(parsed, plugins);
  const traces = expandEntries(parsed.traces, 'traces', { entries: 0 });
  const sizes = countSizes(parsed.sizes) > FEW_SIZES ? markRepeats(parsed.sizes) : parsed.sizes;
  return checkMachines({ ...parsed, traces, sizes }, plugins.registry);
}

/** It counts as it goes, since a short list of workloads can stand for millions. */
function expandEntries(
  entries: readonly TraceEntry[],
  field: string,
  made: { entries: number },
): TraceEntry[] {
  return entries.flatMap((entry, at) => {
    const expanded = expandEntry(entry, `${field}[${at}]`, made);
    if ((made.entries += expanded.length) <= MOST_TRACES) return expanded;
    throw new InputError(`A sweep can have at most ${MOST_TRACES} traces. Split it.`, 'traces');
  });
}

function expandEntry(entry: TraceEntry, field: string, made: { entries: number }): TraceEntry[] {
  const { name, path, url, workload, processes } = entry;
  if (path !== undefined || url !== undefined) inField(field, () => checkReadOptions(readOptionsOf(entry)));
  if (processes !== undefined)
    return [{ ...entry, processes: expandEntries(processes, `${field}.processes`, made) }];
  if (workload === undefined) return [entry];
  const workloads = inField(`${field}.workload`, () => expandWorkloads(workload));
  if (workloads.length === 1) return [entry];
  return workloads.map((one) => ({ workload: one, ...(name !== undefined && { name: `${name} (${one})` }) }));
}

/** Settings that would do nothing, or nothing that was meant. */
function checkSense(sweep: Sweep): void {
  const { mode, refillWithin, overhead, prices, front, preload, sizes, precision, trials, unspecified } =
    sweep;
  const tiers = frontTiersOf(sweep);
  const hasObjects = !unspecified?.includes('sizes') && sizes.some(({ unit }) => unit === 'objects');
  if (refillWithin !== undefined && (mode === 'read-through' || sweep.machine))
    throw new InputError(
      'refillWithin tells refills from other writes in look-aside, and this is read-through.',
      'refillWithin',
    );
  if (overhead && hasObjects && !tiers.some(({ size }) => size.unit === 'bytes'))
    throw new InputError('overhead adds bytes to each object, so give sizes in bytes.', 'overhead');
  if (prices?.gbMonth && hasObjects)
    throw new InputError('gbMonth is the price of a gigabyte, so give sizes in bytes.', 'prices');
  if (tiers.some(({ size, gbMonth }) => size.unit === 'objects' && (gbMonth ?? prices?.gbMonth)))
    throw new InputError("gbMonth is the price of a gigabyte, so give each tier's size in bytes.", 'front');
  if (!prices && tiers.some(({ gbMonth }) => gbMonth !== undefined))
    throw new InputError("A tier's gbMonth is part of the monthly cost, so give prices too.", 'prices');
  if (preload?.length && (front || sweep.admit?.some(({ value }) => value)))
    throw new InputError(
      `preload cannot be used with ${front ? 'front' : 'admit'}, which would decide what is loaded. Use warmup.`,
      'preload',
    );
  if (preload?.length && mode === 'look-aside')
    throw new InputError(
      'preload cannot be used in look-aside, where only a write gives a key its size. Use warmup.',
      'preload',
    );
  if (precision !== undefined && trials < 2)
    throw new InputError(
      'With precision, trials is the most that may run, so it must be 2 or more.',
      'trials',
    );
}

/** One variant for each set of settings that are not at their defaults. */
export function unlikeVariants(sweep: Sweep, settingsAt: (variant: number) => TaskSettings): TaskSettings[] {
  const byNames = new Map<string, TaskSettings>();
  for (let variant = 0; variant < countVariants(sweep); variant++) {
    const settings = settingsAt(variant);
    const { ttl, admit, front = [] } = settings;
    const rules = front.map((tier) => [tier.policy.name, tier.unit, tier.admit?.name]);
    byNames.set(JSON.stringify([Object.keys(settings), ttl === 'trace', admit?.name, rules]), settings);
  }
  return [...byNames.values()];
}

/** One policy of each name: engines do not tell parameters apart. */
export const unlikePolicies = ({ policies }: Sweep): Sweep['policies'] => [
  ...new Map(policies.map((policy) => [policy.name, policy])).values(),
];

function checkEngines(sweep: Sweep, { hashes }: Plugins): void {
  const kind = { isMachine: sweep.machine !== undefined, isSearch: sweep.target !== undefined };
  for (const settings of unlikeVariants(sweep, (at) =>
    resolveSettings(sweep, variantAt(sweep, at), ANY_TRACE),
  ))
    for (const policy of unlikePolicies(sweep)) checkEligible(setupOf(sweep, policy, settings, hashes), kind);
}
