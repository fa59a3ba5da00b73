import { LineTemplate, type TemplateStep } from '@cachesweep/kernels';
import { Ascii } from '../reading/ascii';
import { WHOLE_LINE } from '../reading/fields';
import { firstRows } from '../reading/first-rows';
import { BadLine, Line } from '../reading/line';
import { usedColumns } from '../table/plan';
import { Rows } from '../table/rows';
import { startOf, warnOfLateHosts, type Start } from './access-log-host';
import { COLUMN_OPTIONS, type TextFormat } from './format';
import { setUrl, Web, WEB_COLUMNS, webLogPreset } from './web-log';

/** A line with a request of three words, and a user's name of one. */
function usualForm({ words, hasHost, isClientFirst }: Start): TemplateStep[] {
  const step = (literal: string, stops: string, column?: Web): TemplateStep => ({
    literal: new TextEncoder().encode(literal),
    stops,
    column,
  });
  const leading = !hasHost ? [Web.Client] : isClientFirst ? [Web.Client, Web.Host] : [Web.Host, Web.Client];
  return [
    ...Array.from({ length: words }, (_, at) => step(at === 0 ? '' : ' ', ' [', leading[at])),
    step(' [', ']', Web.Time),
    step('] "', ' "', Web.Method),
    { ...step(' ', ' "', Web.Url), badStarts: ' ' },
    step(' HTTP/', ' "'),
    step('" ', ' ', Web.Status),
    { ...step(' ', ' ', Web.Size), badStarts: ' -' },
  ];
}

/** Finds the columns of `[host] client ident user [time] "request" status size …` in place. */
class AccessLine {
  private readonly row = new Line(WHOLE_LINE);
  private template: LineTemplate | undefined;
  private needsPath = true;

  constructor(private readonly start: Start) {
    this.row.clear(Web.Count);
  }

  /** From now on, lines of the usual form are taken apart several times faster. */
  expectMany(needsPath: boolean): void {
    if (!this.start.hasPrefix) this.template = LineTemplate.open(usualForm(this.start), this.row);
    this.needsPath = needsPath;
  }

  parse(line: Line): Line {
    const { row, template } = this;
    row.bytes = line.bytes;
    const isUsual =
      template !== undefined &&
      template.match(line.bytes, line.starts[0], line.ends[0]) >= 0 &&
      row.numbers[Web.Status] >= 0 &&
      row.ends[Web.Status] - row.starts[Web.Status] === 3;
    if (!isUsual) this.parseAny(line);
    else if (this.needsPath) setUrl(row, row.starts[Web.Url], row.ends[Web.Url]);
    if (!row.isEmpty(Web.Host)) this.dropUsualPort();
    return row;
  }

  private parseAny(line: Line): void {
    const { row } = this;
    const { bytes } = line;
    const end = line.ends[0];
    const start = line.starts[0];
    let open = start;
    let words = 0;
    for (; (open = row.find(Ascii.Space, open, end)) < end; open++) {
      words++;
      // A process id or a user's name can start with a bracket too.
      const isDigit = (bytes[open + 2] - Ascii.Zero) >>> 0 < 10;
      if (bytes[open + 1] === Ascii.OpenBracket && isDigit && (words >= 3 || bytes[open + 4] === Ascii.Slash))
        break;
    }
    const close = row.find(Ascii.CloseBracket, open, end);
    if (close === end) throw new BadLine('it has no time in brackets');
    this.setClientAndHost(start, open, words);
    row.set(Web.Time, open + 2, close);
    const request = row.find(Ascii.Quote, close, end) + 1;
    const requestEnd = this.endOfRequest(request, end);
    this.setRequest(request, requestEnd);
    row.set(Web.Status, requestEnd + 2, requestEnd + 5);
    const sizeEnd = row.find(Ascii.Space, requestEnd + 6, end);
    row.set(Web.Size, requestEnd + 6, sizeEnd);
    if (row.is(Web.Size, '-')) row.numbers[Web.Size] = 0;
  }

