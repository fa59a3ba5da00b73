import { allocate, BATCH, Key, keyCount, Line, NOWHERE, Place, PLACES } from '../memory';
import { ENTRY, Entry, PRESENT } from './entry';
import { turnOverRuns } from './runs';

/**
 * A queue without links. Members are appended, and a key's place is the address of its entry. One that leaves from
 * the middle leaves a hole. One that leaves from the front is simply passed, so an eviction touches no key.
 *
 *     start … oldest [ghosts] front [members] back … limit
 *
 * A member that the front has passed is a ghost, until `oldest` passes it too. Without ghosts, `oldest` lags unused.
 */
@unmanaged
export class Log {
  weight: i64;
  ghostWeight: i64;
  front: usize;
  back: usize;
  oldest: usize;
  private start: usize;
  /** Beyond this, the log is compacted before the next batch. */
  private limit: usize;
  private hasGhosts: bool;

  /**
   * @param entries The most members and ghosts at one time.
   * @param laps How often one batch can move each member to the back, at most.
   */
  open(entries: u32, laps: u32, hasGhosts: bool): void {
    this.start = allocate(Log.roomFor(entries * ENTRY) + (laps * (entries + BATCH) + 2 * BATCH) * ENTRY);
    this.hasGhosts = hasGhosts;
  }

  reset(): void {
    this.oldest = this.front = this.back = this.start;
    this.limit = this.start + Log.roomFor(0);
    this.weight = this.ghostWeight = 0;
  }

  /** How many members it has. */
  size(): u32 {
    if (!BY_BYTES) return <u32>this.weight;
    let count: u32 = 0;
    for (let place = this.front; place < this.back; place += ENTRY) count += <u32>!Entry.isHole(place);
    return count;
  }

  /** The newcomers of a batch go before this. */
  @inline get endOfBatch(): usize {
    return this.back + BATCH * ENTRY;
  }

  @inline has(place: usize): bool {
    return place - this.front < this.back - this.front;
  }

  /** For the only log, or the one that was opened last: no place lies beyond it. */
  @inline hasAsLast(place: usize): bool {
    return place >= this.front;
  }

  /** For four places at once, as is the next. */
  @inline areBeforeFront(places: v128): v128 {
    return i32x4.gt_s(v128.load32_splat(changetype<usize>(this), offsetof<Log>('front')), places);
  }

  @inline areBeforeBack(places: v128): v128 {
    return i32x4.gt_s(v128.load32_splat(changetype<usize>(this), offsetof<Log>('back')), places);
  }

  @inline hasGhost(place: usize): bool {
    return place - this.oldest < this.front - this.oldest;
  }

  @inline weightAt(place: usize): u32 {
    return this.has(place) ? Entry.weight(place) : 0;
  }

  @inline pushBack(key: Key, weight: u32, marks: u32 = 0): void {
    const place = this.back;
    Entry.write(place, key, weight, marks);
    Place.set(key, place);
    this.back = place + ENTRY;
    this.weight += weight;
  }

  /** Gives the entry, which can be read until the next batch. There must be a member. */
  @inline popFront(): usize {
    let place = this.front;
    while (Entry.isHole(place)) place += ENTRY;
    this.front = place + ENTRY;
    this.weight -= Entry.weight(place);
    return place;
  }

  /** The first member becomes the newest ghost. */
  @inline demoteFront(): void {
    const weight = Entry.weight(this.popFront());
    this.ghostWeight += weight;
  }

  /** Gives the weight. The caller gives the key another place. */
  @inline take(place: usize): u32 {
    const weight = Entry.weight(place);
    this.weight -= weight;
    Entry.erase(place);
    return weight;
  }

  @inline takeGhost(place: usize): void {
    this.ghostWeight -= Entry.weight(place);
    Entry.erase(place);
  }

  @inline moveToBack(key: Key, place: usize): void {
    const back = this.back;
    Entry.move(key, place, back);
    this.back = back + ENTRY;
  }

  /** Takes out a member or a ghost, if the key is either. */
  @inline remove(key: Key): void {
    const place = Place.of(key);
    if (this.has(place)) this.take(place);
    else if (this.hasGhosts && this.hasGhost(place)) this.takeGhost(place);
    else return;
    Place.set(key, NOWHERE);
  }

  /** Drops members from the front until the rest weigh at most `limit`, which is not negative. */
  @inline dropBeyond(limit: i64): void {
    let weight = this.weight;
    if (weight <= limit) return;
    let place = this.front;
    do {
      weight -= Entry.weightOrNone(place);
      place += ENTRY;
    } while (weight > limit);
    this.front = place;
    this.weight = weight;
  }

