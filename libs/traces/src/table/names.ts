// What the names of columns say about them.
import type { Table } from './table';

const words = (text: string): string[] => text.trim().split(/\s+/);

/** The names that each role goes by. A later list counts only where no earlier one is there. */
const NAMES = {
  key: [
    words('key id objid object lbn page block url'),
    words('objectid obj cachekey keyid pageid pagenumber blockid lba sector uri path item itemid'),
  ],
  size: [words('size len bytes'), words('objsize objectsize length valuesize iosize responsesize')],
  op: [words('op'), words('operation optype opname opcode method command cmd rw'), words('type')],
  time: [words('time timestamp'), words('ts optime clocktime datetime date')],
  process: [words('pid tenant'), words('process tenantid')],
  ttl: [words('ttl')],
  group: [words('group')],
  count: [],
  keyLength: [words('keylength')],
  recorded: [words('recorded')],
};

export type Role = keyof typeof NAMES;
export const ROLES = Object.keys(NAMES) as Role[];

/** The parts of an HTTP request, as servers and CDNs name them. The best comes first. */
const WEB_NAMES = {
  method: words('method requestmethod httpmethod clientrequestmethod csmethod reqmethod verb'),
  status: words(`status statuscode edgeresponsestatus responsestatus responsecode httpstatus downstreamstatus
    scstatus code`),
  host: words('host httphost clientrequesthost requesthost vhost servername authority domain cshost'),
  url: words(`requesturi url originalurl urloriginal uri clientrequesturi requesturl requestpath path
    clientrequestpath csuristem`),
  size: words(`size bodybytessent bytes edgeresponsebodybytes edgeresponsebytes bytessent responsesize responsebytes
    responsebodysize responselength responsecontentlength bytesout byteswritten downstreamcontentsize scbytes contentlength`),
};

export type WebPart = keyof typeof WEB_NAMES;
export const isWebPart = (name: string): name is WebPart => Object.hasOwn(WEB_NAMES, name);

/**
 * Names that the first release did not read. A file that it could read must keep its rows, so there they get only
 * a warning.
 */
const FURTHER_NAMES: Partial<Record<Role, string[]>> = {
  key: [...words('hashids keys objectkey keyname'), ...WEB_NAMES.url, ...words('offset address addr')],
  size: WEB_NAMES.size,
  op: [...WEB_NAMES.method, 'iotype'],
  time: words('timeiso8601 timelocal msec edgestarttimestamp starttime startutc eventtime relativeunix'),
};

export const VOLUME_NAMES =
  words(`disk volume lun device dev asu drive diskid disknumber volumeid deviceid lunid
  file filename`);
export const SECTOR_NAMES = words('lbn lba sector');
export const ADDRESS_NAMES = [
  ...SECTOR_NAMES,
  ...words('block blockid page pageid pagenumber offset address addr'),
];

/** A column's name without its case, spaces, punctuation and unit: `Obj ID` and `obj_id` are `objid`. */
export const plainName = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[([].*/, '')
    .replace(/[^\p{L}\d]/gu, '');

const UNIT =
  /^(.*?)[\s_-]*(?:[([]\s*(?:in )?\p{L}+\s*[)\]]|[\s_-](?:bytes|[kmg]i?b|s|secs?|seconds|[mun]s))$/iu;
/** Longer ones are not searched for a unit, which takes time by the square of the length. */
const LONGEST_NAME = 128;

/** The plain name in `size (KiB)` or `time_ms`. */
function withoutUnit(name: string): string {
  const match = name.length <= LONGEST_NAME && /[\s_([-]/.test(name) ? UNIT.exec(name) : null;
  return plainName(match?.[1] ?? name);
}

/** Each as `units` spells it, and then as names do. */
const UNIT_SPELLINGS = [
  'ns nanos nsec nanoseconds',
  'us µs micros usec microseconds',
  'ms millis msec milliseconds',
  'm min mins minutes',
  'h hours',
  'd days',
  'kb kbytes kilobytes',
  'mb mbytes megabytes',
  'gb gigabytes',
  'kib',
  'mib',
  'gib',
];

/** The unit that `size (KiB)`, `time_ms` or `ttlMinutes` ends in, if it is not seconds or bytes. */
export function unitIn(name: string): string | undefined {
  const bare = name.replace(/[\s)\]]/g, ' ').trim();
  const parts = bare.split(/[ _([-]/.test(bare) ? /[ _([-]/ : /(?<=[a-z]{2})(?=[A-Z])/);
  const last = parts.length > 1 ? parts.at(-1)! : '';
  return UNIT_SPELLINGS.map(words).find((spellings) => spellings.includes(last.toLowerCase()))?.[0];
}

export const lastPartOf = (name: string): string => name.slice(name.lastIndexOf('.') + 1);

type Names = Pick<Table, 'names' | 'isNested'>;

/** The columns of the first of `lists` that names any. A whole name wins over the last part of a nested one. */
export function columnsNamed(lists: readonly (readonly string[])[], { names, isNested }: Names): number[] {
  const spellings = (isNested ? [names, names.map(lastPartOf)] : [names]).map((spelled) =>
    spelled.map((name) => [withoutUnit(name), plainName(name)]),
  );
  for (const spelled of spellings) {
    for (const list of lists) {
      const columns = spelled.flatMap((forms, column) =>
        forms.some((form) => list.includes(form)) ? [column] : [],
      );
      if (columns.length > 0) return columns;
    }
  }
  return [];
}

const oneByOne = (names: readonly string[] = []): string[][] => names.map((name) => [name]);

/** The columns whose names suit a role. */
export const candidatesFor = (role: Role, table: Names, takesFurtherNames = false): number[] =>
  columnsNamed([...NAMES[role], ...(takesFurtherNames ? oneByOne(FURTHER_NAMES[role]) : [])], table);

/** The column with a part of an HTTP request. The size of a request's own body is not that of the object. */
export function webColumn(
  part: WebPart,
  { names, isNested, rows = [], derived = [] }: Names & Partial<Table>,
): number | undefined {
  const isOfRequest = (name: string): boolean =>
    part === 'size' && /(^|\.)req(uest)?\..*(length|bytes)$/i.test(name);
  const isOfReferrer = (name: string): boolean => /(^|\.)referr?er\./i.test(name);
  // Some logs call a line's level its status.
  const isNoCode = (column: number): boolean =>
    part === 'status' &&
    rows.some((row) => row[column]) &&
    !rows.some((row) => /^\d{3}/.test(row[column] ?? ''));
  const eligible = names.map((name, column) =>
    isOfRequest(name) || isOfReferrer(name) || isNoCode(column) || (isNested && derived.includes(column))
      ? ''
      : name,
  );
  return columnsNamed(oneByOne(WEB_NAMES[part]), { names: eligible, isNested })[0];
}
