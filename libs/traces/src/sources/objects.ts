// The one place where a trace's URL is opened, so that nothing gets past the guard.
import { InputError } from '@cachesweep/base';
import {
  ObjectMissing,
  S3Storage,
  StorageRefused,
  WebFile,
  type GetOptions,
  type ObjectInfo,
} from '@cachesweep/storage';
import type { Bytes } from '../input/bytes';
import { naturally } from '../input/paths';
import { withCommas } from '../numbers';
import { AllowedSources } from './allowed';
import { Pattern } from './pattern';
import { parseUrl, type SourceUrl } from './url';

export interface UrlAccess {
  /** The values of `--allow-source`. A user's own command gives no list, and may read anything. */
  readonly allowed?: readonly string[];
  readonly signal?: AbortSignal;
  readonly onRetry?: (cause: string) => void;
}

const STATS_AT_ONCE = 16;
const MOST_MATCHES = 100_000;

function admit(url: string, { allowed }: UrlAccess): SourceUrl {
  if (allowed) new AllowedSources(allowed).check(url);
  return parseUrl(url);
}

const bucketOf = (name: string, { onRetry }: UrlAccess): S3Storage =>
  new S3Storage(`s3://${name}`, { onRetry });

function webFile(url: URL, { allowed, onRetry }: UrlAccess): WebFile {
  const guard = allowed && new AllowedSources(allowed);
  return new WebFile(url, { onRetry, mayFollow: (target) => guard?.mayFollow(target) ?? true });
}

/** A refusal is about what the user named. An outage stays what it is, so that a cluster can try again. */
function blame(error: unknown, source: SourceUrl): never {
  if (!(error instanceof StorageRefused)) throw error;
  const hasStar =
    error instanceof ObjectMissing && source.kind === 'web' && source.url.pathname.includes('*');
  throw new InputError(error.message + (hasStar ? ' Only an s3:// URL can be listed with *.' : ''));
}

/** Asks the servers what they hold. `onBatch` hears that some have answered. */
export async function statUrls(
  urls: readonly string[],
  access: UrlAccess,
  onBatch?: () => void,
): Promise<ObjectInfo[]> {
  const infos: ObjectInfo[] = [];
  for (let at = 0; at < urls.length; at += STATS_AT_ONCE) {
    infos.push(...(await Promise.all(urls.slice(at, at + STATS_AT_ONCE).map((url) => statUrl(url, access)))));
    onBatch?.();
  }
  return infos;
}

async function statUrl(url: string, access: UrlAccess): Promise<ObjectInfo> {
  const source = admit(url, access);
  const control = { signal: access.signal };
  try {
    if (source.kind === 'web') return await webFile(source.url, access).head(control);
    const bucket = bucketOf(source.bucket, access);
    const info = await bucket.head(source.key, control).catch((error) => {
      if (!(error instanceof StorageRefused)) throw error;
    });
    if (info) return info;
    // The answer to a HEAD has no body to say what is wrong, and that to a GET has.
    const pieces = bucket.get(source.key, control);
    await pieces.next();
    await pieces.return();
    return { size: undefined, version: undefined };
  } catch (error) {
    blame(error, source);
  }
}

export async function* urlBytes(url: string, access: UrlAccess, onVersion: GetOptions['onVersion']): Bytes {
  const source = admit(url, access);
  const options = { signal: access.signal, onVersion };
  try {
    yield* source.kind === 'web'
      ? webFile(source.url, access).get(options)
      : bucketOf(source.bucket, access).get(source.key, options);
  } catch (error) {
    blame(error, source);
  }
}

/** The objects that a URL stands for, in the order of a folder's files. Only a pattern asks the server. */
export async function listUrl(url: string, access: UrlAccess): Promise<string[]> {
  const source = admit(url, access);
  if (source.kind === 'web' || !Pattern.isIn(source.key)) return [url];
  const pattern = new Pattern(source.key);
  const keys: string[][] = [];
  try {
    const objects = bucketOf(source.bucket, access).list(pattern.prefix, { signal: access.signal });
    for await (const key of objects) {
      if (pattern.matches(key) && keys.push(key.split('/')) > MOST_MATCHES)
        throw new InputError(`${source.shown} matches more than ${withCommas(MOST_MATCHES)} objects.`);
    }
  } catch (error) {
    blame(error, source);
  }
  if (keys.length === 0) throw new InputError(`No object matches ${source.shown}.`);
  return keys.sort(byNames).map((names) => `s3://${source.bucket}/${names.join('/')}`);
}

function byNames(a: readonly string[], b: readonly string[]): number {
  const at = a.findIndex((name, index) => name !== b[index]);
  return at < 0 || at >= b.length ? a.length - b.length : naturally(a[at], b[at]);
}
