import { createHash } from 'node:crypto';
import { statUrls, type TraceSource, type UrlAccess } from '@cachesweep/traces';

export interface SourceState {
  /** It changes whenever the source does. Undefined where a server gives no version. */
  readonly state: string | undefined;
  readonly bytes: number;
}

/** Asks a source's servers what they hold. A source without URLs never changes. */
export async function stateOf(source: TraceSource, access: UrlAccess): Promise<SourceState> {
  const infos = await statUrls('urls' in source ? source.urls : [], access);
  const hash = createHash('sha256');
  for (const { size = 0, version } of infos) hash.update(JSON.stringify([size, version]));
  return {
    state: infos.every(({ version }) => version !== undefined) ? hash.digest('hex') : undefined,
    bytes: infos.reduce((sum, { size = 0 }) => sum + size, 0),
  };
}
