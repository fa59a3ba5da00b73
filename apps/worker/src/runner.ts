import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from 'bullmq';
import { messageOf } from '@cachesweep/base';
import {
  isPackingNext,
  isQueued,
  redisTroubleOf,
  type ClusterJob,
  type PackJob,
  type Setback,
  type ShardJob,
  type Underway,
} from '@cachesweep/cluster';
import type { Attempt, Parts } from './parts';
import { PackRunner } from './run-packing';
import { ShardRunner } from './run-shards';
import { SetbackError } from './setbacks';

/** A job that has been on more workers than this when they died is taken to be the cause. */
const MOST_STALLS = 8;
const RETRY_MS = 300;
/** How long a packer waits for its trace's first job: at most this share of the packing's time, and at most so long. */
const [LINGER_SHARE, LONGEST_LINGER_MS] = [0.1, 200];
const LINGER_STEP_MS = 8;

/** Does the jobs that BullMQ gives this worker, and reports on each. To BullMQ every job succeeds. */
export class Runner {
  shardsDone = 0;
  private isHandingBack = false;
  private lastObstacle = '';
  private readonly running = new Map<AbortController, Job<ClusterJob>>();
  private readonly shards: ShardRunner;
  private readonly packings: PackRunner;

  constructor(private readonly parts: Parts) {
    this.shards = new ShardRunner(parts);
    this.packings = new PackRunner(parts);
  }

  get sweeps(): string[] {
    return [...new Set([...this.running.values()].map(({ data }) => data.sweep))];
  }

  get underway(): Underway[] {
    return this.shards.underway;
  }

  readonly process = async (job: Job<ClusterJob>): Promise<void> => {
    const { id, data, stalledCounter } = job;
    const controller = new AbortController();
    this.running.set(controller, job);
    if (this.isHandingBack) controller.abort();
    const verdict = stalledCounter > MOST_STALLS ? 'Every worker that took this died or froze.' : undefined;
    const attempt = { signal: controller.signal, verdict };
    try {
      if ('source' in data) await this.pack(id!, data, attempt);
      else await this.runShards(job as Job<ShardJob>, attempt);
    } finally {
      this.running.delete(controller);
    }
  };

  /** Stops the jobs of sweeps that have ended, and those that another worker has finished. */
  async dropUnwanted(): Promise<void> {
    const { ledger, redis } = this.parts;
    const check = async ([controller, { id, data }]: [AbortController, Job<ClusterJob>]): Promise<void> => {
      if ((await Promise.all([ledger.isRunning(data.sweep), isQueued(redis, id!)])).includes(false))
        controller.abort();
    };
    await Promise.all([...this.running].map(check));
  }

  async idle(): Promise<void> {
    while (this.running.size > 0) await sleep(RETRY_MS);
  }

  /** Every job that runs, or still comes, goes back. */
  handBack(): void {
    this.isHandingBack = true;
    for (const controller of this.running.keys()) controller.abort();
  }

  private async pack(id: string, job: PackJob, attempt: Attempt): Promise<void> {
    const report = await this.packings
      .run(id, job, attempt)
      .catch((error) => this.setbackOf(error, job, attempt));
    if (report) await this.persist(() => this.parts.ledger.reportPacking(id, report));
    if (report && 'info' in report) await this.linger(1000 * LINGER_SHARE * report.seconds);
  }

  /** A trace's first job comes a moment after its packing. Any other worker would have to fetch the trace for it. */
  private async linger(ms: number): Promise<void> {
    const until = performance.now() + Math.min(ms, LONGEST_LINGER_MS) - LINGER_STEP_MS;
    while (performance.now() < until && (await isPackingNext(this.parts.redis).catch(() => false)))
      await sleep(LINGER_STEP_MS);
  }

  private async runShards(
    { id, data, stalledCounter, timestamp }: Job<ShardJob>,
    attempt: Attempt,
  ): Promise<void> {
    const { ledger, metrics, redis } = this.parts;
    const { sweep, plan, first, count, failures } = data;
    if (failures + stalledCounter > 0) metrics.retries.inc(count);
    else metrics.wait.observe(Math.max(0, Date.now() - timestamp) / 1000);
    const report = await this.shards
      .run(data, attempt)
      .catch((error) => this.setbackOf(error, data, attempt));
    if (!report) return metrics.shards.inc({ outcome: 'cancelled' }, count);
    const [isOpen, isTaken] = await this.persist(() =>
      Promise.all([isQueued(redis, id!), ledger.report(sweep, { plan, first, count, ...report })]),
    );
    const hasFailed = 'setback' in report ? report.setback === 'failed' : report.failed > 0;
    const usual = hasFailed ? 'failed' : 'setback' in report ? 'returned' : 'done';
    metrics.shards.inc({ outcome: !isTaken ? 'cancelled' : isOpen ? usual : 'duplicate' }, count);
    if (isTaken && isOpen && 'payload' in report) this.shardsDone += count;
  }

  /** Undefined for a job that nobody wants any more. */
  private setbackOf(error: unknown, { sweep }: ClusterJob, { signal }: Attempt): Setback | undefined {
    const { log } = this.parts;
    if (signal.aborted)
      return this.isHandingBack ? { setback: 'returned', reason: 'A worker is stopping.' } : undefined;
    const trouble = redisTroubleOf(error);
    const report =
      error instanceof SetbackError
        ? error.report
        : trouble && ({ setback: 'returned', reason: trouble } as const);
    if (!report) {
      log.warn({ sweep, err: error }, 'A job failed, and will be tried again.');
      return { setback: 'failed', reason: messageOf(error) };
    }
    if (report.reason !== this.lastObstacle) log.warn({ sweep }, (this.lastObstacle = report.reason));
    return report;
  }

  /** Work that is done is not thrown away because Redis is starting or failing over. */
  private async persist<T>(call: () => Promise<T>): Promise<T> {
    for (; ; await sleep(RETRY_MS)) {
      try {
        return await call();
      } catch (error) {
        if (this.isHandingBack || !redisTroubleOf(error)) throw error;
      }
    }
  }
}
