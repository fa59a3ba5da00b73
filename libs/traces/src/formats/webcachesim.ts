import type { Excerpt, ExcerptLine } from '../reading/excerpt';
import { ANY_SEPARATOR } from '../reading/fields';
import { isMostly } from '../reading/is-mostly';
import { fixedColumns } from '../table/delimited';
import { neverFalls, sizeChanges } from '../table/guess';
import { usualWidthOf } from '../table/table';
import { DELIMITED_OPTIONS, type TextFormat } from './format';
import { wrappedKeysDoubt } from './keys';
import { isOfTencentsDays } from './tencent-block';

const INTEGERS = /^\d+ \d+ \d+( -?\d+)*$/;
/** More keys than this are no disk numbers or operation codes. */
const FEW_KEYS = 32;

const open = (separator: string): TextFormat['openText'] =>
  fixedColumns(INTEGERS, {
    names: ['time', 'key', 'size'],
    preset: { columns: 'time=time,key=key,size=size', units: 'time=s' },
    separator,
    takesMore: true,
  });

/** In a table an empty cell keeps its place. Other files may have any run of separators between their numbers. */
function separatorOf({ lines, separator }: Excerpt): string {
  const isRow = ({ text, words }: ExcerptLine): boolean =>
    !INTEGERS.test(words) || text.split(separator, 3).filter((cell) => !/\d\D+\d/.test(cell)).length === 3;
  return /^[,;|]$/.test(separator) && lines.every(isRow) ? separator : ANY_SEPARATOR;
}

/** An object keeps its size, where a disk's requests go all over it. */
function keysWithChangingSizes(rows: string[][]): number | undefined {
  const keys = rows.map((row) => row[1]);
  const { repeats, changes } = sizeChanges(
    keys,
    rows.map((row) => row[2]),
  );
  const distinctKeys = new Set(keys).size;
  const distinctSizes = new Set(rows.map((row) => row[2])).size;
  return repeats >= 3 && 2 * changes > repeats && distinctSizes >= 2 * distinctKeys
    ? distinctKeys
    : undefined;
}

/** Time, sector, sectors, a flag for writes and a volume. Tencent's dates tell it even without one of the last two. */
const looksLikeSectors = (rows: string[][]): boolean =>
  rows.every(
    (row) => (row.length === 5 && /^[01]$/.test(row[3])) || (row.length === 4 && isOfTencentsDays(row)),
  ) && isMostly(rows, (row) => Number(row[2]) % 8 === 0 && Number(row[2]) <= 4096);

function doubt(excerpt: Excerpt): string | undefined {
  const rows = excerpt.rowsOf(INTEGERS);
  const keys = keysWithChangingSizes(rows);
  if (keys !== undefined && keys <= FEW_KEYS)
    return `as time, key and size it would have only ${keys === 1 ? '1 key' : `${keys} keys`}, with sizes that keep changing`;
  if (looksLikeSectors(rows)) return 'its third column could be sizes in bytes or in sectors';
  return wrappedKeysDoubt(excerpt, 2);
}

export const webcachesim: TextFormat = {
  name: 'webcachesim',
  aliases: ['lrb', 'adaptsize'],
  description: 'The traces of AdaptSize and LRB: time, key and size. More fields may follow.',
  example: '1 0 68',
  key: 'the second field',
  size: 'the third field',
  takes: DELIMITED_OPTIONS,
  shape: INTEGERS,
  doubt,

  recognizes(excerpt) {
    if (!excerpt.fits(INTEGERS)) return false;
    const rows = excerpt.rowsOf(INTEGERS);
    const width = usualWidthOf(rows);
    return neverFalls(rows.filter(({ length }) => length === width).map(([time]) => time));
  },

  openText(excerpt, options, notes) {
    const rows = options.format ? [] : excerpt.rowsOf(INTEGERS);
    const guess =
      'The first column never falls, so this is read as time, key and size (--format webcachesim).';
    if (rows.length > 0 && rows.every((row) => row.length === 4 && row[2] === '0'))
      notes.warn(`${guess} But every size is 0: if the lines are runs of blocks, add --format arc.`);
    else if (
      rows.length > 2 &&
      rows.every((row) => /^[012]$/.test(row[2])) &&
      new Set(rows.map((row) => row[2])).size > 1
    )
      notes.warn(
        `${guess} But every size is 0, 1 or 2: if those are operations, give --columns time=1,key=2,op=3 and --ops.`,
      );
    else if (keysWithChangingSizes(rows) !== undefined)
      notes.warn(
        `${guess} But the sizes of its keys keep changing: if the columns are others, name them with --columns.`,
      );
    return open(separatorOf(excerpt))(excerpt, options, notes);
  },
};
