import { capacity, Requests } from '../kernel';
import { Key, Place } from '../memory';
import { Entry } from '../structures/entry';
import { reach } from '../structures/reach';
import { Stretch } from '../structures/stretch';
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

  stretch(from: u32, to: u32): u32 {
    const end = Stretch.serve(this, from, to, order, capacity - order.weight + reach.open(order));
    order.dropBeyond(capacity);
    return end;
  }

  @inline moveTo(key: Key, place: usize): void {
    Entry.move(key, Place.of(key), place);
  }
}
