import { Queue } from 'bullmq';
import { PROTOCOL, type ClusterJob } from './jobs';
import { PREFIX, type Redis } from './redis';

/** Packings and shards share it, so that a worker's threads take whichever comes first. */
export const QUEUE = { name: `jobs-${PROTOCOL}`, prefix: PREFIX };

const LOWEST_PRIORITY = 2 ** 21 - 1;
const PACKING = 'pack-';

export interface QueuedJob {
  readonly id: string;
  readonly data: ClusterJob;
  /** The time that its sweep has had before it. The least goes first, and -1 is before all. */
  readonly secondsBefore: number;
}

export interface QueueCounts {
  readonly waiting: number;
  readonly active: number;
}

const keyOf = (part: string): string => `${QUEUE.prefix}:${QUEUE.name}:${part}`;

export const packJobId = (key: string): string => PACKING + key;

/** A job is there from when it is added until a worker has reported on it. */
export const isQueued = async (redis: Redis, id: string): Promise<boolean> =>
  (await redis.exists(keyOf(id))) === 1;

/** Whether the job that the next free worker would take is a packing. */
export const isPackingNext = async (redis: Redis): Promise<boolean> =>
  (await redis.zrange(keyOf('prioritized'), 0, '0')).some((id) => id.startsWith(PACKING));

/**
 * The coordinator's end of the queue. BullMQ's own retries and delays are not used: they go by the clocks of
 * different machines, and the coordinator must be able to queue any job again in any case.
 */
export class JobQueue {
  private readonly queue: Queue<ClusterJob>;

  constructor(private readonly redis: Redis) {
    this.queue = new Queue<ClusterJob>(QUEUE.name, {
      connection: redis,
      prefix: QUEUE.prefix,
      skipWaitingForReady: true,
      skipVersionCheck: true,
      streams: { events: { maxLen: 100 } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    // The connection tells of its own trouble.
    this.queue.on('error', () => {});
  }

  /** A job that is there already is left as it is. */
  async add(jobs: readonly QueuedJob[]): Promise<void> {
    if (jobs.length === 0) return;
    await this.queue.addBulk(
      jobs.map(({ id, data, secondsBefore }) => ({
        name: 'source' in data ? 'pack' : 'shards',
        data,
        opts: { jobId: id, priority: Math.min(2 + Math.floor(secondsBefore), LOWEST_PRIORITY) },
      })),
    );
  }

  async missing(ids: readonly string[]): Promise<string[]> {
    const found = await Promise.all(ids.map((id) => isQueued(this.redis, id)));
    return ids.filter((_, at) => !found[at]);
  }

  /** A job that a worker holds stays. */
  async remove(ids: readonly string[]): Promise<void> {
    await Promise.all(ids.map((id) => this.queue.remove(id)));
  }

  async counts(): Promise<Record<'shards' | 'packings', QueueCounts>> {
    const [active, ...waiting] = await Promise.all([
      this.redis.lrange(keyOf('active'), 0, -1),
      this.redis.lrange(keyOf('wait'), 0, -1),
      this.redis.zrange(keyOf('prioritized'), 0, '-1'),
    ]);
    const countsOf = (isPacking: boolean): QueueCounts => {
      const count = (ids: string[]): number =>
        ids.filter((id) => id.startsWith(PACKING) === isPacking).length;
      return { waiting: count(waiting.flat()), active: count(active) };
    };
    return { shards: countsOf(false), packings: countsOf(true) };
  }
}
