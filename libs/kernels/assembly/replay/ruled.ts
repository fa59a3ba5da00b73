// Takes a kernel through lines under a cache's other rules: look-aside and expiry. The kernel is given as many lines
// at once as no rule steps in between. The definition is cache/assemble-ruled.ts in libs/policies.
import { noteStored } from './counts';
import { Expiry } from './expiry';
import { capacity, kernel } from './kernel';
import { BATCH, DELETE, Line, MISS, OUTCOMES, READ_ABSENT, VERDICTS, WRITE } from './memory';
import { discard, finishBatch, prepareBatch } from './replay';

/** The lines that store an object. */
const STORING = memory.data(4 * (BATCH + 1), 4);

let isLookAside = false;
/** A bit for each operation that a rule looks at before the kernel may. */
let ruledOps: u32 = 0;

export function openRules(lookAside: bool, hasTtl: bool, idle: f64, isLazy: bool, objects: u32): void {
  isLookAside = lookAside;
  ruledOps = (1 << DELETE) | (1 << READ_ABSENT) | (BY_BYTES && lookAside ? 1 << WRITE : 0);
  Expiry.open(hasTtl, idle, isLazy, objects);
}

export function serveRuled(from: u32, to: u32): void {
  memory.fill(OUTCOMES + from, MISS, to - from);
  memory.fill(VERDICTS + from, 0, to - from);
  for (let at = from; at < to; at += BATCH) serveBatch(at, min(at + BATCH, to));
}

function serveBatch(from: u32, to: u32): void {
  Expiry.prepare(from, to, prepareBatch(from, to));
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
      if (ruled <= at) ruled = nextRuled(at + 1, to);
      const end = Expiry.nextDeath(at, ruled);
      kernel.serve(at, end);
      account(at, end);
      at = end;
    }
  }
  finishBatch(from, to);
}

/** `to` if there is none. */
function nextRuled(from: u32, to: u32): u32 {
  const ops = ruledOps;
  let at = from;
  while (at < to && ((ops >>> Line.op(at)) & 1) === 0) at++;
  return at;
}

/** Gives served lines their verdicts and their timers. */
function account(from: u32, to: u32): void {
  const heaviest = capacity;
  const asksNothing = isLookAside ? <u32>WRITE : u32.MAX_VALUE;
  let storing = STORING;
  let entries: u32 = 0;
  let sizes: i64 = 0;
  for (let at = from; at < to; at++) {
    const key = Line.key(at);
    const op = <u32>Line.op(at);
    const isMiss = Line.outcome(at);
    const enters = BY_BYTES ? isMiss & (<u32>(<i64>Line.weight(at) <= heaviest)) : isMiss;
    const stores = enters | ((<u32>(op === WRITE)) & (isMiss ^ 1));
    store<u8>(at, (MISS | Expiry.howLeft(key)) & -(isMiss & (<u32>(op !== asksNothing))), VERDICTS);
    Expiry.forget(key, stores);
    entries += enters;
    sizes += Line.size(at) & -stores;
    store<u32>(storing, at);
    storing += 4 * stores;
  }
  noteStored(entries, sizes);
  Expiry.stored(STORING, storing);
  Expiry.used(from, to);
}
