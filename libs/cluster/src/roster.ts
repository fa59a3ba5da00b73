import { ENGINE } from '@cachesweep/engine';
import type { IntervalSoFar, WorkerInfo } from '@cachesweep/model';
import { PLAN_VERSION } from '@cachesweep/sweep';
import { defineLua, EVEN_WHEN_FULL, PREFIX, type Redis, type LuaCommand } from './redis';

const KEYS = [`${PREFIX}:workers`, `${PREFIX}:workers-until`];

// Redis's clock decides who is alive, since the machines' own may differ.
const DROP_THE_SILENT = `
local workers, deadlines = unpack(KEYS)
local time = redis.call('TIME')
local now = time[1] + time[2] / 1e6
for _, id in ipairs(redis.call('ZRANGEBYSCORE', deadlines, 0, now)) do
  redis.call('HDEL', workers, id)
  redis.call('ZREM', deadlines, id)
end`;

const ANNOUNCE = `${EVEN_WHEN_FULL}${DROP_THE_SILENT}
redis.call('HSET', workers, ARGV[1], ARGV[2])
redis.call('ZADD', deadlines, now + ARGV[3], ARGV[1])`;

const LIST = `${DROP_THE_SILENT}
return redis.call('HVALS', workers)`;

/** A batch of shards that a worker is running. */
export interface Underway {
  readonly sweep: string;
  /** Of a thread: as planned for all of it, and so far. */
  readonly plannedSeconds: number;
  readonly seconds: number;
  /** Where a cell runs to a `precision`: the time of all of it, by how the interval narrows; and that interval. */
  readonly foreseenSeconds?: number;
  readonly interval?: IntervalSoFar;
}

/** What the API shows of a worker, and what only coordinators need. */
export interface Announcement extends WorkerInfo {
  readonly underway?: readonly Underway[];
}

/** The workers that are alive. */
export class Roster {
  private readonly announceScript: LuaCommand<null>;
  private readonly listScript: LuaCommand<string[]>;

  constructor(redis: Redis) {
    this.announceScript = defineLua(redis, 'announceWorker', ANNOUNCE);
    this.listScript = defineLua(redis, 'listWorkers', LIST);
  }

  /** Lists a worker for this long. With 0 it leaves. */
  async announce(worker: Announcement, seconds: number): Promise<void> {
    await this.announceScript(KEYS, [worker.id, JSON.stringify(worker), seconds]);
  }

  async list(): Promise<Announcement[]> {
    const workers = (await this.listScript(KEYS, [])).map((json) => JSON.parse(json) as Announcement);
    return workers.sort((a, b) => (a.id < b.id ? -1 : 1));
  }
}

/** Whether a worker takes this release's jobs. One of the first release gives no plan version. */
export const isCompatible = ({ engine, planVersion }: WorkerInfo): boolean =>
  engine === ENGINE && planVersion === PLAN_VERSION;
