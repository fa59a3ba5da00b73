import { capacity, Kernel, Requests } from '../kernel';
import { allocate, Key, keyCount, NOWHERE, Place, Weights } from '../memory';
import { glance } from '../structures/glance';
import { Heap } from '../structures/heap';
import { Log } from '../structures/log';
import { Stretch } from '../structures/stretch';

/** Residents that were requested once, which are the first to go. */
const once = changetype<Log>(memory.data(offsetof<Log>()));
/** The others. A hit leaves the heap alone: ranks only rise, so one that is stale is mended when it comes first. */
const frequent = changetype<Heap>(memory.data(offsetof<Heap>()));
/** Beyond any place in the log. */
const IN_HEAP: usize = i32.MAX_VALUE;

/** For each key in the heap: its count in the high half, and the number of its latest hit in the low. */
let ranks: usize = 0;
let hits: u32 = 0;
let frequentWeight: i64 = 0;

export class Lfu extends Kernel {
  open(objects: u32): void {
    once.open(objects, 0, false);
    frequent.open(objects);
    ranks = allocate(8 * keyCount);
    Weights.open();
  }

  reset(): void {
    once.reset();
    frequent.reset();
    hits = 0;
    frequentWeight = 0;
  }

  prepare(): void {
    once.prepare();
  }

  serve(from: u32, to: u32): void {
    Requests.serve(this, from, to);
  }

  @inline hit(key: Key): bool {
    const place = Place.of(key);
    if (place === IN_HEAP) {
      this.safeHit(key);
      return true;
    }
    if (!once.hasAsLast(place)) return false;
    const weight = once.take(place);
    Weights.set(key, weight);
    frequentWeight += weight;
    Place.set(key, IN_HEAP);
    frequent.push(key, this.rank(key, 2));
    return true;
  }

  @inline admit(key: Key, weight: u32): void {
    while (frequentWeight + weight > capacity) {
      once.dropBeyond(0);
      this.evictFrequent();
    }
    once.dropBeyond(capacity - frequentWeight - weight);
    once.pushBack(key, weight);
  }

  @inline streak(from: u32, to: u32): u32 {
    return once.weight + frequentWeight < capacity ? from : once.turnOver(from, to, once.front, IN_HEAP, 1);
  }

  stretch(from: u32, to: u32): u32 {
    const share = capacity - frequentWeight;
    const end = Stretch.serve(this, from, to, once, share, true);
    once.dropBeyond(share);
    return end;
  }

  @inline isInDoubt(place: usize): bool {
    return place !== IN_HEAP;
  }

  @inline knows(place: usize): bool {
    return once.hasAsLast(place);
  }

  @inline areSafe(places: v128): v128 {
    return i32x4.eq(places, i32x4.splat(<i32>IN_HEAP));
  }

  @inline safeHit(key: Key): void {
    this.rank(key, (rankOf(key) >>> 32) + 1);
  }

  @inline private rank(key: Key, count: u64): u64 {
    const rank = (count << 32) | hits++;
    store<u64>(ranks + 2 * key, rank);
    return rank;
  }

  private evictFrequent(): void {
    while (frequent.firstRank() !== rankOf(frequent.first())) frequent.deferFirst(rankOf(frequent.first()));
    this.forget(frequent.pop());
  }

  @inline private forget(key: Key): void {
    glance.forget();
    frequentWeight -= Weights.of(key);
    Place.set(key, NOWHERE);
  }

  weightOf(key: Key): u32 {
    return Place.of(key) === IN_HEAP ? Weights.of(key) : once.weightAt(Place.of(key));
  }

  remove(key: Key): void {
    if (Place.of(key) !== IN_HEAP) return once.remove(key);
    frequent.remove(key);
    this.forget(key);
  }

  residents(): u32 {
    return once.size() + frequent.size;
  }
}

function rankOf(key: Key): u64 {
  return load<u64>(ranks + 2 * key);
}
