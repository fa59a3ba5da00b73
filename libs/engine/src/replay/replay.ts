import type { TaskSettings } from '@cachesweep/model';
import type { Key, Requests } from '@cachesweep/policies';
import {
  CHUNK,
  type ChunkArrays,
  type PackedTrace,
  type TraceChunk,
  type WantedColumns,
} from '@cachesweep/traces';
import { timedChunks } from './clock';
import { survey, type Survey } from './survey';

/** Whatever serves requests: a cache, the sets of one, or a stack for all sizes. */
export interface RequestSink {
  serve(requests: Requests, from: number, to: number): void;
  /** The preloaded keys and the warm-up are over: forget what was counted. */
  startCounting(): void;
  /** Where it would like chunks to be read to, which saves it a copy. It may write over them. */
  readonly arrays?: ChunkArrays;
}

/** Columns beside the keys. With `clock` come `lifetimes`, where the settings have a TTL. */
export type ReplayColumns = WantedColumns & { readonly clock?: boolean };

/** The requests of a cell, in order: the preloaded keys, the warm-up, and the rest. */
export class Replay {
  /** The trace's keys and, after them, preloaded keys that it lacks. */
  readonly keyCount: number;
  readonly addedKeys: readonly string[];
  private readonly preloadedKeys: Key[];
  /** Otherwise the trace's own totals are those that count. */
  private readonly needsSurvey: boolean;
  /** A trace of one chunk is read once for each set of columns, not for each trial. */
  private readonly onlyChunks = new WeakMap<ReplayColumns, Requests>();
  private surveyed: Survey | undefined;

  /** @param columns What `run` gives unless it is asked for others. */
  constructor(
    readonly trace: PackedTrace,
    readonly settings: TaskSettings,
    readonly columns: ReplayColumns,
    private readonly onProgress: (share: number) => void = () => {},
  ) {
    const { preload = [], warmup, mode } = settings;
    const added = new Map<string, Key>();
    const found = preload.length > 0 ? trace.findKeys(preload) : [];
    this.preloadedKeys = preload.map((text, at) => {
      if (found[at] === undefined && !added.has(text)) added.set(text, trace.info.keyCount + added.size);
      return found[at] ?? added.get(text)!;
    });
    this.addedKeys = [...added.keys()];
    this.keyCount = trace.info.keyCount + added.size;
    this.needsSurvey = warmup !== undefined || preload.length > 0 || mode !== undefined;
  }

  /** Those that are counted. */
  get requests(): number {
    return this.needsSurvey ? this.survey().requests : this.trace.info.requests;
  }

  get coldMisses(): number {
    return this.needsSurvey ? this.survey().coldMisses : this.trace.info.distinctKeys;
  }

  get hasClock(): boolean {
    return (
      this.trace.info.hasTimes || this.trace.info.timeSpan !== undefined || this.settings.rate !== undefined
    );
  }

  /** Gives one pass to a sink. Keep `columns` in one object, so that a short trace is read once. */
  run(sink: RequestSink, columns = this.columns): void {
    const countFrom = this.settings.warmup === undefined ? 0 : this.survey().countFrom;
    if (this.preloadedKeys.length > 0) sink.serve(this.survey().preloaded, 0, this.preloadedKeys.length);
    const onlyChunk = this.onlyChunks.get(columns);
    if (onlyChunk) {
      serveChunk(sink, onlyChunk, countFrom);
      // Without a word after each trial, a plug-in's many short ones would pass for a hang.
      return this.onProgress(1);
    }
    const { length } = this.trace.info;
    const into = length > CHUNK ? sink.arrays : undefined;
    for (const chunk of this.chunks(columns, into)) {
      if (chunk.length === length) this.onlyChunks.set(columns, chunk);
      serveChunk(sink, chunk, countFrom);
      this.onProgress(chunk.length / length);
    }
  }

  /** The trace alone. A chunk's arrays are reused for the next. */
  chunks(columns = this.columns, into?: ChunkArrays): Iterable<TraceChunk> {
    return columns.clock ? timedChunks(this.trace, columns, this.settings) : this.trace.chunks(columns, into);
  }

  survey(): Survey {
    const { trace, keyCount, preloadedKeys, settings } = this;
    const columns = { sizes: true, ops: true, clock: this.hasClock };
    return (this.surveyed ??= survey(this.chunks(columns), trace.info, keyCount, preloadedKeys, settings));
  }

  /** A key as its trace, or the list of preloaded keys, wrote it. */
  keyText(key: Key): string {
    const { keyCount } = this.trace.info;
    return key < keyCount ? this.trace.keyText(key) : this.addedKeys[key - keyCount];
  }
}

function serveChunk(sink: RequestSink, chunk: Requests, countFrom: number): void {
  const split = countFrom - chunk.start;
  if (split < 0 || split >= chunk.length) return sink.serve(chunk, 0, chunk.length);
  if (split > 0) sink.serve(chunk, 0, split);
  sink.startCounting();
  sink.serve(chunk, split, chunk.length);
}
