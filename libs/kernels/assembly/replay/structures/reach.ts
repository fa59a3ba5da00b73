import { ENTRY, Entry } from './entry';
import { Log } from './log';

/** A longer reach allows a longer stretch, but more lines fall within it. */
const SHORTEST: u32 = 24;
const LONGEST: u32 = 64;
/** Ghosts end most stretches early anyway. */
const WITH_GHOSTS: u32 = 32;

/** The place of each marked member, and the weight of the unmarked ones before it. */
const MARKED = memory.data(16 * (LONGEST + 1), 8);

/** The first members of a log, which are all that the evictions of one stretch may touch. */
@unmanaged
class Reach {
  private start: usize;
  private span: usize;
  private end: usize;
  private nextMarked: usize;

  @inline has(place: usize): bool {
    return place - this.start < this.span;
  }

  /** Whether they are within reach, or before it. */
  @inline areBeforeEnd(places: v128): v128 {
    return i32x4.gt_s(v128.load32_splat(changetype<usize>(this), offsetof<Reach>('end')), places);
  }

  /** Takes them, and gives their weight. */
  @inline open(log: Log): i64 {
    let weight: i64 = 0;
    for (let place = log.front, end = this.cover(log.front, log.back); place < end; place += ENTRY)
      weight += Entry.weightOrNone(place);
    return weight;
  }

  /** Likewise, but it ends at the first that has this many marks, and it has the ghosts too. */
  @inline openUpToMarks(log: Log, marks: u32): i64 {
    let weight: i64 = 0;
    let place = log.front;
    for (
      const end = min(log.back, place + WITH_GHOSTS * ENTRY);
      place < end && Entry.marks(place) < marks;
      place += ENTRY
    )
      weight += Entry.weightOrNone(place);
    this.start = log.oldest;
    this.span = place - log.oldest;
    this.end = place;
    return weight;
  }

  /** For a hand that spares marked members. Gives the weight that it frees before it comes to the first. */
  @inline openWithMarked(log: Log, limit: usize): i64 {
    let weight: i64 = 0;
    let marked = (this.nextMarked = MARKED);
    for (let place = log.front, end = this.cover(log.front, limit); place < end; place += ENTRY) {
      const isMarked = Entry.marks(place);
      store<i64>(marked, weight);
      store<u32>(marked, place, 8);
      marked += 16 * isMarked;
      weight += Entry.weightOrNone(place) & (isMarked - 1);
    }
    store<i64>(marked, weight);
    store<u32>(marked, 0, 8);
    return load<i64>(MARKED);
  }

  /** The place of the next marked member, or 0. */
  @inline get marked(): usize {
    return load<u32>(this.nextMarked, 8);
  }

  /** Gives the weight between that member and the next. */
  @inline passMarked(): i64 {
    const passed = this.nextMarked;
    this.nextMarked = passed + 16;
    return load<i64>(passed, 16) - load<i64>(passed);
  }

  @inline private cover(front: usize, limit: usize): usize {
    const entries = <u32>(limit - front) / ENTRY;
    this.start = front;
    this.span = ENTRY * min(entries, min(SHORTEST + (entries >>> 5), LONGEST));
    return (this.end = front + this.span);
  }
}

export const reach = changetype<Reach>(memory.data(offsetof<Reach>()));