  private setClientAndHost(start: number, end: number, words: number): void {
    const { row } = this;
    const { words: own, hasHost, isClientFirst, hasPrefix } = this.start;
    if (hasPrefix) for (; words > own; words--) start = row.find(Ascii.Space, start, end) + 1;
    const firstEnd = row.find(Ascii.Space, start, end);
    if (!hasHost || words < own) {
      row.set(Web.Host, start, start);
      return row.set(Web.Client, start, firstEnd);
    }
    row.set(isClientFirst ? Web.Client : Web.Host, start, firstEnd);
    row.set(isClientFirst ? Web.Host : Web.Client, firstEnd + 1, row.find(Ascii.Space, firstEnd + 1, end));
  }

  /** Apache adds the port, and a site is the same over HTTP and HTTPS. */
  private dropUsualPort(): void {
    const { row } = this;
    const { bytes } = row;
    const hostEnd = row.ends[Web.Host];
    if (bytes[hostEnd - 3] === Ascii.Colon && row.decimalBetween(hostEnd - 2, hostEnd) === 80)
      row.ends[Web.Host] -= 3;
    else if (bytes[hostEnd - 4] === Ascii.Colon && row.decimalBetween(hostEnd - 3, hostEnd) === 443)
      row.ends[Web.Host] -= 4;
  }

  /** A junk request can hold quotes, so the one that ends it is the first that has a status and a size after it. */
  private endOfRequest(start: number, end: number): number {
    const { bytes } = this.row;
    for (let at = start; (at = this.row.find(Ascii.Quote, at, end)) + 6 < end; at++) {
      if (bytes[at + 1] !== Ascii.Space || bytes[at + 5] !== Ascii.Space) continue;
      if (this.row.decimalBetween(at + 2, at + 5) >= 0) return at;
    }
    throw new BadLine('it has no request in quotes with a status and a size after it');
  }

  private setRequest(start: number, end: number): void {
    const { row } = this;
    const { bytes } = row;
    const methodEnd = row.find(Ascii.Space, start, end);
    // Junk has no method. All of it is the URL, or the quotes where it is empty.
    if (methodEnd + 1 >= end) {
      row.set(Web.Method, start, start);
      return start === end ? setUrl(row, start - 1, end + 1) : setUrl(row, start, end);
    }
    row.set(Web.Method, start, methodEnd);
    let lastSpace = end - 1;
    while (bytes[lastSpace] !== Ascii.Space) lastSpace--;
    const hasProtocol =
      lastSpace > methodEnd + 1 && bytes[lastSpace + 1] === Ascii.H && bytes[lastSpace + 5] === Ascii.Slash;
    setUrl(row, methodEnd + 1, hasProtocol ? lastSpace : end);
  }
}

export const accessLog: TextFormat = {
  name: 'access-log',
  aliases: ['nginx', 'apache', 'combined', 'common'],
  description: 'The common and combined logs of nginx and Apache, with or without a virtual host in front.',
  example: '192.0.2.1 - - [01/Jul/2020:00:00:01 +0000] "GET /a.html HTTP/1.1" 200 600',
  key: 'host and url',
  size: 'the size of the response',
  takes: COLUMN_OPTIONS,
  shape: /^(\S+ ){1,12}\[\d[^\]]{14,40}\] (.* )?\d{3} (\d+|-)( |$)/,
  isDistinctive: true,

  /** The logs of HAProxy and S3 have a time in brackets and a status too, but the request does not follow the time. */
  recognizes(excerpt) {
    return excerpt.fits(this.shape!) && excerpt.lines.some(({ text }) => text.includes('] "'));
  },

  openText(excerpt, options, notes) {
    const start = startOf(excerpt);
    const parser = new AccessLine(start);
    const table = {
      names: WEB_COLUMNS,
      rows: firstRows(excerpt, (line) => parser.parse(line)),
      derived: start.hasHost ? [Web.Path] : [Web.Host, Web.Path],
    };
    const rows = new Rows(
      table,
      webLogPreset((column) => column !== Web.Host || start.hasHost),
      options,
      notes,
    );
    if (!start.hasHost) warnOfLateHosts(excerpt, notes);
    if (!excerpt.isWhole) parser.expectMany(usedColumns(rows.plan).includes(Web.Path));
    return { ...rows.reader, isRaw: true, read: (line, trace) => rows.read(parser.parse(line), trace) };
  },
};
