import { BadContent } from '../input/bytes';
import { indexOfName } from '../table/columns';
import { delimitedReader } from '../table/delimited';
import { findTable } from '../table/table';
import { DELIMITED_OPTIONS, type TextFormat } from './format';

function isHeader(names: string[]): boolean {
  const has = (name: string): boolean => indexOfName(name, names) >= 0;
  return (has('key') && has('op_count')) || (has('cacheKey') && has('objectSize'));
}

export const meta: TextFormat = {
  name: 'meta',
  aliases: ['cachelib'],
  description:
    "CacheLib's key-value and CDN traces, by the names in their header. op_count repeats a request.",
  example: 'key,op,size,op_count,key_size',
  key: 'key, or cacheKey',
  size: 'size + key_size, or objectSize',
  takes: DELIMITED_OPTIONS,

  recognizes: (excerpt) => findTable(excerpt, isHeader) !== undefined,

  openText(excerpt, options, notes) {
    const table = findTable(excerpt, isHeader);
    if (!table)
      throw new BadContent('it has no header with key and op_count, or with cacheKey and objectSize');
    const has = (name: string): boolean => indexOfName(name, table.names) >= 0;
    const among = (...names: string[]): string => names.filter(has).join('+') || 'none';
    // In the CDN traces every request is a read, and OpType is always 1.
    const isCdn = has('cacheKey');
    const object = isCdn
      ? `key=cacheKey,size=${among('objectSize')}`
      : `key=key,size=${among('size', 'key_size')},keyLength=${among('key_size')}`;
    const columns = `${object},op=${among('op')},${has('op_count') ? 'count=op_count' : ''}`;
    const missesAreEmpty = !isCdn && has('op');
    return {
      ...delimitedReader(table, { columns, missesAreEmpty, wasReleased: true }, options, notes),
      loggedBy: missesAreEmpty ? 'cachelib' : undefined,
    };
  },
};
