import { InputError } from '@cachesweep/base';
import type { Key } from '@cachesweep/policies';
import { keyNumberOf, TWO_32 } from '../numbers';
import type { ChunkArrays, PackedTrace, TraceChunk, TraceInfo, WantedColumns } from '../types';
import type { CheckedFile } from './checked-file';
import type { Columns } from './columns';
import { CHUNK, type Layout, type StoredColumn } from './layout';

/** How many original keys are read at a time. */
const KEY_BATCH = 4096;
const TABLE_PIECE = 2 ** 20;

export class PackedReader implements PackedTrace {
  readonly columns: Columns;
  private readonly layout: Layout;

  constructor(
    private readonly file: CheckedFile,
    readonly info: TraceInfo,
  ) {
    const layout = (this.layout = file.layout);
    this.columns = {
      ...file.footer.content.columns,
      times: layout.has('times') || layout.has('clock'),
      ttls: layout.has('ttls'),
      groups: layout.has('groups'),
      keyLengths: layout.has('keyLengths'),
      recorded: layout.has('recorded'),
    };
  }

  chunks(wanted: WantedColumns = {}, into: ChunkArrays = {}): Iterable<TraceChunk> {
    const { layout } = this;
    const { fixedSize = 0 } = this.columns;
    const capacity = Math.min(CHUNK, layout.length);
    const toRead: [StoredColumn, NodeJS.TypedArray][] = [];
    const column = <T extends NodeJS.TypedArray>(
      isWanted: boolean | undefined,
      name: StoredColumn,
      Values: new (length: number) => T,
    ): T | undefined => {
      if (!isWanted || !layout.has(name)) return undefined;
      const given = into[name as keyof ChunkArrays];
      const values = given instanceof Values ? given : new Values(capacity);
      toRead.push([name, values]);
      return values;
    };
    const isWide = this.file.footer.content.wideSizesFrom !== undefined || fixedSize >= TWO_32;
    const Sizes: new (length: number) => Uint32Array | Float64Array = isWide ? Float64Array : Uint32Array;
    return this.readChunks(toRead, {
      keys: column(wanted.keys !== false, 'keys', Int32Array) ?? new Int32Array(0),
      sizes:
        wanted.sizes && fixedSize
          ? new Sizes(capacity).fill(fixedSize)
          : column(wanted.sizes, 'sizes', Sizes),
      ops: column(wanted.ops, 'ops', Uint8Array),
      untilNext: column<Uint32Array | Float64Array>(wanted.untilNext, 'untilNext', layout.Positions),
      times: column(wanted.times, layout.has('clock') ? 'clock' : 'times', Float64Array),
      processes: column(wanted.processes, 'processes', Int32Array),
      ttls: column(wanted.ttls, 'ttls', Float64Array),
      groups: column(wanted.groups, 'groups', Int32Array),
      keyLengths: column(wanted.keyLengths, 'keyLengths', Uint32Array),
      recorded: column(wanted.recorded, 'recorded', Uint8Array),
    });
  }

  groupNames(): string[] {
    return this.groupTexts().map(String);
  }

  groupTexts(): Buffer[] {
    const count = this.info.groupCount ?? 0;
    const { bytes, ends } = this.readTexts(0, count, this.layout.groupTable, count);
    return Array.from(ends, (end, at) => bytes.subarray(at === 0 ? 0 : ends[at - 1], end));
  }

  *storedTable(table: 'keys' | 'groups'): Iterable<Uint8Array> {
    const { keyTable, groupTable, untilNext } = this.layout;
    const [start, end] = table === 'keys' ? [keyTable, groupTable] : [groupTable, untilNext];
    for (let position = start; position < end; position += TABLE_PIECE) {
      const piece = new Uint8Array(Math.min(TABLE_PIECE, end - position));
      this.file.readTable(position, piece);
      yield piece;
    }
  }

  findKeys(texts: readonly string[]): (Key | undefined)[] {
    const typed = texts.map((text) => text.trim());
    return this.info.keyKind === 'number' ? this.findNumbers(typed) : this.findTexts(typed);
  }

