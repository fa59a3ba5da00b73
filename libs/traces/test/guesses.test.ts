// A reading that is a guess is said, or refused.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { describeReading, previewTrace } from '../src';
import { describeWithRealTraces, realTrace } from '../../../testing/real-traces';
import { fileOf, pack, read, requestsOf, SAMPLES, store } from './support';

const warningsOf = async (content, options) => ((await pack(content, options)).warnings ?? []).join('\n');
const errorOf = (content, options) =>
  pack(content, options).then(
    () => 'no error',
    ({ message }) => message,
  );
const ACCESS = SAMPLES.find(([format]) => format === 'access-log')[1];

describe('an ambiguous file', () => {
  test.each([
    ['1 2 3 4 1 2\n5 1 2 3 4 5\n', { format: 'keys' }],
    ['1 2 3\n4 1 2\n5 1 2\n7 4\n', { format: 'keys' }],
    ['9 4 3 1\n2 7 1 4\n3 9 2 7\n', { format: 'keys' }],
    ['1,0,800\n2,1,16\n3,0,5000\n4,1,77\n5,0,9000\n6,1,800\n', { format: 'webcachesim' }],
    ['10,800,8,0,1\n11,1600,16,1,1\n12,800,8,0,2\n', { format: 'tencent-block' }],
    ['10 0 8192 4096 1\n12 0 0 512 0\n15 0 4096 4096 1\n19 0 512 512 1\n', { format: 'disksim' }],
    [
      '100 R 800 8 0\n200 W 1600 16 0\n300 R 800 8 0\n400 R 804 8 0\n',
      { columns: 'key=3,size=4,op=2,time=1' },
    ],
    ['id,path\nf3,/a\n9c,/a\n', { columns: 'key=path' }],
    [
      Buffer.from('000000010000000200000003000000010000000200000009'.repeat(2), 'hex'),
      { format: 'keys-be32' },
    ],
  ])(
    '%j is refused, and each reading that is offered gives the requests that it shows',
    async (content, options) => {
      const { rivals } = await previewTrace(Buffer.from(content), {}, true);
      expect(rivals.map((rival) => rival.options)).toContainEqual(options);
      const message = await errorOf(content);
      for (const { options: offered, requests } of rivals) {
        expect(message).toContain(Object.values(offered)[0]);
        const keys = (await read(content, offered)).map(
          (request) => request.replace(/^(write|delete) /, '').split(' ')[0],
        );
        expect(requests.map(({ key }) => key)).toEqual(keys.slice(0, requests.length));
      }
    },
  );

  test.each([
    'GET /a 200 ok\nGET /b 404 no\nGET /a 200 ok\n',
    'https 2018-07-02T22:23:00Z lb 1.2.3.4 200 "GET /a HTTP/1.1"\n',
    '[{"key":"a"},\n{"key":"b"}]\n',
    'pod | {"key":"a"}\npod | {"key":"b"}\n',
  ])('%j is not offered as words that are keys', async (content) => {
    const message = await errorOf(content);
    expect(message).toMatch(/^Cannot read/);
    expect(message).not.toMatch(/--format keys(?! --separator none)|--skip-bad-lines/);
  });
});

describe('an empty cell keeps its place', () => {
  const rows = Array.from({ length: 60 }, (_, at) => [1538323200 + at, 800 * (at % 40), 8, at % 2, 1001]);

  test.each([0, 1, 2, 3, 4])("Tencent's trace without its column %i is no other format", async (empty) => {
    const content = rows.map((row) => `${row.with(empty, '').join()}\n`).join('');
    expect(await errorOf(content)).toMatch(/its format is unclear/);
  });

  test('in a row of webcachesim', async () => {
    const start = '1,7,100,5\n2,9,200,5\n3,7,100,5\n';
    expect(await errorOf(`${start}4,,200,5\n`)).toMatch(/line 4 .*key is empty/);
    expect((await read(`${start}4,9,,5\n`)).at(-1)).toBe('9 0');
    expect(await read('1,7 100\n2,9 200\n3,7 100\n')).toEqual(['7 100', '9 200', '7 100']);
  });
});

