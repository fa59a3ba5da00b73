import { factsInComment } from '../log-facts';
import { AmbiguousContent } from '../reading/ambiguous';
import type { Excerpt } from '../reading/excerpt';
import { indexOfName, namesIn, parseColumns, type GivenColumns } from '../table/columns';
import { delimitedReader } from '../table/delimited';
import { knownTable } from '../table/known';
import { candidatesFor, ROLES } from '../table/names';
import { findTable, isWord, numberedTable, type DelimitedTable } from '../table/table';
import { DELIMITED_OPTIONS, type TextFormat } from './format';

const areWords = (names: string[]): boolean => names.every((name) => name === '' || isWord(name));

const namesAKey = (names: string[]): boolean =>
  areWords(names) && (candidatesFor('key', { names }).length > 0 || knownTable(names) !== undefined);

/** By a name that is less sure, and so counts only in a file that fits no other format. */
export const tableWithLikelyKey = (excerpt: Excerpt): DelimitedTable | undefined =>
  findTable(
    excerpt,
    (names) => names.length > 1 && areWords(names) && candidatesFor('key', { names }, true).length > 0,
  );

function tableWithNames(excerpt: Excerpt, given: GivenColumns): DelimitedTable | undefined {
  const wanted = namesIn(given);
  if (wanted.length === 0) return undefined;
  return findTable(excerpt, (names) => wanted.every((name) => indexOfName(name, names) >= 0));
}

function tableOf(excerpt: Excerpt, given: GivenColumns): DelimitedTable {
  if (given.header !== undefined) return numberedTable(excerpt, given.header);
  const table =
    tableWithNames(excerpt, given) ??
    findTable(excerpt, namesAKey) ??
    (given.key ? undefined : tableWithLikelyKey(excerpt)) ??
    numberedTable(excerpt);
  const [top = []] = table.rows;
  const namesARole = (cell: string): boolean =>
    ROLES.some((role) => candidatesFor(role, { names: [cell] }).length > 0);
  if (table.names.length > 0 || namesIn(given).length > 0 || top.length === 0 || !top.every(namesARole))
    return table;
  const rivals = [
    { description: 'a table with a header', options: { columns: 'header=yes' } },
    { description: 'a table without one', options: { columns: 'header=no' } },
  ];
  throw new AmbiguousContent('its first row could be a header or a request', rivals, table);
}

export const csv: TextFormat = {
  name: 'csv',
  aliases: ['tsv'],
  description: 'Any delimited table. Columns are found by their names, or given with --columns.',
  example: 'time,op,key,size',
  key: 'the key column',
  size: 'the size column',
  takes: [...DELIMITED_OPTIONS, 'pageSize'],

  recognizes: (excerpt, { columns }) =>
    (tableWithNames(excerpt, parseColumns(columns)) ?? findTable(excerpt, namesAKey)) !== undefined,

  openText(excerpt, options, notes) {
    const table = tableOf(excerpt, parseColumns(options.columns));
    const hasOneColumn = table.rows.every(({ length }) => length === 1) && table.names.length <= 1;
    const preset = hasOneColumn ? { columns: 'key=1' } : knownTable(table.names);
    const reader = delimitedReader(table, { ...preset, wasReleased: !preset }, options, notes);
    return { ...reader, ...factsInComment(excerpt.linesAndComments[0]?.text ?? '') };
  },
};
