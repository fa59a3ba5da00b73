import { createRequire } from 'node:module';
import { availableParallelism, totalmem } from 'node:os';
import { setImmediate as pause } from 'node:timers/promises';
import type { Piscina } from 'piscina';
import { InputError, quote } from '@cachesweep/base';
import {
  NO_PLUGINS,
  pluginNamesOf,
  taskMemory,
  tooLarge,
  type EarlyCounts,
  type Plugins,
  type ShardResult,
  type Task,
} from '@cachesweep/engine';
import { canBeReadAgain, type TraceInfo } from '@cachesweep/traces';
import { CrowdedError, errorOf, StalledError } from './errors';
import type { FetchJob, FetchStatus } from './fetch-trace';
import type { FollowJob } from './follow-packing';
import { Gate } from './gate';
import { JobWatch, type JobListeners } from './job-watch';
import { doJob, type Job, type PackJob, type ResultOf, type StorePlace } from './jobs';
import type { SharedTasksJob, TakenResults } from './shared-tasks';
import type { Message, Reply } from './thread';
import { collectArraysAbove, MOST_LEFT_BY_PACKING, tuneV8 } from './tuning';

export interface PoolOptions extends StorePlace {
  /** All cores unless given. */
  readonly threads?: number;
  /** The bytes that running shards, or packings, may take together. Three quarters of the machine's unless given. */
  readonly memory?: number;
  readonly plugins?: Plugins;
  /** How long a plug-in may make no progress. CACHESWEEP_PLUGIN_SECONDS, or else 60, unless given. */
  readonly stallSeconds?: number;
  /** The process is ours and no library's host, so V8 may be tuned for replay. */
  readonly ownsProcess?: boolean;
  /** Replay is expected to be all in WebAssembly, to which tuning makes no difference. */
  readonly expectsKernels?: boolean;
}

export interface JobControl extends JobListeners {
  /** Aborting ends the thread, whatever it is doing, and rejects the job. */
  readonly signal?: AbortSignal;
}

export interface PackingControl extends JobControl {
  /** The calling thread may do the packing, which spares starting one. It pauses often, to hear of signals. */
  readonly mayUseOwnThread?: boolean;
}

const USUAL_STALL_SECONDS = 60;
/** An idle thread ends, and so gives back the memory of its last shard. */
const IDLE_MS = 60_000;

export const usualMemory = (): number =>
  Math.floor(0.75 * Math.min(totalmem(), process.constrainedMemory() || Infinity));

function stallSecondsOf(typed: string | undefined): number {
  if (!typed) return USUAL_STALL_SECONDS;
  if (Number(typed) > 0) return Number(typed);
  throw new InputError(`CACHESWEEP_PLUGIN_SECONDS must be a number above 0, not ${quote(typed)}.`);
}

/** Packs traces and runs shards on other threads. None is started before there is work for it. */
export class ThreadPool {
  readonly threads: number;
  readonly memory: number;
  readonly ownsProcess: boolean;
  private readonly plugins: Plugins;
  private readonly gate: Gate;
  private readonly stallSeconds: number;
  private readonly heldByPackings: Float64Array;
  private readonly freeSlots: number[];
  private piscina: Promise<Piscina<Message, Reply>> | undefined;
  private isClosed = false;
  private isOwnThreadBusy = false;
  /** They mostly wait, so they leave their cores to a packing. */
  private followers = 0;

  constructor(private readonly options: PoolOptions) {
    this.threads = options.threads ?? availableParallelism();
    this.memory = options.memory ?? usualMemory();
    this.ownsProcess = options.ownsProcess ?? false;
    this.plugins = options.plugins ?? NO_PLUGINS;
    this.gate = new Gate(this.threads, this.memory);
    this.stallSeconds = options.stallSeconds ?? stallSecondsOf(process.env.CACHESWEEP_PLUGIN_SECONDS);
    this.heldByPackings = new Float64Array(new SharedArrayBuffer(8 * this.threads));
    this.freeSlots = Array.from(this.heldByPackings.keys());
  }

  get busyThreads(): number {
    return this.gate.busyThreads;
  }

  /** Packings run side by side while they fit in the memory together. One that does not is run again alone. */
  async pack(job: PackJob, control: PackingControl = {}): Promise<TraceInfo> {
    try {
      return await this.packWith(job, 0, control);
    } catch (error) {
      if (error instanceof CrowdedError) return this.packWith(job, this.memory, control);
      throw error;
    }
  }

  /** `TraceStore.check`, on another thread. */
  check(id: string, control: JobControl = {}): Promise<boolean> {
    return this.gate.pass(0, control.signal, () => this.submit({ idToCheck: id }, control));
  }

  /** Checking a long trace takes seconds, for which a worker's own thread must not stand still. */
  fetch(job: FetchJob, control: JobControl = {}): Promise<FetchStatus> {
    return this.gate.pass(0, control.signal, () => this.submit(job, control));
  }