test.each([
  ['Jul  1 00:00:01 web1 nginx[7]: ', '', 1],
  ['Jul  1 00:00:01 web1 nginx: ', 'SITE.example ', 2],
  ['2020-07-01T00:00:01.5Z ', 'SITE.example:443 ', 2],
  ['web-SITE  | ', '', 1],
  ['[pod/web-SITE/nginx] ', '', 1],
  ['[pod/web-1/nginx] ', 'SITE.example ', 2],
])('an access log after %j, with the host %j, has %i keys', async (prefix, host, keys) => {
  const lineOf = (site) =>
    `${prefix}${host}192.0.2.1 - - [01/Jul/2020:00:00:01 +0000] "GET /a HTTP/1.1" 200 6\n`.replace(
      'SITE',
      site,
    );
  const info = await pack(['a', 'b', 'a'].map(lineOf).join(''), { where: 'client=192.0.2.1' });
  expect([info.requests, info.distinctKeys]).toEqual([3, keys]);
});

describe("an access log's host", () => {
  // Long enough for the fast path.
  const logOf = (start, end = '') =>
    ['a', 'b']
      .map((site) =>
        `${start} [01/Jul/2020:00:00:01 +0000] "GET /a HTTP/1.1" 200 6${end}\n`.replace('SITE', site),
      )
      .join('')
      .repeat(1000);

  test.each(['192.0.2.1 SITE.example -', 'SITE.example 192.0.2.1 -'])('is found in %j', async (start) =>
    expect(await read(logOf(start), { where: 'client=192.0.2.1', limit: 2 })).toEqual([
      'a.example+/a 6',
      'b.example+/a 6',
    ]),
  );

  test.each([
    [' "-" "curl/8.5" "SITE.example"', /"a.example" and "b.example"/],
    [' "-" "curl/8.5" host=SITE.example rt=0.1', /"a.example" and "b.example"/],
    [' "https://SITE.example/" "a bot, see SITE.example" 0.1', /^$/],
  ])('is warned of in %j, if it is there', async (end, warning) =>
    expect(await warningsOf(logOf('192.0.2.1 - -', end))).toMatch(warning),
  );
});

test('a log is not read as keys, even when asked', async () =>
  expect(await errorOf(ACCESS, { format: 'keys' })).toMatch(/--format access-log/));

test('skipping is advised only where most lines are good', async () => {
  expect(await errorOf('key,size\na,x\nb,y\nc,z\n')).toMatch(/line 2.*2 are bad too(?!.*--skip)/);
  expect(await errorOf(ACCESS, { format: 'twitter' })).toMatch(/not twitter but access-log/);
  expect(await warningsOf('key,size\na,x\nb,y\nc,1\n', { skipBadLines: true })).toMatch(
    /2 of 4 lines are bad/,
  );
});

