// Takes a kernel through lines under a cache's other rules: look-aside and expiry. The kernel is given as many lines
// at once as no rule steps in between. The definition is cache/assemble-ruled.ts in libs/policies.
import { noteStored } from './counts';
import { Expiry } from './expiry';
import { capacity, kernel } from './kernel';
import { BATCH, DELETE, Line, MISS, OPS, OUTCOMES, READ_ABSENT, VERDICTS, WRITE } from './memory';
import { discard, finishBatch, prepareBatch } from './replay';

let isLookAside = false;

export function openRules(lookAside: bool, hasTtl: bool, idle: f64, isLazy: bool, objects: u32): void {
  isLookAside = lookAside;
  Expiry.open(hasTtl, idle, isLazy, objects);
}

export function serveRuled(from: u32, to: u32): void {
  memory.fill(OUTCOMES + from, MISS, to - from);
  memory.fill(VERDICTS + from, 0, to - from);
  for (let at = from; at < to; at += BATCH) serveBatch(at, min(at + BATCH, to));
}

function serveBatch(from: u32, to: u32): void {
  prepareBatch(from, to);
  Expiry.prepare(from, to);
  for (let at = from, ruled = from; at < to;) {
    const key = Line.key(at);
    const op = Line.op(at);
    Expiry.advance(key, Line.clock(at));
    if (op === DELETE) {
      Line.setOutcome(at++, discard(key));
      Expiry.forget(key);
    } else if (op === READ_ABSENT) store<u8>(at++, MISS | Expiry.howLeft(key), VERDICTS);
    else {
      if (BY_BYTES && isLookAside && op === WRITE) {
        const before = kernel.weightOf(key);
        if (before !== 0 && before !== Line.weight(at)) discard(key);
      }
      if (ruled <= at)
        ruled = Line.nextWith(at + 1, to, DELETE, READ_ABSENT, BY_BYTES && isLookAside ? WRITE : DELETE);
      const end = Expiry.nextDeath(at, ruled);
      kernel.serve(at, end);
      account(at, end);
      at = end;
    }
  }
  finishBatch(from, to);
}

/** Gives served lines their verdicts and their timers. */
function account(from: u32, to: u32): void {
  const asksNothing = isLookAside ? <u32>WRITE : u32.MAX_VALUE;
  let entries: u32 = 0;
  let sizes: i64 = 0;
  for (let first = from; first < to; first += 64) {
    for (let lines = missesAndWrites(first, to); lines !== 0; lines &= lines - 1) {
      const at = first + <u32>ctz(lines);
      const key = Line.key(at);
      const isMiss = Line.outcome(at);
      store<u8>(
        at,
        (MISS | Expiry.howLeft(key)) & -(isMiss & (<u32>(<u32>Line.op(at) !== asksNothing))),
        VERDICTS,
      );
      if (BY_BYTES && <i64>Line.weight(at) > capacity && isMiss) continue;
      entries += isMiss;
      sizes += Line.size(at);
      Expiry.stored(key, at);
    }
  }
  noteStored(entries, sizes);
  Expiry.used(from, to);
}

/** A bit for each of up to 64 lines. */
function missesAndWrites(from: u32, to: u32): u64 {
  const count = min<u32>(to - from, 64);
  let lines: u64 = 0;
  for (let step: u32 = 0; step < count; step += 16) {
    const misses = i8x16.eq(v128.load(from + step, OUTCOMES), i8x16.splat(MISS));
    const writes = i8x16.eq(v128.load(from + step, OPS), i8x16.splat(WRITE));
    lines |= (<u64>i8x16.bitmask(v128.or(misses, writes))) << step;
  }
  return lines & (u64.MAX_VALUE >>> (64 - count));
}
