// Takes a kernel through the lines of a chunk, a batch at a time.
import { countBytes, countMisses, missesIn, noteRemoval, openCounts } from './counts';
import { Dirty } from './dirty';
import { kernel, Requests } from './kernel';
import { ABSENT, BATCH, DELETE, Key, Line, MISS, OUTCOMES, PLACES, RESIDENT, SIZES } from './memory';
import { choosePrefetching, prefetch } from './prefetch';
import { glance } from './structures/glance';

/** Where fewer lines than one in this many miss, a hit is predicted well enough, and stretches do not pay. */
const RARE_MISSES: u32 = 6;

let hasSizes = false;
let hasDeletes = false;
let missesOften = true;

export function openReplay(sizes: bool, writes: bool, deletes: bool): void {
  hasSizes = sizes;
  hasDeletes = deletes;
  missesOften = true;
  openCounts();
  Dirty.open(writes);
}

export function serve(from: u32, to: u32): void {
  memory.fill(OUTCOMES + from, MISS, to - from);
  for (let at = from; at < to; at += BATCH) serveBatch(at, min(at + BATCH, to));
}

function serveBatch(from: u32, to: u32): void {
  prepareBatch(from, to);
  if (hasDeletes) serveWithDeletes(from, to);
  else kernel.serve(from, to);
  countMisses(finishBatch(from, to));
  if (hasSizes) countBytes(from, to);
}

export function prepareBatch(from: u32, to: u32): void {
  kernel.prepare();
  Line.weigh(from, to);
  const areScattered = !comeInRuns(from, to);
  Requests.takesStretches = (BY_BYTES || areScattered) && missesOften;
  choosePrefetching(areScattered);
  // Stretches fetch their own places, if this batch is like the last.
  if (!Requests.takesStretches || glance.fetched < (to - from) >>> 1) prefetch(PLACES, 0, from, to);
  glance.fetched = 0;
}

/** Gives how many of its lines missed. */
export function finishBatch(from: u32, to: u32): u32 {
  const misses = missesIn(from, to);
  missesOften = RARE_MISSES * misses >= to - from;
  Dirty.follow(from, to);
  return misses;
}

function serveWithDeletes(from: u32, to: u32): void {
  for (let at = from; at < to; at++) {
    const end = Line.nextWith(at, to, DELETE);
    kernel.serve(at, end);
    if (end === to) return;
    at = end;
    Line.setOutcome(at, discard(Line.key(at)));
    store<u32>(at << 2, 0, SIZES);
  }
}

/** Takes a key out, and says what it found. */
export function discard(key: Key): u8 {
  const isResident = kernel.weightOf(key) !== 0;
  if (isResident) noteRemoval();
  kernel.remove(key);
  return isResident ? RESIDENT : ABSENT;
}

/** Then neighbours share a cache line, the processor fetches ahead by itself, and hits come in runs too. */
function comeInRuns(from: u32, to: u32): bool {
  let runs: u32 = 0;
  for (let at = from + 1; at < to; at += 64) runs += <u32>(Line.key(at) === Line.key(at - 1) + 4);
  return runs > (to - from) >>> 7;
}
