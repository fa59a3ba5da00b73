// Where keys are scattered, neither a hit nor the number of victims can be predicted, and those branches are most of
// a request's time. So lines are served a stretch at a time: newcomers enter with no branch, the hits follow, and
// then the policy evicts for all at once. That is the same thing while no line names a key that could be evicted.
import { capacity } from '../kernel';
import { BATCH, Line, Place } from '../memory';
import { ENTRY, Entry } from './entry';
import { Log } from './log';
import { reach } from './reach';

const HITS = memory.data(4 * (BATCH + 1), 4);

export class Stretch {
  /**
   * Serves lines without evicting, and gives the first that it could not. Newcomers enter at the back of `log`.
   *
   * - `isInDoubt(place)` ends the stretch: the key is a ghost, or the evictions so far may have touched it.
   * - `holds(place)` says whether any other key is resident, and `safeHit(key)`, if a hit does anything, does that.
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
    let back = log.back;
    // Until the end, the log has all places that a newcomer may get.
    log.back = log.endOfBatch;
    let granted = room;
    let hits = HITS;
    let at = from;
    for (; at < to; at++) {
      const key = Line.key(at);
      const place = Place.of(key);
      if (policy.isInDoubt(place)) break;
      const isHit = <u32>policy.holds(place);
      const weight = <i64>(Line.weight(at) & (isHit - 1));
      if (weight > (isForEach ? granted : room)) {
        if (isDefined(policy.spare)) {
          while (weight > room && weight <= capacity && reach.marked !== 0) {
            back = policy.spare(reach.marked, back);
            const freed = reach.passMarked();
            room += freed;
            granted += freed;
          }
          if (weight > room) break;
        } else break;
      }
      // What does not apply is written too, and then written over.
      Entry.write(back, key, <u32>weight, marks);
      store<u32>(hits, at);
      Place.set(key, select<usize>(place, back, isHit));
      room -= weight;
      back += ENTRY & (isHit - 1);
      hits += 4 * isHit;
    }
    log.back = back;
    log.weight += granted - room;
    for (let next = HITS; next < hits; next += 4) {
      const line = load<u32>(next);
      Line.noteHit(line);
      if (isDefined(policy.safeHit)) policy.safeHit(Line.key(line));
    }
    return at;
  }
}
