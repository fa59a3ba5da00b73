import type { CellInterval } from '@cachesweep/engine';

const INTERVAL_MS = 200;

const enum Shared {
  /** How much of the job is done, from 0 to 1. */
  Share,
  /** How often the job has said so. */
  Beats,
  /** A CellInterval. Its trials are 0 while the rest is being written. */
  Trials,
  Size,
  HitRatio,
  Low,
  High,
  Length,
}

/** On the job's thread. */
export function reportProgress(shared: Float64Array, share: number): void {
  shared[Shared.Share] = share;
  shared[Shared.Beats]++;
}

export function reportInterval(
  shared: Float64Array,
  { trials, size, hitRatio, low, high }: CellInterval,
): void {
  shared.set([0, size, hitRatio, low, high], Shared.Trials);
  shared[Shared.Trials] = trials;
}

export interface JobListeners {
  /** Hears now and then how much is done, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
  /** Likewise, how far a cell has come that runs to a `precision`. */
  readonly onInterval?: (interval: CellInterval) => void;
}

/** Follows a job on another thread, which may be too busy to send messages, through shared memory. */
export class JobWatch {
  readonly shared = new Float64Array(new SharedArrayBuffer(8 * Shared.Length));
  private readonly timer: NodeJS.Timeout;

  constructor({ onProgress, onInterval }: JobListeners, stallSeconds: number, onStall: () => void) {
    let beats = 0;
    // Ticks are counted, not time, so that a machine that sleeps or a process that is stopped stalls nothing.
    let stillTicks = 0;
    this.timer = setInterval(() => {
      onProgress?.(Math.min(this.shared[Shared.Share], 1));
      const [trials, size, hitRatio, low, high] = this.shared.slice(Shared.Trials);
      if (trials > 0 && trials === this.shared[Shared.Trials])
        onInterval?.({ size, trials, hitRatio, low, high });
      // Until the first beat, the thread is starting.
      stillTicks = beats > 0 && beats === this.shared[Shared.Beats] ? stillTicks + 1 : 0;
      beats = this.shared[Shared.Beats];
      if (stillTicks * INTERVAL_MS >= 1000 * stallSeconds) onStall();
    }, INTERVAL_MS);
  }

  stop(): void {
    clearInterval(this.timer);
  }
}
