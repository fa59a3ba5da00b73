import { InputError } from '@cachesweep/base';
import { parquet } from '../formats/parquet/parquet';
import { BadContent } from '../input/bytes';
import { decompress } from '../input/compression';
import { usedColumns, type Roles, type TablePlan } from '../table/plan';
import { nameOf, widthOf, type Table } from '../table/table';
import type { Reading } from '../types';
import { AmbiguousContent } from './ambiguous';
import { isBinary } from './encoding';
import { EXCERPT_BYTES } from './excerpt';
import { firstRequests, type ShownRequest } from './first-requests';
import { BadLine } from './line';
import { asSentence } from './notes';
import { checkReadOptions } from './options';
import type { ReadOptions } from './read-options';
import { readingOf } from './reading-of';
import { sourceInMemory, tryRivals, wholeLines, type TriedRival } from './rivals';
import { RowBuilder } from './row-builder';
import { viewOf } from './words';

const ROWS_SHOWN = 20;
const REQUESTS_TRIED = 2000;
const LONGEST_CELL = 200;
const COLUMNS_SHOWN = 100;

export interface PreviewRow {
  readonly cells: readonly string[];
  /** The condition that leaves it out. */
  readonly droppedBy?: string;
}

/** What the start of a file shows. Plain JSON. */
export interface TracePreview {
  /** How it is read, and what its start has had skipped and warned of. Left out where no reading was found. */
  readonly reading?: Reading;
  /** The names of its columns, or their numbers from 1. Empty, like `rows`, for a format without columns. */
  readonly names: readonly string[];
  readonly rows: readonly PreviewRow[];
  /** By role, such as key, size, time and op: the places in `names` of its columns. */
  readonly roles: Partial<Roles>;
  readonly requests: readonly ShownRequest[];
  /** Why it cannot be read so, as a sentence. */
  readonly error?: string;
  /** Readings that work, with the options to add for each. */
  readonly rivals?: readonly TriedRival[];
}

/** The plain start of a file. Compressed data that breaks off gives what it has. */
async function plainStart(
  head: Uint8Array,
  isWhole: boolean,
): Promise<{ start: Buffer; isAll: boolean; compression?: string }> {
  const { bytes, compression } = await decompress(sourceInMemory(head).bytes);
  if (!compression) return { start: Buffer.from(head), isAll: isWhole };
  const pieces: Buffer[] = [];
  let length = 0;
  try {
    for await (const piece of bytes) {
      pieces.push(Buffer.from(piece));
      if ((length += piece.length) > 2 * EXCERPT_BYTES)
        return { start: Buffer.concat(pieces), isAll: false, compression };
    }
  } catch (error) {
    if (isWhole || length === 0) throw error;
  }
  return { start: Buffer.concat(pieces), isAll: isWhole, compression };
}

function shownTable(table: Table | undefined, plan?: TablePlan): Pick<TracePreview, 'names' | 'rows'> {
  if (!table) return { names: [], rows: [] };
  const width = Math.max(
    Math.min(widthOf(table), COLUMNS_SHOWN),
    ...(plan ? usedColumns(plan).map((column) => column + 1) : []),
  );
  const builder = new RowBuilder(width);
  const droppedBy = (cells: readonly string[]): string | undefined => {
    try {
      return plan?.where[plan.tests.findIndex((test) => !test.passes(builder.of(cells)))];
    } catch (error) {
      if (error instanceof BadLine) return undefined;
      throw error;
    }
  };
  const columns = Array.from({ length: width }, (_, column) => column);
  return {
    names: columns.map((column) => nameOf(table, column).slice(0, LONGEST_CELL)),
    rows: table.rows.slice(0, ROWS_SHOWN).map((cells) => {
      const condition = droppedBy(cells);
      return {
        cells: columns.map((column) => (cells[column] ?? '').slice(0, LONGEST_CELL)),
        ...(condition && { droppedBy: condition }),
      };
    }),
  };
}

/**
 * How a file would be read, from its first bytes; 256 KiB show all that decides it. Bad content and bad options are
 * part of the answer, and nothing is written. Parquet shows only its format unless it is whole.
 * @param isWhole Whether the file ends there.
 */
export async function previewTrace(
  head: Uint8Array,
  options: ReadOptions = {},
  isWhole = false,
): Promise<TracePreview> {
  const nothing = { names: [], rows: [], roles: {}, requests: [] };
  const sentenceOf = (error: unknown): string => {
    if (error instanceof InputError) return error.message;
    if (error instanceof BadContent) return `Cannot read the file: ${asSentence(error.message)}`;
    throw error;
  };
  try {
    const checked = checkReadOptions(options);
    const { start, isAll, compression } = await plainStart(head, isWhole);
    if (!isAll && parquet.recognizes(viewOf(start))) return { ...nothing, reading: { format: parquet.name } };
    const { file, requests, notes, error } = await firstRequests(
      sourceInMemory(isAll ? start : wholeLines(start)),
      checked,
      REQUESTS_TRIED,
    );
    // The last record of a part of a binary file is cut short.
    const fault = !isAll && isBinary(start) && requests.length > 0 ? undefined : error;
    const plan = file?.reader.plan;
    const ambiguity = fault instanceof AmbiguousContent ? fault : undefined;
    return {
      ...(file && {
        reading: { ...readingOf(file), ...(compression && { compression }), ...notes.toJSON() },
      }),
      ...shownTable(plan?.table ?? ambiguity?.table, plan),
      roles: Object.fromEntries(
        Object.entries(plan?.roles ?? {}).filter(([, columns]) => columns.length > 0),
      ),
      requests: requests.slice(0, ROWS_SHOWN),
      ...(fault !== undefined && { error: sentenceOf(fault) }),
      ...(fault === undefined && isAll && requests.length === 0 && { error: 'The file holds no requests.' }),
      ...(ambiguity && { rivals: await tryRivals(ambiguity, checked) }),
    };
  } catch (error) {
    return { ...nothing, error: sentenceOf(error) };
  }
}
