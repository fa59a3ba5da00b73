import type { Underway } from '@cachesweep/cluster';
import type { CellInterval, Task } from '@cachesweep/engine';
import type { IntervalSoFar } from '@cachesweep/model';

/** A cell's speed is not judged by less than this. */
const SHORTEST_TIMED_SECONDS = 1;

const now = (): number => performance.now() / 1000;

/** Follows a batch of shards while it runs, and foresees how long it will take. */
export class BatchWatch {
  private secondsOfEnded = 0;
  private shardBegan: number | undefined;
  private interval: IntervalSoFar | undefined;
  /** By `seconds`: when that cell was first seen, and with how many trials. */
  private cellFirstSeen = { at: 0, trials: 0 };
  private foreseen: number | undefined;

  constructor(
    private readonly sweep: string,
    private readonly trace: string,
    readonly plannedSeconds: number,
  ) {}

  /** Of a thread, so far. */
  get seconds(): number {
    return this.secondsOfEnded + (this.shardBegan === undefined ? 0 : now() - this.shardBegan);
  }

  get underway(): Underway {
    const { sweep, plannedSeconds, seconds, interval } = this;
    return { sweep, plannedSeconds, seconds, foreseenSeconds: this.foreseen, interval };
  }

  async follow<T>(task: Task, run: (onInterval: (interval: CellInterval) => void) => Promise<T>): Promise<T> {
    this.shardBegan = now();
    try {
      return await run((interval) => this.note(task, interval));
    } finally {
      [this.secondsOfEnded, this.shardBegan, this.foreseen] = [this.seconds, undefined, undefined];
    }
  }

  private note({ policy, cells, settings, trials: most }: Task, interval: CellInterval): void {
    const { size, trials, hitRatio, high } = interval;
    const before = this.interval;
    this.interval = { trace: this.trace, policy: policy.label, ...interval };
    if (before?.policy !== policy.label || before.size !== size || trials < before.trials)
      this.cellFirstSeen = { at: this.seconds, trials };
    const timed = this.seconds - this.cellFirstSeen.at;
    if (trials === before?.trials || timed < SHORTEST_TIMED_SECONDS) return;
    // An interval narrows with the root of the trials. The shard's later cells are taken to need as many.
    const needed = Math.min(Math.max(trials * ((high - hitRatio) / settings.precision!) ** 2, trials), most);
    const cellsLeft = cells.length - cells.findLastIndex((cell) => cell.size === size);
    const secondsPerTrial = timed / (trials - this.cellFirstSeen.trials);
    this.foreseen = this.seconds + secondsPerTrial * (cellsLeft * needed - trials);
  }
}
