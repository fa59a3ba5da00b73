import { Key, Line } from './memory';
import { glance } from './structures/glance';

/** A stretch of fewer lines does not repay its start. After one, some lines go by before the next try. */
const SHORT_STRETCH: u32 = 4;
const PAUSE: u32 = 16;

/** The one that is running, and its capacity. */
export let kernel = changetype<Kernel>(0);
export let capacity: i64 = 0;

export function useKernel(chosen: Kernel, size: i64): void {
  kernel = chosen;
  capacity = size;
}

/**
 * A policy that also knows who is resident. It says which requests hit and counts nothing: victims leave unseen,
 * and counts.ts works out evictions and write-backs from what came and what is left.
 */
export abstract class Kernel {
  /** Allocates for up to `objects` residents. */
  abstract open(objects: u32): void;
  /** Makes the cache empty. All places are NOWHERE by then. */
  abstract reset(): void;
  /** Comes before each batch. */
  prepare(): void {}
  /** Serves these lines as requests, and notes the hits. */
  abstract serve(from: u32, to: u32): void;
  /** 0 unless the key is resident. */
  abstract weightOf(key: Key): u32;
  /** Takes out a resident or a ghost, if the key is either. */
  abstract remove(key: Key): void;
  /** How many there are. It may take as long as visiting them. */
  abstract residents(): u32;

  /** Whether it matters which of several keys is removed first. */
  mindsOrderOfRemoval(): bool {
    return false;
  }
}

/**
 * The loop of every kernel, compiled for each with its methods inlined, but for `stretch`, which many traces never need:
 *
 * - `hit(key)` says whether the key is resident, and if so does what a hit does.
 * - `admit(key, weight)` evicts until the newcomer fits, and lets it enter.
 * - `stretch(from, to)`, if there is one, follows a miss. It may serve some lines a faster way, and gives the next.
 *   It is for scattered keys: see structures/stretch.ts.
 * - `streak(from, to)` does the same by objects, for misses in a row: see `Log.turnOver`.
 */
export class Requests {
  /** Whether this batch is better served by stretches. */
  static takesStretches: bool = false;

  @inline static serve<Policy>(policy: Policy, from: u32, to: u32): void {
    glance.forget();
    let at = from;
    let nextStretch = Requests.takesStretches ? from : to;
    while (at < to) {
      const key = Line.key(at);
      if (policy.hit(key)) {
        Line.noteHit(at++);
        continue;
      }
      const weight = Line.weight(at++);
      if (!BY_BYTES || <i64>weight <= capacity) policy.admit(key, weight);
      if (isDefined(policy.stretch)) {
        if (at >= nextStretch && at + SHORT_STRETCH <= to) {
          const start = at;
          at = policy.stretch(start, to);
          if (at > start && at - start < SHORT_STRETCH) nextStretch = at + PAUSE;
          continue;
        }
      }
      if (!BY_BYTES && isDefined(policy.streak)) at = policy.streak(at, to);
    }
  }
}
