import { withoutUndefined } from '@cachesweep/base';
import type { ShardResult } from '@cachesweep/engine';
import {
  countVariants,
  machineAt,
  mergeOutcomes,
  rowOf,
  shareLabel,
  variantAt,
  type FailedRow,
  type Outcome,
  type Row,
} from '@cachesweep/model';
import type { Schedule, Series } from './plan/schedule';
import type { FailedTrace } from './prepare';
import { rowContexts } from './row-context';
import { targetUnit } from './settings';

/** Gives a shard's result, or undefined while there is none. */
export type ShardLoader = (shard: number) => ShardResult | undefined | Promise<ShardResult | undefined>;

/**
 * A sweep's rows, in the spec's order, holding only a few shards at a time. While shards are missing, a cell with
 * no trials yet has no row, and a cell with some has a row for those.
 */
export async function* mergeRows(schedule: Schedule, load: ShardLoader): AsyncGenerator<Row> {
  const { traces, sweep } = schedule.plan;
  const seriesByTrace = traces.map((): Series[] => []);
  for (const series of schedule.series) seriesByTrace[series.trace].push(series);

  for (const [at, trace] of traces.entries()) {
    if (trace.error !== undefined) {
      yield* failedRows(schedule, trace);
      continue;
    }
    const inOrder = seriesByTrace[at].sort(
      (a, b) => a.policy - b.policy || a.variant - b.variant || +a.isSearch - +b.isSearch,
    );
    const opts = inOrder.filter((series) => sweep.policies[series.policy].name === 'opt' && !series.isSearch);
    for (const series of inOrder) {
      const [outcomeOf, rowAt] = [outcomeReader(series, load), rowMaker(schedule, series)];
      const opt = series.isSearch ? undefined : opts[series.variant];
      const optOutcomeOf = opt && outcomeReader(opt, load);
      for (let index = 0; index < series.cells; index++) {
        const outcome = await outcomeOf(index);
        if (outcome) yield rowAt(index, outcome, await optOutcomeOf?.(index));
      }
    }
  }
}

/** One cell's row, without `optMisses`, if any of its trials are done. */
export async function readRow(
  schedule: Schedule,
  series: Series,
  index: number,
  load: ShardLoader,
): Promise<Row | undefined> {
  const outcome = await outcomeReader(series, load)(index);
  return outcome && rowMaker(schedule, series)(index, outcome);
}

/** Reads a series' cells in rising order, with the trials of each merged. */
function outcomeReader(series: Series, load: ShardLoader): (cell: number) => Promise<Outcome | undefined> {
  const { firstShard, cellsPerShard, shardsPerCell } = series;
  let loadedGroup = -1;
  let outcomes: ShardResult | undefined;
  return async (cell) => {
    const group = Math.floor(cell / cellsPerShard);
    if (group !== loadedGroup) {
      [loadedGroup, outcomes] = [group, undefined];
      for (let part = 0; part < shardsPerCell; part++) {
        const more = await load(firstShard + group * shardsPerCell + part);
        outcomes =
          outcomes && more ? outcomes.map((so, at) => mergeOutcomes(so, more[at])) : (outcomes ?? more);
      }
    }
    return outcomes?.[cell % cellsPerShard];
  };
}

function rowMaker(
  schedule: Schedule,
  series: Series,
): (index: number, outcome: Outcome, opt?: Outcome) => Row {
  const { sweep } = schedule.plan;
  const [trace, setup] = [schedule.traceOf(series), schedule.setup(series)];
  const variant = variantAt(sweep, series.variant);
  const contextOf = rowContexts(sweep, variant, setup, trace);
  return (index, outcome, opt) => {
    const cell = schedule.cell(series, index);
    const { size, unit, target, machine } = cell;
    const share = series.isSearch ? undefined : shareLabel(schedule.sizeOf(index));
    const name = {
      trace: trace.name,
      policy: setup.policy.label,
      size,
      unit,
      share,
      target,
      machine,
      ...variant.labels,
    };
    if ('error' in outcome)
      return withoutUndefined({ ...name, size: size || undefined, error: outcome.error });
    const found = outcome.search ? { ...name, size: outcome.search.size } : name;
    return rowOf(found, outcome, contextOf(cell, outcome, opt));
  };
}

function* failedRows(schedule: Schedule, { name: trace, error }: FailedTrace): Generator<FailedRow> {
  const { sweep } = schedule.plan;
  for (const { label: policy } of sweep.policies) {
    for (let variant = 0; variant < countVariants(sweep); variant++) {
      const { labels } = variantAt(sweep, variant);
      for (let index = 0; index < schedule.sizes.length * schedule.machines; index++) {
        const size = schedule.sizeOf(index);
        const machine = sweep.machine && machineAt(sweep.machine, index % schedule.machines);
        const [share, amount] = [shareLabel(size), size.isShare ? undefined : size.amount];
        yield withoutUndefined({
          trace,
          policy,
          size: amount,
          unit: size.unit,
          share,
          machine,
          ...labels,
          error,
        });
      }
      if (sweep.target)
        yield { trace, policy, unit: targetUnit(sweep, {}), target: sweep.target, ...labels, error };
    }
  }
}
