// What to run on a server's log when a spec does not say.
import { SERVERS, type Program } from '@cachesweep/servers';
import type { TraceInfo } from '@cachesweep/traces';
import type { Engine } from '../engine';

const KIB = 2 ** 10;
export const MIB = 2 ** 20;
const MOST_SIZES = 8;

const namesOf = (program: Program): string[] =>
  SERVERS.filter((server) => server.program === program).map(({ name }) => name);

/** Sizes that people set, up to the first that is `enough`. A short range gets steps between its doublings. */
function sizesBetween(smallest: number, enough: number): string[] {
  const doublings = [smallest];
  while (doublings.at(-1)! < enough) doublings.push(2 * doublings.at(-1)!);
  const finer = doublings.flatMap((size, at) => (at === 0 ? [size] : [0.75 * size, size]));
  const sizes = finer.length <= MOST_SIZES ? finer : doublings.slice(-MOST_SIZES);
  return sizes.map((size) => (size % MIB === 0 ? `${size / MIB}MiB` : `${size / KIB}KiB`));
}

/** About what Redis or Memcached needs for every key: a share for rounding, and some bytes for each. */
const memoryForAll = ({ largestBytes = 0, keyCount }: TraceInfo): number =>
  MIB + 1.125 * largestBytes + 90 * keyCount;

/** A table or JSON counts as one if it is read by its method or status. */
const isWebLog = ({ format, where = [] }: TraceInfo): boolean =>
  ['access-log', 'w3c', 'squid'].includes(format) ||
  where.some((condition) => /(method=GET|status=200)/i.test(condition));

/** The server whose log a trace is. */
function serverBehind(trace: TraceInfo): Program | undefined {
  if (trace.bytes === undefined || !trace.hasTimes) return undefined;
  if (trace.server) return 'redis';
  if (trace.loggedBy === 'memcached') return 'memcached';
  return isWebLog(trace) ? 'nginx' : undefined;
}

/** The sizes reach as far as the largest log needs, so that the order of the logs decides nothing. */
export const usualFor: Engine['usualFor'] = (traces) => {
  const [program, ...others] = new Set(traces.map(serverBehind));
  if (program === undefined || others.length > 0) return undefined;
  const most = (bytesOf: (trace: TraceInfo) => number): number =>
    traces.reduce((bytes, trace) => Math.max(bytes, bytesOf(trace)), 0);
  const policies = namesOf(program);
  if (program === 'nginx')
    return {
      policies,
      sizes: sizesBetween(
        4 * KIB,
        most((trace) => trace.distinctBytes! / 2),
      ),
      alone: false,
    };
  // Below about 16 MiB, the first pages of Memcached's classes are more than its limit.
  if (program === 'memcached')
    return { policies, sizes: sizesBetween(16 * MIB, most(memoryForAll)), alone: true };
  // With no key that has a TTL, the volatile policies can evict nothing.
  const hasTtls = traces.some(({ longestTtl }) => longestTtl);
  return {
    policies: policies.filter((name) => hasTtls || name.startsWith('allkeys')),
    sizes: sizesBetween(2 * MIB, most(memoryForAll)),
    alone: true,
  };
};
