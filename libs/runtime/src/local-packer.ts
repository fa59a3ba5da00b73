import { setMaxListeners } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { entryOf, InputError } from '@cachesweep/base';
import {
  canBeReadAgain,
  DamagedTraceError,
  defaultDataDir,
  TraceStore,
  type TraceInfo,
  type TraceSource,
} from '@cachesweep/traces';
import { NO_PLUGINS } from '@cachesweep/engine';
import type { Packer } from '@cachesweep/sweep';
import type { HeadStart } from './head-start';
import { StageProgress, type Progress } from './progress';
import { linesIn } from './source-size';
import { doJob, type PackJob, type StorePlace } from './threads/jobs';
import { ThreadPool, type PoolOptions } from './threads/pool';

export interface LocalOptions extends Omit<PoolOptions, keyof StorePlace> {
  /** Where packed traces are kept. */
  readonly dataDir?: string;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

interface PackerOptions extends LocalOptions {
  readonly cache: boolean;
  /** The caller reads through `mending`, so a trace that is found packed need not be read to check it. */
  readonly mendsOnRead?: boolean;
  /** As in PackControl. */
  readonly needsUntilNext?: boolean;
  /** What follows the packing will want other threads, so they can start meanwhile. */
  readonly isWorkAhead?: boolean;
  readonly headStart?: HeadStart;
}

/** A workload this small is generated sooner than a thread starts. */
const SMALL_WORKLOAD = 50_000;
/** Up to this many lines, no step of a packing keeps the process from hearing a signal for long. */
const MOST_LINES_ON_OWN_THREAD = 50_000_000;
/** A trace with fewer is seldom worth a second thread. */
const FEWEST_LINES_FOR_THREADS = 20_000;

/** Packs traces on this machine. */
export class LocalPacker implements Packer {
  readonly store: TraceStore;
  readonly pool: ThreadPool;
  private readonly progress: StageProgress;
  /** By id: what each trace was packed from. */
  private readonly origins = new Map<string, { readonly source: TraceSource; readonly name: string }>();
  private readonly repairs = new Map<string, Promise<void>>();

  constructor(
    readonly place: StorePlace,
    private readonly options: PackerOptions,
  ) {
    this.store = new TraceStore(place.folder, place);
    this.pool = new ThreadPool({ ...options, ...place });
    this.progress = new StageProgress('packing', options.onProgress);
  }

  find(id: string): TraceInfo | undefined {
    return this.store.find(id);
  }

  async pack(source: TraceSource, name: string): Promise<TraceInfo> {
    const { cache, mendsOnRead } = this.options;
    const info = await this.mending(() => this.submit({ source, name, reuse: cache, check: !mendsOnRead }));
    this.origins.set(info.id, { source, name });
    return info;
  }

  /** Runs `read`. Where that finds a trace damaged, the trace is packed again, once, and `read` starts over. */
  async mending<T>(read: () => Promise<T>): Promise<T> {
    const mended = new Set<string>();
    for (;;) {
      try {
        return await read();
      } catch (error) {
        if (!(error instanceof DamagedTraceError) || mended.has(error.id)) throw error;
        mended.add(error.id);
        await entryOf(this.repairs, error.id, () => this.repair(error));
      }
    }
  }

  private async repair(damage: DamagedTraceError): Promise<void> {
    const origin = this.origins.get(damage.id);
    if (!origin || !canBeReadAgain(origin.source)) {
      if (await this.pool.check(damage.id, { signal: this.options.signal })) return;
      throw damage;
    }
    const { id } = await this.mending(() => this.submit({ ...origin, reuse: false }));
    if (id !== damage.id)
      throw new InputError(`${origin.name} has changed, and its packed copy is damaged. Run this again.`);
  }

  private async submit(given: PackJob): Promise<TraceInfo> {
    const { pool, place } = this;
    const { signal, needsUntilNext, isWorkAhead, headStart } = this.options;
    const job = { ...given, needsUntilNext };
    const lines = linesIn(job.source, this.store);
    const isSmall = 'refs' in job.source || ('workload' in job.source && lines <= SMALL_WORKLOAD);
    const mayUseOwnThread = pool.ownsProcess && lines <= MOST_LINES_ON_OWN_THREAD;
    this.progress.total++;
    if (isSmall) return this.progress.follow(1, (onProgress) => doJob(job, place, NO_PLUGINS, onProgress));
    const warmsUp = isWorkAhead && pool.threads > 1 && lines >= FEWEST_LINES_FOR_THREADS;
    const pack = async (channel?: string): Promise<TraceInfo> => {
      if (warmsUp) await pool.warmUp();
      return this.progress.follow(1, (onProgress) =>
        pool.pack({ ...job, channel }, { signal, onProgress, mayUseOwnThread }),
      );
    };
    return warmsUp && headStart ? headStart.beside(pool, signal, pack) : pack();
  }
}

/** Gives `use` a store and threads. Without `cache` the store is a temporary one, removed afterwards. */
export async function withPackedTraces<T>(
  options: PackerOptions,
  use: (packer: LocalPacker) => Promise<T>,
): Promise<T> {
  // Every trace that waits to be packed listens to it.
  if (options.signal) setMaxListeners(0, options.signal);
  const folder = options.cache
    ? (options.dataDir ?? defaultDataDir())
    : mkdtempSync(join(tmpdir(), 'cachesweep-'));
  const packer = new LocalPacker({ folder, isTemporary: !options.cache }, options);
  try {
    return await use(packer);
  } finally {
    const closing = packer.pool.close();
    // A thread that waits for standard input is slow to end, and that must not keep the files.
    if (!options.cache) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    await closing;
  }
}
