import { capacity, Kernel, Requests } from '../kernel';
import { Key, Place } from '../memory';
import { Entry, MARKS } from '../structures/entry';
import { Log } from '../structures/log';
import { reach } from '../structures/reach';
import { Stretch } from '../structures/stretch';

/** An entry's marks count its hits. The ghosts are Small's. */
const small = changetype<Log>(memory.data(offsetof<Log>()));
const main = changetype<Log>(memory.data(offsetof<Log>()));

let mainShare: i64 = 0;
let ghostShare: i64 = 0;
let promote: u32 = 0;

export function setS3FifoShares(ofMain: f64, ofGhosts: f64, hitsToPromote: u32): void {
  mainShare = <i64>ofMain;
  ghostShare = <i64>ofGhosts;
  promote = hitsToPromote;
}

export class S3Fifo extends Kernel {
  open(objects: u32): void {
    small.open(objects, 0, true);
    main.open(objects, MARKS, false);
  }

  reset(): void {
    small.reset();
    main.reset();
  }

  prepare(): void {
    this.trimGhosts();
    small.prepare();
    main.prepare();
  }

  serve(from: u32, to: u32): void {
    Requests.serve(this, from, to);
  }

  @inline hit(key: Key): bool {
    const place = Place.of(key);
    if (!this.holds(place)) return false;
    Entry.countUp(place);
    return true;
  }

  @inline admit(key: Key, weight: u32): void {
    const place = Place.of(key);
    if (small.hasGhost(place)) this.trimGhosts();
    const wasGhost = small.hasGhost(place);
    if (wasGhost) small.takeGhost(place);
    while (small.weight + main.weight + weight > capacity) {
      if (main.weight > mainShare || !this.evictFromSmall()) this.evictFromMain();
    }
    if (wasGhost) main.pushBack(key, weight);
    else small.pushBack(key, weight);
  }

  @inline streak(from: u32, to: u32): u32 {
    if (small.weight + main.weight < capacity || main.weight > mainShare || small.weight === 0) return from;
    const end = small.turnOver(from, to, small.oldest, main.front, main.back - main.front);
    small.ghostWeight += end - from;
    return end;
  }

  stretch(from: u32, to: u32): u32 {
    if (main.weight > mainShare) return from;
    this.trimGhosts();
    const room = capacity - small.weight - main.weight + reach.openUpToMarks(small, promote);
    const end = Stretch.serve(this, from, to, small, room);
    small.demoteBeyond(capacity - main.weight);
    return end;
  }

  @inline isInDoubt(place: usize): bool {
    return reach.has(place);
  }

  @inline holds(place: usize): bool {
    return <bool>((<u32>main.hasAsLast(place)) | (<u32>small.has(place)));
  }

  @inline knows(place: usize): bool {
    return <bool>((<u32>main.hasAsLast(place)) | (<u32>(place - small.oldest < small.back - small.oldest)));
  }

  @inline areSafe(places: v128): v128 {
    return v128.or(
      v128.not(main.areBeforeFront(places)),
      v128.andnot(small.areBeforeBack(places), reach.areBeforeEnd(places)),
    );
  }

  @inline safeHit(key: Key): void {
    Entry.countUp(Place.of(key));
  }

  /** Until a ghost is looked for or taken out, dropping the oldest late drops the same ones, and many at once. */
  @inline private trimGhosts(): void {
    small.dropGhostsBeyond(ghostShare);
  }

  /** False if Small runs empty. */
  @inline private evictFromSmall(): bool {
    while (small.weight > 0) {
      const first = small.popFront();
      if (Entry.marks(first) < promote) {
        small.ghostWeight += Entry.weight(first);
        return true;
      }
      main.pushBack(Entry.key(first), Entry.weight(first));
      Entry.erase(first);
    }
    return false;
  }

  @inline private evictFromMain(): void {
    for (let first = main.popFront(); Entry.marks(first) > 0; first = main.popFront()) {
      main.pushBack(Entry.key(first), Entry.weight(first), Entry.marks(first) - 1);
    }
  }

  weightOf(key: Key): u32 {
    return small.weightAt(Place.of(key)) + main.weightAt(Place.of(key));
  }

  remove(key: Key): void {
    this.trimGhosts();
    small.remove(key);
    main.remove(key);
  }

  residents(): u32 {
    return small.size() + main.size();
  }
}
