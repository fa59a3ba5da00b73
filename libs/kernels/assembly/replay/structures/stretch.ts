// Where keys are scattered, neither a hit nor the number of victims can be predicted, and those branches are most of
// a request's time. So lines are served a stretch at a time: vectors pick out the hits, the newcomers enter, the hits
// follow, and then the policy evicts for all at once. That is the same thing while no line names a key that could
// be evicted.
import { capacity } from '../kernel';
import { Line, Place } from '../memory';
import { ENTRY, Entry } from './entry';
import { glance } from './glance';
import { Log } from './log';
import { reach } from './reach';

export class Stretch {
  /**
   * Serves lines without evicting, and gives the first that it could not. Newcomers enter at the back of `log`.
   *
   * - `areSafe(places)` picks out residents that the evictions cannot touch. It may overlook some.
   * - `knows(place)` says whether a key is a resident or a ghost. Such a key ends the stretch if `isInDoubt(place)`,
   *   and is otherwise safe.
   * - `safeHit(key)`, if a hit does anything, does that. With `moveTo(key, place)`, a hit goes to the back in its turn.
   * - `spare(place, back)`, if there is one, does what the hand does to a marked member within reach. It gives the log's back.
   *
   * @param room The weight that may enter: in all or, if `isForEach`, with each newcomer.
   */
  @inline static serve<Policy>(
    policy: Policy,
    from: u32,
    to: u32,
    log: Log,
    room: i64,
    isForEach: bool = false,
    marks: u32 = 0,
  ): u32 {
    let at = from;
    while (at < to) {
      // A bit for each line of a group.
      const count = glance.cover(at, to);
      const all = u64.MAX_VALUE >>> (64 - count);
      let hits = glance.safeLines(policy, at, count) & all;
      let others = all ^ hits;

      const start = log.back;
      let back = start;
      let granted = room;
      let left = room;
      // For now, the log has all places that a newcomer may get.
      log.back = log.endOfBatch;
      while (true) {
        let place: usize = 0;
        let weight: i64 = 0;
        for (; others !== 0; others &= others - 1) {
          const step = <u32>ctz(others);
          const key = Line.key(at + step);
          place = Place.of(key);
          weight = Line.weight(at + step);
          if (policy.knows(place) || weight > (isForEach ? granted : left)) break;
          if (isDefined(policy.moveTo)) back = start + step * ENTRY;
          Entry.write(back, key, <u32>weight, marks);
          Place.set(key, back);
          left -= weight;
          back += ENTRY;
        }
        if (others === 0) break;
        if (policy.knows(place)) {
          if (policy.isInDoubt(place)) break;
          hits |= others & -others;
          others &= others - 1;
        } else if (isDefined(policy.spare)) {
          if (weight > capacity || reach.marked === 0) break;
          back = policy.spare(reach.marked, back);
          const freed = reach.passMarked();
          left += freed;
          granted += freed;
        } else break;
      }
      const served = min(<u32>ctz(others), count);
      log.back = isDefined(policy.moveTo) ? start + served * ENTRY : back;
      log.weight += granted - left;
      if (!isForEach) room = left;

      Stretch.serveHits(policy, at, hits & ~others & (others - 1), start);
      at += served;
      if (served < count) break;
    }
    return at;
  }

  @inline private static serveHits<Policy>(policy: Policy, first: u32, lines: u64, start: usize): void {
    for (let rest = lines; rest !== 0; rest &= rest - 1) {
      const step = <u32>ctz(rest);
      Line.noteHit(first + step);
      if (isDefined(policy.safeHit)) policy.safeHit(Line.key(first + step));
      if (isDefined(policy.moveTo)) policy.moveTo(Line.key(first + step), start + step * ENTRY);
    }
  }
}
