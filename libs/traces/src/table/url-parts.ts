import { Ascii } from '../reading/ascii';
import { isMostly } from '../reading/is-mostly';
import type { Line } from '../reading/line';
import { RowBuilder } from '../reading/row-builder';
import { columnsNamed, webColumn } from './names';
import { cellsOf, NO_COLUMN, type Table } from './table';

const REQUEST_LINE = /^[A-Z]+ \S+ HTTP\/[\d.]+$/;

type Part = 'method' | 'url' | 'path';

/** Gives a web log of records the columns that it lacks and that another holds: a request line's parts, and `path`. */
export class UrlParts {
  /** The table with those columns. */
  readonly table: Table;
  private readonly source: number;
  private readonly isRequestLine: boolean;
  private readonly first: number;
  private readonly parts: Part[];

  constructor(table: Table) {
    const url = webColumn('url', table);
    const [request] = columnsNamed([['request', 'requestline']], table);
    const requests = request === undefined ? [] : cellsOf(table, request).filter(Boolean);
    this.isRequestLine = isMostly(requests, (cell) => REQUEST_LINE.test(cell));
    this.source = this.isRequestLine ? request : (url ?? NO_COLUMN);
    this.first = table.names.length;
    const lacks = {
      method: this.isRequestLine && webColumn('method', table) === undefined,
      url: this.isRequestLine && url === undefined,
      path: (url !== undefined || this.isRequestLine) && columnsNamed([['path']], table).length === 0,
    };
    this.parts = (['method', 'url', 'path'] as const).filter((part) => lacks[part]);
    const names = [...table.names, ...this.parts];
    const builder = new RowBuilder(names.length);
    const withParts = (cells: readonly string[]): string[] => {
      builder.restart();
      builder.addText(cells[this.source] ?? '');
      builder.endCell(this.source);
      const row = this.fill(builder.row);
      return names.map((_, column) => (column < this.first ? (cells[column] ?? '') : row.text(column)));
    };
    const rows = this.parts.length === 0 ? table.rows : table.rows.map(withParts);
    // A path that is made here is no rival to the URL as the key.
    this.table = { ...table, names, rows, derived: lacks.path ? [names.length - 1] : [] };
  }

  /** The record's own columns that `columns` are, or come from. */
  sourcesOf(columns: readonly number[]): number[] {
    return [...new Set(columns.map((column) => (column < this.first ? column : this.source)))];
  }

  isNeededFor(columns: readonly number[]): boolean {
    return columns.some((column) => column >= this.first);
  }

  fill(row: Line): Line {
    const { source, parts, first } = this;
    const [start, end] = [row.starts[source], row.ends[source]];
    const methodEnd = this.isRequestLine ? row.find(Ascii.Space, start, end) : end;
    const url = methodEnd < end ? methodEnd + 1 : start;
    const urlEnd = methodEnd < end ? row.find(Ascii.Space, url, end) : end;
    for (let at = 0; at < parts.length; at++) {
      if (parts[at] === 'method') row.set(first + at, start, methodEnd);
      else row.set(first + at, url, parts[at] === 'url' ? urlEnd : row.find(Ascii.Question, url, urlEnd));
    }
    return row;
  }
}
