export interface ObjectInfo {
  /** Bytes. */
  readonly size: number | undefined;
  /** Undefined where the server gives nothing that is sure to change with the content. */
  readonly version: string | undefined;
}

/** It is read once, and may reuse its buffer. */
export type Content = AsyncIterable<Uint8Array>;

export interface Control {
  readonly signal?: AbortSignal;
}

export interface GetOptions extends Control {
  /** Hears which version is being read, before its first byte. */
  readonly onVersion?: (version: string | undefined) => void;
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
