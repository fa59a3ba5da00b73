import { quote } from '@cachesweep/base';
import { formats } from '../formats';
import { keysBe32, keysBe64, looksBigEndian } from '../formats/big-endian-keys';
import { csv, tableWithLikelyKey } from '../formats/csv';
import type { BinaryFormat, TextFormat } from '../formats/format';
import { couldBeWrappedKeys } from '../formats/keys';
import { ONE_PAGE } from '../formats/memory';
import { meta } from '../formats/meta';
import { BadContent } from '../input/bytes';
import { isColumnNumber, parseColumns } from '../table/columns';
import { likelyColumns } from '../table/guess';
import { numberedTable } from '../table/table';
import { AmbiguousContent, type Rival } from './ambiguous';
import type { Excerpt, ExcerptLine } from './excerpt';
import { isMostly } from './is-mostly';
import type { ReadOptions } from './read-options';

const textFormats = formats.filter((format) => 'openText' in format);

const rivalOf = ({ name, key }: BinaryFormat | TextFormat): Rival => ({
  description: `key: ${key}`,
  options: { format: name },
});

export function detectBinary(head: DataView): BinaryFormat {
  const candidates = formats.filter((format) => 'openBinary' in format);
  const found = candidates.find((format) => format.recognizes(head));
  // Without a signature, oracle-general fits a few rising keys too.
  if (found && !(found.name === 'oracle-general' && looksBigEndian(head))) return found;
  const bare = [keysBe32, keysBe64];
  const names = candidates.flatMap((format) => (bare.includes(format) ? [] : format.name)).join(', ');
  throw new AmbiguousContent(
    `it is neither text nor, by its first records, one of ${names} or parquet. Name its format with --format; ` +
      'bare big-endian keys are keys-be32 or keys-be64',
    bare.map(rivalOf),
  );
}

const recognizes = (format: TextFormat, excerpt: Excerpt, options: ReadOptions): boolean =>
  format.recognizes?.(excerpt, options) ?? (format.shape !== undefined && excerpt.fits(format.shape));

const hasOwnHeader = ({ shape, header }: TextFormat, excerpt: Excerpt): boolean =>
  !!shape &&
  !!header &&
  excerpt.linesAndComments.slice(0, 30).some(({ words }) => header.test(words)) &&
  excerpt.fits(shape);

export const distinctiveFormatOf = (excerpt: Excerpt): TextFormat | undefined =>
  textFormats.find((format) => format.isDistinctive && recognizes(format, excerpt, {}));

export function detectText(excerpt: Excerpt, options: ReadOptions): TextFormat {
  if (options.columns === undefined) return detectByContent(excerpt, options);
  const { key, header } = parseColumns(options.columns);
  const distinctive = distinctiveFormatOf(excerpt);
  // Columns by number are those of the plain table, whatever format it is in. JSON has none.
  const isByNumber = header !== undefined || key?.some(isColumnNumber);
  if (distinctive && (!isByNumber || distinctive.name === 'jsonl')) return distinctive;
  if (recognizes(meta, excerpt, options)) return meta;
  if (isByNumber || (key && recognizes(csv, excerpt, options))) return csv;
  try {
    const found = detectByContent(excerpt, options);
    return found.takes?.includes('columns') ? found : csv;
  } catch (error) {
    if (error instanceof AmbiguousContent) return csv;
    throw error;
  }
}

function detectByContent(excerpt: Excerpt, options: ReadOptions): TextFormat {
  const [first] = excerpt.lines;
  const distinctive = distinctiveFormatOf(excerpt);
  if (distinctive) return distinctive;
  if (!first)
    throw new BadContent('it starts with too many comments to find its format. Name it with --format');
  checkNoMarkup(excerpt);
  // One line of plain numbers or plain words is a reference string, whatever else it resembles.
  const isReferenceString =
    excerpt.lines.length === 1 && !(/\d/.test(first.words) && /[a-z]/.test(first.words));
  const titled = textFormats.find((format) => hasOwnHeader(format, excerpt));
  if (titled) return titled;
  let doubt: string | undefined;
  for (const format of textFormats) {
    if (format.isDistinctive || (isReferenceString && format.shape) || !recognizes(format, excerpt, options))
      continue;
    const title = titleLikeHeader(format, excerpt);
    const reason = title
      ? `line ${title.number} (${quote(title.text)}) could be a title, or the header of a table`
      : (emptyColumnDoubt(format, excerpt) ?? format.doubt?.(excerpt));
    if (reason === undefined) return format;
    doubt ??= reason;
  }
  if (tableWithLikelyKey(excerpt)) return csv;
  throw unclear(excerpt, doubt ?? `no format is sure to fit lines like ${quote(first.text)}`);
}

