import type { TraceInfo } from '../types';

/** How many values are from `from` to `to`, both included. Each bucket ends where a power of two does. */
export interface Bucket {
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

export interface Popularity {
  /** Requests fall as 1 / rank^zipfAlpha. Left out where there are too few keys to tell. */
  readonly zipfAlpha?: number;
  /** How well that line fits on log-log axes: R², from 0 to 1. */
  readonly zipfFit?: number;
  /** Some ranks from 1 to the last, evenly spaced on a log scale. `share` of all requests go to the keys up to it. */
  readonly ranks: readonly { readonly rank: number; readonly requests: number; readonly share: number }[];
  /** The share of all requests that go to the most popular 1%, 10% and 20% of the keys. */
  readonly topShares: readonly { readonly keys: number; readonly requests: number }[];
  readonly topKeys: readonly { readonly key: string; readonly requests: number }[];
}

/** Of requests, in bytes. */
export interface Sizes {
  readonly min: number;
  readonly mean: number;
  readonly max: number;
  readonly histogram: readonly Bucket[];
}

/** A request's reuse distance is the smallest LRU cache, in objects, in which it is a hit. */
export interface Reuse {
  /** Left out where no key is requested twice. */
  readonly median?: number;
  /** `lruHitRatio` is that of a cache of `to` objects. */
  readonly histogram: readonly (Bucket & { readonly lruHitRatio: number })[];
}

export interface SpatialLocality {
  /** How many requests back "recent" reaches. */
  readonly window: number;
  /** The share of requests whose key is next to a recent key. */
  readonly nearRatio: number;
  /** The share of requests whose key comes straight after that of the request before. */
  readonly sequentialRatio: number;
}

export interface WorkingSet {
  /** The trace is cut into windows of this many positions. The last may be shorter. */
  readonly window: number;
  /** At each window's end: the distinct keys in it and up to it, and the seconds since the trace began. */
  readonly points: readonly {
    readonly position: number;
    readonly keys: number;
    readonly keysSoFar: number;
    readonly seconds?: number;
  }[];
}

/** In seconds. */
export interface Ttls {
  /** What has them. */
  readonly of: 'writes' | 'requests';
  readonly shortest: number;
  readonly longest: number;
  /** The commonest few. 0 stands for none. */
  readonly common: readonly { readonly seconds: number; readonly count: number; readonly share: number }[];
}

export interface Groups {
  readonly count: number;
  /** Those with the most requests. A key belongs to the group of its first request. */
  readonly largest: readonly {
    readonly name: string;
    readonly requests: number;
    readonly bytes?: number;
    readonly keys: number;
  }[];
}

/** What a trace is like. Plain JSON; ratios and shares are from 0 to 1, and what does not apply is left out. */
export interface Analysis {
  readonly name: string;
  /** How it was read. */
  readonly trace: TraceInfo;
  readonly requests: number;
  readonly distinctKeys: number;
  readonly bytes?: number;
  readonly distinctBytes?: number;
  /** No cache of any size misses less. */
  readonly coldMissRatio: number;
  readonly coldByteMissRatio?: number;
  readonly reads: number;
  readonly writes: number;
  /** Of reads and writes, where the trace has operations. In look-aside, refills are no writes. */
  readonly writeRatio?: number;
  readonly deletes: number;
  /** Keys that are requested only once, and their share of those that are requested. */
  readonly oneTimeKeys: number;
  readonly oneTimeRatio: number;
  /** From the earliest time to the latest. */
  readonly seconds?: number;
  /** Those two times in ISO 8601, where they are dates. */
  readonly period?: { readonly from: string; readonly to: string };
  readonly ttls?: Ttls;
  readonly groups?: Groups;
  readonly popularity: Popularity;
  readonly sizes?: Sizes;
  readonly reuse: Reuse;
  /** Where keys are numbers. */
  readonly spatialLocality?: SpatialLocality;
  readonly workingSet: WorkingSet;
}
