import { InputError } from '@cachesweep/base';
import { decodedAside } from '../aside/decoding';
import { unzstdByProgram } from '../aside/zstd-program';
import { BadContent, fileBytes, STANDARD_INPUT, statOf, watched, type Bytes } from '../input/bytes';
import { decodedHere, type Decoding } from '../input/compression';
import { openRanged } from '../input/ranged';
import { logFactsOf } from '../log-facts';
import { COLUMN_NAMES, type ColumnName } from '../packed/columns';
import type { Footer } from '../packed/layout';
import { LimitReached, type PackTarget, type TraceWriter } from '../packed/writer';
import type { Reading } from '../types';
import { AmbiguousContent } from './ambiguous';
import { ClockWatch } from './clock-watch';
import { inOrderOfTime } from './file-order';
import { asSentence, describeSkipped, Notes } from './notes';
import { closing, openFile, type FileSource, type OpenFile } from './open-file';
import type { ReadOptions } from './read-options';
import { readingOf } from './reading-of';
import { describeRivals, tryRivals } from './rivals';

export interface FilesToRead {
  readonly paths: readonly string[];
  readonly options: ReadOptions;
  /** What messages call the files, in place of their paths. */
  readonly alias: string | undefined;
  readonly name: string;
  /** Hears of what is read, and may throw to end the reading. */
  readonly onPiece: (piece: Uint8Array) => void;
  readonly hasSpareThread?: boolean;
  /** Where the paths are not local files. It may be called twice for one. */
  readonly open?: (path: string) => Bytes;
}

export const nameOfPath = (path: string): string => (path === STANDARD_INPUT ? 'standard input' : path);

/** A pipe can be read only once, and only forwards. */
const isRegularFile = (path: string): boolean => path !== STANDARD_INPUT && statOf(path).isFile();

/** A smaller file is decoded sooner than a thread starts, or a program. */
const FEWEST_BYTES_FOR_THREAD = 2 ** 22;
const FEWEST_BYTES_FOR_PROGRAM = 2 ** 18;

function sourceOf(path: string, { open }: FilesToRead, onPiece: FilesToRead['onPiece']): FileSource {
  return {
    bytes: watched((open ?? fileBytes)(path), onPiece),
    ranged() {
      if (open || !isRegularFile(path)) return undefined;
      const file = openRanged(path);
      return {
        ...file,
        read(start, end) {
          const piece = file.read(start, end);
          onPiece(piece);
          return piece;
        },
      };
    },
  };
}

/** Reading this way is no progress, but can be interrupted. */
const quietSourceOf = (path: string, files: FilesToRead): FileSource =>
  sourceOf(path, files, (piece) => files.onPiece(piece.subarray(0, 0)));

function decodingOf(path: string, files: FilesToRead): Decoding {
  const size = files.hasSpareThread && isRegularFile(path) ? statOf(path).size : 0;
  const own = size >= FEWEST_BYTES_FOR_THREAD ? decodedAside : decodedHere;
  const readAgain = (): Bytes => quietSourceOf(path, files).bytes;
  return (compression, bytes) =>
    compression === 'zstd' && size >= FEWEST_BYTES_FOR_PROGRAM
      ? unzstdByProgram(bytes, readAgain, own)
      : own(compression, bytes);
}

interface Started {
  readonly first: OpenFile;
  readonly trace: TraceWriter;
  readonly clock: ClockWatch | undefined;
}

/** Packs files, one after another, as one trace. */
export async function packFiles(target: PackTarget, files: FilesToRead): Promise<Footer> {
  const { options, alias, name, onPiece } = files;
  const notes = new Notes();
  const compressions = new Set<string>();
  let started: Started | undefined;
  for (const path of await pathsInOrder(files, notes)) {
    try {
      await closing(async (closers) => {
        const file = await openFile(
          {
            ...sourceOf(path, files, onPiece),
            decode: decodingOf(path, files),
          },
          options,
          notes,
          closers,
          started?.first.format,
        );
        if (!file) return notes.skip('files without requests');
        started ??= start(file, target, options, notes);
        checkAlike(started.first, file);
        if (file.compression) compressions.add(file.compression);
        await file.readInto(started.trace, started.clock);
      });
    } catch (error) {
      if (error instanceof LimitReached) break;
      if (!(error instanceof BadContent)) throw error;
      const readings =
        error instanceof AmbiguousContent ? describeRivals(await tryRivals(error, options)) : '';
      throw new InputError(
        `Cannot read ${alias ?? nameOfPath(path)}: ${asSentence(error.message)}${readings}`,
      );
    }
  }
  if (!started || started.trace.requests === 0)
    throw new InputError(`${name} ${describeEmpty(started?.first, notes)}`);
  const { first, trace } = started;
  const reading: Reading = {
    ...readingOf(first),
    ...(compressions.size > 0 && { compression: [...compressions].join(', ') }),
    ...(trace.requests === options.limit && { limit: options.limit }),
    ...notes.toJSON(),
  };
  return trace.finish(reading, name);
}

function start(first: OpenFile, target: PackTarget, { limit }: ReadOptions, notes: Notes): Started {
  const { columns } = first.reader;
  const trace = target.newWriter(columns, limit);
  Object.assign(trace.declared, logFactsOf(first.reader));
  return { first, trace, clock: columns.times ? new ClockWatch(trace, !!columns.clock, notes) : undefined };
}

async function pathsInOrder(files: FilesToRead, notes: Notes): Promise<readonly string[]> {
  const { paths, options, open } = files;
  if (paths.length === 1 || !(open || paths.every(isRegularFile))) return paths;
  const ordered = await inOrderOfTime(paths, (path) => quietSourceOf(path, files), options);
  if (ordered.some((path, at) => path !== paths[at]))
    notes.warn('The files are read in the order of their first times, not as they were named.');
  return ordered;
}

function describeEmpty(first: OpenFile | undefined, notes: Notes): string {
  const skipped = first ? describeSkipped(notes.skipped) : '';
  const isFiltered = first?.reader.plan?.tests.some(({ reason }) => reason in notes.skipped);
  return `holds no requests${skipped && ` (${skipped})`}.${isFiltered ? ' --where all keeps every line.' : ''}`;
}

function checkAlike(first: OpenFile, next: OpenFile): void {
  const differs = (column: ColumnName): boolean =>
    !first.reader.columns[column] !== !next.reader.columns[column];
  const keyParts = ({ reader }: OpenFile): number | undefined => reader.plan?.roles.key.length;
  const describe = (file: OpenFile): string =>
    file.format.name + (file.reader.plan ? ` (${readingOf(file).columns})` : '');
  if (first.format === next.format && keyParts(first) === keyParts(next) && !COLUMN_NAMES.some(differs))
    return;
  throw new BadContent(
    `it is ${describe(next)} and the files before it are ${describe(first)}, so they are not one trace`,
  );
}
