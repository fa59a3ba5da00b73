import { flagOf } from '@cachesweep/model';
import { findFormat } from '../formats';
import {
  COMMON_OPTIONS,
  type BinaryFormat,
  type Format,
  type RangedFormat,
  type Reader,
  type TextFormat,
} from '../formats/format';
import { keys } from '../formats/keys';
import { parquet } from '../formats/parquet/parquet';
import { BadContent, peek, watched, type Bytes, type Peeked } from '../input/bytes';
import { decompress, type Decoding } from '../input/compression';
import { spool, type RangedFile } from '../input/ranged';
import { parseSeparator } from '../stages/separator';
import { AmbiguousContent } from './ambiguous';
import type { ClockWatch } from './clock-watch';
import { detectBinary, detectText, distinctiveFormatOf } from './detect';
import { isBinary, toUtf8, utf16Of } from './encoding';
import { Excerpt, EXCERPT_BYTES } from './excerpt';
import type { Notes } from './notes';
import { LineLoop } from './read-lines';
import type { ReadOptions } from './read-options';
import { readRecords } from './read-records';
import type { TraceSink } from './sink';
import { viewOf } from './words';

/** Where a file's bytes come from. */
export interface FileSource {
  readonly bytes: Bytes;
  readonly decode?: Decoding;
  /** For a format that jumps about. Without it, such a file is copied first. */
  readonly ranged?: () => RangedFile | undefined;
}

/** A file whose start has been looked at. */
export interface OpenFile {
  readonly format: Format;
  readonly compression: string | undefined;
  readonly reader: Reader;
  readInto(trace: TraceSink, clock?: ClockWatch): Promise<void>;
}

/** What to undo when a file has been read, the last first. */
export type Closers = (() => unknown)[];

export async function closing<T>(use: (closers: Closers) => Promise<T>): Promise<T> {
  const closers: Closers = [];
  try {
    return await use(closers);
  } finally {
    for (const close of closers.reverse()) await close();
  }
}

function checkTakes({ name, takes = [] }: Format, options: ReadOptions): void {
  for (const option of Object.keys(options) as (keyof ReadOptions)[]) {
    if (options[option] === undefined || COMMON_OPTIONS.includes(option) || takes.includes(option)) continue;
    // Any format keeps every line.
    if (option === 'where' && String(options.where) === 'all') continue;
    throw new BadContent(`its format is ${name}, to which ${flagOf(option)} does not apply`);
  }
}

/**
 * Finds out how to read a file. Undefined if it is empty.
 * @param likely The format of the file before it in the same trace.
 */
export async function openFile(
  source: FileSource,
  options: ReadOptions,
  notes: Notes,
  closers: Closers,
  likely?: Format,
): Promise<OpenFile | undefined> {
  closers.push(() => source.bytes.return());
  const { bytes: plain, compression } = await decompress(source.bytes, source.decode);
  closers.push(() => plain.return());
  const peeked = await peek(plain, EXCERPT_BYTES);
  const { head } = peeked;
  if (head.length === 0) return undefined;
  if (head.toString('latin1', 257, 262) === 'ustar' && head[99] === 0)
    throw new BadContent('it is a tar archive. Unpack it first, and name the folder');
  try {
    const named = options.format === undefined ? undefined : findFormat(options.format);
    const known =
      named ??
      (parquet.recognizes(viewOf(head))
        ? parquet
        : isBinaryFile(head, options)
          ? detectBinary(viewOf(head))
          : undefined);
    let file;
    if (known && 'openRanged' in known) {
      if (!known.recognizes(viewOf(head)))
        throw new BadContent(`it does not start as a ${known.name} file does`);
      const ranged = (compression ? undefined : source.ranged?.()) ?? (await spool(peeked.bytes));
      closers.push(() => ranged.close());
      file = await openRanged(known, ranged, options, notes);
    } else if (known && 'openBinary' in known) file = openBinary(known, peeked, options, notes);
    else file = await openText(known, peeked, options, notes, likely);
    return file && { ...file, compression };
  } catch (error) {
    if (error instanceof AmbiguousContent) error.head = head;
    throw error;
  }
}

type Opened = Omit<OpenFile, 'compression'>;

