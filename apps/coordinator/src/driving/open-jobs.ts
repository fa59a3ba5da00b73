import {
  probeRedis,
  REDIS_IS_FULL,
  redisTroubleOf,
  shardJobId,
  type Batch,
  type QueuedJob,
  type ShardJob,
} from '@cachesweep/cluster';
import type { Run } from './run';

/** A sweep's jobs in the queue, beyond two for each thread of the cluster. */
const SPARE_JOBS = 400;
/** Likewise in bytes, for jobs that are long. */
const SPARE_BYTES = 2 ** 20;
const BYTES_PER_THREAD = 2 ** 16;
const MOST_PER_PORTION = 200;

export interface OpenJob extends QueuedJob {
  data: ShardJob;
  readonly bytes: number;
  isQueued: boolean;
  /** By `performance.now`. */
  notBefore: number;
}

/** A sweep's batches that are handed out and not yet counted. It keeps as many of them in the queue as Redis can take. */
export class OpenJobs {
  private readonly jobs = new Map<string, OpenJob>();
  private bytes = 0;
  /** The most that may be queued. It is halved whenever Redis is full, and grows again when it is not. */
  private allowance = Infinity;

  constructor(private readonly run: Run) {}

  get all(): OpenJob[] {
    return [...this.jobs.values()];
  }

  get isEmpty(): boolean {
    return this.jobs.size === 0;
  }

  get hasRoom(): boolean {
    const { threads } = this.run.pace;
    if (this.jobs.size <= threads) return true;
    return this.jobs.size < SPARE_JOBS + 2 * threads && this.bytes < SPARE_BYTES + BYTES_PER_THREAD * threads;
  }

  find(batch: Batch): OpenJob | undefined {
    return this.jobs.get(shardJobId(this.run.stored.id, batch));
  }

  add(data: ShardJob, secondsBefore: number): void {
    const [id, bytes] = [shardJobId(data.sweep, data), JSON.stringify(data).length];
    this.jobs.set(id, { id, data, secondsBefore, bytes, isQueued: false, notBefore: 0 });
    this.bytes += bytes;
  }

  close({ id, bytes }: OpenJob): void {
    if (this.jobs.delete(id)) this.bytes -= bytes;
  }

  /** Queues those that are due. */
  async enqueue(): Promise<void> {
    const { ledger, queue } = this.run.parts;
    const [all, now] = [this.all, performance.now()];
    const room = Math.min(this.allowance - all.filter(({ isQueued }) => isQueued).length, MOST_PER_PORTION);
    const due = all
      .filter(({ isQueued, notBefore }) => !isQueued && notBefore <= now)
      .slice(0, Math.max(room, 0));
    if (due.length === 0) return;
    // If this fails halfway, `vanished` finds the rest.
    for (const job of due) job.isQueued = true;
    try {
      await ledger.noteJobs(this.run.stored.id, idsOf(due));
      await queue.add(due);
    } catch (error) {
      if (redisTroubleOf(error) === REDIS_IS_FULL) await this.makeRoom();
      throw error;
    }
    if (due.length === MOST_PER_PORTION) this.run.bell.ring();
  }

  /** Those that should be in the queue and are not. Some may have been done, and have reports that wait. */
  async vanished(): Promise<OpenJob[]> {
    const queued = this.all.filter(({ isQueued }) => isQueued);
    return (await this.run.parts.queue.missing(idsOf(queued))).flatMap((id) => this.jobs.get(id) ?? []);
  }

  /** Workers can take no job from a Redis that is full, even if jobs are what fills it. */
  async fitIntoRedis(): Promise<void> {
    if ((await probeRedis(this.run.parts.redis)) !== REDIS_IS_FULL) return void (this.allowance *= 3);
    this.run.pace.meet(REDIS_IS_FULL);
    await this.makeRoom();
  }

  private async makeRoom(): Promise<void> {
    const queued = this.all.filter(({ isQueued }) => isQueued);
    this.allowance = Math.max(1, Math.floor(Math.min(queued.length, this.allowance) / 2));
    const withdrawn = queued.slice(this.allowance);
    await this.run.parts.queue.remove(idsOf(withdrawn));
    for (const job of withdrawn) job.isQueued = false;
  }
}

const idsOf = (jobs: readonly OpenJob[]): string[] => jobs.map(({ id }) => id);
