// Whether a sweep's settings suit a trace.
import { InputError, parseChoice } from '@cachesweep/base';
import { cachesOf, expires, MOST_WINDOWS, type Input, type Plugins, type Setup } from '@cachesweep/engine';
import {
  contendersOf,
  formatBytes,
  formatPercent,
  formatTime,
  programOf,
  type Sweep,
} from '@cachesweep/model';
import { checkUnit } from '@cachesweep/policies';
import { wholeOf, type TraceInfo } from '@cachesweep/traces';
import { unlikePolicies, unlikeVariants } from './check';
import { checkMachinesOnTrace } from './check-machine';
import { appraiseSearch, appraiseSizes } from './jobs';
import { hasTimes, settingsOf, setupOf, targetUnit } from './settings';

/** Sizes that change by more than this share make read-through's counts by bytes doubtful. */
const TOLERATED_CHANGE = 0.1;

/** Refuses settings that do not suit a trace. */
export function checkTrace(sweep: Sweep, name: string, input: Input, plugins: Plugins): void {
  if (input.processes) checkMachinesOnTrace(sweep, name, input.processes, plugins.registry);
  else checkUnits(sweep, name, input.trace, plugins);
  for (const settings of unlikeVariants(sweep, (variant) => settingsOf(sweep, variant, input))) {
    for (const policy of unlikePolicies(sweep)) {
      const setup = setupOf(sweep, policy, settings, plugins.hashes);
      if (input.trace) checkColumns(sweep, setup, name, wholeOf(input.trace), plugins);
      for (const { check } of appraiseSizes(sweep, { ...setup, ...input })) check();
      if (input.trace && sweep.target) appraiseSearch(sweep, { ...setup, ...input }).check();
    }
  }
}

function checkUnits(sweep: Sweep, name: string, trace: TraceInfo, plugins: Plugins): void {
  if (trace.bytes === undefined && sweep.sizes.some((range) => range.unit === 'bytes'))
    throw new InputError(
      `${name} gives no sizes, so a size in bytes means nothing. Give sizes in objects.`,
      'sizes',
    );
  if (sweep.ways !== undefined && trace.keyKind === 'text')
    throw new InputError(`ways finds a key's set from its number, but the keys of ${name} are text.`, 'ways');
  if (sweep.target === undefined) return;
  for (const { label } of sweep.policies)
    checkUnit(parseChoice(label, contendersOf(plugins), 'policy'), targetUnit(sweep, trace));
}

/** For a setting that needs a column which the first release did not keep. */
export const packedTooEarly = (name: string, field: string): InputError =>
  new InputError(
    `${field} needs columns that were not kept when ${name} was uploaded. Upload it again.`,
    field,
  );

