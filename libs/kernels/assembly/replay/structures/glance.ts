// The places that the next lines' keys had a moment ago, side by side, so that vectors can pick out the hits.
// A key that has moved since is resident if its old place is still safe: a queue evicts it only after passing that.
import { KEYS, Place } from '../memory';

/** More lines wait for memory together, but their places go stale. */
const LINES: u32 = 256;
/** Fewer than this wait too long each to stand in for a prefetch. */
const FEWEST_TO_FETCH: u32 = 32;
/** The lines of one mask. */
const GROUP: u32 = 64;
const SEEN = memory.data(4 * (LINES + GROUP), 16);

@unmanaged
class Glance {
  /** How many lines' places it has fetched, since the caller set this to 0. */
  fetched: u32;
  private first: u32;
  private end: u32;

  /** For when a key has left in any other way. */
  @inline forget(): void {
    this.end = 0;
  }

  /** Makes sure that it covers `from`, and gives how many lines from there on make a group. */
  @inline cover(from: u32, to: u32): u32 {
    if (from >= this.end) this.take(from, min(from + LINES, to));
    return min(this.end - from, GROUP);
  }

  /** A bit for each line of a group, set where `policy.areSafe` says so. Further bits mean nothing. */
  @inline safeLines<Policy>(policy: Policy, from: u32, count: u32): u64 {
    let lines: u64 = 0;
    for (let step: u32 = 0, at = SEEN + 4 * (from - this.first); step < count; step += 16, at += 64) {
      const low = i16x8.narrow_i32x4_s(policy.areSafe(v128.load(at)), policy.areSafe(v128.load(at, 16)));
      const high = i16x8.narrow_i32x4_s(policy.areSafe(v128.load(at, 32)), policy.areSafe(v128.load(at, 48)));
      lines |= (<u64>i8x16.bitmask(i8x16.narrow_i16x8_s(low, high))) << step;
    }
    return lines;
  }

  private take(from: u32, to: u32): void {
    this.first = from;
    this.end = to;
    if (to - from >= FEWEST_TO_FETCH) this.fetched += to - from;
    let seen = SEEN;
    let offset = from << 2;
    for (const end = to << 2; offset + 16 <= end; offset += 16, seen += 16) {
      store<u32>(seen, Place.of(load<u32>(offset, KEYS) << 2));
      store<u32>(seen, Place.of(load<u32>(offset, KEYS + 4) << 2), 4);
      store<u32>(seen, Place.of(load<u32>(offset, KEYS + 8) << 2), 8);
      store<u32>(seen, Place.of(load<u32>(offset, KEYS + 12) << 2), 12);
    }
    for (; offset < to << 2; offset += 4, seen += 4) store<u32>(seen, Place.of(load<u32>(offset, KEYS) << 2));
  }
}

export const glance = changetype<Glance>(memory.data(offsetof<Glance>()));
