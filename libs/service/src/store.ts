import { Counter, type Registry } from 'prom-client';
import { InputError, inField, messageOf } from '@cachesweep/base';
import { isS3Url, S3Storage } from '@cachesweep/storage';

/** A job that waits for the store holds a thread's place, so it soon goes back to the queue. */
const PATIENCE_MS = 8000;
const STALL_MS = 10_000;
const PROBE_MS = 2000;
/** A call that keeps failing tries again sooner than this. */
const TROUBLE_LASTS_MS = 4000;

/** The bucket of `--store`, with what a service wants to know of it. docs/monitoring.md lists its metrics. */
export class Store {
  readonly location: string;
  private readonly bucket: S3Storage;
  private lastRetry: { cause: string; at: number } | undefined;

  private constructor(
    location: string,
    private readonly bytes: Counter,
    retries: Counter,
  ) {
    const onRetry = (cause: string): void => {
      retries.inc();
      this.lastRetry = { cause, at: performance.now() };
    };
    this.location = location.replace(/\/+$/, '');
    this.bucket = new S3Storage(location, { patienceMs: PATIENCE_MS, stallMs: STALL_MS, onRetry });
  }

  /** Undefined without a location. The metrics are there either way. */
  static open(location: string | undefined, registry: Registry): Store | undefined {
    const counter = (name: string, help: string, ...labelNames: string[]): Counter =>
      new Counter({ name: `cachesweep_${name}`, help, labelNames, registers: [registry] });
    const bytes = counter('store_bytes_total', 'Bytes to and from the store.', 'direction');
    const retries = counter('store_retries_total', 'Requests to the store that were made again.');
    for (const direction of ['read', 'written']) bytes.inc({ direction }, 0);
    if (!location) return undefined;
    if (isS3Url(location)) return inField('store', () => new Store(location, bytes, retries));
    throw new InputError(
      '--store takes s3://bucket/prefix. Without it, packed traces are in --data-dir.',
      'store',
    );
  }

  /** Why calls are being made again just now, if they are. */
  get trouble(): string | undefined {
    const { cause, at = -Infinity } = this.lastRetry ?? {};
    return performance.now() - at < TROUBLE_LASTS_MS
      ? `The store ${this.location} fails: ${cause}.`
      : undefined;
  }

  /** Why it cannot be used, if it cannot. Only a listing tells a missing bucket from a missing key. */
  async probe(): Promise<string | undefined> {
    const signal = AbortSignal.timeout(PROBE_MS);
    try {
      await this.bucket.list('probe', { signal }).next();
      return undefined;
    } catch (error) {
      return signal.aborted ? `The store ${this.location} does not answer.` : messageOf(error);
    }
  }

  async has(key: string, signal?: AbortSignal): Promise<boolean> {
    return (await this.bucket.head(key, { signal })) !== undefined;
  }

  get(key: string, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    return this.counted('read', this.bucket.get(key, { signal }));
  }

  put(key: string, content: AsyncIterable<Uint8Array>, signal?: AbortSignal): Promise<void> {
    return this.bucket.put(key, this.counted('written', content), { signal });
  }

  remove(key: string): Promise<void> {
    return this.bucket.remove(key);
  }

  private async *counted(direction: string, pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const piece of pieces) {
      this.bytes.inc({ direction }, piece.length);
      yield piece;
    }
  }
}
