import { capacity, Requests } from '../kernel';
import { Key, Place } from '../memory';
import { ENTRY, Entry } from '../structures/entry';
import { reach } from '../structures/reach';
import { Stretch } from '../structures/stretch';
import { OneLog, order } from './one-log';

/** `clock` and `fifo-reinsertion`. The log's front is under the hand, and an entry's mark is its use bit. */
export class Clock extends OneLog {
  constructor(private readonly newcomerBit: u32) {
    super();
  }

  serve(from: u32, to: u32): void {
    Requests.serve(this, from, to);
  }

  @inline hit(key: Key): bool {
    const place = Place.of(key);
    if (!order.hasAsLast(place)) return false;
    Entry.mark(place);
    return true;
  }

  @inline admit(key: Key, weight: u32): void {
    while (order.weight + weight > capacity) {
      const first = order.popFront();
      if (Entry.marks(first) !== 0) order.pushBack(Entry.key(first), Entry.weight(first));
    }
    order.pushBack(key, weight, this.newcomerBit);
  }

  @inline streak(from: u32, to: u32): u32 {
    return order.weight < capacity ? from : order.turnOver(from, to, order.front, 0, 0, this.newcomerBit);
  }

  stretch(from: u32, to: u32): u32 {
    const room = capacity - order.weight + reach.openWithMarked(order, order.back);
    const end = Stretch.serve(this, from, to, order, room, false, this.newcomerBit);
    order.dropBeyond(capacity);
    return end;
  }

  @inline safeHit(key: Key): void {
    Entry.mark(Place.of(key));
  }

  @inline spare(place: usize, back: usize): usize {
    const key = Entry.key(place);
    Entry.write(back, key, Entry.weight(place));
    Entry.erase(place);
    Place.set(key, back);
    return back + ENTRY;
  }
}
