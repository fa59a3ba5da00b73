import { USUAL_REFILL_WITHIN } from '../look-aside/facts';
import { lookAside } from '../look-aside/tidy';
import type { TraceStore } from '../store/store';
import type { PackedTrace } from '../types';
import type { Analysis } from './analysis';
import { ColdMissStatistic } from './cold-misses';
import { GroupStatistic } from './groups';
import { PopularityStatistic } from './popularity';
import { ReuseStatistic } from './reuse';
import { SizeStatistic } from './sizes';
import { SpatialStatistic } from './spatial';
import type { Statistic } from './statistic';
import { TtlStatistic } from './ttls';
import { WorkingSetStatistic } from './working-set';

/**
 * What a trace is like.
 * @param log What it was tidied from, which still has the refills and their TTLs.
 */
export function analyze(trace: PackedTrace, name: string, log = trace): Analysis {
  const { info } = trace;
  const { requests, distinctKeys, bytes, distinctBytes, writes, deletes } = info;
  const reads = info.lookAside ? requests : requests - writes;
  const totals = {
    ...{ name, trace: info, requests, distinctKeys, bytes, distinctBytes, reads, writes },
    writeRatio: info.hasOps ? writes / (reads + writes) : undefined,
    deletes,
  };
  const measured = measure(trace, [
    new ColdMissStatistic(info),
    new PopularityStatistic(trace),
    new SizeStatistic(info),
    new ReuseStatistic(info),
    ...(info.keyKind === 'number' ? [new SpatialStatistic(trace)] : []),
    new WorkingSetStatistic(info),
    ...(info.hasGroups ? [new GroupStatistic(trace)] : []),
  ]);
  return {
    ...totals,
    ...measured,
    ...(log.info.hasTtls && measure(log, [new TtlStatistic(log.info)])),
  } as Analysis;
}

/** A look-aside cache's log as a run takes it, packed in `scratch`. Close it afterwards. */
export async function tidied(log: PackedTrace, name: string, scratch: TraceStore): Promise<PackedTrace> {
  const options = { refillWithin: USUAL_REFILL_WITHIN };
  return scratch.open(
    await scratch.keep(async (target) => lookAside.derive(log, options, target, name, () => {})),
  );
}

function measure(trace: PackedTrace, statistics: readonly Statistic[]): Partial<Analysis> {
  for (const chunk of trace.chunks({ sizes: true, ops: true, times: true, ttls: true, groups: true })) {
    for (const statistic of statistics) statistic.add(chunk);
  }
  return Object.assign({}, ...statistics.map((statistic) => statistic.result())) as Partial<Analysis>;
}
