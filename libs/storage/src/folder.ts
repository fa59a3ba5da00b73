import { randomUUID } from 'node:crypto';
import type { BigIntStats } from 'node:fs';
import { link, mkdir, open, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { piecesOf } from './content';
import { ObjectMissing } from './errors';
import { checkKey } from './keys';
import type { Content, Control, GetOptions, ObjectInfo, Storage } from './types';

/** Objects are written here first, so that none is ever seen in part. */
const DRAFTS = '.drafts';
/** A draft that nothing was added to for this long is from a process that died. */
const ABANDONED_MS = 24 * 3600 * 1000;

const PIECE_BYTES = 2 ** 20;

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;
const versionOf = ({ ino, size, mtimeNs }: BigIntStats): string => `${ino}-${size}-${mtimeNs}`;

function ignoreMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR') throw error;
}

/** Each object is a file. Any number of processes may share the folder. */
export class FolderStorage implements Storage {
  constructor(readonly location: string) {}

  async head(key: string): Promise<ObjectInfo | undefined> {
    const found = await stat(this.pathOf(key), { bigint: true }).catch(ignoreMissing);
    if (!found?.isFile()) return undefined;
    return { key, size: Number(found.size), version: versionOf(found), modified: found.mtime };
  }

  async *get(key: string, options: GetOptions = {}): AsyncGenerator<Uint8Array, void, void> {
    const { start = 0, end = Infinity, signal, onVersion, reusesBuffer } = options;
    const file = await open(this.pathOf(key)).catch(ignoreMissing);
    try {
      const found = await file?.stat({ bigint: true });
      if (!file || !found?.isFile()) throw new ObjectMissing(this.pathOf(key));
      onVersion?.(versionOf(found));
      const stop = Math.min(end, Number(found.size));
      for (let position = start, buffer; position < stop;) {
        signal?.throwIfAborted();
        const length = Math.min(stop - position, PIECE_BYTES);
        if (!buffer || !reusesBuffer) buffer = Buffer.allocUnsafe(length);
        const { bytesRead } = await file.read(buffer, 0, length, position);
        if (bytesRead === 0) return;
        position += bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      await file?.close();
    }
  }

  put(key: string, content: Content, control?: Control): Promise<void> {
    return this.publish(key, content, rename, control);
  }

  async putIfAbsent(key: string, content: Content, control?: Control): Promise<boolean> {
    // Unlike a rename, a link fails where the name is taken.
    const linkIfFree = (draft: string, path: string): Promise<boolean> =>
      link(draft, path).then(
        () => true,
        (error) => (codeOf(error) === 'EEXIST' ? false : Promise.reject(error)),
      );
    return this.publish(key, content, linkIfFree, control);
  }

  async *list(prefix = '', control: Control = {}): AsyncGenerator<ObjectInfo, void, void> {
    for await (const key of this.keysIn('', prefix)) {
      control.signal?.throwIfAborted();
      const info = await this.head(key);
      if (info) yield info;
    }
  }

  async remove(key: string): Promise<void> {
    if (await this.head(key)) await rm(this.pathOf(key), { force: true });
  }

  private async *keysIn(folder: string, prefix: string): AsyncGenerator<string, void, void> {
    const entries = await readdir(join(this.location, folder), { withFileTypes: true }).catch(ignoreMissing);
    const keys = (entries ?? []).map((entry) => folder + entry.name + (entry.isDirectory() ? '/' : ''));
    for (const key of keys.sort()) {
      if (key === `${DRAFTS}/`) continue;
      if (!key.endsWith('/')) {
        if (key.startsWith(prefix)) yield key;
      } else if (key.startsWith(prefix) || prefix.startsWith(key)) yield* this.keysIn(key, prefix);
    }
  }

  private async publish<T>(
    key: string,
    content: Content,
    move: (draft: string, path: string) => Promise<T>,
    { signal }: Control = {},
  ): Promise<T> {
    const path = this.pathOf(key);
    const draft = await this.newDraft();
    try {
      await writeFile(draft, piecesOf(content), { signal, flush: true });
      await mkdir(dirname(path), { recursive: true });
      return await move(draft, path);
    } finally {
      await rm(draft, { force: true });
    }
  }

  private async newDraft(): Promise<string> {
    const folder = join(this.location, DRAFTS);
    await mkdir(folder, { recursive: true });
    for (const name of await readdir(folder)) {
      const draft = await stat(join(folder, name)).catch(ignoreMissing);
      if (draft && Date.now() - draft.mtimeMs > ABANDONED_MS) await rm(join(folder, name), { force: true });
    }
    return join(folder, randomUUID());
  }

  private pathOf(key: string): string {
    return join(this.location, checkKey(key));
  }
}
