import { afterAll, beforeAll, expect, test } from 'vitest';
import { startRedisProcess, until } from '../../../testing/cluster';
import {
  connectRedis,
  decodePayload,
  encodePayload,
  isCompatible,
  isPackingNext,
  JobQueue,
  Leases,
  Ledger,
  News,
  packJobId,
  probeRedis,
  redisTroubleOf,
  Roster,
  topics,
} from '../src';
import { sentinelOptionsOf } from '../src/redis';

let redis;
beforeAll(async () => {
  redis = connectRedis((await startRedisProcess()).url, 'prompt', () => {});
  await until(() => redis.status === 'ready');
});
afterAll(() => redis.disconnect());

const report = (first) => ({ plan: 'p', first, count: 1, setback: 'returned', reason: '' });

test("a Sentinel URL has its hosts, name and password, and a wrong one's message has no password", () => {
  expect(sentinelOptionsOf('redis://host:1')).toBeUndefined();
  expect(sentinelOptionsOf('redis+sentinel://me:a%40b@one:1,two,[::1]:3/main/4')).toMatchObject({
    sentinels: [
      { host: 'one', port: 1 },
      { host: 'two', port: 26379 },
      { host: '::1', port: 3 },
    ],
    ...{ name: 'main', db: 4, username: 'me', password: 'a@b' },
  });
  for (const url of [
    'redis+sentinel://:secret@one:1',
    'redis+sentinel://:secret%@one/main',
    'http://:secret@one',
  ])
    expect(() => sentinelOptionsOf(url)).toThrow(/^Give Redis as(?!.*secret)/);
});

test('a payload is one line, and short however alike its counts are', async () => {
  for (const value of [[[{ error: 'a\tb\nc' }]], Array(1000).fill({ sums: { requests: 100, misses: 7 } })]) {
    const payload = await encodePayload(value);
    expect(payload).toMatch(/^[^\t\n]{1,1000}$/);
    expect(await decodePayload(payload)).toEqual(value);
  }
});

test('reports wait in order until they are dropped, and a sweep that is not running takes none', async () => {
  const ledger = new Ledger(redis);
  expect(await ledger.report('a', report(0))).toBe(false);
  await ledger.publish('a', { progress: { done: 3 } });
  await ledger.noteJobs('a', ['one', 'two']);
  for (const first of [1, 2]) await ledger.report('a', report(first));
  await ledger.dropReports('a', ['one']);
  expect(await ledger.reports('a')).toEqual([report(2)]);
  expect(await ledger.forget('a')).toEqual(['two']);
  expect(await redis.keys('*sweep:a*')).toEqual([]);
});

test('a job is queued once, and packings are counted apart from shards', async () => {
  const queue = new JobQueue(redis);
  const jobs = ['a-p-0', 'a-p-0', 'a-p-1', packJobId('k')].map((id) => ({ id, data: {}, secondsBefore: 0 }));
  await queue.add(jobs);
  await queue.remove(['a-p-1']);
  expect(await queue.missing(['a-p-0', 'a-p-1'])).toEqual(['a-p-1']);
  expect(await queue.counts()).toEqual({
    shards: { waiting: 1, active: 0 },
    packings: { waiting: 1, active: 0 },
  });
});

test('the job that has had the least time is next, and -1 is before all', async () => {
  const queue = new JobQueue(redis);
  await queue.remove(['a-p-0']);
  await queue.add([{ id: 'a-p-2', data: {}, secondsBefore: 0 }]);
  expect(await isPackingNext(redis)).toBe(true);
  await queue.add([{ id: 'a-p-3', data: {}, secondsBefore: -1 }]);
  expect(await isPackingNext(redis)).toBe(false);
});

test('news comes of each change; where Redis denies channels, reports are kept and listeners look for themselves', async () => {
  const [ledger, news] = [new Ledger(redis), new News(redis)];
  const heard = [];
  for (const [name, keyOf] of Object.entries(topics)) news.listen(keyOf('c'), () => heard.push(name));
  await until(async () => (await redis.pubsub('CHANNELS')).length > 0);
  await ledger.publish('c', { progress: {} });
  await ledger.report('c', report(0));
  await ledger.reportPacking('c', {});
  await ledger.forget('c');
  await until(() => heard.length === 4);
  expect(heard.splice(0)).toEqual(['standing', 'reports', 'packing', 'standing']);

  await redis.acl('SETUSER', 'default', 'resetchannels');
  await ledger.publish('c', { progress: {} });
  expect(await ledger.report('c', report(0))).toBe(true);
  await until(() => news.review().then(() => heard.includes('reports')));
  await redis.acl('SETUSER', 'default', 'allchannels');
  news.close();
});

test('a full Redis says so, and still carries leases, workers and reports', async () => {
  const [ledger, roster, mine, theirs] = [
    new Ledger(redis),
    new Roster(redis),
    new Leases(redis),
    new Leases(redis),
  ];
  expect(await probeRedis(redis)).toBeUndefined();
  await redis.config('SET', 'maxmemory', 1);
  expect(await probeRedis(redis)).toMatch(/^Redis is full/);
  expect(await ledger.offerBase('b', '{}').catch(redisTroubleOf)).toMatch(/^Redis is full/);
  expect([await mine.hold('b'), await theirs.hold('b'), await mine.hold('b')]).toEqual([true, false, true]);
  await ledger.publish('b', { progress: {} });
  expect(await ledger.report('b', report(0))).toBe(true);
  await roster.announce({ id: 'of the first release', engine: 1 }, 60);
  expect((await roster.list()).map(isCompatible)).toEqual([false]);
  await redis.config('SET', 'maxmemory', 0);
});
