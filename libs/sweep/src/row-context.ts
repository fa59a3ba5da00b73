// What a row needs beside its counts.
import { expires, processNamesOf, type Cell, type Setup } from '@cachesweep/engine';
import { parseSettings, readTime } from '@cachesweep/mmu';
import {
  programOf,
  type Counts,
  type Estimate,
  type Exact,
  type Outcome,
  type RowContext,
  type Sweep,
  type Variant,
} from '@cachesweep/model';
import { wholeOf } from '@cachesweep/traces';
import type { ReadyTrace } from './prepare';
import { objectSizeOf } from './summaries';

/** Whether no policy can miss less than `opt` does in this cell. */
function isOptimal({ settings }: Setup, { trace }: ReadyTrace, { unit }: Cell): boolean {
  if (expires(settings) || settings.admit || settings.front) return false;
  return unit === 'objects' || objectSizeOf(wholeOf(trace!)) !== undefined;
}

/** For the cells of one series. `opt` is what that policy came to in the same cell. */
export function rowContexts(
  sweep: Sweep,
  variant: Variant,
  setup: Setup,
  ready: ReadyTrace,
): (cell: Cell, counts: Counts, opt?: Outcome) => RowContext {
  const { hitTimeNs, missTimeNs, prices } = sweep;
  const { policy, settings } = setup;
  // A server's size is not what it holds: nginx overshoots it, and can miss less than `opt` of that size.
  const isServer = programOf(policy.name, setup) !== undefined;
  const front = settings.front?.map(({ policy, size, unit, admit }, at) => {
    const { hitTimeNs, gbMonth } = variant.values.front![at];
    return { policy: policy.label, size, unit, admit: admit?.label, hitTimeNs, gbMonth };
  });
  return (cell, counts, opt) => {
    const isExact = isOptimal(setup, ready, cell);
    const context = {
      hitTimeNs,
      missTimeNs,
      prices,
      front,
      parameters: policy.parameters,
      opt: isExact && !isServer && opt && 'sums' in opt ? opt : undefined,
      isHeuristic: policy.name === 'opt' && !isExact,
      estimate: settings.sample === undefined ? undefined : estimateOf(settings.sample, counts),
    };
    if (!ready.processes) return context;
    const { device, copies } = parseSettings(cell.machine!);
    return {
      ...context,
      // A miss takes its device's time.
      missTimeNs: readTime(device, missTimeNs),
      processNames: processNamesOf(ready.processes, ready.processNames, copies),
      hasProcessGroups: settings.by,
    };
  };
}

function estimateOf(rate: number, { sums }: Counts): Estimate {
  const ratioOf = (misses: Exact): number => Number(misses) / Number(sums.requests);
  return { rate, missRatioLow: ratioOf(sums.missesLow), missRatioHigh: ratioOf(sums.missesHigh) };
}
