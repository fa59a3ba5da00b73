import { InputError } from '@cachesweep/base';
import { DELETE, WRITE } from '@cachesweep/policies';
import { counted } from '../numbers';
import { RECORDED_MISS, type Columns } from '../packed/columns';
import type { Footer } from '../packed/layout';
import type { Draft } from '../packed/packed-file';
import type { PlainRecords } from '../packed/plain-records';
import { LimitReached, TraceWriter } from '../packed/writer';
import type { Reading } from '../types';
import { DistinctKeys } from './distinct-keys';
import type { LineTotals } from './facts';
import { boundOf, placeOf, TextHasher } from './key-hash';

class LineCounter {
  length = 0;
  writes = 0;
  deletes = 0;
  readBytes = 0;
  writeBytes = 0;
  emptyReads = 0;

  add({ op, keyLength, recorded }: TraceWriter, size: number): void {
    this.length++;
    if (op === DELETE) this.deletes++;
    else if (op === WRITE) {
      this.writes++;
      this.writeBytes += size;
    } else {
      this.readBytes += size;
      if (size <= keyLength || recorded === RECORDED_MISS) this.emptyReads++;
    }
  }
}

/** Packs the lines of a share of the keys, and only counts the others. Its memory follows the keys that it keeps. */
export class SampleWriter extends TraceWriter {
  private readonly bound: number;
  private readonly hasher = new TextHasher();
  private readonly whole = new LineCounter();
  private readonly kept = new LineCounter();
  private readonly distinct = new DistinctKeys();
  private readonly readsClock: boolean;
  /** The size of every line, or −1 where each has its own. */
  private readonly commonSize: number;
  private firstTime = 0;
  private highestTime = -Infinity;
  private longestTtl = 0;
  private largestSize = 0;

  constructor(
    draft: Draft,
    columns: Columns,
    private readonly rate: number,
    private readonly wholeLimit = Infinity,
  ) {
    super(draft, { ...columns, times: columns.times || columns.clock, clock: false });
    this.bound = boundOf(rate);
    this.readsClock = Boolean(columns.clock);
    this.commonSize = columns.sizes ? -1 : (columns.fixedSize ?? 0);
  }

  override get requests(): number {
    return this.whole.length - this.whole.deletes;
  }

  override addNumber(high: number, low: number): void {
    if (this.keeps(high, low)) super.addNumber(high, low);
    if (this.requests === this.wholeLimit) throw new LimitReached();
  }

  override addText(bytes: Uint8Array, start: number, end: number): void {
    const { hasher } = this;
    hasher.read(bytes, start, end);
    if (this.keeps(hasher.high, hasher.low)) super.addText(bytes, start, end);
    else this.useTextKeys();
    if (this.requests === this.wholeLimit) throw new LimitReached();
  }

  override addRun(high: number, low: number, count: number): void {
    for (; count > 0; count--) {
      this.addNumber(high, low);
      low = (low + 1) | 0;
      if (low === 0) high = (high + 1) | 0;
    }
  }

  /** What `addNumber` would do for each. */
  override addRecords(records: PlainRecords): void {
    const { words, stride, time, key, size } = records;
    const { whole } = this;
    const count = Math.min(words.length / stride, this.wholeLimit - whole.length);
    if (whole.length === 0) this.firstTime = words[time];
    for (let at = 0; (at = this.passOver(records, at, count)) < count; at++) {
      this.time = words[at * stride + time];
      this.size = words[at * stride + size];
      this.addNumber(words[at * stride + key + 1] | 0, words[at * stride + key] | 0);
    }
    this.time = words[(count - 1) * stride + time];
    if (whole.length === this.wholeLimit) throw new LimitReached();
  }

  override finish(reading: Reading, name: string): Footer {
    const { rate, kept, distinct, columns } = this;
    if (kept.length === kept.deletes) {
      throw new InputError(
        `A sample of ${Number((100 * rate).toPrecision(6))}% holds none of the ` +
          `${counted(Math.round(distinct.count), 'key')} of ${name}. A trace this small needs no sample.`,
        'sample',
      );
    }
    const { distinctKeys, distinctBytes = 0 } = this.finalFacts();
    const hasSizes = this.commonSize !== 0;
    const totalsOf = (lines: LineCounter, distinctKeys: number, distinctBytes: number): LineTotals => ({
      ...lines,
      distinctKeys: Math.round(distinctKeys),
      distinctBytes: hasSizes ? Math.round(distinctBytes) : 0,
      emptyReads: hasSizes ? lines.emptyReads : 0,
    });
    const keptTotals = totalsOf(kept, distinctKeys, distinctBytes);
    const wholeKeys = Math.min(Math.max(distinct.count, distinctKeys), this.requests);
    this.declared.sample = {
      rate,
      whole:
        kept.length === this.whole.length
          ? keptTotals
          : totalsOf(this.whole, wholeKeys, Math.max(distinct.bytes, distinctBytes)),
      kept: keptTotals,
      ...(hasSizes && { largestWeight: Math.max(1, this.largestSize) }),
      ...(columns.times && { timeSpan: [this.firstTime, this.highestTime] }),
      ...(columns.ttls && { longestTtl: this.longestTtl }),
    };
    return super.finish(reading, name);
  }

  /** Counts records as far as they are left out, and gives the first that is not. */
  private passOver({ words, stride, time, key, size }: PlainRecords, from: number, to: number): number {
    const { whole, distinct } = this;
    const last = (this.bound - 1) >>> 0;
    let highestTime = 0;
    let largestSize = 0;
    let bytes = 0;
    let emptyReads = 0;
    let at = from | 0;
    for (let word = Math.imul(at, stride); at < to; at++, word = (word + stride) | 0) {
      const low = words[(word + key) | 0] | 0;
      const high = words[(word + key + 1) | 0] | 0;
      if (placeOf(high, low) <= last) break;
      const lineTime = words[(word + time) | 0];
      const lineSize = words[(word + size) | 0];
      if (lineTime > highestTime) highestTime = lineTime;
      if (lineSize > largestSize) largestSize = lineSize;
      if (lineSize === 0) emptyReads++;
      bytes += lineSize;
      distinct.add(high, low, lineSize);
    }
    this.highestTime = Math.max(this.highestTime, highestTime);
    this.largestSize = Math.max(this.largestSize, largestSize);
    whole.length += at - from;
    whole.readBytes += bytes;
    whole.emptyReads += emptyReads;
    return at;
  }

  /** Counts the line, and tells whether it is in the sample. */
  private keeps(high: number, low: number): boolean {
    const time = this.readsClock ? this.clock : this.time;
    const size = this.commonSize < 0 ? this.size : this.commonSize;
    if (this.whole.length === 0) this.firstTime = time;
    if (time > this.highestTime) this.highestTime = time;
    if (this.ttl > this.longestTtl) this.longestTtl = this.ttl;
    this.whole.add(this, size);
    if (this.op !== DELETE) {
      if (size > this.largestSize) this.largestSize = size;
      this.distinct.add(high, low, size);
    }
    if (placeOf(high, low) >= this.bound) return false;
    this.kept.add(this, size);
    // The lines that are left out move the clock too.
    this.time = this.highestTime;
    return true;
  }
}
