import { messageOf } from '@cachesweep/base';
import { redisTroubleOf, type Standing, type Underway } from '@cachesweep/cluster';
import { diskIsFull, isDiskFull } from '@cachesweep/service';
import type { Parts } from '../parts';

/** Whatever is in the way is met again sooner than this. */
const OBSTACLE_LASTS_MS = 6000;
/** An obstacle is no news while other work gets done. */
const HELD_UP_MS = 1000;
const STILL_MS = 5000;

export function obstacleOf(error: unknown, { packed }: Parts): string {
  return redisTroubleOf(error) ?? (isDiskFull(error) ? diskIsFull(packed.folder) : messageOf(error));
}

/** Whether a sweep is moving, what is in its way, and how much of the cluster it can count on. */
export class Pace {
  /** Of the workers that are ready. */
  threads = 0;
  /** Its batches that workers are running. */
  underway: readonly Underway[] = [];
  /** The time of all the work that it has queued. */
  secondsQueued = 0;
  readonly packings = { count: 0, seconds: 0 };
  /** By packed trace, until it has a job: `secondsQueued` when its packing was queued. */
  private readonly packedAt = new Map<string, number>();
  private movedAt = performance.now();
  private obstacle = { reason: '', at: -Infinity };

  constructor(private readonly warn: (news: string) => void) {}

  notePacking(traceId: string, seconds: number, secondsBefore: number): void {
    this.packings.count++;
    this.packings.seconds += seconds;
    this.secondsQueued += seconds;
    this.packedAt.set(traceId, secondsBefore);
  }

  /** A job's `secondsBefore`. A trace's first goes before the packings that wait, while its packer still has it. */
  placeOfJobOn(traceId: string): number {
    const packedAt = this.packedAt.get(traceId);
    this.packedAt.delete(traceId);
    return packedAt === undefined ? this.secondsQueued : packedAt - 1;
  }

  moved(): void {
    this.movedAt = performance.now();
  }

  readonly meet = (reason: string): void => {
    const at = performance.now();
    if (at - this.obstacle.at > OBSTACLE_LASTS_MS) this.warn(`Will try again: ${reason}`);
    this.obstacle = { reason, at };
  };

  get standing(): Omit<Standing, 'progress'> {
    const now = performance.now();
    const { reason, at } = this.obstacle;
    const isHeldUp = now - at < OBSTACLE_LASTS_MS && at > this.movedAt && now - this.movedAt > HELD_UP_MS;
    return { ...(isHeldUp && { obstacle: reason }), ...(now - this.movedAt > STILL_MS && { isStill: true }) };
  }
}
