import type { Key, Requests } from '@cachesweep/policies';
import type { LookAsideFacts, LookAsideOptions } from './look-aside/facts';
import type { Columns } from './packed/columns';
import type { ReadOptions } from './reading/read-options';
import type { MemoryGuard } from './packed/memory-budget';
import type { SampleFacts } from './sample/facts';

export type { ReadOptions };

/** What a reader knows of a cache's log, and its columns do not show. Any copy or part of the log keeps it. */
export interface LogFacts {
  /**
   * Of a recorded Redis: the most clients that were busy at one time, how many distinct command names, and how many
   * commands a client sent together, on average.
   */
  readonly server?: { readonly clients: number; readonly commands: number; readonly pipeline?: number };
  /** Other programs whose logs need rules of their own. */
  readonly loggedBy?: 'memcached' | 'cachelib';
  /** The log is of a look-aside cache, which is then the mode that it runs in unless told otherwise. */
  readonly isLookAsideLog?: true;
}

/** What a reader or a derivation declares of a trace. */
export interface DeclaredFacts extends LogFacts {
  /** The trace is a log that was tidied for look-aside. Only its reads are `requests`, and have `bytes`. */
  readonly lookAside?: LookAsideFacts;
  /** The trace holds a share of another's keys. Its other facts are its own, but for its `timeSpan`. */
  readonly sample?: SampleFacts;
}

/** What packing notes of the columns. A trace from the first release has none of it. */
export interface SurveyedFacts {
  /** The sum of each key's largest weight. This and the next two are there where the trace has sizes. */
  readonly largestBytes?: number;
  readonly largestWeight?: number;
  /** How many keys have size 0 at their first request. */
  readonly emptyFirstKeys?: number;
  /** In seconds: the first line's time, and the highest. */
  readonly timeSpan?: readonly [first: number, last: number];
  /** In seconds, where the trace `hasTtls`; 0 if no line has one. */
  readonly longestTtl?: number;
}

/** What a packed trace holds and how it was read. Plain JSON. */
export interface TraceInfo extends DeclaredFacts, SurveyedFacts {
  /** A hex hash of the packed content: equal for equal requests, whatever file they came from. */
  readonly id: string;
  /** Where the id covers more than the first release read: the id without that. Seeds come from `seedId ?? id`. */
  readonly seedId?: string;
  /** The first release packed it, so it may lack columns that its source has. */
  readonly isFromFirstRelease?: true;
  /** A format's name, or `workload` or `refs`. */
  readonly format: string;
  readonly compression?: string;
  readonly columns?: string;
  readonly ignoredColumns?: readonly string[];
  /** The conditions that lines had to meet. */
  readonly where?: readonly string[];
  readonly units?: string;
  readonly pageSize?: number;
  /** The `limit`, where reading stopped at it. */
  readonly limit?: number;
  /** Requests and deletes: the number of positions. */
  readonly length: number;
  readonly requests: number;
  readonly writes: number;
  readonly deletes: number;
  /** Keys are numbered from 0 to this − 1. It counts keys that are only ever deleted, too. */
  readonly keyCount: number;
  /** Keys that are requested. */
  readonly distinctKeys: number;
  readonly keyKind: 'number' | 'text';
  /** The sum of all requests' sizes. This and the next two are there where the trace has sizes. */
  readonly bytes?: number;
  /** The sum of each key's weight at its first request. */
  readonly distinctBytes?: number;
  /** The smallest weight of any request: 1 or more. */
  readonly smallestWeight?: number;
  readonly hasOps: boolean;
  readonly hasTimes: boolean;
  /** These four are there where the trace has the column. */
  readonly hasTtls?: boolean;
  readonly hasGroups?: boolean;
  readonly hasKeyLengths?: boolean;
  readonly hasRecorded?: boolean;
  readonly groupCount?: number;
  /** How many processes or tenants, where the trace names them. */
  readonly processes?: number;
  /** What was left out, by reason. */
  readonly skipped?: Readonly<Record<string, number>>;
  readonly warnings?: readonly string[];
}

export interface TraceChunk extends Requests {
  /** Seconds. */
  readonly times: Float64Array | undefined;
  /** Numbered from 0, in order of first appearance. */
  readonly processes: Int32Array | undefined;
  /** The bytes of the key in the recorded cache. They are part of the size. */
  readonly keyLengths?: Uint32Array | undefined;
  /** RECORDED_UNKNOWN, RECORDED_HIT or RECORDED_MISS: what the log says became of a read. */
  readonly recorded?: Uint8Array | undefined;
}