  /** Likewise, but they become ghosts. */
  @inline demoteBeyond(limit: i64): void {
    const before = this.weight;
    this.dropBeyond(limit);
    this.ghostWeight += before - this.weight;
  }

  /** Likewise for the ghosts. */
  @inline dropGhostsBeyond(limit: i64): void {
    let weight = this.ghostWeight;
    if (weight <= limit) return;
    let place = this.oldest;
    if (!BY_BYTES) {
      for (; weight - limit > 4; place += 4 * ENTRY) weight -= popcnt(i32x4.bitmask(v128.load(place)));
    }
    do {
      weight -= Entry.weightOrNone(place);
      place += ENTRY;
    } while (weight > limit);
    this.oldest = place;
    this.ghostWeight = weight;
  }

  /**
   * The commonest stretch of a trace, by objects: each line's key is a stranger, and it enters at the back as the
   * first member, which has no marks, leaves. The log's weight stays the same, so a policy that would evict from it
   * once would do so every time. Stops at the first line where anything else happens, and gives it.
   *
   * @param known This log knows the keys whose places are from here to its end.
   * @param others The policy also knows those whose places are less than `span` beyond this.
   */
  @inline turnOver(from: u32, to: u32, known: usize, others: usize, span: usize, marks: u32 = 0): u32 {
    let at = from;
    let front = this.front;
    let back = this.back;
    const ownSpan = this.endOfBatch - known;
    while (at < to) {
      if (Line.startsRun(at)) {
        const count = inline.always(turnOverRuns(at, to, front, back, known, ownSpan, others, span, marks));
        front += count * ENTRY;
        back += count * ENTRY;
        at += count;
        if (at === to) break;
      }
      const key = Line.key(at);
      const place = Place.of(key);
      if (place - known < ownSpan || place - others < span) break;
      while (Entry.isHole(front)) front += ENTRY;
      if (Entry.marks(front) !== 0) break;
      store<u32>(back, key | PRESENT | marks);
      Place.set(key, back);
      front += ENTRY;
      back += ENTRY;
      at++;
    }
    this.front = front;
    this.back = back;
    return at;
  }

  /** Makes room for a batch. */
  @inline prepare(): void {
    if (this.back > this.limit) this.compact();
  }

  /** Trades all contents. */
  @inline swap(other: Log): void {
    for (let offset: usize = 0; offset < offsetof<Log>(); offset += 8) {
      const own = load<u64>(changetype<usize>(this) + offset);
      store<u64>(changetype<usize>(this) + offset, load<u64>(changetype<usize>(other) + offset));
      store<u64>(changetype<usize>(other) + offset, own);
    }
  }

  /**
   * Compacting visits every key and every entry, so the appends between two times must outnumber a share of both.
   * Where memory is no concern, the share is larger.
   */
  private static roomFor(bytes: usize): usize {
    const ample = min<usize>(bytes + 6 * keyCount, 1 << 23);
    return 2 * bytes + (keyCount >> 2) * ENTRY + ample + BATCH * ENTRY;
  }

  /** Moves the ghosts and members to the start, without their holes. */
  private compact(): void {
    const oldest = this.hasGhosts ? this.oldest : this.front;
    forgetPlaces(this.start, oldest);
    const front = squeeze(oldest, this.front, this.start);
    this.back = squeeze(this.front, this.back, front);
    this.front = front;
    this.oldest = this.start;
    this.limit = this.start + Log.roomFor(this.back - this.start);
  }
}

/** Keys that have left still name their last places, which are about to be used again. */
function forgetPlaces(from: usize, to: usize): void {
  if (from === to) return;
  const first = i32x4.splat(<i32>from);
  const last = i32x4.splat(<i32>(to - from - 1));
  for (let key: Key = 0, end: Key = 4 * keyCount; key < end; key += 16) {
    const places = v128.load(key, PLACES);
    v128.store(key, v128.andnot(places, i32x4.le_u(i32x4.sub(places, first), last)), PLACES);
  }
}

/** Copies the entries of a stretch down to `target`, and gives their end. */
function squeeze(from: usize, to: usize, target: usize): usize {
  // A hole writes to a spare place after the table, since a branch here could not be predicted.
  const spare = 4 * keyCount;
  for (let place = from; place < to; place += ENTRY) {
    const isHole = Entry.isHole(place);
    Place.set(select<Key>(spare, Entry.key(place), isHole), target);
    if (BY_BYTES) store<u64>(target, load<u64>(place));
    else store<u32>(target, load<u32>(place));
    target += <usize>!isHole * ENTRY;
  }
  return target;
}
