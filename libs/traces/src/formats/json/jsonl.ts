import { BadContent } from '../../input/bytes';
import type { ExcerptLine } from '../../reading/excerpt';
import { firstRows } from '../../reading/first-rows';
import { isMostly } from '../../reading/is-mostly';
import { usedColumns } from '../../table/plan';
import { Records } from '../../table/records';
import { UrlParts } from '../../table/url-parts';
import { COLUMN_OPTIONS, type TextFormat } from '../format';
import { JsonLine } from './json-line';

const LINES_SEEN = 40;
const OBJECT = /^\s*\{\s*"[^"]*"\s*:/;

export const jsonl: TextFormat = {
  name: 'jsonl',
  aliases: ['ndjson', 'json'],
  description: "A JSON object on each line. Its fields are found as a table's columns are, also nested ones.",
  example: '{"uri":"/a","bytes":9}',
  key: 'the key field, or each element of it',
  size: 'the size field',
  takes: [...COLUMN_OPTIONS, 'pageSize'],
  isDistinctive: true,

  recognizes: ({ lines }) =>
    lines.length > 0 &&
    (OBJECT.test(lines[0].text) ||
      (isMostly(lines, ({ text }) => OBJECT.test(text)) && !/^\s*[[{]/.test(lines[0].text))),

  openText(excerpt, options, notes) {
    const json = new JsonLine();
    const found = firstRows(excerpt, (line) => json.parse(line));
    if (json.names.length === 0)
      throw new BadContent('none of its first lines is a JSON object with a value in it');
    if (json.names.includes('log') && json.names.includes('stream') && options.columns === undefined)
      throw new BadContent(
        "it is Docker's wrapping of a log. To unwrap it: jq -j .log FILE | cachesweep run -",
      );
    const parts = new UrlParts({ names: json.names, rows: found, isNested: true });
    const records = new Records(parts.table, options, notes);
    const used = usedColumns(records.rows.plan);
    const needsParts = parts.isNeededFor(used);
    const { keyColumn } = records;
    const mayBeList = keyColumn < json.names.length;
    json.want(parts.sourcesOf(used));
    json.row.clear(parts.table.names.length);
    const isWellFormed = (line: ExcerptLine): boolean =>
      firstRows({ lines: [line] }, (raw) => json.parse(raw)).length > 0;
    if (!excerpt.isWhole)
      json.expect(
        excerpt.lines
          .slice(0, LINES_SEEN)
          .filter(isWellFormed)
          .map(({ text }) => text),
      );
    return {
      ...records.rows.reader,
      isRaw: true,
      read(line, trace) {
        const row = json.parse(line);
        if (needsParts) parts.fill(row);
        if (!records.begin(row, trace)) return;
        let next = mayBeList ? json.arrayStart(keyColumn) : -1;
        do {
          if (next >= 0) next = json.element(next, keyColumn);
          records.addKey(row, trace);
        } while (next >= 0);
      },
    };
  },
};
