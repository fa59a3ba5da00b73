import { shareOf } from '@cachesweep/base';
import { definePolicy, NONE, type Policy, type PolicyContext, type PolicyState, type Slot } from '../policy';
import { Ring } from '../structures/ring';
import { WeighedQueue } from '../structures/weighed-queue';

const SMALL = 0;
const MAIN = 1;
const GHOST = 2;
const MOST_HITS = 3;

interface Settings {
  readonly small: number;
  readonly ghost: number;
  readonly promote: number;
}

/** Most objects are requested once, so a small queue tries newcomers out, and only those that prove useful reach Main. */
export class S3Fifo implements Policy {
  private readonly small: Ring;
  private readonly main: Ring;
  private readonly ghosts: WeighedQueue;
  private readonly queueOf: Uint8Array;
  private readonly hits: Uint8Array;
  protected smallWeight = 0;
  protected mainWeight = 0;
  protected mainShare = 0;
  private ghostShare = 0;
  private wasGhost = false;

  constructor(
    private readonly context: PolicyContext,
    private readonly settings: Settings,
  ) {
    this.small = new Ring(context.slots);
    this.main = new Ring(context.slots);
    this.ghosts = new WeighedQueue(context);
    this.queueOf = new Uint8Array(context.slots);
    this.hits = new Uint8Array(context.slots);
  }

  hit(slot: Slot): void {
    if (this.hits[slot] < MOST_HITS) this.hits[slot]++;
  }

  miss(ghost: Slot): void {
    this.wasGhost = ghost !== NONE;
    if (ghost !== NONE) this.ghosts.remove(ghost);
  }

  insert(slot: Slot): void {
    if (this.wasGhost) return this.enterMain(slot);
    this.small.pushBack(slot);
    this.smallWeight += this.context.weightOf(slot);
    this.queueOf[slot] = SMALL;
    this.hits[slot] = 0;
  }

  evict(): Slot {
    if (this.mainWeight > this.mainShare) return this.evictFromMain();
    while (this.smallWeight > 0) {
      const victim = this.examineSmall();
      if (victim !== NONE) return victim;
    }
    return this.evictFromMain();
  }

  /** Evicts the oldest of Small, or moves it to Main and gives NONE. */
  protected examineSmall(): Slot {
    const slot = this.small.popFront();
    this.smallWeight -= this.context.weightOf(slot);
    if (this.hits[slot] >= this.settings.promote) {
      this.enterMain(slot);
      return NONE;
    }
    this.context.keepGhost(slot);
    this.queueOf[slot] = GHOST;
    this.ghosts.pushBack(slot);
    this.ghosts.dropGhostsBeyond(this.ghostShare);
    return slot;
  }

  protected evictFromMain(): Slot {
    let slot = this.main.popFront();
    for (; this.hits[slot] > 0; slot = this.main.popFront()) {
      this.hits[slot]--;
      this.main.pushBack(slot);
    }
    this.mainWeight -= this.context.weightOf(slot);
    return slot;
  }

  private enterMain(slot: Slot): void {
    this.main.pushBack(slot);
    this.mainWeight += this.context.weightOf(slot);
    this.queueOf[slot] = MAIN;
    this.hits[slot] = 0;
  }

  remove(slot: Slot): void {
    const queue = this.queueOf[slot];
    if (queue === SMALL) this.smallWeight -= this.context.weightOf(slot);
    if (queue === MAIN) this.mainWeight -= this.context.weightOf(slot);
    [this.small, this.main, this.ghosts][queue].remove(slot);
  }

  resize(capacity: number): void {
    this.mainShare = capacity - shareOf(capacity, this.settings.small);
    this.ghostShare = shareOf(capacity, this.settings.ghost);
  }

  reset(): void {
    for (const queue of [this.small, this.main, this.ghosts]) queue.clear();
    this.smallWeight = this.mainWeight = 0;
  }

  describe(): PolicyState {
    const lists = Object.entries({ Small: this.small, Main: this.main, Ghost: this.ghosts });
    return {
      lists: lists.map(([name, list]) => ({ name, slots: list.toArray() })),
      fields: { hits: (slot) => this.hits[slot] },
    };
  }
}

export const SHARES = {
  small: { description: "Small's share of the capacity", default: 0.1, min: 0, max: 1 },
  ghost: { description: "The ghost list's share", default: 0.9, min: 0, max: 100 },
};

export const s3fifo = definePolicy({
  name: 's3fifo',
  aliases: ['s3-fifo'],
  description:
    'Newcomers wait in a small FIFO queue; those that are hit there, or come back as ghosts, move to a main queue that reinserts what was hit.',
  source: 'Yang, Zhang, Qiu, Yue and Rashmi, "FIFO Queues are All You Need for Cache Eviction", SOSP 2023',
  parameters: {
    ...SHARES,
    promote: {
      description: 'Hits in Small that earn a place in Main',
      default: 2,
      min: 1,
      max: 3,
      integer: true,
    },
  },
  costs: {
    state: 'a place in a queue, 2 bits; ghosts',
    hit: 'adds to a counter',
    eviction: 'O(1) amortized',
  },
  effort: 2.5,
  bytesPerSlot: 38,
  ghosts: (capacity, { ghost }) => shareOf(capacity, ghost),
  create: (context, settings) => new S3Fifo(context, settings),
});
