// Files that appear whole or not at all, whoever dies, and that several coordinators can share.
import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { link, open, readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Refusal } from '@cachesweep/service';

/** Of every file in the coordinator's folder but packed traces, which have their own. Version 1 had no checksums. */
export const STORE_VERSION = 2;

/** A kept file cannot be used. Only what it belongs to is affected. */
export class UnreadableFileError extends Refusal {
  constructor(message: string) {
    super(500, message);
  }
}

export class DamagedFileError extends UnreadableFileError {
  constructor(readonly path: string) {
    super(
      `The file ${path} is damaged. Restore it from a backup, or delete what it belongs to and send that again.`,
    );
  }
}

export const hasCode = (error: unknown, ...codes: string[]): boolean =>
  codes.includes((error as NodeJS.ErrnoException).code ?? '');

export function unlessMissing<T>(attempt: Promise<T>): Promise<T | undefined> {
  return attempt.catch((error) => (hasCode(error, 'ENOENT', 'ENOTDIR') ? undefined : Promise.reject(error)));
}

export function unlessUnreadable<T>(attempt: Promise<T>): Promise<T | undefined> {
  return attempt.catch((error) => (error instanceof UnreadableFileError ? undefined : Promise.reject(error)));
}

export const exists = async (path: string): Promise<boolean> =>
  (await unlessMissing(stat(path))) !== undefined;

/** It changes when any of the files does. */
export async function stampOf(paths: readonly string[]): Promise<string> {
  const stats = await Promise.all(paths.map((path) => unlessMissing(stat(path))));
  return stats.map((one) => one && `${one.ino} ${one.size} ${one.ctimeMs}`).join();
}

export const digestOf = (text: string | Uint8Array): string =>
  createHash('sha256').update(text).digest('hex');

export const CHECKSUM_LENGTH = 12;
export const checksumOf = (text: string | Uint8Array): string => digestOf(text).slice(0, CHECKSUM_LENGTH);

/** Ids sort by time. */
export const newId = (): string => Date.now().toString(36).padStart(9, '0') + randomBytes(4).toString('hex');

export const draftOf = (path: string): string => `${path}.${randomUUID()}.draft`;

/** Sorted, and without drafts. */
export async function namesIn(folder: string): Promise<string[]> {
  return ((await unlessMissing(readdir(folder))) ?? []).filter((name) => !name.endsWith('.draft')).sort();
}

/** Makes the names in a folder survive a crash, where the system lets a folder be opened for that. */
export async function syncFolder(path: string): Promise<void> {
  try {
    const folder = await open(path);
    await folder.sync().finally(() => folder.close());
  } catch (error) {
    if (!hasCode(error, 'EISDIR', 'EPERM', 'EINVAL', 'ENOTSUP')) throw error;
  }
}

export interface Versioned<T> {
  readonly version: number;
  readonly value: T;
  /** Of its text. */
  readonly length: number;
}

const startOf = (checksum: string): string => `{"version":${STORE_VERSION},"checksum":"${checksum}","value":`;

export async function readVersioned<T>(path: string): Promise<Versioned<T> | undefined> {
  const text = await unlessMissing(readFile(path, 'utf8'));
  if (text === undefined) return undefined;
  let record: { version?: number; checksum?: string; value?: T };
  try {
    record = Object(JSON.parse(text));
  } catch {
    throw new DamagedFileError(path);
  }
  const { version = 0, checksum = '', value } = record;
  if (version > STORE_VERSION)
    throw new UnreadableFileError(
      `${path} is of format ${version}, from a later cachesweep. Upgrade this one.`,
    );
  const isWhole =
    version === 1 ? !checksum : checksumOf(text.slice(startOf(checksum).length, -1)) === checksum;
  if (!isWhole || value === undefined) throw new DamagedFileError(path);
  return { version, value, length: text.length };
}

export const readRecord = async <T>(path: string): Promise<T | undefined> =>
  (await readVersioned<T>(path))?.value;

/** Writes a record, given as JSON, unless there is one. Tells whether it did. */
export function writeIfAbsent(path: string, json: string): Promise<boolean> {
  return publish(path, json, link).then(
    () => true,
    (error) => (hasCode(error, 'EEXIST') ? false : Promise.reject(error)),
  );
}

/** Writes a record unless there is one, and gives the one that stands. */
export async function writeOnce<T>(path: string, value: T): Promise<T> {
  if (await writeIfAbsent(path, JSON.stringify(value))) return value;
  return (await readRecord<T>(path)) ?? writeOnce(path, value);
}

export const overwrite = (path: string, value: unknown): Promise<void> =>
  publish(path, JSON.stringify(value), rename);

/** For a record that only saves work, and so need not wait for the disk. */
export const jotDown = (path: string, value: unknown): Promise<void> =>
  publish(path, JSON.stringify(value), rename, false);

async function publish(path: string, json: string, move: typeof rename, isDurable = true): Promise<void> {
  const draft = draftOf(path);
  try {
    const file = await open(draft, 'wx');
    try {
      await file.writeFile(`${startOf(checksumOf(json))}${json}}`);
      if (isDurable) await file.sync();
    } finally {
      await file.close();
    }
    await move(draft, path);
    if (isDurable) await syncFolder(dirname(path));
  } finally {
    await rm(draft, { force: true });
  }
}
