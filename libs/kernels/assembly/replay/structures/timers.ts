import { kernel } from '../kernel';
import { allocate, BATCH, Key, keyCount, Place } from '../memory';
import { keepFetched, prefetch } from '../prefetch';
import { Heap } from './heap';

/** Real caches use a handful of lifetimes. Timers of any further ones go to a heap. */
const MOST_LANES: u32 = 16;
/** So many can be set between two compactions, at least. */
const SPARE_TIMERS: u32 = 1 << 14;
const FETCHED_TOGETHER: u32 = 256;

@unmanaged
class Timer {
  due: f64;
  key: Key;
  /** In its lane. */
  next: Timer;
}
const TIMER: u32 = 16;
/** What a key has in place of a timer's address. */
const UNSET: usize = 0;
const IN_HEAP: usize = 1;
/** It ends every lane, and is never due. */
const END = changetype<Timer>(memory.data<f64>([Infinity, 0]));

/** The timers of one lifetime, in the order in which they were set. The clock never runs backwards, so they are due in that order too. */
@unmanaged
class Lane {
  lifetime: f64;
  first: Timer;
  last: Timer;

  @inline append(timer: Timer): void {
    timer.next = END;
    if (this.first === END) this.first = timer;
    else this.last.next = timer;
    this.last = timer;
  }
}
const LANE: u32 = 16;

/**
 * A timer for each key. Timers are only ever appended, so following a lane reads memory in order. One is void once
 * its key has another, or is not resident.
 */
@unmanaged
export class Timers {
  /** No timer is due before this. */
  earliest: f64;
  private timersOfKeys: usize;
  private start: usize;
  private end: usize;
  /** Beyond this, they are compacted before the next batch. */
  private limit: usize;
  private lanes: usize;
  private lanesEnd: usize;
  private heap: Heap;

  open(objects: u32, hasManyLifetimes: bool): void {
    this.timersOfKeys = allocate(4 * keyCount);
    memory.fill(this.timersOfKeys, 0, 4 * keyCount);
    this.start = this.end = allocate(TIMER * (2 * objects + SPARE_TIMERS + BATCH));
    this.limit = this.start + TIMER * SPARE_TIMERS;
    this.lanes = this.lanesEnd = allocate(LANE * MOST_LANES);
    this.heap = changetype<Heap>(allocate(offsetof<Heap>()));
    if (hasManyLifetimes) this.heap.open(keyCount);
    this.heap.reset();
    this.earliest = Infinity;
  }

  /** Makes room for a batch. */
  @inline prepare(from: u32, to: u32): void {
    if (this.end > this.limit) this.compact();
    prefetch(this.timersOfKeys, 0, from, to);
  }

  /** A lifetime of 0 is for ever. */
  @inline set(key: Key, now: f64, lifetime: f64): void {
    if (this.heap.size > 0 && this.timerOf(key) === IN_HEAP) this.heap.remove(key);
    if (lifetime <= 0) this.setTimerOf(key, UNSET);
    else {
      const due = now + lifetime;
      if (due < this.earliest) this.earliest = due;
      const lane = this.laneOf(lifetime);
      if (lane) this.append(lane, key, due);
      else {
        this.setTimerOf(key, IN_HEAP);
        this.heap.push(key, rankOf(due));
      }
    }
  }

  /** Unsets every timer that is due by then, and tells its key, in no certain order. */
  takeDue(clock: f64, onDue: (key: Key) => void): void {
    for (let address = this.lanes; address < this.lanesEnd; address += LANE) {
      const lane = changetype<Lane>(address);
      for (; lane.first.due <= clock; lane.first = lane.first.next)
        if (this.isLatest(lane.first)) onDue(lane.first.key);
    }
    while (this.heap.size > 0 && this.heap.firstRank() <= rankOf(clock)) onDue(this.popHeap());
    this.findEarliest();
  }

