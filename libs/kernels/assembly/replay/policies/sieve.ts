import { capacity, Kernel, Requests } from '../kernel';
import { Key, Place } from '../memory';
import { ENTRY, Entry } from '../structures/entry';
import { Log } from '../structures/log';
import { reach } from '../structures/reach';
import { Stretch } from '../structures/stretch';

/** The queue is cut at the hand: the survivors that it has passed, and then all from the hand to the newest. */
const passed = changetype<Log>(memory.data(offsetof<Log>()));
const ahead = changetype<Log>(memory.data(offsetof<Log>()));

export class Sieve extends Kernel {
  open(objects: u32): void {
    passed.open(objects, 1, false);
    ahead.open(objects, 1, false);
  }

  reset(): void {
    passed.reset();
    ahead.reset();
  }

  prepare(): void {
    passed.prepare();
    ahead.prepare();
  }

  serve(from: u32, to: u32): void {
    Requests.serve(this, from, to);
  }

  @inline hit(key: Key): bool {
    const place = Place.of(key);
    if (!this.knows(place)) return false;
    Entry.mark(place);
    return true;
  }

  @inline admit(key: Key, weight: u32): void {
    while (passed.weight + ahead.weight + weight > capacity) {
      const first = ahead.popFront();
      if (Entry.marks(first) !== 0) passed.pushBack(Entry.key(first), Entry.weight(first));
      this.wrapRound();
    }
    ahead.pushBack(key, weight);
  }

  /** With only the victim ahead of it, the hand would wrap round. */
  @inline streak(from: u32, to: u32): u32 {
    if (passed.weight + ahead.weight < capacity || ahead.weight < 2) return from;
    return ahead.turnOver(from, to, ahead.front, passed.front, passed.back - passed.front);
  }

  /** The newest is out of reach, so that the hand does not wrap round. */
  stretch(from: u32, to: u32): u32 {
    if (ahead.weight === 0 || Entry.isHole(ahead.back - ENTRY)) return from;
    const room = capacity - passed.weight - ahead.weight + reach.openWithMarked(ahead, ahead.back - ENTRY);
    const end = Stretch.serve(this, from, to, ahead, room);
    ahead.dropBeyond(capacity - passed.weight);
    return end;
  }

  @inline safeHit(key: Key): void {
    Entry.mark(Place.of(key));
  }

  @inline spare(place: usize, back: usize): usize {
    const key = Entry.key(place);
    passed.pushBack(key, ahead.take(place));
    return back;
  }

  @inline isInDoubt(place: usize): bool {
    return reach.has(place);
  }

  @inline knows(place: usize): bool {
    return <bool>((<u32>passed.has(place)) | (<u32>ahead.has(place)));
  }

  @inline areSafe(places: v128): v128 {
    return v128.or(
      v128.andnot(passed.areBeforeBack(places), passed.areBeforeFront(places)),
      v128.andnot(ahead.areBeforeBack(places), reach.areBeforeEnd(places)),
    );
  }

  /** Beyond the newest object, the hand starts again from the oldest. */
  @inline private wrapRound(): void {
    if (ahead.weight === 0) ahead.swap(passed);
  }

  weightOf(key: Key): u32 {
    return passed.weightAt(Place.of(key)) + ahead.weightAt(Place.of(key));
  }

  remove(key: Key): void {
    passed.remove(key);
    ahead.remove(key);
    this.wrapRound();
  }

  residents(): u32 {
    return passed.size() + ahead.size();
  }
}