/** Columns to read. The keys are read unless they are `false`, and are then empty. */
export type WantedColumns = Partial<Record<Exclude<keyof TraceChunk, 'start' | 'length'>, boolean>>;

/** Arrays of a chunk's length to read into. One that is not of its column's type is not used. */
export type ChunkArrays = Partial<Pick<TraceChunk, 'keys' | 'sizes' | 'untilNext'>>;

/** An open packed trace. Reads are synchronous: they run on threads that do nothing else. */
export interface PackedTrace {
  readonly info: TraceInfo;
  /** Those that `chunks` can give, as a writer takes them. */
  readonly columns: Columns;
  /** The whole trace in order. A chunk's arrays are reused for the next. Several of these can run at once. */
  chunks(wanted?: WantedColumns, into?: ChunkArrays): Iterable<TraceChunk>;
  /** The dense key of each key as a user typed it, or undefined where the trace lacks it. */
  findKeys(texts: readonly string[]): (Key | undefined)[];
  /** A key as the trace wrote it. */
  keyText(key: Key): string;
  /** Each key's own number, by dense key. An InputError where keys are text. */
  keyNumbers(): BigUint64Array;
  /** Where keys are text: loads them all, for looking up the bytes of any. */
  keyTexts(): (key: Key) => Uint8Array;
  /** By the numbers in `groups`. */
  groupNames(): string[];
  /** The same, as the trace's bytes. */
  groupTexts(): Uint8Array[];
  /** The original keys or the groups' names as the file has them, for a trace that shares them. */
  storedTable(table: 'keys' | 'groups'): Iterable<Uint8Array>;
  close(): void;
}

/** By the field that asks for a derivation: its options. */
export interface DerivationOptions {
  readonly lookAside: LookAsideOptions;
  /** The share of the keys to keep, above 0 and at most 1. */
  readonly sample: number;
}

/** A trace that is made from the packed trace whose id is `from`, by one derivation. */
export type DerivedSource = {
  [Field in keyof DerivationOptions]: { readonly from: string } & Pick<DerivationOptions, Field>;
}[keyof DerivationOptions];

/** Objects in a bucket or on a web server, read one after another as one trace. */
export interface UrlSource {
  readonly urls: readonly string[];
  readonly options?: ReadOptions;
  /** The values of `--allow-source`, which a server must give. Without a list any URL is read. */
  readonly allowed?: readonly string[];
}

/** A source that is read or generated. */
export type OriginalSource =
  /** Several paths are read one after another, as one trace. `-` is standard input. */
  | { readonly paths: readonly string[]; readonly options?: ReadOptions }
  | UrlSource
  /** `seed` is used unless the workload's text sets its own. */
  | { readonly workload: string; readonly seed: number }
  | { readonly refs: readonly (string | number)[] };

/** Where a trace comes from. Plain JSON, so that it can be handed to a thread. */
export type TraceSource = (OriginalSource & Partial<Pick<DerivationOptions, 'sample'>>) | DerivedSource;

export const READING_FIELDS = [
  'format',
  'compression',
  'columns',
  'ignoredColumns',
  'where',
  'units',
  'pageSize',
  'limit',
  'skipped',
  'warnings',
] as const;

/** How a source was read: the part of a TraceInfo that two sources of the same requests need not share. */
export type Reading = Pick<TraceInfo, (typeof READING_FIELDS)[number]>;

export interface PackControl {
  /** The total is 0 where it is unknown, as for standard input. A workload counts requests, not bytes. */
  readonly onProgress?: (bytesRead: number, totalBytes: number) => void;
  readonly signal?: AbortSignal;
  /** What messages and `list` call the source, in place of its path: an upload's own name. */
  readonly name?: string;
  /** False spares a store that is about to be thrown away the hashing of the source. */
  readonly reuse?: boolean;
  /** False spares a trace that is found packed its reading, for a caller who packs again when a read finds damage. */
  readonly check?: boolean;
  /** False spares a temporary store the column untilNext, which then cannot be read. */
  readonly needsUntilNext?: boolean;
  readonly guardMemory?: MemoryGuard;
  /** A core is idle, so a large trace may be decoded and hashed on other threads. */
  readonly hasSpareThread?: boolean;
  /** A name under which a GrowingTrace can read the trace while it is packed. */
  readonly channel?: string;
}
