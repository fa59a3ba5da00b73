import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { quote } from '@cachesweep/base';
import { ENGINE } from '@cachesweep/engine';
import type { Sweep } from '@cachesweep/model';
import { Refusal } from '@cachesweep/service';
import {
  DamagedFileError,
  digestOf,
  draftOf,
  exists,
  namesIn,
  newId,
  readRecord,
  readVersioned,
  stampOf,
  syncFolder,
  unlessMissing,
  unlessUnreadable,
  writeIfAbsent,
  writeOnce,
} from './files';
import {
  aboutOf,
  uploadIdsOf,
  type Accepted,
  type Ending,
  type FirstStoredSweep,
  type Settled,
  type StoredSweep,
  type Submitted,
} from './sweep-records';

/** Of JSON. */
const SPEC_BYTES_KEPT = 48 * 2 ** 20;

const isSweepId = (text: string): boolean => /^[0-9a-z]{17}$/.test(text);

export const noSweep = (id: string): Refusal =>
  new Refusal(404, `There is no sweep with the id ${quote(id)}.`);

/** Sweeps on disk: the truth from which Redis can be filled again. Nothing here goes by a clock. */
export class SweepStore {
  private readonly specs = new LRUCache<string, { stamp: string; value: unknown }>({
    max: 200,
    maxSize: SPEC_BYTES_KEPT,
  });

  constructor(private readonly folder: string) {}

  /** With a key that was used before, it gives the sweep of that time. */
  async create(
    submitted: Submitted,
    idempotencyKey?: string,
  ): Promise<{ stored: StoredSweep; isNew: boolean }> {
    const key = idempotencyKey === undefined ? undefined : digestOf(idempotencyKey);
    const id = key === undefined ? newId() : await this.idOfKey(key, submitted);
    let stored = await this.find(id);
    let isNew = false;
    if (!stored) {
      const fresh = { ...submitted.facts, id, key, engine: ENGINE, createdAt: new Date().toISOString() };
      await mkdir(this.pathOf(id), { recursive: true });
      await writeIfAbsent(this.pathOf(id, 'spec.json'), submitted.json);
      stored = await writeOnce(this.pathOf(id, 'sweep.json'), fresh);
      isNew = stored === fresh;
      await syncFolder(join(this.folder, 'sweeps'));
    }
    // The mark comes last, so one without a sweep is always left over from a deletion.
    await this.markUnfinished(id);
    return { stored, isNew };
  }

  async find(id: string): Promise<StoredSweep | undefined> {
    if (!isSweepId(id)) return undefined;
    const found = await this.cached<StoredSweep | FirstStoredSweep>(this.pathOf(id, 'sweep.json'));
    if (!found || !('sweep' in found)) return found;
    const { sweep, cells, createdAt, key } = found;
    const facts = {
      name: sweep.spec.name,
      about: aboutOf(sweep),
      traceCount: sweep.traces.length,
      uploadIds: uploadIdsOf(sweep),
    };
    return { id, cells, createdAt, key, engine: 1, ...facts };
  }

  has(id: string): Promise<boolean> {
    return isSweepId(id) ? exists(this.pathOf(id, 'sweep.json')) : Promise.resolve(false);
  }

  /** Readers also ask when they are done: a sweep that is deleted meanwhile looks damaged, or short of rows. */
  async mustHave(id: string): Promise<void> {
    if (!(await this.has(id))) throw noSweep(id);
  }

  async accepted(id: string): Promise<Accepted> {
    const path = this.pathOf(id, 'spec.json');
    const found =
      (await this.cached<Accepted>(path)) ?? (await this.cached<object>(this.pathOf(id, 'sweep.json')));
    if (!found) throw noSweep(id);
    if ('sweep' in found) return found as Accepted;
    throw new DamagedFileError(path);
  }

  /** The sweep as it runs. Undefined while its traces have yet to decide its policies or sizes. */
  async settled(id: string, { sweep }: Accepted): Promise<Sweep | undefined> {
    if (!sweep.unspecified?.length) return sweep;
    const settled = await this.cached<Settled>(this.pathOf(id, 'settled.json'));
    return settled && (settled.sweep ?? sweep);
  }

