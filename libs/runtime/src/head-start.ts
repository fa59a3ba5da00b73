// While a sweep's only trace is packed, each other thread runs one of its cells.
import { randomUUID } from 'node:crypto';
import {
  areCountsOf,
  canRunAhead,
  type Cell,
  type EarlyCell,
  type EarlyCounts,
  type Plugins,
  type ShardResult,
  type Task,
} from '@cachesweep/engine';
import { countSizes, expandSizes, TASK_SETTINGS, type Counts, type Sweep } from '@cachesweep/model';
import { endGrowth } from '@cachesweep/traces';
import type { ThreadPool } from './threads/pool';

/** Beyond this, a cell for each thread is too small a share to matter. */
const MOST_SIZES = 1000;
/** A packing that is over sooner is not worth starting threads for. */
const DELAY_MS = 100;

/** Those that are known before the trace is, the slowest policies' first. A wrong guess costs only a spare thread's time. */
export function earlyCellsOf(sweep: Sweep, { hashes }: Plugins): EarlyCell[] {
  const { traces, policies, sizes, unspecified = [], machine, target } = sweep;
  const isPlain =
    !machine && target === undefined && TASK_SETTINGS.every((name) => sweep[name] === undefined);
  if (!isPlain || traces.length > 1 || unspecified.length > 0 || countSizes(sizes) > MOST_SIZES) return [];
  const list = expandSizes(sizes);
  const absolute = Array.from({ length: list.length }, (_, at) => list.at(at)).filter(
    ({ isShare }) => !isShare,
  );
  return policies
    .filter((policy) => !Object.hasOwn(hashes, policy.name) && canRunAhead(policy))
    .sort((a, b) => b.effort - a.effort)
    .flatMap(({ label }) => absolute.map(({ unit, amount }) => ({ label, unit, size: amount })));
}

export class HeadStart {
  private counted: EarlyCounts[] = [];
  private isUsed = false;

  constructor(private readonly cells: readonly EarlyCell[]) {}

  /** Lets threads follow the first packing that it is given. `pack` gets the channel to tell them on. */
  async beside<T>(
    pool: ThreadPool,
    signal: AbortSignal | undefined,
    pack: (channel?: string) => Promise<T>,
  ): Promise<T> {
    if (this.isUsed || this.cells.length === 0) return pack();
    this.isUsed = true;
    const channel = `cachesweep-${randomUUID()}`;
    const isOver = new Int32Array(new SharedArrayBuffer(4));
    const mostBytes = pool.memory / (2 * pool.threads);
    // A cell whose head start comes to nothing is run as any other.
    const follow = (early: EarlyCell): Promise<EarlyCounts | undefined> =>
      pool.follow({ early, channel, mostBytes, isOver }, { signal }).catch(() => undefined);
    let followers: ReturnType<typeof follow>[] = [];
    const timer = setTimeout(() => (followers = this.cells.slice(0, pool.threads - 1).map(follow)), DELAY_MS);
    try {
      return await pack(channel);
    } finally {
      clearTimeout(timer);
      Atomics.store(isOver, 0, 1);
      endGrowth(channel);
      this.counted = (await Promise.all(followers)).filter((counts) => counts !== undefined);
    }
  }

  /** A task without the cells that are counted already. */
  restOf(task: Task): Task {
    return { ...task, cells: task.cells.filter((cell) => !this.countsOf(task, cell)) };
  }

  /** A task's result, from that of its rest. Making a task of many cells takes time, which is spared if it can be. */
  complete(makeTask: () => Task, ofRest: ShardResult): ShardResult {
    if (this.counted.length === 0) return ofRest;
    const task = makeTask();
    let next = 0;
    return task.cells.map((cell) => this.countsOf(task, cell) ?? ofRest[next++]);
  }

  private countsOf(task: Task, cell: Cell): Counts | undefined {
    return this.counted.find((early) => areCountsOf(early, task, cell))?.counts;
  }
}
