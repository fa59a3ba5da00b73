import { DELETE, READ, type Key } from '@cachesweep/policies';
import { grown, halvesOf, joinHalves, keyNumberOf, TWO_32 } from '../numbers';
import type { DeclaredFacts, PackedTrace, Reading, SurveyedFacts } from '../types';
import { COLUMN_NAMES, RECORDED_UNKNOWN, type Columns } from './columns';
import { KernelKeys } from './kernel-keys';
import { CHUNK, type Facts, type Footer } from './layout';
import { checkKeyCount, NumberKeys, type NumberTable } from './number-keys';
import { FIRST_CAPACITY, OpenChunk } from './open-chunk';
import { PackedFile, type Draft } from './packed-file';
import { RecordCopier, type PlainRecords } from './plain-records';
import type { TextBatch } from './text-batch';
import { TextKeys } from './text-keys';
import { Totals } from './totals';

/** Thrown by a writer that has all the requests that were asked for. */
export class LimitReached extends Error {}

export interface WriterOptions {
  /** The trace whose keys, groups and processes this one shares. Add keys with `addKey`. */
  readonly numberedAs?: PackedTrace;
  /** Only reads are requests. Such a trace must declare its `lookAside` facts. */
  readonly isLookAside?: boolean;
}

/** Where a source is packed to. */
export interface PackTarget extends Draft {
  /** A writer of all the source's requests, or of the sample that was asked for. */
  newWriter(columns: Columns, limit?: number): TraceWriter;
}

/** Takes requests one by one. Set the fields that the trace has, then add the key. */
export class TraceWriter {
  size = 0;
  op: number = READ;
  /** Seconds; since 1970 where the source has dates. */
  time = 0;
  /** From `processOf`. */
  process = 0;
  /** Likewise seconds, for the column `clock`. */
  clock = 0;
  /** Seconds; 0 is none. */
  ttl = 0;
  /** From `groupOf`. */
  group = 0;
  /** The bytes of the key in the recorded cache. They are part of `size`. */
  keyLength = 0;
  recorded: number = RECORDED_UNKNOWN;
  /** What the source knows of the whole trace. Set it before `finish`; the id covers it. */
  readonly declared: { -readonly [Fact in keyof DeclaredFacts]: DeclaredFacts[Fact] } = {};

  private readonly chunk: OpenChunk;
  /** Numbers get their dense keys a chunk at a time. Until then its keys are their low halves, and these the high. */
  private highs = new Int32Array(FIRST_CAPACITY);
  private readonly onlyKeys: boolean;
  private readonly file: PackedFile;
  private readonly totals: Totals;
  private readonly groups: TextKeys;
  private readonly processNames = new TextKeys();
  private readonly processNumbers = new NumberKeys();
  private readonly volumes = new TextKeys();
  /** Keys are numbers until the first that is not; from then on all are text. */
  private numbers: NumberTable | undefined;
  private readonly texts: TextKeys;
  /** Once keys are text: those of the open chunk's last lines. */
  private waitingTexts: TextBatch | undefined;
  private copier: RecordCopier | undefined;
  private written = 0;
  private deletes = 0;
  private filled = 0;
  /** How many lines of the open chunk came by `addRun`, after the first of their run. */
  private linesInRuns = 0;
  /** The value of `filled` at which the arrays are full, or the limit may be reached. */
  private stop: number;

  constructor(
    private readonly draft: Draft,
    readonly columns: Columns,
    private readonly limit = Infinity,
    private readonly options: WriterOptions = {},
  ) {
    this.onlyKeys = !COLUMN_NAMES.some((name) => columns[name]);
    const { memory } = draft;
    this.file = new PackedFile(draft, columns);
    this.stop = Math.min(FIRST_CAPACITY, limit) | 0;
    this.chunk = new OpenChunk(columns);
    this.totals = new Totals(!options.isLookAside, memory);
    this.numbers = options.numberedAs ? undefined : new NumberKeys(memory);
    this.texts = new TextKeys(memory);
    this.groups = new TextKeys(memory);
    if (options.numberedAs?.info.sample) this.declared.sample = options.numberedAs.info.sample;
  }

  /** The reads and writes so far. */
  get requests(): number {
    return this.written + this.filled - this.deletes;
  }

  get hasTextKeys(): boolean {
    return this.numbers === undefined;
  }