  /** Waits until the task fits beside those that run. It is rejected if it never could. */
  async run(task: Task, control: JobControl = {}): Promise<ShardResult> {
    const bytes = taskMemory(task, this.plugins);
    if (bytes <= this.memory)
      return this.gate.pass(bytes, control.signal, () => this.submit({ task }, control));
    throw new Error(tooLarge(bytes, this.memory));
  }

  /** Lets one thread take tasks until none is left. The caller sees to it that they fit in the memory. */
  runShared(job: SharedTasksJob, control: JobControl = {}): Promise<TakenResults> {
    return this.gate.pass(0, control.signal, () => this.submit(job, control));
  }

  /** The caller leaves a thread for the packing. */
  async follow(job: FollowJob, control: JobControl = {}): Promise<EarlyCounts | undefined> {
    this.followers++;
    try {
      return await this.gate.pass(job.mostBytes, control.signal, () => this.submit(job, control));
    } finally {
      this.followers--;
    }
  }

  /** Starts a thread ahead of its work, and waits until the jobs so far have been handed out. */
  async warmUp(): Promise<void> {
    await this.start();
    await pause();
  }

  /** For work on the calling thread, as well as on those that start afterwards. */
  tune(): void {
    if (this.ownsProcess && !this.options.expectsKernels) tuneV8();
  }

  /** Ends all threads. Jobs that have not finished are rejected. */
  async close(): Promise<void> {
    this.isClosed = true;
    await (await this.piscina)?.destroy();
  }

  private packWith(job: PackJob, reservedBytes: number, control: PackingControl): Promise<TraceInfo> {
    // A byte is enough to keep it from starting beside one that has reserved all.
    return this.gate.pass(Math.max(reservedBytes, 1), control.signal, async () => {
      const { memory: limit, heldByPackings: held } = this;
      const slot = this.freeSlots.pop()!;
      const givesWay = reservedBytes === 0 && canBeReadAgain(job.source);
      const hasSpareThread = this.ownsProcess && this.busyThreads - this.followers < this.threads;
      const bounded = { ...job, hasSpareThread, memory: { limit, held, slot, givesWay } };
      try {
        const isHere = control.mayUseOwnThread && !this.isOwnThreadBusy;
        return await (isHere ? this.packHere(bounded, control) : this.submit(bounded, control));
      } finally {
        held[slot] = 0;
        this.freeSlots.push(slot);
      }
    });
  }

  private async packHere(job: PackJob, { signal, onProgress = () => {} }: JobControl): Promise<TraceInfo> {
    this.tune();
    this.isOwnThreadBusy = true;
    try {
      return await doJob(job, this.options, this.plugins, onProgress, signal);
    } finally {
      this.isOwnThreadBusy = false;
      collectArraysAbove(MOST_LEFT_BY_PACKING);
    }
  }

  private async submit<J extends Job>(job: J, { signal, ...listeners }: JobControl): Promise<ResultOf<J>> {
    if (this.isClosed) throw new Error('The threads were stopped.');
    // Built-in policies always end, and a file may be a pipe that is silent for hours.
    const watched =
      'task' in job ? pluginNamesOf(job.task).filter((name) => Object.hasOwn(job.task.plugins, name)) : [];
    const stop = new AbortController();
    const abort = (): void => stop.abort(signal?.reason);
    const stall = (): void => stop.abort(this.stalled(watched));
    const watch = new JobWatch(listeners, watched.length > 0 ? this.stallSeconds : Infinity, stall);
    signal?.addEventListener('abort', abort);
    try {
      signal?.throwIfAborted();
      const { folder, isTemporary } = this.options;
      const message = {
        job,
        place: { folder, isTemporary },
        pluginFiles: this.plugins.files,
        progress: watch.shared,
        mayCollect: this.ownsProcess,
      };
      const reply = await (await this.start()).run(message, { signal: stop.signal });
      if ('error' in reply) throw errorOf(reply.error);
      return reply.value as ResultOf<J>;
    } catch (error) {
      throw stop.signal.reason instanceof StalledError ? stop.signal.reason : error;
    } finally {
      signal?.removeEventListener('abort', abort);
      watch.stop();
    }
  }

  private stalled(plugins: readonly string[]): StalledError {
    return new StalledError(
      `The plug-in ${plugins.join(' or ')} made no progress for ${this.stallSeconds} s, so it was stopped. ` +
        'It may loop for ever. If it is only slow, set CACHESWEEP_PLUGIN_SECONDS higher.',
    );
  }

  private start(): Promise<Piscina<Message, Reply>> {
    return (this.piscina ??= import('piscina').then(({ Piscina }) => {
      this.tune();
      const piscina = new Piscina<Message, Reply>({
        filename: createRequire(import.meta.url).resolve('#dist/thread.cjs'),
        minThreads: 1,
        maxThreads: this.threads,
        idleTimeout: IDLE_MS,
        recordTiming: false,
        // Replay and packing make almost no garbage.
        resourceLimits: { maxYoungGenerationSizeMb: 4 },
        // A thread that waits this way still passes on what a plug-in prints.
        atomics: 'disabled',
      });
      // A thread that dies rejects its own job; with no job there is nothing to tell.
      return piscina.on('error', () => {});
    }));
  }
}