function checkNoMarkup({ lines }: Excerpt): void {
  const start = lines
    .slice(0, 3)
    .map(({ text }) => text)
    .join('');
  if (/^\s*<[!?a-z]/i.test(start))
    throw new BadContent('it looks like HTML or XML, which is no trace format');
  if (
    lines.length > 1 &&
    isMostly(
      lines,
      ({ text }) => /^[^{"]{1,200}\{"[^"]*":.*\}\s*$/.test(text) && !text.trimStart().startsWith('['),
    )
  )
    throw new BadContent(
      "its lines are JSON after a prefix. To take that off: sed 's/^[^{]*//' FILE | cachesweep run -",
    );
  const isList = /^\s*\[\s*\{/.test(start);
  if (isList || /^\s*\{\s*"/.test(start)) {
    throw new BadContent(
      `it is JSON, but not with one object on each line. To make it so: jq -c '${isList ? '.[]' : '.'}' FILE | cachesweep run -`,
    );
  }
}

/** A shape takes a run of separators for one, so the cells after an empty one would pass for earlier columns. */
function emptyColumnDoubt({ shape, example }: TextFormat, { lines, separator }: Excerpt): string | undefined {
  // Runs of tabs, like spaces, also line columns up.
  if (!shape || !/^[,;|]$/.test(separator)) return undefined;
  const columns = example.trim().split(/[ ,]/).length;
  const isEmpty = (cell: string): boolean => /^[\s"]*$/.test(cell);
  const hasGap = ({ text }: ExcerptLine): boolean => {
    const cells = text.split(separator, 2 * columns);
    const gap = cells.findIndex(isEmpty);
    return gap >= 0 && gap < columns && !cells.slice(gap).every(isEmpty);
  };
  return isMostly(lines, hasGap) ? 'one of its first columns is empty' : undefined;
}

/** A title with a word for each column may be a header, and its columns may mean something else. */
function titleLikeHeader({ shape }: TextFormat, excerpt: Excerpt): ExcerptLine | undefined {
  const titles = shape ? excerpt.titlesAbove(shape) : [];
  const last = titles.at(-1);
  if (!last) return undefined;
  const next = excerpt.below(titles)[0];
  const cells = ({ text }: ExcerptLine): number =>
    text
      .trim()
      .split(excerpt.separator.length === 1 ? excerpt.separator : /\s+/)
      .filter(Boolean).length;
  const isHeader =
    next.number === last.number + 1 &&
    cells(last) === cells(next) &&
    cells(last) > 1 &&
    !/\d\d/.test(last.words);
  return isHeader ? last : undefined;
}

function unclear(excerpt: Excerpt, reason: string): AmbiguousContent {
  const table = numberedTable(excerpt);
  const shaped = textFormats
    .filter(({ shape }) => shape && excerpt.fits(shape))
    // Any digits are a hex address too.
    .filter((format) => format.size !== ONE_PAGE || recognizes(format, excerpt, {}))
    .map(rivalOf);
  const wrapped = couldBeWrappedKeys(excerpt)
    ? [{ description: 'keys, several to a line', options: { format: 'keys' } }]
    : [];
  const linesRepeat = new Set(excerpt.lines.map(({ text }) => text)).size < excerpt.lines.length;
  const whole = !linesRepeat
    ? []
    : [{ description: 'one key a line', options: { format: 'keys', separator: 'none' } }];
  return new AmbiguousContent(
    `its format is unclear: ${reason}`,
    [...wrapped, ...shaped, ...likelyColumns(table).slice(0, wrapped.length > 0 ? 1 : undefined), ...whole],
    table,
  );
}
