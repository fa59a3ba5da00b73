// A kernel needs only bounds on a trace's facts, so it can run behind the packing. Where the keys outgrow their
// bound it starts again, with twice as many.
import { Random } from '@cachesweep/base';
import { KERNEL_POLICIES, KernelCache, KernelInstance, KernelPlan } from '@cachesweep/kernels';
import type { Counts } from '@cachesweep/model';
import { parsePolicy } from '@cachesweep/policies';
import type { GrowingTrace } from '@cachesweep/traces';
import type { Cell, Task } from '../../task';
import { TrialTotals } from '../../trial-totals';

const FEWEST_KEYS = 2 ** 20;

/** A cell of a built-in policy, without settings. */
export interface EarlyCell extends Pick<Cell, 'unit' | 'size'> {
  readonly label: string;
}

export interface EarlyCounts extends EarlyCell {
  readonly traceId: string;
  readonly counts: Counts;
}

/** Chance needs the trace's id for its seed, and foresight needs the trace's end. */
export function canRunAhead({ name, label, usesChance }: Task['policy']): boolean {
  return KERNEL_POLICIES.includes(name) && !usesChance && !parsePolicy(label).definition.foresees;
}

export const areCountsOf = (early: EarlyCounts, { trace, policy, settings }: Task, cell: Cell): boolean =>
  trace?.id === early.traceId &&
  policy.label === early.label &&
  cell.unit === early.unit &&
  cell.size === early.size &&
  Object.values(settings).every((value) => value === undefined);

/** Undefined where the trace turns out not to suit, or the kernel would need more than `memory`. */
export async function runAhead(
  cell: EarlyCell,
  trace: GrowingTrace,
  memory: number,
): Promise<EarlyCounts | undefined> {
  if (!KernelInstance.canBeMade(cell.unit)) return undefined;
  let cache: KernelCache | undefined;
  let chunk = 0;
  while (await trace.advance()) {
    const hasRoom = cache !== undefined && trace.keyCount <= cache.plan.keyCount;
    const plan = planOf(
      cell,
      trace,
      hasRoom ? cache!.plan.keyCount : Math.max(2 * trace.keyCount, FEWEST_KEYS),
    );
    if (!plan || plan.memory > memory) return undefined;
    if (!cache || !hasRoom) {
      (cache = new KernelCache(plan)).start(new Random());
      chunk = 0;
    }
    for (; chunk < trace.chunkCount; chunk++) {
      const requests = trace.read(chunk, cache.arrays);
      cache.serve(requests, 0, requests.length);
    }
    const { info } = trace;
    if (info) {
      const totals = new TrialTotals({
        requests: info.requests,
        coldMisses: info.distinctKeys,
        trace: { info },
      });
      return { ...cell, traceId: info.id, counts: totals.add(cache.finish()).counts(false) };
    }
  }
  return undefined;
}

function planOf(
  { label, unit, size }: EarlyCell,
  trace: GrowingTrace,
  keyCount: number,
): KernelPlan | undefined {
  const { length, hasSizes, hasOps, sizeLimit } = trace;
  if (unit === 'bytes' && !hasSizes) return undefined;
  return KernelPlan.of(parsePolicy(label), unit, size, {
    keyCount,
    length,
    ...(hasSizes && { smallestWeight: 1, largestWeight: sizeLimit }),
    hasWrites: hasOps,
    hasDeletes: hasOps,
  });
}