describe('a name is no proof', () => {
  test('an id that counts the rows gives way to a path', async () => {
    const info = await pack('id,path\n1,/a\n2,/b\n3,/a\n');
    expect([requestsOf(info), info.ignoredColumns]).toEqual([['/a', '/b', '/a'], ['id']]);
  });

  test.each(['host,url', 'lun,lba', 'volume,block'])(
    '%s are one key, however late the second comes',
    async (header) => {
      expect((await pack(`${header}\n0,8\n1,8\n0,8\n`)).distinctKeys).toBe(2);
      expect((await pack(`${header}\n${'0,8\n'.repeat(2000)}1,8\n`)).distinctKeys).toBe(2);
    },
  );

  test("a web log's URL is not its referrer's, nor its size the request's", async () => {
    const line = {
      method: 'GET',
      req: { path: '/a' },
      referer: { url: '/b' },
      status: 200,
      content_length: 0,
      bytes_out: 6,
    };
    expect(await read(JSON.stringify(line))).toEqual(['/a 6']);
  });

  test('a column that can only be the site is part of the key, also with addresses in it', async () =>
    expect((await pack('http_host,url\n192.0.2.1,/a\n192.0.2.2,/a\n192.0.2.3,/a\n')).distinctKeys).toBe(3));

  test('a host that is the client is no part of the key', async () => {
    const info = await pack('host,url\n192.0.2.1,/a\n192.0.2.2,/a\n192.0.2.3,/a\n');
    expect([info.distinctKeys, info.warnings.join()]).toEqual([
      1,
      expect.stringMatching(/clients.*key=host\+url/),
    ]);
  });

  test.each([
    ['key,time', (at) => `a,0.0${(7 * at) % 10}`, /"time".*like a duration/],
    ['key,time', (at) => `a,2024070110000${at}`, /"time" is read as seconds/],
    ['key,ttl', (at) => `a,170000006${at}`, /"ttl".*Unix times/],
    ['key,size', (at) => `1.2345${at}E+11,5`, /"key".*rounded/],
    ['host,path', (at) => `web-${at % 2},/a`, /"host".*machines.*key=path/],
    ['key,path', (at) => `secret,/${at}`, /"key".*fewer values.*key=path/],
    ['bucket,key', (at) => `b${at % 2},a`, /"bucket".*key=bucket\+key/],
    ['date,time,key', (at) => `2024-07-1${at},10:00:0${at},a`, /"date".*several days/],
    ['key,event', (at) => `a,${['hit', 'miss', 'set'][at % 3]}`, /op=event/],
    ['key,ttlMs', () => 'a,60000', /ttl=ttlMs/],
    ['bucket,key', (at) => `b${at % 2},k${at % 4}`, /^$/],
    ['key,time,ttl', (at) => `a,${at ^ 1},2592000`, /^$/],
    ['key,time', (at) => `a,${1.7e12 + ((7 * at) % 10)}`, /^$/],
    ['host,path', (at) => `${at % 2}.example,/a`, /^$/],
  ])('the values under %s are looked at: %#', async (header, rowOf, warning) => {
    const rows = Array.from({ length: 10 }, (_, at) => rowOf(at));
    expect(await warningsOf([header, ...rows].join('\n'))).toMatch(warning);
  });

  test.each([
    ['count', '3', /count=count/],
    ['verb', 'POST', /op=verb/],
    ['op', '1', /--ops/],
    ['status', '404', /--where status=200/],
    ['range', 'bytes=100-199', /whole object/],
    ['bytes_sent', '900', /size=bytes_sent/],
    ['args', 'v=1', /key=key\+args/],
  ])('an unread column %s gets a warning', async (name, value, warning) => {
    const info = await pack(`key,${name}\na,${value}\n`);
    expect(info.warnings.join()).toMatch(warning);
    expect(describeReading(info)).toContain(`not read: ${name}`);
  });
});

test.each([
  ',web,0,Write,4096,8192,1000\n1,web,0,Read,0,512,9\n2,web,0,Read,0,512,9\n',
  'rite,4096,8192,1000\n1,web,0,Read,0,512,9\n2,web,0,Read,0,512,9\n',
  '#N/A,web,0,Read,0,512,9\n1,web,0,Read,0,512,9\n2,web,0,Read,0,512,9\n',
  'abc 7 100\n1 7 100\n2 9 200\n3 7 100\n',
  `one.example - - [01/Jul/20\n${ACCESS}`,
])('the damaged first row of %j is an error, not a title', async (content) =>
  expect(await errorOf(content)).toMatch(/line 1 /),
);

test('whole numbers may end in .0, and an empty size is none', async () => {
  expect(await read('1.0,web,0.0,Read,4096.0,512.0,9.0\n2.0,web,0.0,Read,0.0,512.0,9.0\n')).toEqual([
    '4096 512',
    '0 512',
  ]);
  expect(await read('key,size\na,\nb,2\n')).toEqual(['a 0', 'b 2']);
});

test('a file that lost its newlines is said to have', async () => {
  expect(await errorOf('/img/a.png'.repeat(40))).toMatch(/lost its newlines/);
  expect(await warningsOf('key,sizea,1b,2a,1')).toMatch(/lost its newlines/);
});

