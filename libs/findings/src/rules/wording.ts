import { quote } from '@cachesweep/base';
import {
  formatCount,
  formatCountOf,
  formatList,
  formatPercent,
  formatSize,
  programOf,
  type CellName,
  type CountedRow,
} from '@cachesweep/model';
import type { Panel } from '../curve';
import { formatSettings, type Conditions } from '../settings';
import type { Evidence } from './rule';
import { limitOf } from './server-settings';

type Sized = Pick<CellName, 'size' | 'unit' | 'machine'> & Partial<Pick<CellName, 'trace' | 'policy'>>;

/** ` on "web"`, if the sweep has other traces. */
export const onTrace = (trace: string, { traces }: Evidence): string =>
  traces.size > 1 ? ` on ${quote(trace)}` : '';

/** ` with ttl=10m`, for the settings that have other values in the sweep. */
export function withSettings(cell: Conditions, { swept }: Pick<Evidence, 'swept'>): string {
  const settings = formatSettings(cell, swept);
  return settings && ` with ${settings}`;
}

export function where(cell: Pick<CellName, 'trace'> & Conditions, evidence: Evidence): string {
  return onTrace(cell.trace, evidence) + withSettings(cell, evidence);
}

/** `50 objects`, `250 frames`, `64 MiB`, or where all objects have one size `104 KiB (26 pages)`. */
export function sizeText(cell: Sized, evidence: Evidence): string {
  const { size, unit, machine } = cell;
  if (unit === 'objects') return formatCountOf(size, machine ? 'frame' : 'object');
  const each = objectOf(cell, evidence);
  return (
    formatSize({ size, unit }) + (each ? ` (${formatCountOf(Math.floor(size / each.size), each.noun)})` : '')
  );
}

/** `49 to 50 objects`. */
export function spanText(from: number, to: Sized, evidence: Evidence): string {
  const each = to.unit === 'bytes' && objectOf(to, evidence);
  const end = sizeText(to, evidence);
  const both = each ? end.replace('(', `(${formatCount(Math.floor(from / each.size))} to `) : end;
  return `${formatSize({ size: from, unit: to.unit })} to ${both}`;
}

/** Where every object takes the same room. In a server, or with an overhead, that is more than its size. */
function objectOf(
  { trace = '', policy = '' }: Sized,
  { traces, run }: Evidence,
): { size: number; noun: string } | undefined {
  const { objectSize, pageSize } = traces.get(trace) ?? {};
  if (!objectSize || run.spec.overhead || programOf(policy, run)) return undefined;
  return { size: objectSize, noun: pageSize ? 'page' : 'object' };
}

/** `lru at 64 MiB on "web" with ttl=10m`, or `allkeys-lru at maxmemory 64mb`. */
export function rowText(row: CountedRow, evidence: Evidence): string {
  const program = programOf(row.policy, evidence.run);
  const size = program ? limitOf(program, row.size) : sizeText(row, evidence);
  const room = row.targetReached === false ? 'with room for everything' : `at ${size}`;
  return `${row.policy} ${room}${where(row, evidence)}`;
}

/** A hit ratio, with its interval if it is an estimate. */
export function hitRatioText({ hitRatio, estimate }: Pick<CountedRow, 'hitRatio' | 'estimate'>): string {
  if (estimate === undefined) return formatPercent(hitRatio);
  const [low, high] = [estimate.missRatioHigh, estimate.missRatioLow].map((ratio) =>
    formatPercent(1 - ratio),
  );
  return `an estimated ${formatPercent(hitRatio)} (${low} to ${high})`;
}

/** In look-aside only reads are requests, and their users call them that. */
export const requestsWord = (trace: string, { traces }: Evidence): string =>
  traces.get(trace)?.mode ? 'reads' : 'requests';

/** `, opt aside`, for the yardsticks that did not compete. */
export function asideOf(yardsticks: Iterable<string>): string {
  const names = [...new Set(yardsticks)].filter((name) => name !== 'unopt');
  return names.length > 1
    ? `, leaving aside ${formatList(names)}`
    : names.map((name) => `, ${name} aside`).join('');
}

export const aside = (panels: readonly Panel[]): string =>
  asideOf(
    panels.flatMap(({ curves }) =>
      [...curves.values()].flatMap((curve) => (curve.isYardstick ? curve.policy : [])),
    ),
  );

/** `lru misses`, or `lru and fifo miss`. */
export function whoDoes(policies: readonly string[], one: string, many: string): string {
  return `${formatList(policies)} ${policies.length === 1 ? one : many}`;
}
