import { usesChance, type Cell, type Input, type Setup, type Task } from '@cachesweep/engine';
import {
  countMachines,
  expandSizes,
  lastNotAbove,
  machineAt,
  resolveSize,
  type Size,
  type SizeList,
  type TaskSettings,
} from '@cachesweep/model';
import type { ReadyTrace } from '../prepare';
import { factsOf, inputOf, settingsOf, setupOf, targetUnit } from '../settings';
import type { Plan } from './plan';
import type { Sharding } from './sharding';

/** The cells of one policy on one trace, with one value of each swept setting; and their shards. */
export interface Series extends Sharding {
  readonly cells: number;
  readonly trials: number;
  readonly shardsPerCell: number;
  readonly shards: number;
  readonly firstShard: number;
  /** The estimated time of all shards before its first. */
  readonly secondsBefore: number;
}

/** A plan's shards, numbered in the order to run them. */
export class Schedule {
  readonly sizes: SizeList;
  readonly machines: number;
  /** In the order of their shards. */
  readonly series: readonly Series[];
  readonly shardCount: number;
  /** The estimated time of all shards on one thread. */
  readonly seconds: number;

  constructor(readonly plan: Plan) {
    this.sizes = expandSizes(plan.sweep.sizes);
    this.machines = countMachines(plan.sweep.machine);
    // Those of any one trace tell whether a variant uses chance.
    const settingsByVariant: TaskSettings[] = [];
    let [firstShard, seconds] = [0, 0];
    this.series = plan.shardings.map((sharding) => {
      const cells = sharding.isSearch ? 1 : this.sizes.length * this.machines;
      const { variant } = sharding;
      const settings = (settingsByVariant[variant] ??= settingsOf(
        plan.sweep,
        variant,
        this.traceOf(sharding),
      ));
      const policy = plan.sweep.policies[sharding.policy];
      const trials = usesChance({ policy, settings }) ? plan.sweep.trials : 1;
      const shardsPerCell = Math.ceil(trials / sharding.trialsPerShard);
      const shards = Math.ceil(cells / sharding.cellsPerShard) * shardsPerCell;
      const series = {
        ...sharding,
        cells,
        trials,
        shardsPerCell,
        shards,
        firstShard,
        secondsBefore: seconds,
      };
      firstShard += shards;
      seconds += shards * sharding.secondsPerShard;
      return series;
    });
    [this.shardCount, this.seconds] = [firstShard, seconds];
  }

  secondsBefore(shard: number): number {
    const { secondsBefore, firstShard, secondsPerShard } = this.seriesOf(shard);
    return secondsBefore + (shard - firstShard) * secondsPerShard;
  }

  /** The estimated time of some consecutive shards. */
  secondsOf(first: number, count: number): number {
    return this.secondsBefore(first + count) - this.secondsBefore(first);
  }

  seriesOf(shard: number): Series {
    const { series } = this;
    return series[lastNotAbove(series.length, (at) => series[at].firstShard, shard)];
  }

  /** All that a series' cells have in common. */
  setup(series: Series): Setup & Input {
    const { sweep, plugins } = this.plan;
    const input = inputOf(this.traceOf(series));
    return {
      ...setupOf(sweep, sweep.policies[series.policy], settingsOf(sweep, series.variant, input), plugins),
      ...input,
    };
  }

  task(shard: number): Task {
    const series = this.seriesOf(shard);
    const index = shard - series.firstShard;
    const firstCell = Math.floor(index / series.shardsPerCell) * series.cellsPerShard;
    const firstTrial = (index % series.shardsPerCell) * series.trialsPerShard;
    const length = Math.min(series.cellsPerShard, series.cells - firstCell);
    return {
      ...this.setup(series),
      cells: Array.from({ length }, (_, at) => this.cell(series, firstCell + at)),
      firstTrial,
      trials: Math.min(series.trialsPerShard, series.trials - firstTrial),
    };
  }

  /** A series' cells come by size, then by machine. */
  cell(series: Series, index: number): Cell {
    const { sweep } = this.plan;
    const ready = this.traceOf(series);
    if (series.isSearch) return { unit: targetUnit(sweep, ready.trace!), size: 0, target: sweep.target };
    const size = this.sizeOf(index);
    return {
      unit: size.unit,
      size: resolveSize(size, factsOf(ready), sweep.ways),
      ...(sweep.machine && { machine: machineAt(sweep.machine, index % this.machines) }),
    };
  }

  sizeOf(cellIndex: number): Size {
    return this.sizes.at(Math.floor(cellIndex / this.machines));
  }

  traceOf(series: Sharding): ReadyTrace {
    return this.plan.traces[series.trace] as ReadyTrace;
  }
}
