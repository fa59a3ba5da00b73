// A packed trace, little-endian:
//   magic | chunks (see columns.ts) | original keys | group names | untilNext | footer (JSON) | its length (u32)
// A trace with no additions is a file of version 1, which every release can read. The others are of version 2.
import type { DeclaredFacts, Reading, SurveyedFacts, TraceInfo } from '../types';
import { TWO_32 } from '../numbers';
import { ADDED_COLUMNS, NARROW_BYTES, SEED_COLUMNS } from './columns';
import type { AddedColumn, ColumnName, Columns } from './columns';

export type { Columns };

export const MAGIC_BYTES = 16;
export const magicOf = (version: 1 | 2): string => `cachesweep ${version}\n`.padEnd(MAGIC_BYTES, '\0');
export const CHUNK = 65_536;

/** The facts of version 1. The id covers their JSON, so they keep their order and gain no field. */
export type Facts = Pick<
  TraceInfo,
  | 'length'
  | 'requests'
  | 'writes'
  | 'deletes'
  | 'keyCount'
  | 'distinctKeys'
  | 'keyKind'
  | 'bytes'
  | 'distinctBytes'
  | 'smallestWeight'
  | 'hasOps'
  | 'hasTimes'
  | 'processes'
>;

/** What version 1 knows of a trace. */
export interface Content {
  readonly facts: Facts;
  readonly columns: Omit<Columns, AddedColumn>;
  /** The first chunk whose sizes are f64. Those before it have u32. */
  readonly wideSizesFrom?: number;
  /** Likewise for times. */
  readonly wideTimesFrom?: number;
  /** The original keys: a u64 each, or an f64 each that says where its text ends, and then the texts. */
  readonly keyTableBytes: number;
}

/** What version 2 adds. */
export interface Additions {
  /** The id that the trace would have without them. */
  readonly seedId: string;
  readonly columns: readonly AddedColumn[];
  readonly wideTtlsFrom?: number;
  readonly groupCount: number;
  /** The groups' names, in the form of keys that are text. */
  readonly groupTableBytes: number;
  readonly facts: DeclaredFacts;
}

/** All that decides where things are in a file. */
export interface Shape {
  readonly content: Content;
  readonly additions?: Additions;
}

/** The part of a shape that is known while its chunks are written, and that says where they are. */
export interface Outline {
  readonly content: Omit<Content, 'facts'> & { readonly facts: Pick<Facts, 'length' | 'keyCount'> };
  readonly additions?: Pick<Additions, 'columns' | 'wideTtlsFrom' | 'groupTableBytes'>;
}

export interface Footer extends Shape {
  readonly id: string;
  /** These follow from the columns, so the id need not cover them. The first release wrote none. */
  readonly survey?: SurveyedFacts;
  /** Only in a temporary store: the column has its place in the file, but was not written. */
  readonly lacksUntilNext?: true;
  /** These two describe the source that was last packed into this file. */
  readonly reading: Reading;
  readonly name: string;
}

export const isTraceId = (text: string): boolean => /^[0-9a-f]{32}$/.test(text);

export type StoredColumn = ColumnName | 'keys' | 'untilNext';

/** A stretch of a file. */
export interface Extent {
  readonly position: number;
  readonly bytes: number;
}

/** The arithmetic of where things are in a file. */
export class Layout {
  readonly length: number;
  readonly chunkCount: number;
  /** Those inside a chunk, in order. */
  readonly columns: readonly (ColumnName | 'keys')[];
  readonly keyTable: number;
  readonly groupTable: number;
  readonly untilNext: number;
  readonly footer: number;
  readonly Positions: Uint32ArrayConstructor | Float64ArrayConstructor;
  private readonly wideFrom: Partial<Record<StoredColumn, number>>;

  constructor({ content, additions }: Outline) {
    this.length = content.facts.length;
    this.chunkCount = Math.ceil(this.length / CHUNK);
    this.columns = [
      'keys',
      ...SEED_COLUMNS.filter((name) => content.columns[name]),
      ...ADDED_COLUMNS.filter((name) => additions?.columns.includes(name)),
    ];
    this.Positions = this.length > TWO_32 ? Float64Array : Uint32Array;
    this.wideFrom = {
      sizes: content.wideSizesFrom,
      times: content.wideTimesFrom,
      ttls: additions?.wideTtlsFrom,
    };
    this.keyTable = this.offsetOf(this.length);
    this.groupTable = this.keyTable + content.keyTableBytes;
    this.untilNext = this.groupTable + (additions?.groupTableBytes ?? 0);
    this.footer = this.untilNext + this.length * this.Positions.BYTES_PER_ELEMENT;
  }

  has(column: StoredColumn): boolean {
    return column === 'untilNext' || this.columns.includes(column);
  }

  lengthOf(chunk: number): number {
    return Math.min(CHUNK, this.length - chunk * CHUNK);
  }

  /** The bytes of one value. */
  widthOf(column: StoredColumn, chunk: number): number {
    if (column === 'untilNext') return this.Positions.BYTES_PER_ELEMENT;
    if (column === 'keys') return 4;
    return chunk >= (this.wideFrom[column] ?? Infinity) ? 8 : NARROW_BYTES[column];
  }

  extentOf(column: StoredColumn, chunk: number): Extent {
    const length = this.lengthOf(chunk);
    const width = this.widthOf(column, chunk);
    const bytes = length * width;
    if (column === 'untilNext') return { position: this.untilNext + chunk * CHUNK * width, bytes };
    let position = this.offsetOf(chunk * CHUNK);
    for (const earlier of this.columns) {
      if (earlier === column) break;
      position += length * this.widthOf(earlier, chunk);
    }
    return { position, bytes };
  }

  private offsetOf(position: number): number {
    let offset = MAGIC_BYTES;
    for (const column of this.columns) {
      const widened = Math.max(0, position - (this.wideFrom[column] ?? Infinity) * CHUNK);
      offset += position * this.widthOf(column, -1) + 4 * widened;
    }
    return offset;
  }
}
