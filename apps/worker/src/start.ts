import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'bullmq';
import { inField, messageOf } from '@cachesweep/base';
import {
  checkRedisUrl,
  connectRedis,
  Ledger,
  probeRedis,
  QUEUE,
  Roster,
  type Announcement,
  type ClusterJob,
  type Redis,
} from '@cachesweep/cluster';
import { ENGINE, VERSION, type Plugins } from '@cachesweep/engine';
import { ThreadPool } from '@cachesweep/runtime';
import {
  createServer,
  listen,
  probeDisk,
  repeat,
  Store,
  type Service,
  type ServiceSettings,
} from '@cachesweep/service';
import { PLAN_VERSION } from '@cachesweep/sweep';
import { AllowedSources } from '@cachesweep/traces';
import { CoordinatorLink } from './coordinator-link';
import { Fit } from './fit';
import { Health } from './health';
import { WorkerMetrics } from './metrics';
import { Runner } from './runner';
import { TraceFolder } from './trace-folder';
import { Transfers } from './transfers';

export interface WorkerSettings extends ServiceSettings {
  /** The coordinator. */
  readonly server: string;
  readonly threads?: number;
  readonly memory?: number;
  /** The bytes that kept traces may take. */
  readonly maxTraces: number;
  readonly plugins: Plugins;
  /** How long a worker may be silent before its jobs go to others. */
  readonly stallSeconds: number;
  /** How long a plug-in may make no progress. */
  readonly pluginSeconds?: number;
  /** How long a worker that is asked to stop goes on with the jobs that it has. */
  readonly drainSeconds?: number;
  /** Where Prometheus reaches it, if not at the address that it listens on. */
  readonly advertise?: string;
}

const HEARTBEAT_MS = 500;
const SHORT_SHARD_MS = 10;
/** For each thread. */
const SHORT_SHARDS_HELD = 4;
/** Without Redis nothing can be handed back, and the jobs stall instead. */
const FAREWELL_MS = 5000;
const USUAL_PLUGIN_SECONDS = 60;

export async function startWorker(settings: WorkerSettings): Promise<Service> {
  const { plugins, stallSeconds, threads, memory, allowSource = [], drainSeconds = 0 } = settings;
  checkRedisUrl(settings.redis);
  inField('allowSource', () => new AllowedSources(allowSource));
  const app = createServer(settings);
  const { log } = app;
  const warn = (news: unknown): void => log.warn(messageOf(news));
  const folder = join(settings.dataDir, 'worker');
  const pool = new ThreadPool({
    ...{ ownsProcess: true, folder, threads, memory, plugins },
    stallSeconds: settings.pluginSeconds ?? USUAL_PLUGIN_SECONDS,
  });
  const metrics = new WorkerMetrics(pool, plugins);
  const store = Store.open(settings.store, metrics.registry);
  const coordinator = new CoordinatorLink(settings.server, settings.token, pool);
  let isStopping = false;
  const health = new Health(
    { disk: () => probeDisk(folder), store: async () => store?.probe(), coordinator: coordinator.probe },
    warn,
    () => void consumer.pause(true).catch(warn),
  );
  const url = await listen(app, settings, {
    registry: metrics.registry,
    probes: [
      () => probeRedis(redis),
      () => Promise.all([health.check('disk'), health.check('store')]).then(() => health.trouble),
      () => (isStopping ? 'It is stopping.' : undefined),
    ],
  });

  void pool.warmUp().catch(warn);
  const redis = connectRedis(settings.redis, 'patient', warn);
  const roster = new Roster(redis);
  const transfers = new Transfers(folder, store, coordinator, pool, health);
  const runner = new Runner({
    ...{ redis, pool, metrics, log, transfers, allowSource },
    ledger: new Ledger(redis),
    traces: new TraceFolder(folder, settings.maxTraces, transfers, health, metrics),
    fit: new Fit({ plugins, memory: pool.memory, allowSource }, roster, 2000 * stallSeconds),
  });
  const consumer = consume(redis, runner, pool.threads, stallSeconds);
  consumer.on('error', (error) => log.debug(messageOf(error)));

  const [id, startedAt] = [randomUUID().slice(0, 8), new Date().toISOString()];
  const describe = (): Announcement => ({
    ...{ id, startedAt, host: hostname(), version: VERSION, engine: ENGINE, planVersion: PLAN_VERSION },
    ...{ plugins: plugins.hashes, threads: pool.threads, busyThreads: pool.busyThreads, memory: pool.memory },
    url: settings.advertise ?? reachableUrl(url, redis.stream?.localAddress),
    ...{ shardsDone: runner.shardsDone, sweeps: runner.sweeps, underway: runner.underway, allowSource },
    trouble: health.trouble ?? store?.trouble,
  });
  const stopped = new AbortController();
  let doneBefore = 0;
  const heartbeat = async (): Promise<void> => {
    // Threads would wait for Redis between short shards. Long ones are better left to whichever worker is free first.
    const areShort = runner.shardsDone - doneBefore > (pool.threads * HEARTBEAT_MS) / SHORT_SHARD_MS;
    consumer.concurrency = pool.threads * (areShort ? SHORT_SHARDS_HELD : 1);
    doneBefore = runner.shardsDone;
    await roster.announce(describe(), stallSeconds);
    await runner.dropUnwanted();
  };
  void repeat(HEARTBEAT_MS, stopped.signal, heartbeat, warn);
  const recover = async (): Promise<void> => {
    await health.recheck();
    // It does nothing to one that is running.
    if (health.hasDisk && !isStopping) await consumer.resume();
  };
  void repeat(HEARTBEAT_MS, stopped.signal, recover, warn);

  const within = (ms: number, work: Promise<unknown>): Promise<unknown> =>
    Promise.race([work, sleep(ms, undefined, { ref: false })]);
  return {
    url,
    async close() {
      isStopping = true;
      const closing = consumer.close().catch(warn);
      if (drainSeconds > 0) await within(1000 * drainSeconds, runner.idle());
      stopped.abort();
      runner.handBack();
      await within(FAREWELL_MS, Promise.allSettled([closing, roster.announce(describe(), 0)]));
      redis.disconnect();
      await Promise.all([pool.close(), app.close()]);
    },
  };
}

function consume(
  redis: Redis,
  runner: Runner,
  concurrency: number,
  stallSeconds: number,
): Worker<ClusterJob> {
  return new Worker<ClusterJob>(QUEUE.name, runner.process, {
    ...{ connection: redis, prefix: QUEUE.prefix, concurrency },
    lockDuration: 1000 * stallSeconds,
    stalledInterval: 500 * stallSeconds,
    // The runner gives up on a job itself, so that the coordinator hears of it.
    maxStalledCount: Number.MAX_SAFE_INTEGER,
    runRetryDelay: 500,
    // In seconds. A connection that is silent for much longer is taken to be dead.
    drainDelay: 2,
    // That check calls INFO, and where that is denied it calls it again without a pause.
    skipVersionCheck: true,
  });
}

/** One that listens on all addresses gives the one by which it reaches Redis. */
function reachableUrl(url: string, own = hostname()): string {
  return url.replace(/(?<=\/\/)(0\.0\.0\.0|\[::\])/, own.includes(':') ? `[${own}]` : own);
}