  keyText(key: Key): string {
    if (this.info.keyKind === 'number') return String(this.readNumbers(key, 1)[0]);
    return this.readTexts(key, 1).bytes.toString();
  }

  keyNumbers(): BigUint64Array {
    if (this.info.keyKind === 'number') return this.readNumbers(0, this.info.keyCount);
    throw new InputError('This needs keys that are numbers, and the keys of this trace are text.');
  }

  keyTexts(): (key: Key) => Buffer {
    const batches = [...this.keyBatches()].map(([first, count]) => this.readTexts(first, count));
    return (key) => {
      const { bytes, ends } = batches[Math.floor(key / KEY_BATCH)];
      const at = key % KEY_BATCH;
      return bytes.subarray(at === 0 ? 0 : ends[at - 1], ends[at]);
    };
  }

  close(): void {
    this.file.close();
  }

  /** It is apart from `chunks`, since V8 compiles it for speed, and would take long over both. */
  private *readChunks(
    toRead: readonly [StoredColumn, NodeJS.TypedArray][],
    arrays: Omit<TraceChunk, 'start' | 'length'>,
  ): Iterable<TraceChunk> {
    const { layout } = this;
    let narrow: Uint32Array | undefined;
    for (let chunk = 0; chunk < layout.chunkCount; chunk++) {
      for (let at = 0; at < toRead.length; at++) {
        const name = toRead[at][0];
        const values = toRead[at][1];
        if (layout.widthOf(name, chunk) === values.BYTES_PER_ELEMENT)
          this.file.readColumn(name, chunk, values);
        else {
          this.file.readColumn(name, chunk, (narrow ??= new Uint32Array(layout.lengthOf(0))));
          (values as Float64Array).set(narrow);
        }
      }
      yield { start: chunk * CHUNK, length: layout.lengthOf(chunk), ...arrays };
    }
  }

  private findNumbers(texts: string[]): (Key | undefined)[] {
    const numbers = texts.map((text) => (/^0x[\da-f]{1,16}$/i.test(text) ? BigInt(text) : keyNumberOf(text)));
    const wanted = new Set(numbers.filter((number) => number !== undefined));
    const found = new Map<bigint | undefined, Key>();
    for (const [first, count] of this.keyBatches()) {
      if (found.size === wanted.size) break;
      this.readNumbers(first, count).forEach(
        (number, at) => wanted.has(number) && found.set(number, first + at),
      );
    }
    return numbers.map((number) => found.get(number));
  }

  private findTexts(texts: string[]): (Key | undefined)[] {
    const wanted = new Set(texts);
    const found = new Map<string, Key>();
    for (const [first, count] of this.keyBatches()) {
      if (found.size === wanted.size) break;
      const { bytes, ends } = this.readTexts(first, count);
      for (let at = 0; at < count; at++) {
        const text = bytes.toString('utf8', at === 0 ? 0 : ends[at - 1], ends[at]);
        if (wanted.has(text)) found.set(text, first + at);
      }
    }
    return texts.map((text) => found.get(text));
  }

  private *keyBatches(): Iterable<[first: Key, count: number]> {
    const { keyCount } = this.info;
    for (let first = 0; first < keyCount; first += KEY_BATCH)
      yield [first, Math.min(KEY_BATCH, keyCount - first)];
  }

  private readNumbers(first: Key, count: number): BigUint64Array {
    const numbers = new BigUint64Array(count);
    this.file.readTable(this.layout.keyTable + 8 * first, numbers);
    return numbers;
  }

  private readTexts(
    first: Key,
    count: number,
    table = this.layout.keyTable,
    entries = this.info.keyCount,
  ): { bytes: Buffer; ends: Float64Array } {
    const bounds = new Float64Array(count + 1);
    if (first === 0) this.file.readTable(table, bounds.subarray(1));
    else this.file.readTable(table + 8 * (first - 1), bounds);
    const bytes = Buffer.allocUnsafe(bounds[count] - bounds[0]);
    this.file.readTable(table + 8 * entries + bounds[0], bytes);
    return { bytes, ends: bounds.subarray(1).map((end) => end - bounds[0]) };
  }
}
