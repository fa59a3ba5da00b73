import { describe, expect, test } from 'vitest';
import { parseDate } from '../src/reading/times';
import { Pattern } from '../src/stages/pattern';
import { pick, randomOf } from '../../../testing/logs';
import { columnsIn, pack, read } from './support';

describe('where', () => {
  const table =
    'time,key,size,kind\n2024-01-01 10:00:00,a,900,img/png\n2024-01-01 11:00:00,b,2000.0,img/gif\n2024-01-02 10:00:00,c*,3000,\n';

  test.each([
    ['kind=img/*', 'a b'],
    ['kind=*png|', 'a c*'],
    ['kind!=*/*', 'c*'],
    ['key=c\\*|b', 'b c*'],
    ['size=2000', 'b'],
    ['size<2000', 'a'],
    ['size <= 2KB', 'a b'],
    ['3>2000', 'c*'],
    ['time>=2024-01-01T11:00', 'b c*'],
    ['time>=1704106800', 'b c*'],
    [['size>900', 'size<3000'], 'b'],
  ])('%j keeps %s', async (where, keys) =>
    expect((await read(table, { where, columns: 'size=none' })).join(' ')).toBe(keys),
  );

  test.each([
    ['size', /A condition is/],
    ['size<big', /needs a number/],
    ['time>=10:30', /time of day.*Give the date too/],
    ['size<2024-01-01', /"900", which are no dates/],
    ['colour=red', /no column "colour".*"kind"/],
    ['size>9000', /no requests.*3 lines not matching size>9000/],
  ])('%j is refused', (where, message) => expect(pack(table, { where })).rejects.toThrow(message));

  test.each([
    ['size>4KiB', '1538323200,800,8,0,1\n1538323201,900,16,0,1\n', '900 8192'],
    ['size_kb>2MB', 'key,size_kb\na,900\nb,3000\n', 'b 3000000'],
    [
      'time>2007-02-23',
      '128166372003061629,hm,1,Read,0,512,1\n128176372003061629,hm,1,Read,9,512,1\n',
      '9 512',
    ],
    ['time>2023-11-15', '1700000000000 7 100\n1700100000000 9 200\n', '9 200'],
    ['sent>2023-11-15', 'key,sent\na,1700000000000\nb,1700100000000\n', 'b'],
    ['time>10:30', 'key,time\na,10:00:00\nb,11:00:00\n', 'b'],
  ])('%s is in bytes or on the calendar, whatever the column counts', async (where, content, kept) =>
    expect(await read(content, { where })).toEqual([kept]),
  );

  test('works on a format with fixed columns, and is refused by one without', async () => {
    expect(await read('0,a,1,10,4,get,0\n1,b,1,10,5,get,0\n', { where: 'client=5' })).toEqual(['b 11']);
    await expect(pack('a\nb\n', { where: 'key=a' })).rejects.toThrow(/keys.*--where/);
  });

  test('matches as a regular expression would', () => {
    const random = randomOf('patterns');
    const textOf = (letters) =>
      Array.from({ length: random.below(7) }, () => pick(random, [...letters])).join('');
    for (let run = 0; run < 5000; run++) {
      const [pattern, text] = [textOf('aab*|'), textOf('ab')];
      expect(new Pattern(pattern).matchesText(text), `${pattern} on ${text}`).toBe(
        new RegExp(`^(${pattern.replaceAll('*', '.*')})$`).test(text),
      );
    }
  });

  test('ends on a pattern that would keep a regular expression for ever', () =>
    expect(new Pattern(`${'*a'.repeat(100)}*b*`).matchesText('a'.repeat(100_000))).toBe(false));
});

test('a cell of a million digits that is no number is refused, not searched', async () => {
  const cell = `${'1'.repeat(1e6)}x`;
  await expect(pack(`time,key\n1,a\n${cell},a\n`)).rejects.toThrow(/line 3/);
  await expect(pack(`size,key\n1,a\n${cell},a\n`)).rejects.toThrow(/line 3/);
  expect(await read(`n,key\n1,a\n${cell},b\n`, { where: 'n>0', columns: 'ttl=n' })).toEqual(['a']);
});

