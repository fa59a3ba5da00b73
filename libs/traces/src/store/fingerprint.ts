import { createHash } from 'node:crypto';
import type { BigIntStats } from 'node:fs';
import { fileBytes } from '../input/bytes';
import { checkReadOptions } from '../reading/options';
import type { ReadOptions } from '../types';

/** Goes up whenever the same source would give other requests, or other notes. */
const READER_REVISION = 3;

export const keyOf = (...parts: unknown[]): string =>
  createHash('sha256')
    .update(JSON.stringify([READER_REVISION, ...parts]))
    .digest('hex');

export const isFingerprint = (text: string): boolean => /^[0-9a-f]{64}$/.test(text);

/** The hex key of some files' bytes, the options that they are read with, and the readers' revision. */
export async function fingerprint(
  paths: readonly string[],
  options?: ReadOptions,
  signal?: AbortSignal,
): Promise<string> {
  const checked = checkReadOptions(options);
  const digests: string[] = [];
  for (const path of paths) {
    const hash = createHash('sha256');
    for await (const piece of fileBytes(path)) {
      signal?.throwIfAborted();
      hash.update(piece);
    }
    digests.push(hash.digest('hex'));
  }
  return keyOf('bytes', digests, checked);
}

/** The coarsest clock of a file system, FAT's, and a margin. */
const SETTLING_MS = 3000;

/** Changes whenever a file does: no program can set a file's ctime. */
export const stampOf = (stats: readonly BigIntStats[]): string =>
  stats.map(({ dev, ino, size, mtimeNs, ctimeNs }) => [dev, ino, size, mtimeNs, ctimeNs].join()).join(';');

/** A file that changed just now could change again within the same tick of the clock, and keep its stamp. */
export const isSettled = ({ mtimeMs, ctimeMs }: BigIntStats): boolean =>
  Date.now() - Math.max(Number(mtimeMs), Number(ctimeMs)) > SETTLING_MS;
