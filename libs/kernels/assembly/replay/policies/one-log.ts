import { Kernel } from '../kernel';
import { Key, Place } from '../memory';
import { Log } from '../structures/log';
import { reach } from '../structures/reach';

export const order = changetype<Log>(memory.data(offsetof<Log>()));

/** What the policies with one log and no ghosts have in common. */
export abstract class OneLog extends Kernel {
  open(objects: u32): void {
    order.open(objects, 1, false);
  }

  reset(): void {
    order.reset();
  }

  prepare(): void {
    order.prepare();
  }

  @inline isInDoubt(place: usize): bool {
    return reach.has(place);
  }

  @inline knows(place: usize): bool {
    return order.hasAsLast(place);
  }

  @inline areSafe(places: v128): v128 {
    return v128.not(reach.areBeforeEnd(places));
  }

  weightOf(key: Key): u32 {
    return order.weightAt(Place.of(key));
  }

  remove(key: Key): void {
    order.remove(key);
  }

  residents(): u32 {
    return order.size();
  }
}
