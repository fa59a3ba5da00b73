import type { Unit } from '@cachesweep/policies';
import { expires, type CacheInput, type Setup } from './task';

type Series = Pick<Setup, 'settings'> & CacheInput;

/** At most: a preloaded key may be in the trace. */
export const keyCountOf = ({ trace, settings }: Series): number =>
  trace.keyCount + (settings.preload?.length ?? 0);

/** A size at which a fully associative cache never evicts. */
export function sizeForEverything(series: Series, unit: Unit): number {
  if (unit === 'objects') return keyCountOf(series);
  const { smallestWeight = 1 } = series.trace;
  const { preload = [], overhead = 0 } = series.settings;
  return mostBytesHeld(series) + preload.length * smallestWeight + keyCountOf(series) * overhead;
}

/** What the trace's objects can weigh together. A size of 0 weighs 1. */
function mostBytesHeld({ trace, settings }: Series): number {
  const { distinctBytes = 0, bytes = 0, largestBytes = bytes, requests, deletes, keyCount } = trace;
  // A key can then enter with another size than that of its first request.
  if (expires(settings) || settings.mode || settings.admit || settings.front) return largestBytes + keyCount;
  return deletes === 0 ? distinctBytes : bytes + requests;
}
