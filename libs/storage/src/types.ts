export interface ObjectInfo {
  readonly key: string;
  /** Bytes. */
  readonly size: number;
  /** It changes whenever the content does. */
  readonly version: string;
  readonly modified: Date;
}

/** A stream is read once, and may reuse its buffer. */
export type Content = string | Uint8Array | AsyncIterable<Uint8Array>;

export interface Control {
  readonly signal?: AbortSignal;
}

export interface GetOptions extends Control {
  /** The first byte, and the one after the last, as in `slice`. */
  readonly start?: number;
  readonly end?: number;
  /** A piece may be overwritten by the next, which spares the garbage collector. */
  readonly reusesBuffer?: boolean;
  /** Hears which version is being read, before its first byte. */
  readonly onVersion?: (version: string | undefined) => void;
}

/** Named objects in a folder or a bucket. A key is like a relative path: `packed/1f0c.trace`. */
export interface Storage {
  /** The folder, or `s3://bucket/prefix`. */
  readonly location: string;
  head(key: string, control?: Control): Promise<ObjectInfo | undefined>;
  /** Bytes of one version, never a mix of two. Nothing is opened, and no ObjectMissing thrown, until they are read. */
  get(key: string, options?: GetOptions): AsyncGenerator<Uint8Array, void, void>;
  /** The object appears whole or not at all. If the stream throws, so does this, and nothing is kept. */
  put(key: string, content: Content, control?: Control): Promise<void>;
  /** Whether this call made the object. Of any number at once, exactly one does. */
  putIfAbsent(key: string, content: Content, control?: Control): Promise<boolean>;
  /** Every object whose key starts with `prefix`, at any depth. */
  list(prefix?: string, control?: Control): AsyncGenerator<ObjectInfo, void, void>;
  /** A key that is not there is no error. */
  remove(key: string, control?: Control): Promise<void>;
}

export interface NetworkOptions {
  /** How long to keep trying while nothing gets through. */
  readonly patienceMs?: number;
  /** How long a connection may be silent before it is replaced. */
  readonly stallMs?: number;
  /** Hears why a request is about to be made again. */
  readonly onRetry?: (cause: string) => void;
}

export interface StorageOptions extends NetworkOptions {
  /** Where the AWS_* variables are; the process's own unless given. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}