  addNumber(high: number, low: number): void {
    if (this.waitingTexts !== undefined) return this.addAsText(String(joinHalves(high, low)));
    const { filled } = this;
    this.highs[filled] = high;
    this.chunk.keys[filled] = low;
    this.addFields();
  }

  /** A key's bytes. Until `hasTextKeys`, a key that is a number belongs in `addNumber`. */
  addText(bytes: Uint8Array, start: number, end: number): void {
    this.addToBatch(bytes, start, end);
  }

  /** A dense key of the trace `numberedAs`. */
  addKey(key: Key): void {
    this.chunk.keys[this.filled] = key;
    this.addFields();
  }

  /** A key as a person typed it. */
  addTyped(text: string): void {
    const number = keyNumberOf(text);
    if (number !== undefined) return this.addNumber(...halvesOf(number));
    const bytes = Buffer.from(text);
    this.addText(bytes, 0, bytes.length);
  }

  /** `count` consecutive keys. */
  addRun(high: number, low: number, count: number): void {
    while (count > 0) {
      let length = 1;
      if (this.onlyKeys && this.numbers) {
        length = Math.min(count, this.stop - this.filled, TWO_32 - (low >>> 0)) | 0;
        const { highs, filled } = this;
        const { keys } = this.chunk;
        for (let step = 0; step < length; step++) {
          highs[filled + step] = high;
          keys[filled + step] = low + step;
        }
        this.filled += length;
        this.linesInRuns += length - 1;
        if (this.filled === this.stop) this.makeRoom();
      } else this.addNumber(high, low);
      count -= length;
      low = (low + length) | 0;
      if (low === 0) high = (high + 1) | 0;
    }
  }

  /** For a trace of numbers with sizes and times, and no other column. */
  addRecords(records: PlainRecords): void {
    const { chunk } = this;
    const copier = (this.copier ??= new RecordCopier(chunk));
    const count = records.words.length / records.stride;
    for (let done = 0; done < count;) {
      const length = Math.min(count - done, this.stop - this.filled);
      copier.copy(records, done, length, this.highs, this.filled);
      done += length;
      this.filled += length;
      this.time = chunk.times!.values[this.filled - 1];
      if (this.filled === this.stop) this.makeRoom();
    }
  }

  processOf(bytes: Uint8Array, start: number, end: number): number {
    return this.processNames.keyOf(bytes, start, end);
  }

  processOfNumber(number: number): number {
    return this.processNumbers.keyOf(0, number);
  }

  groupOf(bytes: Uint8Array, start: number, end: number): number {
    return this.groups.keyOf(bytes, start, end);
  }

  /** Numbers the disks of a trace, the same way in all of its files. */
  volumeOf(bytes: Uint8Array, start: number, end: number): number {
    return this.volumes.keyOf(bytes, start, end);
  }

  finish(reading: Reading, name: string): Footer {
    const facts = this.finalFacts();
    const { numberedAs } = this.options;
    const groupsFrom = this.columns.groups ? numberedAs : undefined;
    return this.file.finish({
      facts,
      survey: this.survey(facts),
      declared: this.declared,
      keyTable: numberedAs?.storedTable('keys') ?? this.keys.table(),
      groupCount: groupsFrom?.info.groupCount ?? this.groups.count,
      groupTable: groupsFrom?.storedTable('groups') ?? this.groups.table(),
      reading,
      name,
    });
  }

  /** No line may be added afterwards. */
  protected finalFacts(): Facts {
    if (this.filled > 0) this.flush();
    return this.facts();
  }

  protected useTextKeys(): void {
    if (this.numbers) this.spellOut();
  }

  private get keys(): NumberTable | TextKeys {
    return this.numbers ?? this.texts;
  }

  private get keyCount(): number {
    return this.options.numberedAs?.info.keyCount ?? this.keys.count;
  }

  private addAsText(number: string): void {
    this.addToBatch(Buffer.from(number), 0, number.length);
  }

  private addToBatch(bytes: Uint8Array, start: number, end: number): void {
    this.useTextKeys();
    if (this.waitingTexts!.isFull) this.renumber();
    this.waitingTexts!.add(bytes, start, end);
    this.addFields();
  }

