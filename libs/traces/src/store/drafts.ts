import {
  closeSync,
  fsync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statfsSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '@cachesweep/base';
import { codeOf, unlessMissing } from '../files';

const ABANDONED_AFTER_MS = 3600_000;
const hostTag = (): string => hostname().replace(/\W/g, '_');

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

const flush = promisify(fsync);

/** The disk of a store is full. */
export class NoRoomError extends Error {
  override readonly name = 'NoRoomError';
  readonly code = 'ENOSPC';
}

/** Files that are being written. Nothing finds one: it gets its real name when it is whole. */
export class Drafts {
  /** @param isDurable Whether a file is on the disk before it gets its name, so that it survives a crash whole. */
  constructor(
    private readonly folder: string,
    private readonly isDurable: boolean,
  ) {}

  /** Lets `write` fill a draft, and moves it to the path that `placeOf` gives. */
  async publish<T>(
    write: (fd: number, path: string) => T | Promise<T>,
    placeOf: (result: T) => string,
  ): Promise<T> {
    const draft = this.newPath();
    try {
      mkdirSync(this.folder, { recursive: true });
      const fd = openSync(draft, 'wx+');
      let result: T;
      try {
        result = await write(fd, draft);
        if (this.isDurable) await flush(fd);
      } finally {
        closeSync(fd);
      }
      const place = placeOf(result);
      mkdirSync(dirname(place), { recursive: true });
      renameSync(draft, place);
      if (this.isDurable) await flushFolder(dirname(place));
      return result;
    } catch (error) {
      if (statOrNothing(draft)) rmSync(draft, { force: true });
      throw this.explain(error);
    }
  }

  /** Lends `write` some files without names, which last as long as they are open. If it throws, they are closed. */
  withNameless<T>(count: number, write: (fds: number[]) => T): T {
    const fds: number[] = [];
    try {
      mkdirSync(this.folder, { recursive: true });
      while (fds.length < count) {
        const path = this.newPath();
        fds.push(openSync(path, 'wx+'));
        rmSync(path);
      }
      return write(fds);
    } catch (error) {
      fds.forEach((fd) => closeSync(fd));
      throw this.explain(error);
    }
  }

  /** Writes a small file that only saves work, and whose reader can tell if it is cut. Failing to is no error. */
  note(path: string, bytes: Uint8Array): void {
    const draft = this.newPath();
    try {
      for (const folder of [this.folder, dirname(path)]) mkdirSync(folder, { recursive: true });
      writeFileSync(draft, bytes, { flag: 'wx' });
      renameSync(draft, path);
    } catch {
      if (statOrNothing(draft)) rmSync(draft, { force: true });
    }
  }

  /** Refuses at once what the disk cannot hold. */
  checkRoom(bytes: number): void {
    mkdirSync(this.folder, { recursive: true });
    const { bavail, bsize } = statfsSync(this.folder);
    if (bytes <= bavail * bsize) return;
    const gigabytes = (count: number): string => `${(count / 1e9).toFixed(1)} GB`;
    throw new InputError(
      `The packed trace needs ${gigabytes(bytes)}, and ${dirname(this.folder)} has ${gigabytes(bavail * bsize)} free.`,
    );
  }

  /** Removes what a process or thread left when it was stopped. */
  sweep(): void {
    for (const name of unlessMissing(() => readdirSync(this.folder)) ?? []) {
      const path = join(this.folder, name);
      const [host, pid] = name.split('-');
      const age = Date.now() - (statOrNothing(path)?.mtimeMs ?? Date.now());
      if (age > ABANDONED_AFTER_MS || (host === hostTag() && !isRunning(Number(pid))))
        rmSync(path, { force: true });
    }
  }

  private newPath(): string {
    return join(this.folder, `${hostTag()}-${process.pid}-${Math.random().toString(36).slice(2)}`);
  }

  private explain(error: unknown): unknown {
    const code = codeOf(error) ?? '';
    const place = dirname(this.folder);
    const remedy = 'set CACHESWEEP_DATA_DIR to another folder';
    if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code)) {
      return new NoRoomError(
        `There is no room left in ${place}. Run \`cachesweep traces clear\`, or ${remedy}.`,
      );
    }
    if (['EACCES', 'EROFS', 'EPERM', 'ENOTDIR', 'EEXIST'].includes(code)) {
      return new InputError(`Packed traces cannot be written to ${place} (${code}): ${remedy}.`);
    }
    return error;
  }
}

/** Makes a new name durable, where the system lets a folder be opened for that. */
async function flushFolder(folder: string): Promise<void> {
  let fd: number | undefined;
  try {
    await flush((fd = openSync(folder, 'r')));
  } catch (error) {
    if (!['EISDIR', 'EPERM', 'EINVAL', 'ENOTSUP'].includes(codeOf(error) ?? '')) throw error;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

function statOrNothing(path: string): { mtimeMs: number } | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
