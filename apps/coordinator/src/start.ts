import { mkdir } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { inField, InputError, messageOf } from '@cachesweep/base';
import {
  checkRedisUrl,
  connectRedis,
  JobQueue,
  Leases,
  Ledger,
  News,
  probeRedis,
  Roster,
} from '@cachesweep/cluster';
import { ThreadPool } from '@cachesweep/runtime';
import {
  createRegistry,
  createServer,
  listen,
  probeDisk,
  repeat,
  Store,
  type Service,
} from '@cachesweep/service';
import { AllowedSources } from '@cachesweep/traces';
import { Drivers } from './driving/drivers';
import { CoordinatorMetrics } from './metrics';
import type { Parts } from './parts';
import { Planner } from './planning/planner';
import { addRoutes } from './routes';
import type { CoordinatorSettings } from './settings';
import { PackedTraces } from './store/packed-traces';
import { PackingRecords } from './store/packing-records';
import { Results } from './store/results';
import { SweepStore } from './store/sweep-store';
import { Uploads } from './store/uploads';
import { findUnmarked, tidy } from './tidy';

const REVIEW_MS = 500;
const FIND_UNMARKED_MS = 20_000;
const TIDY_MS = 3600_000;
const FIRST_CONTACT_MS = 1000;
/** More than a small machine has cores, so that a short upload need not wait behind long ones. */
const FEWEST_THREADS = 4;

export async function startCoordinator(settings: CoordinatorSettings): Promise<Service> {
  checkRedisUrl(settings.redis);
  inField('allowSource', () => new AllowedSources(settings.allowSource ?? []));
  const app = createServer(settings);
  const { log } = app;
  const registry = createRegistry();
  const store = Store.open(settings.store, registry);
  const folder = join(settings.dataDir, 'coordinator');
  await mkdir(folder, { recursive: true }).catch((error) => {
    throw new InputError(`Cannot use the data folder: ${messageOf(error)}.`, 'dataDir');
  });
  const warn = (news: unknown): void => log.warn(messageOf(news));
  const redis = connectRedis(settings.redis, 'prompt', warn);
  const [sweeps, planner] = [new SweepStore(folder), new Planner(settings.plugins.files)];
  const parts: Parts = {
    ...{ settings, log, redis, sweeps, planner },
    results: new Results(sweeps, (sweep, news) => log.warn({ sweep }, news)),
    uploads: new Uploads(folder),
    packed: new PackedTraces(folder, store, (...args) => planner.run('checkPacked', args), warn),
    packingRecords: new PackingRecords(folder),
    pool: new ThreadPool({
      ownsProcess: true,
      folder,
      threads: Math.max(availableParallelism(), FEWEST_THREADS),
      memory: settings.memory,
    }),
    ledger: new Ledger(redis),
    queue: new JobQueue(redis),
    news: new News(redis),
    roster: new Roster(redis),
    leases: new Leases(redis),
  };
  const drivers = new Drivers(parts);
  const stopping = new AbortController();
  const close = async (): Promise<void> => {
    stopping.abort();
    drivers.close();
    await app.close();
    await Promise.all([parts.pool.close(), planner.close()]);
    parts.news.close();
    redis.disconnect();
  };

  try {
    // So that the first call is not refused for want of a moment.
    await Promise.race([new Promise((resolve) => redis.once('ready', resolve)), sleep(FIRST_CONTACT_MS)]);
    await addRoutes(app, parts, drivers);
    const url = await listen(app, settings, {
      registry,
      beforeScrape: new CoordinatorMetrics(parts, registry).refresh,
      probes: [() => probeRedis(redis), () => probeDisk(folder), () => store?.probe()],
    });
    void store?.probe().then((trouble) => trouble && warn(trouble));
    void repeat(REVIEW_MS, stopping.signal, () => drivers.review(), warn);
    void repeat(REVIEW_MS, stopping.signal, () => parts.news.review(), warn);
    void repeat(FIND_UNMARKED_MS, stopping.signal, findUnmarked(parts), warn);
    void repeat(TIDY_MS, stopping.signal, () => tidy(parts), warn);
    return { url, close };
  } catch (error) {
    await close();
    throw error;
  }
}
