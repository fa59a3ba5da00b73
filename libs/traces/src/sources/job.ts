import { InputError } from '@cachesweep/base';
import type { ObjectInfo } from '@cachesweep/storage';
import type { Bytes } from '../input/bytes';
import { checkReadOptions } from '../reading/options';
import { packFiles } from '../reading/read-files';
import { keyOf } from '../store/fingerprint';
import type { Job } from '../store/job';
import type { PackControl, UrlSource } from '../types';
import { statUrls, urlBytes } from './objects';
import { parseUrl } from './url';

function keyOfVersions({ urls, options }: UrlSource, infos: readonly ObjectInfo[]): string | undefined {
  if (infos.some(({ version }) => version === undefined)) return undefined;
  return keyOf('urls', urls, infos, checkReadOptions(options));
}

/** Packs objects as they arrive. No copy of them is kept, and a packed one is found again by their versions. */
export function urlsJob(source: UrlSource, { name, signal, onProgress }: PackControl): Job {
  const { urls, allowed } = source;
  if (urls.length === 0) throw new InputError('A trace needs at least one URL.');
  const options = checkReadOptions(source.options);
  let [bytesRead, total] = [0, 0];
  // A job that says nothing for long is taken to hang, and waiting for a server is not that.
  const showLife = (): void => onProgress?.(bytesRead, total);
  const access = { allowed, signal, onRetry: showLife };
  let stats: Promise<ObjectInfo[]> | undefined;
  const stat = (): Promise<ObjectInfo[]> => (stats ??= statUrls(urls, access, showLife));
  let hasChanged = false;

  return {
    keys: [async () => keyOfVersions(source, await stat())],
    async write(target) {
      const infos = await stat();
      total = infos.reduce((sum, { size }) => sum + (size ?? NaN), 0) || 0;
      const onPiece = ({ length }: Uint8Array): void => onProgress?.((bytesRead += length), total);
      const versions = new Map(urls.map((url, at) => [url, infos[at].version]));
      const open = (url: string): Bytes =>
        urlBytes(url, access, (version) => (hasChanged ||= version !== versions.get(url)));
      const shownName =
        name ?? parseUrl(urls[0]).shown + (urls.length > 1 ? ` and ${urls.length - 1} more` : '');
      return packFiles(target, { paths: urls, options, alias: undefined, name: shownName, onPiece, open });
    },
    hasChanged: () => hasChanged,
  };
}
