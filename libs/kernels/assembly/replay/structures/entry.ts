import { Key, Place } from '../memory';

/** An entry of a log is a word with the key and two bits of marks and, by bytes, a word with the weight. */
export const ENTRY: u32 = BY_BYTES ? 8 : 4;
export const MARKS: u32 = 3;
/** Set in every entry, so that only a hole is 0. */
export const PRESENT: u32 = 1 << 31;

export class Entry {
  @inline static write(place: usize, key: Key, weight: u32, marks: u32 = 0): void {
    store<u32>(place, key | PRESENT | marks);
    if (BY_BYTES) store<u32>(place, weight, 4);
  }

  @inline static isHole(place: usize): bool {
    return load<u32>(place) === 0;
  }

  @inline static key(place: usize): Key {
    return load<u32>(place) & ~(PRESENT | MARKS);
  }

  @inline static marks(place: usize): u32 {
    return load<u32>(place) & MARKS;
  }

  /** Up to the most that the marks can hold. */
  @inline static countUp(place: usize): void {
    store<u32>(place, load<u32>(place) + <u32>(Entry.marks(place) !== MARKS));
  }

  @inline static mark(place: usize): void {
    store<u32>(place, load<u32>(place) | 1);
  }

  @inline static weight(place: usize): u32 {
    return BY_BYTES ? load<u32>(place, 4) : 1;
  }

  /** 0 for a hole. */
  @inline static weightOrNone(place: usize): u32 {
    return BY_BYTES ? load<u32>(place, 4) : load<u32>(place) >>> 31;
  }

  /** By objects it loses its marks. */
  @inline static move(key: Key, from: usize, to: usize): void {
    if (BY_BYTES) store<u64>(to, load<u64>(from));
    else store<u32>(to, key | PRESENT);
    Entry.erase(from);
    Place.set(key, to);
  }

  @inline static erase(place: usize): void {
    if (BY_BYTES) store<u64>(place, 0);
    else store<u32>(place, 0);
  }
}
