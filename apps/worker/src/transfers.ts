import { join } from 'node:path';
import { packedKeyOf } from '@cachesweep/cluster';
import type { ThreadPool } from '@cachesweep/runtime';
import type { Store } from '@cachesweep/service';
import { FolderStorage, ObjectMissing, StorageRefused, StorageUnavailable } from '@cachesweep/storage';
import { DamagedTraceError } from '@cachesweep/traces';
import type { CoordinatorLink } from './coordinator-link';
import type { Health } from './health';
import { lost, notNow } from './setbacks';

export interface Errand {
  /** The coordinator's `--store`. */
  readonly store: string | undefined;
  readonly signal: AbortSignal;
}

/** Moves packed traces between a worker's folder and the cluster's: the store, or else the coordinator. */
export class Transfers {
  private readonly files: FolderStorage;

  constructor(
    private readonly folder: string,
    private readonly store: Store | undefined,
    private readonly coordinator: CoordinatorLink,
    private readonly pool: ThreadPool,
    private readonly health: Health,
  ) {
    this.files = new FolderStorage(folder);
  }

  /** When it returns, the trace is in the folder, and whole. */
  async fetch(id: string, { store, signal }: Errand): Promise<void> {
    const key = packedKeyOf(id);
    const bucket = this.bucketFor(store);
    // What the coordinator had before it had a store is still in its folder.
    if (bucket && (await this.viaStore(this.files.put(key, bucket.get(key, signal)).then(() => true)))) {
      if (await this.pool.check(id, { signal })) return;
      throw lost(id);
    }
    const status = await this.coordinator.fetch(id, signal).catch((error) => {
      throw error instanceof DamagedTraceError ? lost(id) : error;
    });
    if (status !== 200) throw status === 410 ? lost(id) : this.noCoordinator(status);
  }

  /** Whether the cluster did not have it, as far as can be told. */
  async deliver(id: string, { store, signal }: Errand): Promise<boolean> {
    const key = packedKeyOf(id);
    const bucket = this.bucketFor(store);
    if (bucket) {
      if (await this.viaStore(bucket.has(key, signal))) return false;
      await bucket
        .put(key, this.files.get(key, { reusesBuffer: true }), signal)
        .catch((error) => this.blameStore(error));
      return true;
    }
    const status = await this.coordinator.deliver(id, join(this.folder, key), signal);
    if (status === 204) return true;
    throw this.noCoordinator(status);
  }

  private bucketFor(location: string | undefined): Store | undefined {
    return this.store?.location === location ? this.store : undefined;
  }

  /** False where the object is missing. */
  private viaStore(call: Promise<boolean>): Promise<boolean> {
    return call.catch((error) => (error instanceof ObjectMissing ? false : this.blameStore(error)));
  }

  private blameStore(error: unknown): never {
    const isStores = error instanceof StorageUnavailable || error instanceof StorageRefused;
    if (!isStores || error instanceof ObjectMissing) throw error;
    this.health.note('store', error.message);
    throw notNow(error.message);
  }

  private noCoordinator(status: number): Error {
    const reason = this.coordinator.describe(status);
    // Its full disk, or its store's outage, is not this worker's trouble.
    if (status < 500) this.health.note('coordinator', reason);
    return notNow(reason);
  }
}
