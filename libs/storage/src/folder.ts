import { randomUUID } from 'node:crypto';
import { link, mkdir, open, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ObjectMissing } from './errors';
import { checkKey } from './keys';
import type { Content } from './types';

/** Objects are written here first, so that none is ever seen in part. */
const DRAFTS = '.drafts';
/** A draft that nothing was added to for this long is from a process that died. */
const ABANDONED_MS = 24 * 3600 * 1000;
const PIECE_BYTES = 2 ** 20;

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

function ignoreMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR') throw error;
}

/** Files under the keys that they have in a bucket. Any number of processes may share the folder. */
export class FolderStorage {
  constructor(private readonly folder: string) {}

  async has(key: string): Promise<boolean> {
    return (await stat(this.pathOf(key)).catch(ignoreMissing))?.isFile() === true;
  }

  /**
   * Nothing is opened, and no ObjectMissing thrown, until it is read.
   * @param reusesBuffer A piece may be overwritten by the next, which spares the garbage collector.
   */
  async *get(key: string, { reusesBuffer = false } = {}): AsyncGenerator<Uint8Array, void, void> {
    const file = await open(this.pathOf(key)).catch(ignoreMissing);
    try {
      const found = await file?.stat();
      if (!file || !found?.isFile()) throw new ObjectMissing(this.pathOf(key));
      for (let left = found.size, buffer; left > 0;) {
        if (!buffer || !reusesBuffer) buffer = Buffer.allocUnsafe(Math.min(left, PIECE_BYTES));
        const { bytesRead } = await file.read(buffer, 0, buffer.length);
        if (bytesRead === 0) return;
        left -= bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      await file?.close();
    }
  }

  /** The file appears whole or not at all. If the stream throws, so does this, and nothing is kept. */
  put(key: string, content: Content): Promise<void> {
    return this.publish(key, content, rename);
  }

  /** Likewise, but a file that is there stays. */
  putIfAbsent(key: string, content: Content): Promise<void> {
    // Unlike a rename, a link fails where the name is taken.
    return this.publish(key, content, (draft, path) =>
      link(draft, path).catch((error) => (codeOf(error) === 'EEXIST' ? undefined : Promise.reject(error))),
    );
  }

  private async publish(key: string, content: Content, move: typeof rename): Promise<void> {
    const path = this.pathOf(key);
    const draft = await this.newDraft();
    try {
      await writeFile(draft, content, { flush: true });
      await mkdir(dirname(path), { recursive: true });
      await move(draft, path);
    } finally {
      await rm(draft, { force: true });
    }
  }

  private async newDraft(): Promise<string> {
    const folder = join(this.folder, DRAFTS);
    await mkdir(folder, { recursive: true });
    for (const name of await readdir(folder)) {
      const draft = await stat(join(folder, name)).catch(ignoreMissing);
      if (draft && Date.now() - draft.mtimeMs > ABANDONED_MS) await rm(join(folder, name), { force: true });
    }
    return join(folder, randomUUID());
  }

  private pathOf(key: string): string {
    return join(this.folder, checkKey(key));
  }
}
