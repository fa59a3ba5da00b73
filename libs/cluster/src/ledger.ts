import type { SweepProgress } from '@cachesweep/model';
import { PROTOCOL, type PackReport, type ShardReport } from './jobs';
import { tellOf } from './news';
import { defineLua, EVEN_WHEN_FULL, PREFIX, type LuaCommand, type Redis } from './redis';

/** What the coordinator that drives a sweep tells the others. */
export interface Standing {
  readonly progress: SweepProgress;
  /** What keeps it from moving, where the driver knows. */
  readonly obstacle?: string;
  /** Nothing has been packed or counted for some seconds. */
  readonly isStill?: boolean;
}

/** What a coordinator that died could not remove goes by itself. */
const SWEEP_KEPT_SECONDS = 7 * 86_400;
const PACK_REPORT_KEPT_SECONDS = 3600;

// Every script about a sweep takes the keys that `keysOf` gives.
const NAMES = 'local sweep, reports, jobs = unpack(KEYS)';

const PUBLISH = `${EVEN_WHEN_FULL} ${NAMES}
redis.call('HSET', sweep, 'standing', ARGV[1])
for _, key in ipairs(KEYS) do redis.call('EXPIRE', key, ${SWEEP_KEPT_SECONDS}) end
${tellOf('sweep')}`;

const FORGET = `${NAMES}
local ids = redis.call('SMEMBERS', jobs)
redis.call('UNLINK', unpack(KEYS))
${tellOf('sweep')}
return ids`;

// There are no more reports than jobs that were queued, and a sweep that has ended takes none.
const REPORT = `${EVEN_WHEN_FULL} ${NAMES}
if redis.call('EXISTS', sweep) == 0 then return 0 end
redis.call('RPUSH', reports, ARGV[1])
${tellOf('reports')}
return 1`;

const REPORT_PACKING = `${EVEN_WHEN_FULL}
redis.call('SET', KEYS[1], ARGV[1], 'EX', ${PACK_REPORT_KEPT_SECONDS})
${tellOf('KEYS[1]')}`;

const keyOf = (sweep: string, part = ''): string => `${PREFIX}:${PROTOCOL}:sweep:${sweep}${part}`;
const keysOf = (sweep: string): string[] => ['', ':reports', ':jobs'].map((part) => keyOf(sweep, part));
const packingKeyOf = (job: string): string => `${PREFIX}:${PROTOCOL}:${job}`;
const firstReleaseKeysOf = (sweep: string): string[] =>
  ['standing', 'plan', 'open', 'results'].map((part) => `${PREFIX}:sweep:${sweep}:${part}`);

/** What there is `News` of: a sweep's standing or its end, its shards' reports, and a packing's report. */
export const topics = {
  standing: (sweep: string): string => keyOf(sweep),
  reports: (sweep: string): string => keyOf(sweep, ':reports'),
  packing: packingKeyOf,
};

const parsed = <T>(json: string | null): T | undefined =>
  json === null ? undefined : (JSON.parse(json) as T);

/** What passes through Redis beside the jobs. Any of it may be lost, or come twice: the coordinator's disk decides. */
export class Ledger {
  readonly reportsPerRead = 100;
  private readonly lua: Record<'publish' | 'forget' | 'report' | 'reportPacking', LuaCommand<unknown>>;

  constructor(private readonly redis: Redis) {
    this.lua = {
      publish: defineLua(redis, 'publishStanding', PUBLISH),
      forget: defineLua(redis, 'forgetSweep', FORGET),
      report: defineLua(redis, 'reportShards', REPORT),
      reportPacking: defineLua(redis, 'reportPacking', REPORT_PACKING),
    };
  }

  /** It also tells workers that the sweep is running. */
  async publish(sweep: string, standing: Standing): Promise<void> {
    await this.lua.publish(keysOf(sweep), [JSON.stringify(standing)]);
  }

  async standing(sweep: string): Promise<Standing | undefined> {
    return parsed(await this.redis.hget(keyOf(sweep), 'standing'));
  }

  async isRunning(sweep: string): Promise<boolean> {
    return (await this.redis.exists(keyOf(sweep))) === 1;
  }

  /** Gives workers the sweep's PlanBase, as a payload, unless they have it. */
  async offerBase(sweep: string, payload: string): Promise<void> {
    if (!(await this.redis.hexists(keyOf(sweep), 'base')))
      await this.redis.hset(keyOf(sweep), 'base', payload);
  }

  async base(sweep: string): Promise<string | undefined> {
    return (await this.redis.hget(keyOf(sweep), 'base')) ?? undefined;
  }

  /** So that any coordinator can take them from the queue when the sweep ends. */
  async noteJobs(sweep: string, ids: readonly string[]): Promise<void> {
    if (ids.length > 0) await this.redis.sadd(keyOf(sweep, ':jobs'), ...ids);
  }

  /** False where the sweep is not running. */
  async report(sweep: string, report: ShardReport): Promise<boolean> {
    return (await this.lua.report(keysOf(sweep), [JSON.stringify(report)])) !== 0;
  }

  /** The oldest reports. They stay until `dropReports`. */
  async reports(sweep: string): Promise<ShardReport[]> {
    const reports = await this.redis.lrange(keyOf(sweep, ':reports'), 0, this.reportsPerRead - 1);
    return reports.map((json) => JSON.parse(json) as ShardReport);
  }

  /** Drops the oldest reports, given their jobs' ids. */
  async dropReports(sweep: string, ids: readonly string[]): Promise<void> {
    await Promise.all([
      this.redis.ltrim(keyOf(sweep, ':reports'), ids.length, -1),
      this.redis.srem(keyOf(sweep, ':jobs'), ...ids),
    ]);
  }

  /** Gives the ids of the jobs that may still be queued. */
  async forget(sweep: string): Promise<string[]> {
    return (await this.lua.forget([...keysOf(sweep), ...firstReleaseKeysOf(sweep)], [])) as string[];
  }

  async reportPacking(job: string, report: PackReport): Promise<void> {
    await this.lua.reportPacking([packingKeyOf(job)], [JSON.stringify(report)]);
  }

  async packReport(job: string): Promise<PackReport | undefined> {
    return parsed(await this.redis.get(packingKeyOf(job)));
  }

  async dropPackReport(job: string, afterMs = 0): Promise<void> {
    await this.redis.pexpire(packingKeyOf(job), afterMs);
  }
}