/** Hive and others put a control character between columns. */
function isBinaryFile(head: Buffer, { separator }: ReadOptions): boolean {
  const code = separator?.length === 1 ? separator.charCodeAt(0) : -1;
  return isBinary(code < 0 ? head : Buffer.from(head.map((byte) => (byte === code ? 0x20 : byte))));
}

async function openRanged(
  format: RangedFormat,
  file: RangedFile,
  options: ReadOptions,
  notes: Notes,
): Promise<Opened> {
  checkTakes(format, options);
  const reader = await format.openRanged(file, options, notes);
  return { format, reader, readInto: (trace, clock) => reader.readInto(trace, () => clock?.check()) };
}

function openBinary(
  format: BinaryFormat,
  { head, bytes }: Peeked,
  options: ReadOptions,
  notes: Notes,
): Opened {
  if (
    head.length >= 48 &&
    head.every((byte) => byte < 0x80 && (byte >= 0x20 || (byte >= 0x09 && byte <= 0x0d)))
  )
    throw new BadContent(`it is text, and ${format.name} is a binary format`);
  checkTakes(format, options);
  const reader = format.openBinary(viewOf(head), options, notes);
  return {
    format,
    reader,
    async readInto(trace, clock) {
      // Once for each piece is often enough to see a clock that starts again, and costs the records nothing.
      await readRecords(
        watched(bytes, () => clock?.check()),
        reader,
        trace,
      );
      clock?.check();
    },
  };
}

async function openText(
  named: TextFormat | undefined,
  { head, bytes }: Peeked,
  options: ReadOptions,
  notes: Notes,
  likely: Format | undefined,
): Promise<Opened | undefined> {
  if (named && isBinaryFile(head, options) && !options.skipBadLines)
    throw new BadContent(`it is binary, and ${named.name} is a text format`);
  const encoding = utf16Of(head);
  if (encoding) ({ head, bytes } = await peek(toUtf8(bytes, encoding), EXCERPT_BYTES));
  const excerpt = new Excerpt(head, parseSeparator(options.separator));
  if (excerpt.lines.length === 0 && excerpt.isWhole) return undefined;
  if (named === keys && options.separator === undefined) checkNoLog(excerpt);
  const format = named ?? (likely && stillFits(likely, excerpt) ? likely : detectText(excerpt, options));
  checkTakes(format, options);
  const reader = {
    lastTitleLine: format.shape && excerpt.titlesAbove(format.shape).at(-1)?.number,
    ...format.openText(excerpt, options, notes),
  };
  const rules = {
    skips: options.skipBadLines ?? false,
    isMisnamed:
      named !== undefined &&
      ![undefined, named].includes(distinctiveFormatOf(excerpt)) &&
      named !== keys &&
      named.name !== 'csv',
    advise: () => adviceOnBadLines(format, excerpt, options),
  };
  return {
    format,
    reader,
    readInto: (trace, clock) => new LineLoop(reader, trace, clock, notes, rules).read(bytes),
  };
}

/** Read as keys, each word of a log would be a request. */
function checkNoLog(excerpt: Excerpt): void {
  const format = distinctiveFormatOf(excerpt);
  if (!format) return;
  throw new AmbiguousContent(`it is ${format.name}, and as keys each word of a line would be a request`, [
    { description: `${format.name}, which is found without --format too`, options: { format: format.name } },
    { description: 'each whole line as a key', options: { separator: 'none' } },
  ]);
}

function adviceOnBadLines(format: TextFormat, excerpt: Excerpt, options: ReadOptions): string {
  let found: Format | undefined;
  try {
    found = options.format === undefined ? undefined : detectText(excerpt, {});
  } catch (error) {
    if (!(error instanceof BadContent)) throw error;
  }
  if (found && found !== format)
    return `By its content it is not ${format.name} but ${found.name}: leave out --format`;
  if (format.isDistinctive) return `Keep only the lines that are ${format.name}, such as with grep`;
  return `It was read as ${format.name}. If it is something else, say so with --format, --columns or --separator`;
}

/** A short part of a rotated log may look like another format too. */
const stillFits = (format: Format, excerpt: Excerpt): format is TextFormat =>
  'openText' in format && format.shape !== undefined && excerpt.fits(format.shape);
