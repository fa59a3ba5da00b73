import { join } from 'node:path';
import { expect, test } from 'vitest';
import { afterFirst, loadAnalyzer, loadConverter, TraceStore } from '../src';
import { columnsIn, fileOf, folder, pack, SAMPLES, store } from './support';

async function asCsv(info, selections = []) {
  const { convert, targetOf } = await loadConverter();
  const { trace, bytes } = await convert(
    store.open(info),
    selections,
    targetOf('out.csv'),
    new TraceStore(join(folder, 'scratch')),
  );
  const pieces = [];
  for await (const piece of bytes) pieces.push(piece);
  trace.close();
  return Buffer.concat(pieces);
}

const GROUPS = {
  'redis-monitor': 'client',
  'memcached-watch': 'prefix',
  twitter: 'client',
  'access-log': 'client',
  meta: 'op',
};

test.each(SAMPLES.filter(([format]) => format in GROUPS))(
  '%s reads back from csv as the same trace',
  async (format, content) => {
    const info = await pack(content, { columns: `group=${GROUPS[format]}` });
    expect((await pack(await asCsv(info))).id).toBe(info.id);
    const rest = await pack(await asCsv(info, [afterFirst(1)]));
    const [whole, part] = [info, rest].map(columnsIn);
    for (const column of ['ttls', 'groups', 'keyLengths', 'recorded', 'times'])
      expect(part[column]).toEqual(whole[column]?.slice(1));
    for (const fact of ['isLookAsideLog', 'server', 'loggedBy']) expect(rest[fact]).toEqual(info[fact]);
  },
);

test("a csv of Meta's log, and a sample of it, still take a write just before a miss for its refill", async () => {
  const csv = await asCsv(
    await pack('key,op,size,op_count,key_size\n7,SET,90,1,10\n7,GET,0,1,10\n7,GET,90,1,10\n'),
  );
  const own = new TraceStore(join(folder, 'only-csv'));
  const whole = await own.pack({ paths: [fileOf(csv)] });
  for (const { id } of [whole, await own.pack({ from: whole.id, sample: 1 })])
    expect((await own.pack({ from: id, lookAside: { refillWithin: 1 } })).lookAside.refills).toBe(1);
});

test('an analysis has the TTLs, the period and the largest groups, and no share of writes without operations', async () => {
  const trace = store.open(
    await pack(
      'time,key,size,ttl,group\n1700000000,a,1,60,x\n1700000030,b,2,0,y\n1700000090,b,2,60,y\n1700000060,c,4,60,y\n',
    ),
  );
  const analysis = (await loadAnalyzer()).analyze(trace, 'trace');
  trace.close();
  expect(analysis).toMatchObject({
    writeRatio: undefined,
    seconds: 90,
    period: { from: '2023-11-14T22:13:20.000Z', to: '2023-11-14T22:14:50.000Z' },
    ttls: {
      common: [
        { seconds: 60, share: 0.75 },
        { seconds: 0, share: 0.25 },
      ],
    },
    groups: {
      count: 2,
      largest: [
        { name: 'y', requests: 3, bytes: 8, keys: 2 },
        { name: 'x', requests: 1, bytes: 1, keys: 1 },
      ],
    },
  });
});

test('an analysis of a look-aside log counts its reads, with the sizes of their writes', async () => {
  const lines = [
    'a,1,0,1,get,0',
    'a,1,99,1,set,60',
    'b,1,9,1,set,30',
    'b,1,9,1,get,0',
    'a,1,99,1,get,0',
    'w,1,9,1,set,30',
  ];
  const missing = ['none,4,0,1,get,0', 'none,4,0,1,get,0'];
  const log = store.open(await pack([...lines, ...missing].map((line) => `0,${line}\n`).join('')));
  const { analyze, tidied } = await loadAnalyzer();
  const trace = await tidied(log, 'log', new TraceStore(join(folder, 'scratch')));
  const analysis = analyze(trace, 'log', log);
  trace.close();
  log.close();
  expect(analysis).toMatchObject({
    ...{ requests: 5, reads: 5, writes: 2, bytes: 210, distinctBytes: 120, oneTimeRatio: 1 / 3 },
    ...{ coldMissRatio: 2 / 5, coldByteMissRatio: 100 / 210 },
    reuse: {
      histogram: [
        { to: 1, lruHitRatio: 1 / 5 },
        { to: 2, lruHitRatio: 2 / 5 },
      ],
    },
    ttls: {
      of: 'writes',
      common: [
        { seconds: 30, count: 2 },
        { seconds: 60, count: 1 },
      ],
    },
  });
});
