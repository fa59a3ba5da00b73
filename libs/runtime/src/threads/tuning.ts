import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** They hold for the whole process, but the last only for threads that start afterwards. */
const V8_FLAGS = [
  // By default V8 stops inlining at a size that the larger policies pass, and their loops then run at half speed.
  '--max-inlined-bytecode-size-cumulative=8000',
  '--max-inlined-bytecode-size-absolute=16000',
  // With all cores busy, a loop that is compiled in the background runs on slowly, and has each part compiled too.
  '--no-concurrent-recompilation',
];

let isTuned = false;

/** Only for a process of our own. From then on V8 takes no stored bytecode, Node's included, so threads start slower. */
export function tuneV8(): void {
  if (!isTuned) for (const flag of V8_FLAGS) setFlagsFromString(flag);
  isTuned = true;
}

let collect: (() => void) | undefined;

/** Only for a process of our own. Typed arrays lie outside the heap, and V8 lets those of several jobs pile up. */
export function collectArraysAbove(bytes: number): void {
  if (getHeapStatistics().external_memory <= bytes) return;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    // Another thread may have set the flag back meanwhile.
    collect = runInNewContext('globalThis.gc');
    setFlagsFromString('--no-expose-gc');
  }
  collect?.();
}

/** Nothing of a packing is used again. */
export const MOST_LEFT_BY_PACKING = 16 * 2 ** 20;
/** The next shard can use the WebAssembly memory of the last, which is quicker than a fresh one. */
export const MOST_LEFT_BY_SHARD = 64 * 2 ** 20;
