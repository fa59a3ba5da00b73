import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError, quote } from '@cachesweep/base';
import { unlessMissing } from '../files';
import { CheckedFile } from '../packed/checked-file';
import { Checksums } from '../packed/checksums';
import { DamagedTraceError } from '../packed/damage';
import { isOfLaterVersion, readFooter } from '../packed/footer';
import { isTraceId, Layout, type Footer } from '../packed/layout';
import { verify } from '../packed/verify';
import type { Drafts } from './drafts';

const ENDING = '.trace';
/** A file this small is hashed again sooner than a second file is made for its checksums. */
const SMALL_FILE = 2 ** 16;

const idsIn = (folder: string): string[] =>
  (unlessMissing(() => readdirSync(folder)) ?? [])
    .filter((name) => name.endsWith(ENDING))
    .map((name) => name.slice(0, -ENDING.length))
    .filter(isTraceId);

/** A store's packed files, their checksums, and the files that were found damaged. */
export class PackedFolder {
  /** The latest damage that was found, also where someone caught the error. */
  damage: DamagedTraceError | undefined;
  private readonly packed: string;
  private readonly checksums: string;
  private readonly damaged: string;

  constructor(
    folder: string,
    private readonly drafts: Drafts,
    private readonly isTemporary: boolean,
  ) {
    this.packed = join(folder, 'packed');
    this.checksums = join(folder, 'packed-checksums');
    this.damaged = join(folder, 'packed-damaged');
  }

  ids(): string[] {
    return idsIn(this.packed);
  }

  pathOf(id: string): string {
    if (isTraceId(id)) return join(this.packed, id + ENDING);
    throw new InputError(`${quote(id)} is not the id of a trace, which has 32 hex digits.`);
  }

  footerOf(id: string): Footer | undefined {
    const fd = isTraceId(id) ? unlessMissing(() => openSync(this.pathOf(id), 'r')) : undefined;
    if (fd === undefined) return undefined;
    try {
      const footer = readFooter(fd);
      return footer?.id === id ? footer : undefined;
    } finally {
      closeSync(fd);
    }
  }

  /** Undefined where there is no such trace. */
  open(id: string): CheckedFile | undefined {
    const fd = unlessMissing(() => openSync(this.pathOf(id), 'r'));
    if (fd === undefined) {
      if (existsSync(join(this.damaged, id + ENDING))) throw this.noteDamage(id);
      return undefined;
    }
    try {
      const footer = readFooter(fd);
      if (!footer && isOfLaterVersion(fd))
        throw new InputError(`A later release of cachesweep packed ${this.pathOf(id)}. Upgrade to read it.`);
      if (footer?.id !== id) throw this.setAside(id, fd);
      // A temporary folder may be gone by the first read.
      const kept = this.isTemporary ? this.keptChecksums(footer) : undefined;
      return new CheckedFile(fd, footer, {
        checksums: () =>
          (this.isTemporary ? kept : this.keptChecksums(footer)) ?? this.newChecksums(fd, footer),
        writtenAt: this.isTemporary ? fstatSync(fd).mtimeMs : undefined,
        onDamage: () => this.setAside(id, fd),
      });
    } catch (error) {
      closeSync(fd);
      throw error;
    }
  }

  /** Keeps the file that `write` fills, in place of any with its id. */
  async add(
    write: (fd: number, path: string) => Promise<{ footer: Footer; checksums?: Checksums }>,
  ): Promise<Footer> {
    const { footer, checksums } = await this.drafts.publish(write, ({ footer }) => this.pathOf(footer.id));
    if (checksums) this.keepChecksums(footer, checksums);
    rmSync(join(this.damaged, footer.id + ENDING), { force: true });
    return footer;
  }

  /** The file that was set aside under this id, if there is one. */
  pathOfDamaged(id: string): string | undefined {
    const path = join(this.damaged, id + ENDING);
    return existsSync(path) ? path : undefined;
  }

  /** Whether it was there. */
  remove(id: string): boolean {
    rmSync(join(this.checksums, id), { force: true });
    const paths = [this.pathOf(id), join(this.damaged, id + ENDING)];
    return paths.map((path) => unlessMissing(() => rmSync(path) ?? true)).includes(true);
  }

  clear(): void {
    const checked = (unlessMissing(() => readdirSync(this.checksums)) ?? []).filter(isTraceId);
    for (const id of new Set([...this.ids(), ...idsIn(this.damaged), ...checked])) this.remove(id);
  }

  private keptChecksums(footer: Footer): Checksums | undefined {
    try {
      return Checksums.parse(readFileSync(join(this.checksums, footer.id)), footer);
    } catch {
      // They can be made again.
      return undefined;
    }
  }

  private newChecksums(fd: number, footer: Footer): Checksums | undefined {
    const checksums = verify(fd, footer, false);
    if (checksums) this.keepChecksums(footer, checksums);
    return checksums;
  }

  private keepChecksums(footer: Footer, checksums: Checksums): void {
    if (new Layout(footer).footer > SMALL_FILE)
      this.drafts.note(join(this.checksums, footer.id), checksums.toBytes(footer));
  }

  private setAside(id: string, fd: number): DamagedTraceError {
    const [path, aside] = [this.pathOf(id), join(this.damaged, id + ENDING)];
    try {
      // Someone else may have put a whole file in its place since this one was opened.
      if (statSync(path, { bigint: true }).ino === fstatSync(fd, { bigint: true }).ino) {
        mkdirSync(dirname(aside), { recursive: true });
        renameSync(path, aside);
      }
    } catch {
      // It has gone already, or the folder is full or read-only. Each read of it fails in the same way.
    }
    return this.noteDamage(id);
  }

  private noteDamage(id: string): DamagedTraceError {
    return (this.damage = new DamagedTraceError(id, this.pathOf(id)));
  }
}