describe('several files', () => {
  const packAll = (...contents) => store.pack({ paths: contents.map(fileOf) });
  const table = (...times) => `time,key\n${times.map((time) => `${time},k${time % 100}\n`).join('')}`;

  test('go in the order of their first times', async () => {
    const info = await packAll(
      table(1.7e9 + 30, 1.7e9 + 31),
      gzipSync(table(1.7e9 + 10)),
      '',
      table(1.7e9 + 20),
    );
    expect(requestsOf(info)).toEqual(['k10', 'k20', 'k30', 'k31']);
  });

  test('stay as given if each counts from its own start, and the jump is warned of', async () => {
    const info = await packAll(table(2, 90), table(1, 80));
    expect([requestsOf(info), info.warnings.join()]).toEqual([
      ['k2', 'k90', 'k1', 'k80'],
      expect.stringMatching(/jumps back by 89 s/),
    ]);
  });

  test('may be a little out of order', async () =>
    expect(await warningsOf(table(1000, 5000, 4900, 5001))).toBe(''));
});

test('an xz file whose dictionary is too large says what to do', async () => {
  const file = execFileSync('xz', ['--lzma2=dict=128MiB,mf=hc3'], { input: '1\n2\n' });
  expect(await errorOf(file)).toMatch(/dictionary.*xz -dc/);
});

describe('a preview', () => {
  test('shows the rows, their roles and what the filter drops', async () => {
    const { names, roles, rows, reading } = await previewTrace(Buffer.from(ACCESS), {}, true);
    expect([reading.format, names[roles.key[0]], names[roles.size[0]]]).toEqual([
      'access-log',
      'url',
      'size',
    ]);
    expect(rows.map(({ cells, droppedBy }) => [cells[roles.key[0]], droppedBy])).toEqual([
      ['/a?v=1', undefined],
      ['-', 'method=GET'],
      ['/b', undefined],
    ]);
  });

  test('takes the start of a file, cut anywhere, compressed or not', async () => {
    const text = Buffer.from(
      `key,size\n${Array.from({ length: 9000 }, (_, at) => `k${at},${at}\n`).join('')}`,
    );
    for (const head of [text.subarray(0, 20), gzipSync(text).subarray(0, 999)]) {
      const { error, requests } = await previewTrace(head);
      expect([error, requests[0]]).toEqual([undefined, { key: 'k0', size: 0 }]);
    }
  });

  test('gives the table beside an error, and an error for a bad option', async () => {
    expect(await previewTrace(Buffer.from('id,url\n1,a\n'), {}, true)).toMatchObject({
      names: ['id', 'url'],
      rows: [{ cells: ['1', 'a'] }],
      error: expect.stringContaining('"id" or "url"'),
    });
    expect((await previewTrace(Buffer.from('a'), { units: 'x' })).error).toMatch(/units/);
  });
});

describeWithRealTraces('logs with known counts', () => {
  test('are read rightly, or refused where they may be', async () => {
    const pathOf = (name) => realTrace(`../logs/${name}`);
    for (const row of readFileSync(pathOf('expected.csv'), 'utf8').trim().split('\n').slice(1)) {
      const [, name, flags, requests, distinct, bytes, orRefused] =
        /^([^,]*),"?(.*?)"?,(\d*),(\d*),(\d*),(\w*)$/.exec(row);
      const options = {};
      for (const [, flag, value] of flags.matchAll(/--(\S+) (\S+)/g)) {
        if (flag === 'page-size') options.pageSize = Number(value);
        else options[flag] = flag === 'where' ? [...(options.where ?? []), value] : value;
      }
      let info = await store.pack({ paths: [pathOf(name)], options }).catch((error) => error);
      if (info instanceof Error && (orRefused || !requests)) {
        expect(info.message, row).toMatch(/--\w+/);
        continue;
      }
      if (options.mode) info = await store.pack({ from: info.id, lookAside: { refillWithin: 1 } });
      expect([info.requests, info.distinctKeys, bytes && info.bytes].map(String), row).toEqual([
        requests,
        distinct,
        bytes,
      ]);
    }
  });
});
