import { createReadStream, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as pause } from 'node:timers/promises';
import { InputError } from '@cachesweep/base';
import { DigestAside } from '../aside/hashing';
import { codeOf, unlessMissing, writeAt } from '../files';
import { CheckedFile } from '../packed/checked-file';
import { DamagedTraceError } from '../packed/damage';
import { infoOf, isOfLaterVersion, readFooter } from '../packed/footer';
import { Announcer } from '../packed/growing';
import { isTraceId, type Footer } from '../packed/layout';
import { MemoryBudget } from '../packed/memory-budget';
import type { Draft } from '../packed/packed-file';
import { PackedReader } from '../packed/reader';
import { verify } from '../packed/verify';
import { TraceWriter, type PackTarget } from '../packed/writer';
import { SampleWriter } from '../sample/sample-writer';
import { writeSubsamples } from '../sample/subsamples';
import type { PackControl, PackedTrace, TraceInfo, TraceSource } from '../types';
import { Drafts } from './drafts';
import { isFingerprint } from './fingerprint';
import type { Job } from './job';
import { jobOf } from './jobs';
import { PackedFolder } from './packed-folder';
import { SourceRecords, type SourceRecord } from './source-records';

export interface KeptFile {
  readonly id: string;
  readonly bytesOnDisk: number;
  /** ISO 8601. */
  readonly lastUsed: string;
}

export interface KeptTrace extends Omit<KeptFile, 'id'> {
  readonly info: TraceInfo;
  /** What it was packed from. */
  readonly name: string;
}

export interface StoreOptions {
  /** The folder is thrown away afterwards, so nothing in it need survive a crash. */
  readonly isTemporary?: boolean;
}

/** How long a check may keep its thread from other work. */
const CHECK_SLICE_MS = 20;

/** Packed traces in a folder. Any number of threads and processes may share one. */
export class TraceStore {
  private readonly isTemporary: boolean;
  private readonly drafts: Drafts;
  private readonly files: PackedFolder;
  private readonly records: SourceRecords;
  /** What `list` has read, by id. */
  private listed = new Map<string, { readonly stamp: string; readonly footer: Footer | undefined }>();

  constructor(
    readonly folder: string,
    { isTemporary = false }: StoreOptions = {},
  ) {
    this.isTemporary = isTemporary;
    this.drafts = new Drafts(join(folder, 'packed-drafts'), !isTemporary);
    this.files = new PackedFolder(folder, this.drafts, isTemporary);
    this.records = new SourceRecords(join(folder, 'packed-sources'), this.drafts);
  }

  /** The latest damage that a read from this object found, also where someone caught the error. */
  get damage(): DamagedTraceError | undefined {
    return this.files.damage;
  }

  /** Packs a source, or finds it packed. The result says how this source was read. */
  async pack(source: TraceSource, control: PackControl = {}): Promise<TraceInfo> {
    control.signal?.throwIfAborted();
    const job = jobOf(source, control, (id) => this.open(id));
    const newKeys: string[] = [];
    let known: SourceRecord | undefined;
    let info: TraceInfo | undefined;
    for (const keyOf of control.reuse === false ? [] : job.keys) {
      const key = await keyOf();
      if (key === undefined) continue;
      known = this.records.read(key);
      info = known && this.recall(known);
      if (info && control.check !== false && !(await this.check(info.id, control.signal))) info = undefined;
      if (info) break;
      newKeys.push(key);
    }
    if (!info || !known) {
      if (!('refs' in source)) this.drafts.sweep();
      if (job.leastBytes) this.drafts.checkRoom(job.leastBytes);
      const footer = await this.write(job, control, 'from' in source ? undefined : source.sample);
      [known, info] = [{ id: footer.id, reading: footer.reading }, infoOf(footer)];
    }
    if (newKeys.length > 0 && !job.hasChanged?.()) for (const key of newKeys) this.records.write(key, known);
    return info;
  }

  /** Keeps what `write` packs, and gives its id. */
  async keep(write: (target: PackTarget) => Promise<Footer>): Promise<string> {
    return (await this.write({ write }, {})).id;
  }

  find(id: string): TraceInfo | undefined {
    const footer = this.files.footerOf(id);
    return footer && infoOf(footer);
  }

  /** The trace that files with this `fingerprint` were packed into. */
  findSource(fingerprint: string): TraceInfo | undefined {
    const known = isFingerprint(fingerprint) ? this.records.read(fingerprint) : undefined;
    return known && this.recall(known);
  }

  /**
   * Given what `pack` returned, the trace's `info` says how that source was read. This and any read of the trace
   * throw a DamagedTraceError where the file is not what its id says.
   */
  open(trace: string | TraceInfo): PackedTrace {
    const id = typeof trace === 'string' ? trace : trace.id;
    const file = this.files.open(id);
    if (!file) throw new InputError(`There is no trace with the id ${id}.`);
    return new PackedReader(file, typeof trace === 'string' ? infoOf(file.footer) : trace);
  }

  /** Divides a sample by key into at most `count` smaller ones, which last until they are closed. */
  split(id: string, count: number, needsUntilNext: boolean): PackedTrace[] {
    const sample = this.open(id);
    const onDamage = (): Error =>
      Object.assign(new Error(`A scratch file in ${this.folder} is damaged.`), { syscall: 'read' });
    try {
      return this.drafts.withNameless(count, (fds) => {
        const drafts = fds.map((fd): Draft => ({
          fd,
          memory: new MemoryBudget(),
          skipsUntilNext: !needsUntilNext,
        }));
        return writeSubsamples(sample, drafts).flatMap((footer, at) => {
          const file = new CheckedFile(fds[at], footer, { checksums: () => drafts[at].checksums, onDamage });
          if (footer.content.facts.requests > 0) return new PackedReader(file, infoOf(footer));
          file.close();
          return [];
        });
      });
    } finally {
      sample.close();
    }
  }

