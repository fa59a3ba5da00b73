import { messageOf } from '@cachesweep/base';
import {
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type FileMetaData,
  type SchemaTree,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { BadContent } from '../../input/bytes';
import type { RangedFile } from '../../input/ranged';
import { withCommas } from '../../numbers';
import { BadLine } from '../../reading/line';
import type { Notes } from '../../reading/notes';
import type { ReadOptions } from '../../reading/read-options';
import { RowBuilder } from '../../reading/row-builder';
import type { TraceSink } from '../../reading/sink';
import { usedColumns } from '../../table/plan';
import { Records } from '../../table/records';
import { MOST_COLUMNS, ROWS } from '../../table/table';
import { UrlParts } from '../../table/url-parts';
import type { RangedReader } from '../format';

const seconds =
  (digits: number) =>
  (count: bigint): string => {
    const scale = 10n ** BigInt(digits);
    return count < 0n
      ? String(Number(count) / Number(scale))
      : `${count / scale}.${String(count % scale).padStart(digits, '0')}`;
  };

/** A Date would drop microseconds, and decoding would make one key of different bytes that are not UTF-8. */
const PARSERS = {
  timestampFromMilliseconds: seconds(3),
  timestampFromMicroseconds: seconds(6),
  timestampFromNanoseconds: seconds(9),
  dateFromDays: (days: number) => 86_400 * days,
  stringFromBytes: (bytes: Uint8Array) => bytes,
  jsonFromBytes: (bytes: Uint8Array) => bytes,
};

/** The way to each value, through structs. A list is one value, and a map none. */
function pathsIn({ children, element, path }: SchemaTree): string[][] {
  const type = element.logical_type?.type ?? element.converted_type;
  if (type === 'MAP') return [];
  const isValue = children.length === 0 || type === 'LIST' || element.repetition_type === 'REPEATED';
  return isValue && path.length > 0 ? [path] : children.flatMap(pathsIn);
}

type Column = ArrayLike<unknown>;

class ParquetFile {
  readonly paths: string[][];

  private constructor(
    private readonly file: Parameters<typeof parquetRead>[0]['file'],
    readonly metadata: FileMetaData,
    private readonly guarded: <T>(action: () => Promise<T>) => Promise<T>,
  ) {
    this.paths = pathsIn(parquetSchema(metadata)).slice(0, MOST_COLUMNS);
  }

  static open(ranged: RangedFile): Promise<ParquetFile> {
    // What goes wrong in reading the file, such as an interrupt, is not the fault of its content.
    let outer: { error: unknown } | undefined;
    const slice = (start: number, end = ranged.size): ArrayBuffer => {
      if (!(start >= 0 && start <= end && end <= ranged.size)) throw new Error('it points past its own end');
      try {
        return ranged.read(start, end).buffer;
      } catch (error) {
        outer = { error };
        throw error;
      }
    };
    const guarded = <T>(action: () => Promise<T>): Promise<T> =>
      action().catch((error: unknown) => {
        throw outer
          ? outer.error
          : new BadContent(`its Parquet data is cut short, corrupt or of a rare kind (${messageOf(error)})`);
      });
    const file = { byteLength: ranged.size, slice };
    return guarded(async () => new ParquetFile(file, await parquetMetadataAsync(file), guarded));
  }

  /** By column, the values of some rows of one row group. */
  async read(columns: readonly number[], rowStart: number, rowEnd: number): Promise<Column[]> {
    const { file, metadata, paths } = this;
    const tops = new Map<string, unknown[]>(columns.map((column) => [paths[column][0], []]));
    await this.guarded(() =>
      parquetRead({
        ...{ file, metadata, compressors, rowStart, rowEnd, parsers: PARSERS, geoparquet: false },
        columns: [...tops.keys()],
        onChunk({ columnName, columnData, rowStart: first }) {
          const values = tops.get(columnName)!;
          const end = Math.min(columnData.length, rowEnd - first);
          for (let at = Math.max(0, rowStart - first); at < end; at++)
            values[first + at - rowStart] = columnData[at];
        },
      }),
    );
    const inside = (value: unknown, name: string): unknown =>
      (value as Record<string, unknown> | null)?.[name];
    return columns.map((column) => {
      const [top, ...rest] = paths[column];
      const values = tops.get(top)!;
      if (values.length !== rowEnd - rowStart)
        throw new BadContent(`its Parquet column ${top} lacks some rows`);
      return rest.length === 0 ? values : values.map((value) => rest.reduce(inside, value));
    });
  }

  *rowGroups(): Iterable<[start: number, end: number]> {
    let start = 0;
    for (const { num_rows: count } of this.metadata.row_groups)
      if (count > 0) yield [start, (start += Number(count))];
  }
}

function setCell(builder: RowBuilder, column: number, value: unknown): void {
  if (Array.isArray(value)) return setCell(builder, column, value[0]);
  if (value instanceof Uint8Array) builder.addBytes(value, 0, value.length);
  else if (value !== null && value !== undefined && typeof value !== 'object') builder.addText(String(value));
  builder.endCell(column);
}

export async function openParquet(
  ranged: RangedFile,
  options: ReadOptions,
  notes: Notes,
): Promise<RangedReader> {
  const file = await ParquetFile.open(ranged);
  const names = file.paths.map((path) => path.join('.'));
  const [firstGroup] = file.rowGroups();
  const first: string[][] = Array.from({ length: Math.min(ROWS, firstGroup?.[1] ?? 0) }, () => []);
  const cell = new RowBuilder(1);
  // One column at a time, so that a wide file takes little memory.
  for (let column = 0; first.length > 0 && column < names.length; column++) {
    const [values = []] = await file.read([column], 0, first.length).catch((error: unknown) => {
      // One that cannot be decoded is an error only if it is wanted.
      if (error instanceof BadContent) return [];
      throw error;
    });
    first.forEach((cells, at) => {
      cell.restart();
      setCell(cell, 0, values[at]);
      cells.push(cell.row.text(0));
    });
  }
  const parts = new UrlParts({ names, rows: first, isNested: true });
  const records = new Records(parts.table, options, notes);
  const used = usedColumns(records.rows.plan);
  const columns = parts.sourcesOf(used);
  const needsParts = parts.isNeededFor(used);
  const keysAt = columns.indexOf(records.keyColumn);
  const builder = new RowBuilder(parts.table.names.length);

  function readRow(values: Column[], at: number, trace: TraceSink): void {
    builder.restart();
    for (let index = 0; index < columns.length; index++) setCell(builder, columns[index], values[index][at]);
    const { row } = builder;
    if (needsParts) parts.fill(row);
    if (!records.begin(row, trace)) return;
    const keys = keysAt < 0 ? undefined : values[keysAt][at];
    if (!Array.isArray(keys)) return records.addKey(row, trace);
    for (const key of keys) {
      setCell(builder, records.keyColumn, key);
      records.addKey(row, trace);
    }
  }

  return {
    ...records.rows.reader,
    async readInto(trace, afterRow) {
      for (const [start, end] of file.rowGroups()) {
        const values = await file.read(columns, start, end);
        for (let at = 0; at < end - start; at++) {
          try {
            readRow(values, at, trace);
            afterRow();
          } catch (error) {
            if (!(error instanceof BadLine)) throw error;
            const place = `row ${withCommas(start + at + 1)}: ${error.cause}`;
            if (!options.skipBadLines)
              throw new BadContent(`${place}. ${error.advice ?? '--skip-bad-lines goes on past such rows'}`);
            notes.skipBad(() => place);
          }
        }
      }
    },
  };
}
