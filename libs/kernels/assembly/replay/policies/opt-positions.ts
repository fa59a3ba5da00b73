import { capacity } from '../kernel';
import { chunkStart, Line, LONGEST_RUN, NEVER } from '../memory';
import { BitTree } from '../structures/bit-tree';
import { Opt } from './opt';

const SHORTEST_RUN: u32 = 3;

/** Positions that have passed stay in the tree, since they are never the furthest. */
const awaited = changetype<BitTree>(memory.data(offsetof<BitTree>()));

/**
 * `opt` by objects, where there are only reads, needs no keys: a cache is the set of positions at which it will hit,
 * and it gives up the furthest. Positions count from 1.
 */
export class OptPositions extends Opt {
  private furthest: u32 = 0;
  /** What the latest request awaits, or its own position. It is often the next victim, so it enters the tree late. */
  private latest: u32 = 0;
  /** Frames that are empty, or whose object never returns. */
  private spare: i64 = 0;
  private misses: i64 = 0;

  open(positions: u32): void {
    awaited.open(positions + 1);
  }

  reset(): void {
    awaited.reset();
    this.furthest = this.latest = 0;
    this.spare = capacity;
    this.misses = 0;
  }

  serve(from: u32, to: u32): void {
    if (returnTogether(from, to)) this.serveRuns(from, to);
    else this.serveSingly(from, to);
  }

  /** A function of its own, so that the loop for scattered keys keeps its registers. */
  private serveRuns(from: u32, to: u32): void {
    this.serveLines(from, to, true);
  }

  private serveSingly(from: u32, to: u32): void {
    this.serveLines(from, to, false);
  }

  @inline private serveLines(from: u32, to: u32, takesRuns: bool): void {
    let furthest = this.furthest;
    let latest = this.latest;
    let spare = this.spare;
    let hits: u32 = 0;
    const first = <u32>chunkStart + 1;
    for (let at = from; at < to; at++) {
      const now = first + at;
      if (latest === now || awaited.has(now)) {
        Line.noteHit(at);
        hits++;
      } else if (spare > 0) spare--;
      else if (latest > furthest) latest = 0;
      else furthest = awaited.removeLargest(furthest);
      if (latest > now) {
        awaited.add(latest);
        furthest = max(furthest, latest);
      }
      const wait = Line.untilNext(at);
      spare += <i64>(wait === NEVER);
      latest = now + wait;

      // The next lines that wait as long, and all hit or all miss, are served at once.
      if (!takesRuns || at + LONGEST_RUN >= to || Line.untilNext(at + SHORTEST_RUN) !== wait) continue;
      // No line of a run may await another.
      if (wait !== NEVER && wait <= LONGEST_RUN) continue;
      const bits = awaited.bitsFrom(now + 1);
      const areHits = (bits & 1) !== 0;
      const count = min(Line.countWaiting(at + 1, wait), <u32>ctz(areHits ? ~bits : bits));
      if (count === 0) continue;
      const missed: u32 = areHits ? 0 : count;
      Line.noteHits(at + 1, count - missed);
      hits += count - missed;
      if (wait === NEVER) spare += count - missed;
      else {
        // Each victim is the furthest so far, so together they are the furthest of all.
        const victims = <u32>max<i64>(missed - spare, 0);
        spare -= missed - victims;
        if (victims < count || latest < furthest) {
          awaited.addRun(latest, count);
          furthest = awaited.removeSeveral(max(furthest, latest + count - 1), victims);
        }
      }
      latest += count;
      at += count;
    }
    this.furthest = furthest;
    this.latest = latest;
    this.spare = spare;
    this.misses += to - from - hits;
  }

  residents(): u32 {
    return <u32>min(this.misses, capacity);
  }
}

/** Whether a good share of some lines wait as long as the line before them, as a disk's blocks do. */
function returnTogether(from: u32, to: u32): bool {
  let runs: u32 = 0;
  for (let at = from + 1; at < to; at += 64) {
    const wait = Line.untilNext(at);
    runs += (<u32>(wait === Line.untilNext(at - 1))) & (<u32>(wait !== NEVER));
  }
  return runs > (to - from) >>> 9;
}