function checkColumns(sweep: Sweep, setup: Setup, name: string, trace: TraceInfo, plugins: Plugins): void {
  const { ttl, idle, expiry, by, every, warmup = 0, rate, overhead, front = [] } = setup.settings;
  const { gbMonth, missGb, millionMisses } = sweep.prices ?? {};
  const lacks = (field: string, message: string): InputError =>
    trace.isFromFirstRelease ? packedTooEarly(name, field) : new InputError(message, field);
  const caches = cachesOf(setup);

  const needsSizes =
    (overhead && 'overhead') ||
    ((gbMonth || missGb) && 'prices') ||
    (front.some(({ unit }) => unit === 'bytes') && 'front') ||
    (caches.some(({ admit }) => plugins.admissions.find((rule) => rule.name === admit?.name)?.usesSizes) &&
      'admit');
  if (needsSizes && trace.bytes === undefined)
    throw new InputError(`${needsSizes} goes by bytes here, but ${name} gives no sizes.`, needsSizes);
  if (ttl === 'trace' && !trace.hasTtls)
    throw lacks(
      'ttl',
      `${name} has no TTLs. Name their column (--columns ttl=NAME), or give one, such as --ttl 10m.`,
    );
  if (by && !trace.hasGroups)
    throw lacks('by', `${name} has no groups. Name their column, as in --by host or --columns group=host.`);
  if (expiry && !expires(setup.settings) && !sweep.ttl && !sweep.idle)
    throw new InputError(
      `Nothing expires in ${name}, so expiry does nothing. Give a ttl or an idle time.`,
      'expiry',
    );

  const clockReader = caches.flatMap(({ policy, admit }) => [policy, admit]).find((one) => one?.usesClock);
  const needsTime =
    (ttl && 'ttl') ||
    (idle && 'idle') ||
    (every && 'seconds' in every && 'every') ||
    (typeof warmup !== 'number' && 'warmup') ||
    ((missGb || millionMisses) && 'prices') ||
    (clockReader && 'policies');
  if (needsTime && rate === undefined && !hasTimes(trace)) {
    const subject = needsTime === 'policies' ? clockReader!.label : needsTime;
    throw new InputError(
      `${subject} needs time, and ${name} has none. Give its requests a second with --rate.`,
      'rate',
    );
  }

  const seconds = secondsOf(trace, rate);
  const covers = `${name} covers ${formatTime(1e9 * (seconds ?? 0))}`;
  if (
    typeof warmup === 'number' ? warmup >= trace.requests : seconds !== undefined && warmup.seconds > seconds
  ) {
    const length = typeof warmup === 'number' ? `${name} has ${trace.requests} requests` : covers;
    throw new InputError(`The warmup leaves nothing to count: ${length}.`, 'warmup');
  }
  if ((missGb || millionMisses) && seconds === 0)
    throw new InputError(
      `All of ${name} has one time, so its misses cannot be scaled to a month. Give a --rate.`,
      'prices',
    );
  const windows =
    every &&
    ('seconds' in every
      ? Math.min((seconds ?? 0) / every.seconds, trace.requests)
      : trace.requests / every.requests);
  if (windows && windows > MOST_WINDOWS)
    throw new InputError(
      `That makes about ${Math.ceil(windows)} windows of ${name}, and the most is ${MOST_WINDOWS}. Give every a longer one.`,
      'every',
    );
}

/** The time that a trace covers, where that is known. */
export function secondsOf({ timeSpan, length }: TraceInfo, rate?: number): number | undefined {
  return rate === undefined ? timeSpan && timeSpan[1] - timeSpan[0] : (length - 1) / rate;
}

/** Where a run is possible, but may not be the one that was meant. `source` is the trace as it was read. */
export function warningsOf(sweep: Sweep, source: TraceInfo, trace: TraceInfo, { hashes }: Plugins): string[] {
  const warnings: string[] = [];
  if (sweep.rate !== undefined && hasTimes(source))
    warnings.push('It has times, and rate takes their place.');
  const decimal = sweep.sizes.find(
    ({ unit, isShare, first }) => unit === 'bytes' && !isShare && first % 1e6 === 0 && first % 2 ** 20 > 0,
  );
  if (decimal && sweep.policies.some(({ name }) => programOf(name, { plugins: hashes }) === 'Redis'))
    warnings.push(
      `${formatBytes(decimal.first)} is in powers of 1000. What Redis calls kb, mb and gb is KiB, MiB and GiB here.`,
    );
  if (trace.lookAside) return warnings;
  if (sweep.refillWithin !== undefined)
    warnings.push('It runs as read-through, where refillWithin does nothing.');
  if (trace.longestTtl && sweep.ttl === undefined)
    warnings.push('It has TTLs, and nothing expires in this run. --ttl trace follows them.');
  const { distinctBytes = 0, largestBytes = 0, emptyFirstKeys = 0, distinctKeys } = trace;
  const byBytes =
    sweep.sizes.some(({ unit }) => unit === 'bytes') ||
    (sweep.target && targetUnit(sweep, trace) === 'bytes');
  const advice = 'If this is the log of an application that writes what it missed, use --mode look-aside.';
  if (emptyFirstKeys > TOLERATED_CHANGE * distinctKeys && largestBytes > distinctKeys)
    warnings.push(
      `${formatPercent(emptyFirstKeys / distinctKeys)} of its objects enter with size 0, and a hit keeps that weight. ${advice}`,
    );
  else if (
    largestBytes - distinctBytes >
    TOLERATED_CHANGE * (byBytes || trace.writes ? distinctBytes : Infinity)
  ) {
    const [first, largest] = [distinctBytes, largestBytes].map(formatBytes);
    warnings.push(
      `Its objects weigh ${first} by their first sizes and ${largest} by their largest, and a hit keeps the weight that an object entered with. ${advice}`,
    );
  }
  return warnings;
}