  /** Raises `earliest`, at most to just beyond `clock`, by dropping void timers. */
  dropVoid(clock: f64): void {
    for (let address = this.lanes; address < this.lanesEnd; address += LANE) {
      const lane = changetype<Lane>(address);
      let first = lane.first;
      while (first.due <= clock && this.isVoid(first)) first = first.next;
      lane.first = first;
    }
    while (this.heap.size > 0 && kernel.weightOf(this.heap.first()) === 0) this.popHeap();
    this.findEarliest();
  }

  @inline private timerOf(key: Key): usize {
    return load<u32>(this.timersOfKeys + key);
  }

  @inline private setTimerOf(key: Key, address: usize): void {
    store<u32>(this.timersOfKeys + key, address);
  }

  @inline private isLatest(timer: Timer): bool {
    return this.timerOf(timer.key) === changetype<usize>(timer);
  }

  @inline private isVoid(timer: Timer): bool {
    return kernel.weightOf(timer.key) === 0 || !this.isLatest(timer);
  }

  @inline private append(lane: Lane, key: Key, due: f64): void {
    const timer = changetype<Timer>(this.end);
    this.end += TIMER;
    timer.due = due;
    timer.key = key;
    lane.append(timer);
    this.setTimerOf(key, changetype<usize>(timer));
  }

  private popHeap(): Key {
    const key = this.heap.pop();
    this.setTimerOf(key, UNSET);
    return key;
  }

  @inline private findEarliest(): void {
    let earliest = this.heap.size > 0 ? timeOf(this.heap.firstRank()) : Infinity;
    for (let address = this.lanes; address < this.lanesEnd; address += LANE) {
      const due = changetype<Lane>(address).first.due;
      if (due < earliest) earliest = due;
    }
    this.earliest = earliest;
  }

  /** Null if all lanes are taken. */
  @inline private laneOf(lifetime: f64): Lane | null {
    let address = this.lanes;
    while (address < this.lanesEnd && changetype<Lane>(address).lifetime !== lifetime) address += LANE;
    if (address === this.lanesEnd) {
      if (address === this.lanes + LANE * MOST_LANES) return null;
      changetype<Lane>(address).lifetime = lifetime;
      changetype<Lane>(address).first = END;
      this.lanesEnd += LANE;
    }
    return changetype<Lane>(address);
  }

  /** Loads what `isVoid` will ask of some timers, and gives their end. */
  private fetchFrom(first: usize): usize {
    const end = min(first + TIMER * FETCHED_TOGETHER, this.end);
    let all: usize = 0;
    for (let address = first; address < end; address += TIMER)
      all |= Place.of(changetype<Timer>(address).key);
    keepFetched(<u32>all);
    return end;
  }

  /** Moves the timers that are not void to the start, in their order. */
  private compact(): void {
    // Meanwhile, each of those names its lane in place of the next timer. Lanes lie beyond all timers.
    for (let address = this.lanes; address < this.lanesEnd; address += LANE) {
      const lane = changetype<Lane>(address);
      for (let fetched: usize = 0; lane.first !== END;) {
        if (changetype<usize>(lane.first) >= fetched) fetched = this.fetchFrom(changetype<usize>(lane.first));
        const timer = lane.first;
        lane.first = timer.next;
        if (!this.isVoid(timer)) timer.next = changetype<Timer>(lane);
      }
    }
    const end = this.end;
    this.end = this.start;
    for (let address = this.start; address < end; address += TIMER) {
      const timer = changetype<Timer>(address);
      if (changetype<usize>(timer.next) >= this.lanes)
        this.append(changetype<Lane>(timer.next), timer.key, timer.due);
    }
    this.limit = this.end + (this.end - this.start) + TIMER * SPARE_TIMERS;
  }
}

/** A whole number that is ordered as the time is. */
function rankOf(time: f64): u64 {
  const bits = reinterpret<i64>(time);
  return bits ^ ((bits >> 63) | i64.MIN_VALUE);
}

function timeOf(rank: u64): f64 {
  return reinterpret<f64>(rank ^ ((~(<i64>rank) >> 63) | i64.MIN_VALUE));
}
