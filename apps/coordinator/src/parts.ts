import type { FastifyBaseLogger } from 'fastify';
import type { JobQueue, Leases, Ledger, News, Redis, Roster } from '@cachesweep/cluster';
import type { ThreadPool } from '@cachesweep/runtime';
import type { Planner } from './planning/planner';
import type { CoordinatorSettings } from './settings';
import type { PackedTraces } from './store/packed-traces';
import type { PackingRecords } from './store/packing-records';
import type { Results } from './store/results';
import type { SweepStore } from './store/sweep-store';
import type { Uploads } from './store/uploads';

/** What a coordinator is made of. */
export interface Parts {
  readonly settings: CoordinatorSettings;
  readonly log: FastifyBaseLogger;
  readonly sweeps: SweepStore;
  readonly results: Results;
  readonly uploads: Uploads;
  readonly packed: PackedTraces;
  readonly packingRecords: PackingRecords;
  /** Packs uploads and reference strings. */
  readonly pool: ThreadPool;
  readonly planner: Planner;
  readonly redis: Redis;
  readonly ledger: Ledger;
  readonly queue: JobQueue;
  readonly news: News;
  readonly roster: Roster;
  readonly leases: Leases;
}
