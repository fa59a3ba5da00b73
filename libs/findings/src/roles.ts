// What an entry of a spec's `policies` stands for. A plug-in that has taken a built-in name is an ordinary policy.
import { entryOf } from '@cachesweep/base';
import { builtInPolicies } from '@cachesweep/policies';
import { programOf, type CountedRow, type Program, type RunInfo } from '@cachesweep/model';

type Run = Pick<RunInfo, 'plugins'>;

export const nameOf = (policy: string): string => policy.split(':', 1)[0];

const isPlugin = (policy: string, { plugins = {} }: Run): boolean => Object.hasOwn(plugins, nameOf(policy));

const YARDSTICKS = new Set([
  'bound',
  ...builtInPolicies.flatMap(({ name, foresees }) => (foresees ? name : [])),
]);

/** `opt`, `bound` and their like read the future. They mark the limits, and nobody can choose them. */
export const isYardstick = (policy: string, run: Run = {}): boolean =>
  YARDSTICKS.has(nameOf(policy)) && !isPlugin(policy, run);

/** Memcached refuses only items that are too large for any size, so its refusals do not count against one. */
export const runsOutOfMemory = ({ policy, refusedWrites }: CountedRow): boolean =>
  Boolean(refusedWrites) && programOf(policy) === 'Redis';

/** A server is well over its size from this multiple of it. */
const OVERSHOOT = 1.1;

/** nginx trims its cache late, and Memcached gives every slab class a first page. */
export const overshoots = (
  program: Program | undefined,
  { size, peakBytes = 0 }: Pick<CountedRow, 'size' | 'peakBytes'>,
): boolean => program !== undefined && program !== 'Redis' && peakBytes > OVERSHOOT * size;

/** A row's monthly cost, with the room that a server takes beyond its size. It must have a cost. */
export function fullCostOf(row: CountedRow, run: RunInfo): number {
  const beyond = overshoots(programOf(row.policy, run), row) ? row.peakBytes! - row.size : 0;
  return row.monthlyCost! + ((run.spec.prices?.gbMonth ?? 0) * beyond) / 1e9;
}

/** nginx passed its size, and the log ended before it first trimmed its cache. The row says nothing of that size. */
export const isNeverTrimmed = (row: CountedRow): boolean =>
  row.evictions === 0 && programOf(row.policy) === 'nginx' && overshoots('nginx', row);

/** A machine that killed a process, or a server that failed writes or never kept its size, did other work than its rivals. */
export const isComparable = (row: CountedRow): boolean =>
  !row.killed && !runsOutOfMemory(row) && !isNeverTrimmed(row);

export const isChoosable = (row: CountedRow, run: Run = {}): boolean =>
  !isYardstick(row.policy, run) && isComparable(row);

/**
 * Of policies at one size, the most that can be ranked together. A server's size also holds its overhead, and it may
 * pass it, so a server competes only with itself.
 */
export function fairRivals<Rival>(
  rivals: readonly Rival[],
  serverOf: (rival: Rival) => Program | undefined,
): readonly Rival[] {
  if (!rivals.some(serverOf)) return rivals;
  const byProgram = new Map<Program | undefined, Rival[]>();
  for (const rival of rivals) entryOf(byProgram, serverOf(rival), () => []).push(rival);
  return [...byProgram.values()].reduce((most, group) => (group.length > most.length ? group : most));
}
