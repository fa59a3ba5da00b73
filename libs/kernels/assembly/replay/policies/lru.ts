import { capacity, Requests } from '../kernel';
import { Key, Line, Place } from '../memory';
import { ENTRY, Entry } from '../structures/entry';
import { reach } from '../structures/reach';
import { OneLog, order } from './one-log';

export class Lru extends OneLog {
  serve(from: u32, to: u32): void {
    Requests.serve(this, from, to);
  }

  @inline hit(key: Key): bool {
    const place = Place.of(key);
    if (!order.hasAsLast(place)) return false;
    order.moveToBack(key, place);
    return true;
  }

  @inline admit(key: Key, weight: u32): void {
    order.dropBeyond(capacity - weight);
    order.pushBack(key, weight);
  }

  @inline streak(from: u32, to: u32): u32 {
    return order.weight < capacity ? from : order.turnOver(from, to, order.front, 0, 0);
  }

  /** Hits and newcomers both go to the back, in their order, so here they take the same steps. */
  @inline stretch(from: u32, to: u32): u32 {
    const allowed = capacity - order.weight + reach.open(order);
    let room = allowed;
    let back = order.back;
    let at = from;
    for (; at < to; at++, back += ENTRY) {
      const key = Line.key(at);
      const place = Place.of(key);
      const isMiss = <u32>!this.holds(place);
      const weight = Line.weight(at) & -isMiss;
      if (this.isInDoubt(place) || <i64>weight > room) break;
      Line.setOutcome(at, <u8>isMiss);
      room -= weight;
      // A miss moves an entry that is made for it.
      Entry.write(back, key, weight);
      const old = select<usize>(back, place, isMiss);
      const kept = Entry.weight(old);
      Entry.erase(old);
      Entry.write(back, key, kept);
      Place.set(key, back);
    }
    order.back = back;
    order.weight += allowed - room;
    order.dropBeyond(capacity);
    return at;
  }
}
