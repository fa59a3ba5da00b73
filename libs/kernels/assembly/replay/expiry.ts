// Lifetimes, for every kernel alike: an object that has died is removed as by a delete.
import { noteRemoval } from './counts';
import { kernel } from './kernel';
import { allocate, Key, keyCount, LIFETIMES, Line } from './memory';
import { prefetch } from './prefetch';
import { Heap } from './structures/heap';
import { Timers } from './structures/timers';

/** That is how the key last left. */
const EXPIRED: u8 = 2;
/** With lazy expiry: its time has passed, and it leaves at its next line. */
const DEAD: u8 = 1;

const lifetimes = changetype<Timers>(memory.data(offsetof<Timers>()));
const idleTimes = changetype<Timers>(memory.data(offsetof<Timers>()));
/** Objects of one deadline, for a policy whose order depends on the order in which they leave. */
const dying = changetype<Heap>(memory.data(offsetof<Heap>()));

let hasTtl = false;
/** In microseconds, or 0 for none. */
let idle: f64 = 0;
let isLazy = false;
/** A byte for each key, with those two flags. Where nothing expires, all keys share one. */
let flags: usize = 0;
let keyMask: u32 = 0;
/** No timer that this batch sets is shorter. */
let shortest: f64 = 0;

export class Expiry {
  /** @param objects The most residents at one time. */
  static open(ttl: bool, idleTime: f64, lazy: bool, objects: u32): void {
    hasTtl = ttl;
    idle = idleTime;
    isLazy = lazy && Expiry.applies();
    lifetimes.earliest = idleTimes.earliest = Infinity;
    keyMask = Expiry.applies() ? u32.MAX_VALUE : 0;
    const length = (keyCount & keyMask) + 1;
    flags = allocate(length);
    memory.fill(flags, 0, length);
    if (ttl) lifetimes.open(objects, true);
    if (idle > 0) idleTimes.open(objects, false);
    if (kernel.mindsOrderOfRemoval() && Expiry.applies() && !lazy) dying.open(keyCount);
    dying.reset();
  }

  /** Comes before each batch. */
  static prepare(from: u32, to: u32): void {
    shortest = idle > 0 ? idle : Infinity;
    if (idle > 0) idleTimes.prepare(from, to);
    if (Expiry.applies()) prefetch(flags, 2, from, to);
    if (!hasTtl) return;
    lifetimes.prepare(from, to);
    shortest = min(shortest, shortestLifetime(from, to));
  }

  /** Comes before a line that `nextDeath` has not passed. */
  @inline static advance(key: Key, now: f64): void {
    if (earliest() <= now) {
      if (isLazy) takeDue(now, noteDead);
      else if (kernel.mindsOrderOfRemoval()) expireInOrder(now);
      else takeDue(now, expire);
    }
    if (flagsOf(key) & DEAD) expire(key);
  }

  /** The first line after `from` before which an object may die, or else `to`. */
  @inline static nextDeath(from: u32, to: u32): u32 {
    if (!Expiry.applies() || from + 1 === to) return to;
    const last = Line.clock(to - 1);
    if (lifetimes.earliest <= last) lifetimes.dropVoid(last);
    if (idleTimes.earliest <= last) idleTimes.dropVoid(last);
    const horizon = min(earliest(), Line.clock(from) + shortest);
    if (horizon > last && !isLazy) return to;
    let at = from + 1;
    while (at < to && Line.clock(at) < horizon && !(isLazy && flagsOf(Line.key(at)) & DEAD)) at++;
    return at;
  }

  @inline static howLeft(key: Key): u8 {
    return flagsOf(key) & EXPIRED;
  }

  @inline static forget(key: Key): void {
    setFlags(key, 0);
  }

  /** The line's object has entered, or was written. */
  @inline static stored(key: Key, at: u32): void {
    Expiry.forget(key);
    if (hasTtl) lifetimes.set(key, Line.clock(at), Line.lifetime(at));
  }

  @inline static used(from: u32, to: u32): void {
    for (let at = from; idle > 0 && at < to; at++) idleTimes.set(Line.key(at), Line.clock(at), idle);
  }

  @inline private static applies(): bool {
    return hasTtl || idle > 0;
  }
}

/** It may count one line more. */
function shortestLifetime(from: u32, to: u32): f64 {
  const forEver = f64x2.splat(Infinity);
  let least = forEver;
  for (let at = from; at < to; at += 2) {
    const pair = v128.load(at << 3, LIFETIMES);
    least = f64x2.pmin(least, v128.bitselect(pair, forEver, f64x2.gt(pair, f64x2.splat(0))));
  }
  return min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
}

function flagsOf(key: Key): u8 {
  return load<u8>(flags + ((key & keyMask) >>> 2));
}

function setFlags(key: Key, value: u8): void {
  store<u8>(flags + ((key & keyMask) >>> 2), value);
}

function expire(key: Key): void {
  if (kernel.weightOf(key) === 0) return setFlags(key, flagsOf(key) & ~DEAD);
  kernel.remove(key);
  noteRemoval();
  setFlags(key, EXPIRED);
}

function noteDead(key: Key): void {
  setFlags(key, flagsOf(key) | DEAD);
}

/** Earliest deadline first, and of equal ones the lowest key. */
function expireInOrder(now: f64): void {
  for (let due = earliest(); due <= now; due = earliest()) {
    takeDue(due, noteDying);
    while (dying.size > 0) expire(dying.pop());
  }
}

/** Both of a key's timers may be due at once, so it is marked at the first. */
function noteDying(key: Key): void {
  if (kernel.weightOf(key) === 0 || flagsOf(key) === EXPIRED) return;
  setFlags(key, EXPIRED);
  dying.push(key, key);
}

function earliest(): f64 {
  return lifetimes.earliest < idleTimes.earliest ? lifetimes.earliest : idleTimes.earliest;
}

function takeDue(clock: f64, onDue: (key: Key) => void): void {
  if (lifetimes.earliest <= clock) lifetimes.takeDue(clock, onDue);
  if (idleTimes.earliest <= clock) idleTimes.takeDue(clock, onDue);
}
