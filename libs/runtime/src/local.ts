import { messageOf } from '@cachesweep/base';
import { ENGINE, NO_PLUGINS, VERSION, type Plugins, type ShardResult, type Task } from '@cachesweep/engine';
import { KERNEL_POLICIES } from '@cachesweep/kernels';
import {
  countSizes,
  frontTiersOf,
  type ResultStream,
  type Sweep,
  type TraceSummary,
} from '@cachesweep/model';
import {
  createPlan,
  mergeRows,
  prepare,
  runPluginsOf,
  Schedule,
  summarizeTraces,
  type Plan,
} from '@cachesweep/sweep';
import { expandUrls } from '@cachesweep/traces';
import { earlyCellsOf, HeadStart } from './head-start';
import { withPackedTraces, type LocalOptions, type LocalPacker } from './local-packer';
import { StageProgress } from './progress';
import { runIfShort, TINY_SWEEP_SECONDS } from './short-sweep';

export interface LocalRunOptions extends LocalOptions {
  /** Hears how the traces were read, before the first shard runs. */
  readonly onTraces?: (traces: readonly TraceSummary[]) => void;
}

/** Enough that threads finish together, and few enough that compiling a loop for each stays cheap. */
const SHARDS_PER_THREAD = 3;

/** Runs a sweep on this machine's threads. */
export function runLocally(sweep: Sweep, options: LocalRunOptions = {}): Promise<ResultStream> {
  const started = new Date();
  const headStart = new HeadStart(earlyCellsOf(sweep, options.plugins ?? NO_PLUGINS));
  const needs = {
    headStart,
    needsUntilNext: foresees(sweep, options.plugins ?? NO_PLUGINS),
    expectsKernels: suitsKernels(sweep),
    isWorkAhead: sweep.policies.length * countSizes(sweep.sizes) * sweep.trials > 1,
  };
  return withPackedTraces({ ...options, ...needs, cache: sweep.cache, mendsOnRead: true }, async (packer) => {
    const traces = await expandUrls(sweep.traces, { signal: options.signal });
    const prepared = await prepare({ ...sweep, traces }, packer, options.plugins);
    options.signal?.throwIfAborted();
    const summaries = summarizeTraces(prepared);
    options.onTraces?.(summaries);

    const { threads } = packer.pool;
    const schedule = scheduleFor(createPlan(prepared, { pluginHashes: options.plugins?.hashes }), threads);
    const results = await runShards(
      schedule,
      (shard) => headStart.restOf(schedule.task(shard)),
      packer,
      options,
    );
    const [startedAt, elapsedMs] = [started.toISOString(), Date.now() - started.getTime()];
    return {
      rows: mergeRows(schedule, (shard) =>
        headStart.complete(() => schedule.task(shard), results.get(shard)!),
      ),
      traces: summaries,
      run: {
        version: VERSION,
        engine: ENGINE,
        spec: prepared.sweep.spec,
        startedAt,
        elapsedMs,
        threads,
        ...runPluginsOf(prepared.sweep, schedule.plan.plugins),
      },
    };
  });
}

/** Whether any cache of a sweep may look at the future. Servers and the bound are not known not to. */
function foresees(sweep: Sweep, { registry }: Plugins): boolean {
  const tiers = frontTiersOf(sweep).map(({ policy }) => policy);
  const online = new Set(registry.filter((definition) => !definition.foresees).map(({ name }) => name));
  return [...sweep.policies, ...tiers].some(({ name }) => !online.has(name));
}

/** A guess, made before the traces are known. */
const suitsKernels = ({ policies, admit, front, ways, machine }: Sweep): boolean =>
  policies.every(({ name }) => KERNEL_POLICIES.includes(name)) && !(admit || front || ways || machine);

/** A short sweep is cut finer, so that every thread has work. */
function scheduleFor(plan: Plan, threads: number): Schedule {
  const usual = new Schedule(plan);
  // A sample's shard is mostly compiling, which each part would do again.
  if (plan.sweep.sample !== undefined && usual.shardCount >= threads) return usual;
  const shardSeconds = Math.max(usual.seconds / (threads * SHARDS_PER_THREAD), TINY_SWEEP_SECONDS);
  return threads > 1 && shardSeconds < plan.shardSeconds
    ? new Schedule(createPlan(plan, { pluginHashes: plan.plugins, shardSeconds }))
    : usual;
}

async function runShards(
  schedule: Schedule,
  taskOf: (shard: number) => Task,
  packer: LocalPacker,
  options: LocalOptions,
): Promise<ReadonlyMap<number, ShardResult>> {
  const { pool } = packer;
  const { plugins = NO_PLUGINS, signal } = options;
  const showShare = (share: number): void => options.onProgress?.({ stage: 'running', share });
  const results = await runIfShort(schedule, taskOf, packer, plugins, { signal, onProgress: showShare });
  const progress = new StageProgress('running', options.onProgress);
  progress.total = schedule.seconds;
  let next = 0;
  const takeShards = async (): Promise<void> => {
    while (next < schedule.shardCount) {
      const shard = next++;
      if (results.has(shard)) continue;
      const task = taskOf(shard);
      const result = await progress
        .follow(schedule.seriesOf(shard).secondsPerShard, (onProgress) =>
          packer.mending(() => pool.run(task, { signal, onProgress })),
        )
        .catch((error) => task.cells.map(() => ({ error: messageOf(error) })));
      results.set(shard, result);
      signal?.throwIfAborted();
    }
  };
  await Promise.all(Array.from({ length: pool.threads }, takeShards));
  showShare(1);
  return results;
}