  pathOf(id: string): string {
    return this.files.pathOf(id);
  }

  /** Reads a whole trace, and tells whether it is there and whole. A damaged one is mended or set aside. */
  async check(id: string, signal?: AbortSignal): Promise<boolean> {
    let file;
    try {
      if (!(file = this.files.open(id))) return false;
      let pauseAt = performance.now() + CHECK_SLICE_MS;
      for (const reads = file.readAll()[Symbol.iterator](); !reads.next().done;) {
        if (performance.now() < pauseAt) continue;
        await pause(undefined, { signal });
        pauseAt = performance.now() + CHECK_SLICE_MS;
      }
      return true;
    } catch (error) {
      if (error instanceof DamagedTraceError) return await this.mend(id);
      throw error;
    } finally {
      file?.close();
    }
  }

  /** Keeps a packed file that comes from another store. A DamagedTraceError unless it is what `id` says. */
  async adopt(id: string, bytes: AsyncIterable<Uint8Array>): Promise<TraceInfo> {
    const path = this.pathOf(id);
    this.drafts.sweep();
    const footer = await this.files.add(async (fd) => {
      let position = 0;
      for await (const piece of bytes) {
        writeAt(fd, position, piece);
        position += piece.length;
      }
      const footer = readFooter(fd);
      const checksums = footer?.id === id ? verify(fd, footer, true) : undefined;
      if (footer && checksums) return { footer, checksums };
      if (isOfLaterVersion(fd))
        throw new Error(`The packed trace ${id} is from a later release of cachesweep.`);
      throw new DamagedTraceError(id, path, `The packed trace ${id} arrived damaged.`);
    });
    return infoOf(footer);
  }

  /** The size and date of one trace's file, which is not read. */
  fileOf(id: string): KeptFile | undefined {
    const stat = unlessMissing(() => statSync(this.pathOf(id)));
    return stat && { id, bytesOnDisk: stat.size, lastUsed: stat.mtime.toISOString() };
  }

  /** Likewise for all, the most recently used first. */
  listFiles(): KeptFile[] {
    const files = this.files.ids().flatMap((id) => this.fileOf(id) ?? []);
    return files.sort((a, b) => Date.parse(b.lastUsed) - Date.parse(a.lastUsed));
  }

  /** The most recently used first. A footer is read again only where its file has changed. */
  list(): KeptTrace[] {
    const before = this.listed;
    this.listed = new Map();
    return this.listFiles().flatMap(({ id, bytesOnDisk, lastUsed }) => {
      const stamp = `${bytesOnDisk} ${lastUsed}`;
      const footer = before.get(id)?.stamp === stamp ? before.get(id)?.footer : this.files.footerOf(id);
      this.listed.set(id, { stamp, footer });
      return footer ? { info: infoOf(footer), name: footer.name, bytesOnDisk, lastUsed } : [];
    });
  }

  /** Whether it was there. Whoever has it open can read on. */
  remove(id: string): boolean {
    if (!isTraceId(id)) return false;
    this.records.remove(id);
    return this.files.remove(id);
  }

  /** Removes every packed trace, and no file that the store did not write. */
  clear(): void {
    this.records.remove();
    this.files.clear();
    this.drafts.sweep();
  }

  private write(
    { write, sourceBytes }: Pick<Job, 'write' | 'sourceBytes'>,
    { guardMemory, needsUntilNext = true, hasSpareThread, channel }: PackControl,
    sample?: number,
  ): Promise<Footer> {
    return this.files.add(async (fd, path) => {
      const announcer = channel === undefined ? undefined : new Announcer(channel, path);
      const digest = hasSpareThread ? new DigestAside(fd, sample === undefined ? sourceBytes : 0) : undefined;
      const target: PackTarget = {
        fd,
        digest,
        onGrowth: announcer && ((outline) => announcer.grown(outline)),
        memory: new MemoryBudget(guardMemory),
        skipsUntilNext: this.isTemporary && !needsUntilNext,
        newWriter: (columns, limit) =>
          sample === undefined
            ? new TraceWriter(target, columns, limit)
            : new SampleWriter(target, columns, sample, limit),
      };
      let footer: Footer | undefined;
      try {
        footer = await write(target);
        return { footer, checksums: target.checksums };
      } finally {
        announcer?.close(footer && infoOf(footer));
        digest?.close();
      }
    });
  }

  /** Damage in untilNext alone can be undone, which saves an upload whose source is gone. */
  private async mend(id: string): Promise<boolean> {
    const path = this.files.pathOfDamaged(id);
    if (path === undefined) return false;
    try {
      await this.adopt(id, createReadStream(path, { highWaterMark: 2 ** 20 }));
      return true;
    } catch (error) {
      if (error instanceof DamagedTraceError || ['ENOENT', 'EIO'].includes(codeOf(error) ?? '')) return false;
      throw error;
    }
  }

  private recall({ id, reading }: SourceRecord): TraceInfo | undefined {
    const footer = this.files.footerOf(id);
    // The first release left out columns and facts, so its source is worth packing again.
    if (!footer?.survey) return undefined;
    try {
      utimesSync(this.pathOf(id), new Date(), new Date());
    } catch (error) {
      // Another user's trace serves as well; it only keeps its date.
      if (codeOf(error) === 'ENOENT') return undefined;
    }
    return infoOf({ ...footer, reading });
  }
}
