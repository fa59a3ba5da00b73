// What the host calls. src/kernel-cache.ts is the other side.
import * as counts from './counts';
import { Dirty } from './dirty';
import { kernel, Kernel, useKernel } from './kernel';
import { Place, startMemory } from './memory';
import { Arc } from './policies/arc';
import { Clock } from './policies/clock';
import { Fifo } from './policies/fifo';
import { Lfu } from './policies/lfu';
import { Lru } from './policies/lru';
import { Opt } from './policies/opt';
import { OptPositions } from './policies/opt-positions';
import { Random } from './policies/random';
import { S3Fifo } from './policies/s3fifo';
import { Sieve } from './policies/sieve';
import { openReplay } from './replay';

export { allocatedBytes, setChunkStart, setOverhead } from './memory';
export { CLOCK, KEYS, LIFETIMES, OPS, SIZES, UNTIL_NEXT, VERDICTS } from './memory';
export { setStream } from './policies/random';
export { finishTrials, openTrials, serveTrials, startCountingTrials } from './policies/random-trials';
export { setS3FifoShares } from './policies/s3fifo';
export { serve } from './replay';
export { openRules, serveRuled } from './ruled';
export { setSeed } from './structures/stream';

/** In the order of src/catalogue.ts. */
const KERNELS: StaticArray<Kernel> = [
  new Fifo(),
  new Lru(),
  new Clock(1),
  new Clock(0),
  new Lfu(),
  new Arc(),
  new Sieve(),
  new S3Fifo(),
  new Random(),
  new Opt(),
  new OptPositions(),
];

/** Makes an empty cache. */
export function open(
  index: u32,
  capacity: f64,
  keys: u32,
  entries: u32,
  hasSizes: bool,
  hasWrites: bool,
  hasDeletes: bool,
): void {
  useKernel(KERNELS[index], <i64>capacity);
  startMemory(keys);
  Place.clearAll();
  openReplay(hasSizes, hasWrites, hasDeletes);
  kernel.open(entries);
  kernel.reset();
}

export function startCounting(): void {
  counts.restartCounts();
  Dirty.restartCounting();
}

const RESULTS = memory.data(7 * 8, 8);

/** Gives the address of the counts, as doubles. */
export function finish(): usize {
  const dirtyAtEnd = Dirty.residents();
  store<f64>(RESULTS, <f64>counts.misses);
  store<f64>(RESULTS, <f64>counts.evictions(), 8);
  store<f64>(RESULTS, <f64>Dirty.writeBacks(dirtyAtEnd), 16);
  store<f64>(RESULTS, <f64>dirtyAtEnd, 24);
  store<f64>(RESULTS, <f64>counts.bytes, 32);
  store<f64>(RESULTS, <f64>counts.missBytes, 40);
  store<f64>(RESULTS, <f64>counts.bytesWritten, 48);
  return RESULTS;
}