  private addFields(): void {
    const { chunk, filled } = this;
    if (chunk.sizes !== undefined) chunk.sizes.set(filled, this.size);
    if (chunk.times !== undefined) chunk.times.set(filled, this.time);
    if (chunk.processes !== undefined) chunk.processes[filled] = this.process;
    if (chunk.ops !== undefined) {
      chunk.ops[filled] = this.op;
      if (this.op === DELETE) this.deletes++;
    }
    if (chunk.hasAddedColumns) this.addAddedFields();
    if (++this.filled === this.stop) this.makeRoom();
  }

  private addAddedFields(): void {
    const { chunk, filled } = this;
    if (chunk.clock !== undefined) chunk.clock[filled] = this.clock;
    if (chunk.ttls !== undefined) chunk.ttls.set(filled, this.ttl);
    if (chunk.groups !== undefined) chunk.groups[filled] = this.group;
    if (chunk.keyLengths !== undefined) chunk.keyLengths[filled] = this.keyLength;
    if (chunk.recorded !== undefined) chunk.recorded[filled] = this.recorded;
  }

  private makeRoom(): void {
    const { chunk } = this;
    if (this.requests === this.limit) throw new LimitReached();
    if (this.filled === CHUNK) this.flush();
    else if (this.filled === chunk.keys.length) {
      chunk.grow(16 * this.filled);
      this.highs = grown(this.highs, chunk.keys.length);
    }
    this.stop = Math.min(chunk.keys.length, this.filled + this.limit - this.requests) | 0;
  }

  private renumber(): void {
    const { highs, chunk, filled, waitingTexts } = this;
    if (waitingTexts) return this.texts.number(waitingTexts, chunk.keys, filled - waitingTexts.count);
    if (this.numbers?.count === 0 && filled === CHUNK)
      this.numbers = KernelKeys.open(this.draft.memory) ?? this.numbers;
    this.numbers = this.numbers?.renumber(highs, chunk.keys, filled, 2 * this.linesInRuns > filled);
    this.linesInRuns = 0;
  }

  private flush(): void {
    const { chunk, filled } = this;
    this.renumber();
    checkKeyCount(this.keys.count);
    this.totals.add(chunk, filled, this.keyCount);
    this.file.addChunk(chunk, filled, this.keyCount);
    this.written += filled;
    this.filled = 0;
  }

  private spellOut(): void {
    this.renumber();
    const { count, halves } = this.numbers!;
    for (let key = 0; key < count; key++)
      this.texts.keyOfText(String(joinHalves(halves[2 * key + 1], halves[2 * key])));
    this.numbers = undefined;
    this.waitingTexts = this.texts.newBatch();
  }

  private facts(): Facts {
    const { columns, totals, deletes, keyCount } = this;
    const { numberedAs, isLookAside } = this.options;
    const { fixedSize } = columns;
    const requests = this.written - deletes - (isLookAside ? totals.writes : 0);
    const distinctKeys = columns.sizes || columns.ops ? totals.distinctKeys : keyCount;
    const processes = numberedAs?.info.processes ?? this.processNames.count + this.processNumbers.count;
    return {
      length: this.written,
      requests,
      writes: totals.writes,
      deletes,
      keyCount,
      distinctKeys,
      keyKind: numberedAs?.info.keyKind ?? (this.hasTextKeys ? 'text' : 'number'),
      ...(columns.sizes && {
        bytes: totals.bytes,
        distinctBytes: totals.distinctBytes,
        smallestWeight: Math.min(totals.smallestWeight, totals.largestWeight),
      }),
      ...(fixedSize && {
        bytes: requests * fixedSize,
        distinctBytes: distinctKeys * fixedSize,
        smallestWeight: fixedSize,
      }),
      hasOps: Boolean(columns.ops),
      hasTimes: Boolean(columns.times),
      ...(columns.processes && { processes }),
    };
  }

  private survey({ distinctBytes }: Facts): SurveyedFacts {
    const { sizes, fixedSize, ttls } = this.columns;
    const { largestBytes, largestWeight, emptyFirstKeys, longestTtl } = this.totals;
    const timeSpan = this.declared.sample?.timeSpan ?? this.totals.timeSpan;
    return {
      ...(sizes && { largestBytes, largestWeight, emptyFirstKeys }),
      ...(fixedSize && {
        largestBytes: distinctBytes,
        largestWeight: fixedSize,
        emptyFirstKeys: 0,
      }),
      ...(timeSpan && { timeSpan }),
      ...(ttls && { longestTtl }),
    };
  }
}
