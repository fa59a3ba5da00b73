import { capacity, Kernel, Requests } from '../kernel';
import { Key, Place } from '../memory';
import { Log } from '../structures/log';
import { Stretch } from '../structures/stretch';

/** B1 and B2 are the ghosts of these. */
const t1 = changetype<Log>(memory.data(offsetof<Log>()));
const t2 = changetype<Log>(memory.data(offsetof<Log>()));

/** The target for T1's weight. */
let p: f64 = 0;

export class Arc extends Kernel {
  open(objects: u32): void {
    t1.open(objects, 0, true);
    t2.open(objects, 0, true);
  }

  reset(): void {
    t1.reset();
    t2.reset();
    p = 0;
  }

  prepare(): void {
    t1.prepare();
    t2.prepare();
  }

  serve(from: u32, to: u32): void {
    Requests.serve(this, from, to);
  }

  @inline hit(key: Key): bool {
    const place = Place.of(key);
    if (t2.hasAsLast(place)) t2.moveToBack(key, place);
    else if (t1.has(place)) t2.pushBack(key, t1.take(place));
    else return false;
    return true;
  }

  @inline admit(key: Key, weight: u32): void {
    const place = Place.of(key);
    if (t1.hasGhost(place)) {
      p = min(p + step(t2.ghostWeight, t1.ghostWeight), <f64>capacity);
      t1.takeGhost(place);
      this.makeRoom(weight, false);
      t2.pushBack(key, weight);
    } else if (t2.hasGhost(place)) {
      p = max(p - step(t1.ghostWeight, t2.ghostWeight), 0);
      t2.takeGhost(place);
      this.makeRoom(weight, true);
      t2.pushBack(key, weight);
    } else {
      this.makeRoom(weight, false);
      t1.pushBack(key, weight);
    }
    this.trimGhosts();
  }

  @inline streak(from: u32, to: u32): u32 {
    if (t1.weight + t2.weight < capacity || !this.evictsFromT1(false)) return from;
    const end = t1.turnOver(from, to, t1.oldest, t2.oldest, t2.back - t2.oldest);
    t1.ghostWeight += end - from;
    this.trimGhosts();
    return end;
  }

  /** While a newcomer fits beside T2 and the target, its victims are T1's. While T2 and B2 fit the cache, they lose none. */
  stretch(from: u32, to: u32): u32 {
    const share = capacity - t2.weight;
    const heaviest = max(share - <i64>ceil(p), 0);
    if (t2.ghostWeight > share) return from;
    const end = Stretch.serve(this, from, to, t1, heaviest, true);
    t1.demoteBeyond(share);
    t1.dropGhostsBeyond(capacity - t1.weight);
    return end;
  }

  @inline knows(place: usize): bool {
    return <bool>((<u32>(place - t1.oldest < t1.back - t1.oldest)) | (<u32>(place >= t2.oldest)));
  }

  @inline isInDoubt(place: usize): bool {
    return !t2.hasAsLast(place);
  }

  @inline areSafe(places: v128): v128 {
    return v128.not(t2.areBeforeFront(places));
  }

  @inline safeHit(key: Key): void {
    t2.moveToBack(key, Place.of(key));
  }

  @inline private makeRoom(weight: u32, wasInB2: bool): void {
    while (t1.weight + t2.weight + weight > capacity) {
      if (this.evictsFromT1(wasInB2)) t1.demoteFront();
      else t2.demoteFront();
    }
  }

  @inline private evictsFromT1(wasInB2: bool): bool {
    const isT1Long = wasInB2 ? t1.weight > 0 && <f64>t1.weight >= p : <f64>t1.weight > p;
    return isT1Long || t2.weight === 0;
  }

  @inline private trimGhosts(): void {
    t1.dropGhostsBeyond(capacity - t1.weight);
    t2.dropGhostsBeyond(2 * capacity - t1.weight - t2.weight - t1.ghostWeight);
  }

  weightOf(key: Key): u32 {
    return t1.weightAt(Place.of(key)) + t2.weightAt(Place.of(key));
  }

  remove(key: Key): void {
    t1.remove(key);
    t2.remove(key);
  }

  residents(): u32 {
    return t1.size() + t2.size();
  }
}

/** How far a miss on a ghost moves the target. */
function step(otherGhosts: i64, ownGhosts: i64): f64 {
  return otherGhosts > ownGhosts ? <f64>otherGhosts / <f64>ownGhosts : 1;
}