test('a separator is taken as given', async () => {
  expect(await read('key:size\na,b:3\n', { separator: ':' })).toEqual(['a,b 3']);
  expect(await read('a\x013\nb\x014\n', { separator: '\x01', columns: 'key=1,size=2' })).toEqual([
    'a 3',
    'b 4',
  ]);
  expect(await read('a,b 3\nc,d 4\n', { separator: 'space', columns: 'key=1,size=2' })).toEqual([
    'a,b 3',
    'c,d 4',
  ]);
  expect(await read('SELECT a, b\nSELECT c\n', { separator: 'none' })).toEqual(['SELECT a, b', 'SELECT c']);
  await expect(pack('a', { separator: 'ab' })).rejects.toMatchObject({ field: 'separator' });
});

test('units scale addresses, sizes, times and TTLs', async () => {
  const options = { columns: 'time=1,key=2+3,size=4,ttl=5', units: 'key=512,size=512,time=ms,ttl=m' };
  const content = '1500 7 15 2 2\n2500 8 0 1 0\n';
  expect(columnsIn(await pack(content, options))).toMatchObject({
    sizes: [1024, 512],
    times: [1.5, 2.5],
    ttls: [120, 0],
  });
  expect(await read(content, { ...options, pageSize: 4096 })).toEqual([
    '1 4096',
    '2 4096',
    `${2 ** 52} 4096`,
  ]);
  await expect(pack(content, { units: 'time=fortnight' })).rejects.toMatchObject({ field: 'units' });
});

test.each([
  ['size', 'sizeKb', 5, 5000],
  ['size', 'sizeKiB', 5, 5120],
  ['size', 'Size (in kilobytes)', 5, 5000],
  ['size', 'size_kiB', 5, 5120],
  ['size', 'kb', 5, 5],
  ['ttl', 'ttlMs', 500, 0.5],
  ['ttl', 'ttl (min)', 5, 300],
  ['ttl', 'items', 5, 5],
  ['time', 'time_us', 500, 0.0005],
  ['time', 'time_msec', 1700000000.125, 1700000000.125],
])('the %s in a column named %j has the unit that its name says', async (role, name, cell, value) => {
  const info = await pack(`key,${name}\na,${cell}\n`, { columns: `${role}=2` });
  expect(columnsIn(info)[`${role}s`]).toEqual([value]);
});

test('ops name the codes, and an unknown code says so', async () => {
  const content = 'key,op\na,0\nb,1\nc,2\nd,9\n';
  expect(await read(content, { ops: 'read=1,write=0,delete=2,skip=9' })).toEqual([
    'write a',
    'b',
    'delete c',
  ]);
  await expect(pack(content, { ops: 'read=1,write=0,delete=2' })).rejects.toThrow(/line 5.*--ops read=9/);
  await expect(pack(content, { ops: 'read=1,write=1' })).rejects.toThrow(/both read and write/);
});

test('the columns ttl, group and count are kept', async () => {
  const content = 'key,age,site,n\na,60,x,2\nb,10m,y,1\nc,-1,x,0\nd,"public, max-age=5",,1\ne,,x,1\n';
  expect(columnsIn(await pack(content, { columns: 'ttl=age,group=site,count=n' }))).toMatchObject({
    keys: [0, 0, 1, 2, 3],
    ttls: [60, 60, 600, 5, 0],
    groups: ['x', 'x', 'y', '', 'x'],
  });
});

test('a response that may not be reused expires at once, and not never', async () => {
  const headers = [
    'max-age=0',
    'no-store',
    'private, max-age=600',
    'max-age=0, s-maxage=9',
    'no-cache=Set-Cookie, max-age=5',
  ];
  const info = await pack(headers.map((ttl) => `${JSON.stringify({ key: 'a', ttl })}\n`).join(''));
  expect(columnsIn(info).ttls).toEqual([1e-6, 1e-6, 1e-6, 9, 5]);
  expect(info.warnings.join()).toMatch(/may not be reused/);
});

test('dates within one minute are read as each would be alone', async () => {
  const random = randomOf('dates');
  const second = () => `${10 + random.below(50)}${pick(random, ['', '.5', '.123456', ',25'])}`;
  const dates = Array.from(
    { length: 500 },
    (_, at) => `2024-03-05T10:1${at >> 7}:${second()}${at % 50 < 40 ? '+02:00' : 'Z'}`,
  );
  const info = await pack(`time;key\n${dates.map((date) => `${date};a\n`).join('')}`);
  expect(columnsIn(info).times).toEqual(dates.map((date) => parseDate(date)));
});
