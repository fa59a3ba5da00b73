import type { Named } from '@cachesweep/base';
import type { RangedFile } from '../input/ranged';
import type { Columns } from '../packed/columns';
import type { Excerpt } from '../reading/excerpt';
import type { Line } from '../reading/line';
import type { Notes } from '../reading/notes';
import type { ReadOptions } from '../reading/read-options';
import type { TraceSink } from '../reading/sink';
import type { TablePlan } from '../table/plan';
import type { LogFacts } from '../types';

/** The reading options that every format takes. */
export const COMMON_OPTIONS: readonly (keyof ReadOptions)[] = ['format', 'skipBadLines', 'limit'];
/** Those of any format with columns, and of one whose columns stand between separators. */
export const COLUMN_OPTIONS = ['columns', 'where', 'units', 'ops'] as const;
export const DELIMITED_OPTIONS = [...COLUMN_OPTIONS, 'separator'] as const;

interface Described extends Named {
  /** A line of it, or the layout of a record. */
  readonly example: string;
  /** What becomes the key, and the size. */
  readonly key: string;
  readonly size?: string;
  /** The reading options that it takes, beside those that all formats do. */
  readonly takes?: readonly (keyof ReadOptions)[];
}

export interface Reader extends LogFacts {
  readonly columns: Columns;
  /** Where the format has columns: which of them are read, and how. */
  readonly plan?: TablePlan;
}

export interface LineReader extends Reader {
  /** See Fields. ANY_SEPARATOR unless given. */
  readonly separator?: string;
  /** Whether it takes each line as one field, whatever the line holds. */
  readonly isRaw?: boolean;
  /** The number of a header's line. What is above it is titles. */
  readonly headerLine?: number;
  /** The number of the last title line, where there is no header and the format's `shape` does not tell. */
  readonly lastTitleLine?: number;
  /** Whether `#word` at the start of a line is the reader's business, not a comment. */
  readonly allowsHash?: boolean;
  /** Throws a BadLine before it adds anything. */
  read(line: Line, trace: TraceSink): void;
  /** After the last line. */
  end?(trace: TraceSink): void;
}

export interface TextFormat extends Described {
  /** What a line's `values` look like. */
  readonly shape?: RegExp;
  /** Whether its lines are like no other format's, so that to recognize it is to know it. */
  readonly isDistinctive?: boolean;
  /** The `words` of a header that some copies of the format carry. */
  readonly header?: RegExp;
  /** Whether a text could be in this format. Without it, `shape` decides. */
  recognizes?(excerpt: Excerpt, options: ReadOptions): boolean;
  /** Why a text that it recognizes may well be something else. A later format that fits is then preferred. */
  doubt?(excerpt: Excerpt): string | undefined;
  openText(excerpt: Excerpt, options: ReadOptions, notes: Notes): LineReader;
}

export interface RecordReader extends Reader {
  readonly headerBytes?: number;
  readonly recordBytes: number;
  /** How many records the header promises. */
  readonly records?: number;
  read(view: DataView, at: number, trace: TraceSink): void;
}

export interface BinaryFormat extends Described {
  recognizes(head: DataView): boolean;
  openBinary(head: DataView, options: ReadOptions, notes: Notes): RecordReader;
}

export interface RangedReader extends Reader {
  readInto(trace: TraceSink, afterRow: () => void): Promise<void>;
}

/** A format that is not read from its start to its end. */
export interface RangedFormat extends Described {
  recognizes(head: DataView): boolean;
  openRanged(file: RangedFile, options: ReadOptions, notes: Notes): Promise<RangedReader>;
}

export type Format = TextFormat | BinaryFormat | RangedFormat;
