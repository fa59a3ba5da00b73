import { shareOf } from '@cachesweep/base';
import { definePolicy, NONE, type Slot } from '../policy';
import { s3fifo, S3Fifo, SHARES } from './s3fifo';

/** S3-FIFO's forerunner. It has the same queues, but Main must make room for whatever enters it. */
class QdLp extends S3Fifo {
  /** The newcomer's weight, if it is bound for Main. */
  private incomingWeight = 0;

  override miss(ghost: Slot, weight = 1): void {
    super.miss(ghost);
    this.incomingWeight = ghost === NONE ? 0 : weight;
  }

  override insert(slot: Slot): void {
    super.insert(slot);
    this.incomingWeight = 0;
  }

  override evict(): Slot {
    while (this.smallWeight > 0 && !this.isMainOverfull()) {
      const victim = this.examineSmall();
      if (victim !== NONE) return victim;
    }
    return this.evictFromMain();
  }

  private isMainOverfull(): boolean {
    return this.mainWeight > 0 && this.mainWeight + this.incomingWeight > this.mainShare;
  }

  override reset(): void {
    super.reset();
    this.incomingWeight = 0;
  }
}

export const qdlp = definePolicy({
  name: 'qdlp',
  aliases: ['qd-lp-fifo'],
  description:
    'Quick demotion, lazy promotion. Newcomers wait in a small FIFO queue; one hit there, or a return as a ghost, moves an object to Main, a clock with 2-bit counters. Main gives the victim as soon as an arrival puts it over its share. An object larger than the small queue is admitted too.',
  source:
    'Yang, Qiu, Zhang, Yue and Rashmi, "FIFO can be Better than LRU: the Power of Lazy Promotion and Quick Demotion", HotOS 2023',
  parameters: SHARES,
  costs: s3fifo.costs,
  effort: 2.5,
  bytesPerSlot: s3fifo.bytesPerSlot,
  ghosts: (capacity, { ghost }) => shareOf(capacity, ghost),
  create: (context, shares) => new QdLp(context, { ...shares, promote: 1 }),
});
