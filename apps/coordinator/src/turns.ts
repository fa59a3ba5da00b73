import { setImmediate as pause } from 'node:timers/promises';

const SLICE_MS = 20;

/** For a long loop to await in each round. Now and then it lets other calls be answered. */
export function yielder(): () => Promise<void> | undefined {
  let due = performance.now() + SLICE_MS;
  return () =>
    performance.now() < due ? undefined : pause().then(() => void (due = performance.now() + SLICE_MS));
}

/** Gives a function that calls `act`, at most once in `ms`. Calls that come sooner become one, when that time is up. */
export function throttled(ms: number, act: () => void): () => void {
  let [isResting, isWanted] = [false, false];
  return function call() {
    if ((isWanted = isResting)) return;
    isResting = true;
    setTimeout(() => {
      isResting = false;
      if (isWanted) call();
    }, ms);
    act();
  };
}

/** Lets only so many pieces of work run at once, in the order of asking. */
export class Turns {
  private running = 0;
  /** By number, from `first` on. Shifting a long array would move all of it. */
  private readonly waiting = new Map<number, () => void>();
  private first = 0;

  constructor(private readonly most: () => number) {}

  async take<T>(work: () => Promise<T>): Promise<T> {
    if (this.running < this.most() && this.waiting.size === 0) this.running++;
    else await new Promise<void>((resolve) => this.waiting.set(this.first + this.waiting.size, resolve));
    try {
      return await work();
    } finally {
      for (this.running--; this.running < this.most() && this.waiting.size > 0; this.running++) {
        this.waiting.get(this.first)!();
        this.waiting.delete(this.first++);
      }
    }
  }
}

/** A pause that can be cut short. A ring that nobody waited for cuts the next one short. */
export class Bell {
  private wake: (() => void) | undefined;
  private hasRung = false;

  readonly ring = (): void => {
    this.hasRung = true;
    this.wake?.();
  };

  async wait(ms: number): Promise<void> {
    let timer;
    await (this.hasRung
      ? pause()
      : new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), ms))));
    clearTimeout(timer);
    this.hasRung = false;
  }
}
