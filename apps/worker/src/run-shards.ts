import { LRUCache } from 'lru-cache';
import { InputError, messageOf } from '@cachesweep/base';
import {
  decodePayload,
  encodePayload,
  isLastTry,
  type BatchCounts,
  type PlanBase,
  type ShardJob,
  type Underway,
} from '@cachesweep/cluster';
import { traceIdsOf, type ShardResult, type Task } from '@cachesweep/engine';
import { StalledError } from '@cachesweep/runtime';
import { Schedule } from '@cachesweep/sweep';
import { BatchWatch } from './batch-watch';
import type { Attempt, Parts } from './parts';
import { notNow, SetbackError } from './setbacks';

const BASES_KEPT = 16;

/** Runs batches of shards. */
export class ShardRunner {
  private readonly bases = new LRUCache<string, PlanBase>({ max: BASES_KEPT });
  private readonly watches = new Set<BatchWatch>();

  constructor(private readonly parts: Parts) {}

  get underway(): Underway[] {
    return [...this.watches].map(({ underway }) => underway);
  }

  async run(job: ShardJob, attempt: Attempt): Promise<BatchCounts> {
    const { sweep, trace, shardings } = job;
    const schedule = new Schedule({ ...(await this.baseOf(sweep)), traces: [trace], shardings });
    const first = job.first - job.firstOfSeries;
    const watch = new BatchWatch(sweep, trace.name, schedule.secondsOf(first, job.count));
    this.watches.add(watch);
    try {
      return await this.runBatch(job, (at) => schedule.task(first + at), attempt, watch);
    } finally {
      this.watches.delete(watch);
    }
  }

  private async runBatch(
    job: ShardJob,
    taskAt: (at: number) => Task,
    { signal, verdict }: Attempt,
    watch: BatchWatch,
  ): Promise<BatchCounts> {
    const { count, known } = job;
    const results = [];
    let [failed, reused] = [0, 0];
    for (let at = 0; at < count; at++) {
      const whole = taskAt(at);
      const isKnown = (cell: number): boolean => known?.[at][cell] === '1';
      const task = { ...whole, cells: whole.cells.filter((_, cell) => !isKnown(cell)) };
      const failAll = (error: string): ShardResult => task.cells.map(() => ({ error }));
      const fresh = verdict
        ? failAll(verdict)
        : await this.runTask(job, task, signal, watch).catch((error) => {
            const isFinal = isLastTry(job) || error instanceof InputError || error instanceof StalledError;
            if (signal.aborted || !isFinal || error instanceof SetbackError) throw error;
            return failAll(messageOf(error));
          });
      if (task.cells.length === 0) reused++;
      if (fresh.some((outcome) => 'error' in outcome)) failed++;
      let next = 0;
      results.push(whole.cells.map((_, cell) => (isKnown(cell) ? null : fresh[next++])));
    }
    const { plannedSeconds, seconds } = watch;
    return {
      ...{ failed, reused, payload: await encodePayload(results), hasGaps: known !== undefined },
      plannedSeconds,
      // Only a batch that ran whole tells how good the plan's estimate is.
      ...(!known && failed === 0 && { seconds: Number(seconds.toPrecision(4)) }),
    };
  }

  private async runTask(
    job: ShardJob,
    task: Task,
    signal: AbortSignal,
    watch: BatchWatch,
  ): Promise<ShardResult> {
    if (task.cells.length === 0) return [];
    const { fit, traces, pool, metrics } = this.parts;
    const error = await fit.whyNobodyRuns(job.sweep, task);
    if (error !== undefined) return task.cells.map(() => ({ error }));
    return traces.use(traceIdsOf(task), { store: job.store, signal }, async () => {
      const stopTimer = metrics.duration.startTimer();
      const result = await watch.follow(task, (onInterval) => pool.run(task, { signal, onInterval }));
      stopTimer();
      metrics.countSimulated(task.policy.name, result);
      return result;
    });
  }

  private async baseOf(sweep: string): Promise<PlanBase> {
    if (!this.bases.has(sweep)) {
      const payload = await this.parts.ledger.base(sweep);
      if (payload === undefined) throw notNow("Redis has lost the sweep's plan.");
      this.bases.set(sweep, await decodePayload(payload));
    }
    return this.bases.get(sweep)!;
  }
}
