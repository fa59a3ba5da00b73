import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { packedKeyOf } from '@cachesweep/cluster';
import type { Store } from '@cachesweep/service';
import { FolderStorage, ObjectMissing } from '@cachesweep/storage';
import { TraceStore } from '@cachesweep/traces';

/** Reads all of a trace in a folder, on another thread, and sets it aside if it is damaged. */
type Check = (folder: string, id: string) => Promise<boolean>;

/** The cluster's packed traces: in the store if there is one. Those that the data folder has are used in any case. */
export class PackedTraces {
  readonly local: TraceStore;
  private readonly files: FolderStorage;
  private readonly verifying = new Map<string, Promise<boolean>>();

  constructor(
    readonly folder: string,
    readonly store: Store | undefined,
    private readonly check: Check,
    private readonly warn: (news: string) => void,
  ) {
    this.local = new TraceStore(folder);
    this.files = new FolderStorage(folder);
  }

  async has(id: string): Promise<boolean> {
    return (await this.isInFolder(id)) || (await this.store?.has(packedKeyOf(id))) === true;
  }

  /** Undefined where there is no such trace. */
  async read(id: string): Promise<AsyncIterable<Uint8Array> | undefined> {
    if (await this.isInFolder(id)) return this.files.get(packedKeyOf(id));
    return (await this.store?.has(packedKeyOf(id))) ? this.store!.get(packedKeyOf(id)) : undefined;
  }

  /** Keeps what a worker packed, and never in place of a trace that is there. Whoever reads it checks it. */
  async receive(id: string, content: AsyncIterable<Uint8Array>): Promise<void> {
    if (await this.has(id)) return;
    await (this.store?.put(packedKeyOf(id), content) ?? this.files.putIfAbsent(packedKeyOf(id), content));
  }

  /** Moves a trace that was packed in the data folder to the store, if there is one. */
  async publish(id: string): Promise<void> {
    if (!this.store) return;
    try {
      await this.store.put(packedKeyOf(id), this.files.get(packedKeyOf(id), { reusesBuffer: true }));
    } catch (error) {
      // The same trace may have been packed twice at once, and moved by the other.
      if (!(error instanceof ObjectMissing && (await this.store.has(packedKeyOf(id))))) throw error;
    }
    this.local.remove(id);
  }

  /** Whether there is a whole copy. A damaged one is taken away, so that a new one can take its place. */
  verify(id: string): Promise<boolean> {
    if (!this.verifying.has(id)) {
      const both = Promise.all([this.verifyInFolder(id), this.verifyInStore(id)]);
      const forget = (): void => void this.verifying.delete(id);
      this.verifying.set(id, both.then((found) => found.includes(true)).finally(forget));
    }
    return this.verifying.get(id)!;
  }

  /** As `verify`, but a trace in the store is not fetched for it. */
  async seemsWhole(id: string): Promise<boolean> {
    return (await this.verifyInFolder(id)) || this.has(id);
  }

  async remove(id: string): Promise<void> {
    this.local.remove(id);
    await this.store?.remove(packedKeyOf(id));
  }

  private isInFolder(id: string): Promise<boolean> {
    return this.files.has(packedKeyOf(id));
  }

  private async verifyInFolder(id: string): Promise<boolean> {
    if (!(await this.isInFolder(id))) return false;
    if (await this.check(this.folder, id)) return true;
    this.warn(`${this.local.pathOf(id)} is damaged, and is set aside.`);
    return false;
  }

  private async verifyInStore(id: string): Promise<boolean> {
    const { store } = this;
    const key = packedKeyOf(id);
    if (!store || !(await store.has(key))) return false;
    await mkdir(join(this.folder, 'incoming'), { recursive: true });
    const scratch = await mkdtemp(join(this.folder, 'incoming', 'upload-'));
    try {
      await new FolderStorage(scratch).put(key, store.get(key));
      if (await this.check(scratch, id)) return true;
    } finally {
      await rm(scratch, { recursive: true, force: true });
    }
    this.warn(`${store.location}/${key} is damaged, and is removed.`);
    await store.remove(key);
    return false;
  }
}
