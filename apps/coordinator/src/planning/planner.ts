import { createRequire } from 'node:module';
import { Piscina } from 'piscina';
import { InputError } from '@cachesweep/base';
import { StorageUnavailable } from '@cachesweep/storage';
import { hasCode } from '../store/files';
import type { Submitted } from '../store/sweep-records';
import { Turns } from '../turns';
import type { Rules } from './accept';
import type { Calls, Message, Reply } from './thread';

const THREADS = 4;
/** A thread that needs more is ended, and the coordinator is not. */
const HEAP_MB = 320;
const IDLE_MS = 10_000;
const LONG_SPEC = 2 ** 16;
/** Past this, a spec is refused, so that others get their turn. */
const LONGEST_CHECK_MS = 120_000;
/** For what someone waits for in front of the page. */
const LONGEST_BRIEF_MS = 20_000;

/** Checks specs and plans sweeps on other threads, since a short spec can stand for much work. */
export class Planner {
  private readonly threads = new Piscina<Message, Reply>({
    filename: createRequire(import.meta.url).resolve('#dist/planner.cjs'),
    minThreads: 1,
    maxThreads: THREADS,
    idleTimeout: IDLE_MS,
    recordTiming: false,
    atomics: 'disabled',
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB, maxYoungGenerationSizeMb: 16 },
  }).on('error', () => {});
  // Submissions leave threads for running sweeps, and long ones leave a thread for short ones.
  private readonly submissions = new Turns(() => 2);
  private readonly longSubmissions = new Turns(() => 1);
  private readonly briefCalls = new Turns(() => 1);

  constructor(private readonly pluginFiles: readonly string[]) {}

  async accept(text: string, rules: Rules): Promise<Submitted> {
    const check = (): Promise<Submitted> =>
      this.submissions.take(() => this.run('accept', [text, rules], AbortSignal.timeout(LONGEST_CHECK_MS)));
    try {
      return await (text.length > LONG_SPEC ? this.longSubmissions.take(check) : check());
    } catch (error) {
      const isTooLong = (error as Error).name === 'AbortError';
      if (!isTooLong && !hasCode(error, 'ERR_WORKER_OUT_OF_MEMORY')) throw error;
      throw new InputError(
        `The spec takes too ${isTooLong ? 'long' : 'much memory'} to check. Split it, give ranges for long lists of sizes, and upload long traces.`,
      );
    }
  }

  /** As `run`, one call at a time, and refused if it takes long. */
  async runBriefly<Call extends keyof Calls>(
    call: Call,
    args: Parameters<Calls[Call]>,
  ): Promise<Awaited<ReturnType<Calls[Call]>>> {
    try {
      return await this.briefCalls.take(() => this.run(call, args, AbortSignal.timeout(LONGEST_BRIEF_MS)));
    } catch (error) {
      if ((error as Error).name !== 'AbortError' && !hasCode(error, 'ERR_WORKER_OUT_OF_MEMORY')) throw error;
      throw new InputError('That takes too much time or memory to show here. The command has no such limit.');
    }
  }

  async run<Call extends keyof Calls>(
    call: Call,
    args: Parameters<Calls[Call]>,
    signal?: AbortSignal,
  ): Promise<Awaited<ReturnType<Calls[Call]>>> {
    const reply = await this.threads.run({ call, args, pluginFiles: this.pluginFiles }, { signal });
    if ('refusal' in reply) throw new InputError(reply.refusal, reply.field);
    if ('outage' in reply) throw new StorageUnavailable(reply.outage);
    return reply.value as Awaited<ReturnType<Calls[Call]>>;
  }

  close(): Promise<void> {
    return this.threads.destroy();
  }
}