  /** Given a `Settled` as JSON. The first stands. */
  async settle(id: string, json: string): Promise<void> {
    await writeIfAbsent(this.pathOf(id, 'settled.json'), json);
  }

  /** The newest first. */
  async ids(): Promise<string[]> {
    return (await namesIn(join(this.folder, 'sweeps'))).filter(isSweepId).reverse();
  }

  async unfinished(): Promise<string[]> {
    return (await namesIn(join(this.folder, 'unfinished'))).filter(isSweepId);
  }

  isMarkedUnfinished(id: string): Promise<boolean> {
    return exists(join(this.folder, 'unfinished', id));
  }

  markUnfinished(id: string): Promise<void> {
    return this.mark('unfinished', id);
  }

  markFinished(id: string): Promise<void> {
    return rm(join(this.folder, 'unfinished', id), { force: true });
  }

  /** The sweeps that replay a packed trace, the newest first. Some may be gone. */
  async sweepsOn(trace: string): Promise<string[]> {
    return (await namesIn(join(this.folder, 'by-trace', trace))).filter(isSweepId).reverse();
  }

  markOnTrace(trace: string, id: string): Promise<void> {
    return this.mark(join('by-trace', trace), id);
  }

  unmarkOnTrace(trace: string, id: string): Promise<void> {
    return rm(join(this.folder, 'by-trace', trace, id), { force: true });
  }

  async ending(id: string): Promise<Ending | undefined> {
    const [first, own] = await Promise.all(this.endingPathsOf(id).map((path) => readRecord<Ending>(path)));
    return first ?? own;
  }

  /** Whether it has an ending, readable or not, or is gone. */
  async isOver(id: string): Promise<boolean> {
    return (await Promise.all(this.endingPathsOf(id).map(exists))).includes(true) || !(await this.has(id));
  }

  /** Whether this is the ending that stands. */
  async end(id: string, ending: Ending): Promise<boolean> {
    return (
      (await unlessMissing(writeIfAbsent(this.pathOf(id, 'ending.json'), JSON.stringify(ending)))) === true
    );
  }

  /** It writes nothing, so it works on a full disk; and it needs none of the sweep's files to be readable. */
  async remove(id: string): Promise<void> {
    const key = (await unlessUnreadable(this.find(id)))?.key;
    if (key) await rm(join(this.folder, 'keys', key), { force: true });
    // It goes all at once, so that nobody finds half of it.
    const doomed = draftOf(this.pathOf(id));
    await unlessMissing(rename(this.pathOf(id), doomed));
    await rm(doomed, { recursive: true, force: true, maxRetries: 3 });
  }

  pathOf(id: string, ...file: string[]): string {
    return join(this.folder, 'sweeps', id, ...file);
  }

  private endingPathsOf(id: string): string[] {
    return [this.pathOf(id, 'archive', 'ending.json'), this.pathOf(id, 'ending.json')];
  }

  private async cached<T>(path: string): Promise<T | undefined> {
    const stamp = await stampOf([path]);
    if (!stamp) return undefined;
    const kept = this.specs.get(path);
    if (kept?.stamp === stamp) return kept.value as T;
    const record = await readVersioned<T>(path);
    if (record) this.specs.set(path, { stamp, value: record.value }, { size: record.length });
    return record?.value;
  }

  private async idOfKey(key: string, submitted: Submitted): Promise<string> {
    const path = join(this.folder, 'keys', key);
    await mkdir(join(this.folder, 'keys'), { recursive: true });
    const first = await unlessUnreadable(writeOnce(path, { id: newId(), spec: submitted.digests[0] }));
    if (!first) {
      // At worst the sweep runs twice.
      await rm(path, { force: true });
      return this.idOfKey(key, submitted);
    }
    if (submitted.digests.includes(first.spec)) return first.id;
    throw new Refusal(422, 'This Idempotency-Key was used for another sweep. Send a new one.');
  }

  private async mark(list: string, id: string): Promise<void> {
    await mkdir(join(this.folder, list), { recursive: true });
    await writeFile(join(this.folder, list, id), '');
  }
}
