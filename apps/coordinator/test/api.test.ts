import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { createConnection } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Redis } from 'ioredis';
import { beforeAll, describe, expect, test } from 'vitest';
import { Cluster, until } from '../../../testing/cluster';
import { cachesweep, localRows, runJson } from '../../../testing/command';
import { describeWithRealTraces, realTrace } from '../../../testing/real-traces';
import { scratchFolder } from '../../../testing/scratch';

const BOOK = [0, 1, 2, 0, 1, 3, 0, 3, 1, 2, 1];
const zipf = (more = '') => ({ workload: `zipf:keys=2000:requests=50000${more}` });
const ENDLESS = { traces: [{ refs: BOOK }], policies: ['random'], sizes: [3], trials: 1e10 };
let cluster;

beforeAll(async () => {
  cluster = await Cluster.start({
    workers: 2,
    coordinator: ['--max-upload', '20MB', '--shard-seconds', 0.2],
  });
});

describeWithRealTraces('on a real trace', () => {
  test('one thread, two threads and the cluster give the same rows, byte for byte', async () => {
    const args = [realTrace('OLTP.lis.zst'), '--policies', 'lru,arc,random,opt', '--trials', '5'];
    const rowsWith = async (...flags) => JSON.stringify((await runJson([...args, ...flags])).rows);
    const one = await rowsWith('--threads', '1');
    expect(JSON.parse(one)).toHaveLength(28);
    expect(await rowsWith('--threads', '2')).toBe(one);
    expect(await rowsWith('--server', cluster.url)).toBe(one);
  });
});

describe('a sweep', () => {
  test.each(
    Object.entries({
      'sizes of every kind': {
        traces: [zipf(':size=1KB:writes=20%')],
        sizes: [10, '5%', '50KB', '1%B'],
        warmup: '10%',
      },
      'trials over many shards': { traces: [{ refs: BOOK }], policies: ['random'], sizes: [3], trials: 3e6 },
      'a target, ways and preloading': { traces: [zipf()], target: '60%', ways: 4, preload: [1, 2] },
      'many traces': { traces: [zipf(':seed=1/2/3/4/5/6/7/8/9/10/11/12')], sizes: ['1%', '10%'] },
      'swept settings, a timeline and a precision': {
        ...{ traces: [zipf()], policies: ['lru', 'random'], sizes: [100] },
        ...{ rate: 100, ttl: ['10s', 'none'], admit: ['all', 'nth:n=2'], every: 20_000, precision: '1%' },
      },
      'a sample': { traces: [zipf(':alpha=0.5')], policies: ['lru'], sizes: ['50%'], sample: '50%' },
      machines: {
        traces: [zipf()],
        sizes: [300],
        machine: { copies: [1, 3], allocation: ['global', 'local'] },
      },
    }),
  )('of %s has the rows of a local run', async (_, spec) => {
    const { rows, status } = await cluster.run(spec);
    expect(status).toMatchObject({ state: 'done', cells: rows.length, progress: { share: 1, failed: 0 } });
    expect(JSON.stringify(rows)).toBe(JSON.stringify(await localRows(spec)));
  });

  test('that is widened simulates only its new cells, unless it asks for no cache', async () => {
    const simulated = async () =>
      (
        await Promise.all(cluster.workers.map((worker) => cluster.metric(worker, 'simulated_requests_total')))
      ).reduce((a, b) => a + b);
    const cellsRunBy = async (spec) => {
      const before = await simulated();
      expect((await cluster.run(spec)).rows).toEqual(await localRows(spec));
      return ((await simulated()) - before) / 50_000;
    };
    const narrow = { traces: [zipf(':seed=77')], policies: ['arc', 'random'], sizes: [10, 20] };
    expect(await cellsRunBy(narrow)).toBe(4);
    expect(await cellsRunBy({ ...narrow, sizes: [5, 10, 20], name: 'wider' })).toBe(2);
    expect(await cellsRunBy({ ...narrow, sizes: [20], rate: 100, ttl: ['none', '1s'] })).toBe(4);
    expect(await cellsRunBy({ ...narrow, seed: 2 })).toBe(2);
    expect(await cellsRunBy({ ...narrow, cache: false })).toBe(4);
  });

  test('of a million cells is accepted at once, fed in portions, and overtaken by a small one', async () => {
    const huge = { traces: [zipf()], policies: ['arc'], sizes: ['1..1000000'] };
    const id = await cluster.submit(huge);
    await until(async () => (await cluster.status(id)).progress.done > 2);
    expect((await cluster.status(id)).progress.total).toBeGreaterThan(1000);
    expect(await cluster.metric(cluster.coordinator, 'queue_shards')).toBeLessThan(500);
    expect((await cluster.run({ traces: [{ refs: [1, 2, 1] }], sizes: [2] })).status.state).toBe('done');
    expect((await cluster.status(id)).state).toBe('running');

    const { rows: sofar } = await cluster.get(`/v1/sweeps/${id}/results`);
    expect(sofar.slice(0, 3)).toEqual(await localRows({ ...huge, sizes: ['1..3'] }));
    expect((await cluster.get(`/v1/sweeps/${id}/cancel`, { method: 'POST' })).state).toBe('cancelled');
    expect((await cluster.get(`/v1/sweeps/${id}/results`)).rows.length).toBeGreaterThanOrEqual(sofar.length);
  });

  test('that is deleted stops its shards, and leaves nothing in Redis or on disk', async () => {
    const id = await cluster.submit({ traces: [zipf()], policies: ['random'], target: '50%', trials: 1e6 });
    const busy = async () =>
      (await cluster.get('/v1/workers')).items.some(({ busyThreads }) => busyThreads > 0);
    await until(async () => (await cluster.status(id)).state === 'running' && busy());
    expect((await cluster.call(`/v1/sweeps/${id}`, { method: 'DELETE' })).status).toBe(204);
    expect((await cluster.call(`/v1/sweeps/${id}`)).status).toBe(404);
    await until(async () => !(await busy()), 10);
    const redis = new Redis(cluster.redis.url);
    await until(async () => (await redis.keys(`*${id}*`)).length === 0, 10).finally(() => redis.disconnect());
    expect(readdirSync(cluster.dataDir, { recursive: true }).filter((name) => name.includes(id))).toEqual([]);
  });

  test('is started once for an Idempotency-Key', async () => {
    const send = (sizes) =>
      cluster.call('/v1/sweeps', {
        json: { traces: [{ refs: BOOK }], sizes },
        headers: { 'idempotency-key': '../k' },
      });
    const answers = await Promise.all([send([3]), send([3]), send([3])]);
    expect(answers.map(({ status }) => status)).toEqual([202, 202, 202]);
    expect(new Set(await Promise.all(answers.map(async (answer) => (await answer.json()).id))).size).toBe(1);
    expect((await send([4])).status).toBe(422);

    const idWith = async (key, json) =>
      (await cluster.get('/v1/sweeps', { json, headers: { 'idempotency-key': key } })).id;
    const [spec, reordered] = [
      { traces: [{ name: 'a', refs: BOOK }], sizes: [3] },
      { sizes: [3], traces: [{ refs: BOOK, name: 'a' }] },
    ];
    expect(await idWith('order', spec)).toBe(await idWith('order', reordered));
    expect(await idWith('', spec)).not.toBe(await idWith('', spec));
  });

  test('sends events to its end, and gives CSV', async () => {
    const id = await cluster.submit({ traces: [{ refs: BOOK }], policies: ['lru'], sizes: [3] });
    const events = await (await cluster.call(`/v1/sweeps/${id}/events`)).text();
    expect(events).toMatch(/^event: progress\n[^]*event: end\ndata: .*"state":"done".*\n\n$/);
    // The book has 6 hits.
    expect(await (await cluster.call(`/v1/sweeps/${id}/results?output=csv`)).text()).toBe(
      'trace,policy,size,unit,requests,hits,misses,coldMisses,evictions,writeBacks,hitRatio,missRatio,warmHitRatio,amatNs,error\n' +
        `refs,lru,3,objects,11,6,5,4,2,0,${6 / 11},${5 / 11},${6 / 7},${100 + 5e7 / 11},\n`,
    );
  });

  test('tells the time left and the interval so far, and HEAD on its events ends at once', async () => {
    const id = await cluster.submit(ENDLESS);
    const { progress } = await until(async () => {
      const status = await cluster.status(id);
      return status.progress.interval && status;
    });
    // Random gets about 5.3 hits of the book's 11.
    expect(progress.interval.low).toBeLessThan(progress.interval.high);
    expect([progress.interval.low, progress.interval.high]).toEqual([
      expect.closeTo(0.48, 1),
      expect.closeTo(0.48, 1),
    ]);
    expect(progress.secondsLeft / progress.threadSecondsLeft).toBeCloseTo(0.5, 1);
    expect(await cluster.metric(cluster.coordinator, 'backlog_seconds')).toBeGreaterThan(100);
    expect((await cluster.call(`/v1/sweeps/${id}/events`, { method: 'HEAD' })).status).toBe(200);
    await cluster.call(`/v1/sweeps/${id}`, { method: 'DELETE' });
    expect(await cluster.metric(cluster.coordinator, 'backlog_seconds')).toBe(0);
  });

  test('with a precision, tells the interval of a cell that runs, and the time that it will need', async () => {
    const id = await cluster.submit({ ...ENDLESS, precision: '0.00001%' });
    const after = (trials) =>
      until(async () => {
        const { progress } = await cluster.status(id);
        return progress.interval?.trials > trials && progress;
      });
    const { interval: first } = await after(0);
    const { interval } = await after(first.trials);
    expect(interval).toMatchObject({
      trace: 'refs',
      policy: 'random',
      size: 3,
      hitRatio: expect.closeTo(0.48, 1),
    });
    expect(interval.high - interval.low).toBeLessThan(first.high - first.low);
    // The plan has a thousand trials. It will run all ten billion.
    await until(async () => (await cluster.status(id)).progress.threadSecondsLeft > 200, 30);
    await cluster.call(`/v1/sweeps/${id}`, { method: 'DELETE' });
  });

  test('is listed in pages, and managed by the command', async () => {
    const id = await cluster.submit({ ...ENDLESS, name: 'endless' });
    const first = await cluster.get('/v1/sweeps?limit=1');
    expect(first.items.map((sweep) => sweep.id)).toEqual([id]);
    expect(
      (await cluster.get(`/v1/sweeps?cursor=${first.next}`)).items.map((sweep) => sweep.id),
    ).not.toContain(id);
    const sweeps = async (...args) => (await cachesweep(['sweeps', ...args, '--server', cluster.url])).stdout;
    expect(await sweeps('list')).toMatch(new RegExp(`${id}.*endless`));
    expect(await sweeps('cancel', id)).toBe(`${id} is cancelled.\n`);
    expect(await sweeps('delete', id)).toBe(`${id} is deleted.\n`);
  });

  test('that no trace suits fails with the reason', async () => {
    const { status } = await cluster.run({ traces: [zipf()], sizes: ['1MB'] });
    expect(status).toMatchObject({
      state: 'failed',
      inputError: true,
      error: expect.stringContaining('gives no sizes'),
    });
  });
});

describe('uploads', () => {
  const folder = scratchFolder();
  const file = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));

  test('are named, listed, used and deleted', async () => {
    const trace = await cluster.upload('a\nb\na\n', 'name=mine');
    expect(trace).toMatchObject({ name: 'mine', format: 'keys', requests: 3, distinctKeys: 2 });
    expect((await cluster.get('/v1/traces')).items).toContainEqual(trace);
    const { rows } = await cluster.run({ traces: [{ id: trace.id }], policies: ['lru'], sizes: [2] });
    expect(rows).toMatchObject([{ trace: 'mine', hits: 1 }]);

    // The same requests from another file are another upload, which outlives the first.
    const zipped = await cluster.upload(gzipSync('a\nb\na\n'));
    expect(zipped.id).not.toBe(trace.id);
    const user = await cluster.submit({ ...ENDLESS, traces: [{ id: trace.id }] });
    const remove = (path) => cluster.call(path, { method: 'DELETE' });
    expect((await remove(`/v1/traces/${trace.id}`)).status).toBe(409);
    await remove(`/v1/sweeps/${user}`);
    expect((await remove(`/v1/traces/${trace.id}`)).status).toBe(204);
    expect((await cluster.call(`/v1/traces/${trace.id}`)).status).toBe(404);
    expect((await cluster.call(`/v1/traces/${trace.id}/packed`)).status).toBe(200);
  });

  test('by the command are sent once, joined if asked, and may be unreadable', async () => {
    const paths = [file('one.txt', '1\n2\n1\n'), file('cut.gz', gzipSync('5\n6\n').subarray(0, 12))];
    const spec = {
      traces: [{ path: paths[0] }, { path: paths[1] }, { path: [paths[0], file('two.txt', '2\n3\n')] }],
      sizes: [2],
    };
    const uploads = () =>
      cluster.metric(
        cluster.coordinator,
        'http_requests_total{method="POST",route="/v1/traces",status="201"',
      );
    const before = await uploads();
    const counts = (rows) => rows.map(({ error, ...row }) => ({ ...row, isCut: /cut\.gz/.test(error) }));
    const local = counts(await localRows(spec));
    expect(local.filter(({ isCut }) => isCut)).toHaveLength(6);
    for (let round = 0; round < 2; round++)
      expect(counts(await localRows(spec, ['--server', cluster.url]))).toEqual(local);
    expect((await uploads()) - before).toBe(2);
  });

  test("that are a server's log get its policies and are tidied, as in a local run", async () => {
    const lines = Array.from({ length: 3000 }, (_, at) => {
      const [start, key] = [`${(1.7e9 + at / 10).toFixed(6)} [0 127.0.0.1:5000]`, `"k${(at * at) % 211}"`];
      return `${start} "GET" ${key}\n${at % 3 ? '' : `${start} "SET" ${key} "value" "EX" "60"\n`}`;
    });
    const path = file('redis.log', lines.join(''));
    const [local, remote] = await Promise.all([runJson([path]), runJson([path, '--server', cluster.url])]);
    expect(local.traces).toMatchObject([{ mode: 'look-aside', refills: 1000 }]);
    expect(remote.run.spec.policies).toContain('allkeys-lru');
    expect(JSON.stringify(remote.rows)).toBe(JSON.stringify(local.rows));
  });

  test('that break off leave nothing', async () => {
    const incoming = join(cluster.dataDir, 'coordinator/incoming');
    const upload = request(`${cluster.url}/v1/traces`, { method: 'POST' }).on('error', () => {});
    upload.write('1\n2\n');
    await until(() => existsSync(incoming) && readdirSync(incoming).length === 1);
    upload.destroy();
    await until(() => readdirSync(incoming).length === 0);
    expect((await cluster.get('/v1/traces')).items.filter(({ requests }) => requests === 2)).toEqual([]);
  });
});

describe('a wrong call gets a problem that says what to change', () => {
  const spec = (more) => ['/v1/sweeps', { json: { traces: [{ refs: BOOK }], ...more } }];
  const upload = (query, body) => [`/v1/traces?${query}`, { method: 'POST', body }];
  test.each([
    [spec({ polices: ['lru'] }), 400, 'The nearest is "policies"'],
    [spec({ policies: ['lur'] }), 400, 'Unknown policy "lur"'],
    [spec({ sizes: [0] }), 400, 'size'],
    [spec({ trials: '5' }), 400, 'trials'],
    [spec({ sizes: ['1..9000000'] }), 400, '--max-cells'],
    [spec({ trials: 1e12 }), 400, '--max-trials'],
    [spec({ traces: [{ workload: 'uniform:keys=9:requests=1e11' }] }), 400, '--max-workload'],
    [spec({ traces: [{ path: 'trace.csv' }] }), 400, 'The API opens no files'],
    [spec({ traces: [{ processes: [{ path: 'trace.csv' }] }], machine: {} }), 400, 'The API opens no files'],
    [spec({ traces: [{ id: '../sweeps' }] }), 400, 'There is no trace with the id'],
    [['/v1/sweeps', { method: 'POST', body: '{' }], 400, 'not JSON'],
    [['/v1/sweeps', { method: 'POST' }], 400, 'object'],
    [spec({ name: 'x'.repeat(2 ** 24) }), 413, '--max-body'],
    [upload('fromat=keys', '1'), 400, 'The nearest is "format"'],
    [upload('format=nope', '1'), 400, 'Unknown format'],
    [upload('name=empty', ''), 400, 'empty holds no requests'],
    [upload('lengths=1,5', '1\n2'), 400, 'shorter'],
    [upload('', Buffer.alloc(20_000_001)), 413, '--max-upload'],
    [['/v1/sweeps?bogus=1', { json: { traces: [{ refs: BOOK }] } }], 400, 'parameter "bogus"'],
    [spec({ traces: [{ url: 's3://bucket/key' }] }), 400, '--allow-source'],
    [['/v1/sweeps?limit=0'], 400, '"limit" must be >= 1'],
    [['/v1/sweeps/nope/results'], 404, 'no sweep with the id "nope"'],
    [['/v1/sweeps/nope/results?output=xml'], 400, 'json, csv'],
    [['/v2'], 404, 'no GET "/v2"'],
    [['/v1/sweeps', { headers: { origin: 'https://other.example' } }], 403, 'other sites'],
  ])('case %#', async (call, status, detail) => {
    const response = await cluster.call(...call);
    expect(response.headers.get('content-type')).toContain('application/problem+json');
    expect(await response.json()).toMatchObject({ status, detail: expect.stringContaining(detail) });
    expect(response.status).toBe(status);
  });

  test.each([
    ['/v1/sweeps', false],
    ['/v1/sweeps', true],
    ['/v1/traces', false],
    ['/v1/traces', true],
  ])('so does a caller that sends too much before it reads: %s, chunked %s', async (path, isChunked) => {
    const { hostname, port, host } = new URL(cluster.url);
    const body = '1\n'.repeat(20_000_000);
    const rest = isChunked
      ? `transfer-encoding: chunked\r\n\r\n${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`
      : `content-length: ${body.length}\r\n\r\n${body}`;
    const socket = createConnection(Number(port), hostname).pause();
    try {
      await new Promise((resolve, reject) => {
        const call = `POST ${path} HTTP/1.1\r\nhost: ${host}\r\ncontent-type: text/plain\r\n${rest}`;
        socket.on('error', reject).write(call, (error) => (error ? reject(error) : resolve()));
      });
      expect(String(await once(socket.resume(), 'data'))).toMatch(/^HTTP\/1.1 413/);
    } finally {
      socket.destroy();
    }
  });

  test('so does a name that another site has pointed at this machine', async () => {
    const options = { headers: { host: 'other.example' } };
    const answer = await new Promise((resolve) =>
      request(`${cluster.url}/v1/sweeps`, options, resolve).end(),
    );
    expect(answer.resume().statusCode).toBe(403);
  });
});

test('docs/api.md has every route that OpenAPI has', async () => {
  const { paths } = await cluster.get('/docs/json');
  const manual = readFileSync(new URL('../../../docs/api.md', import.meta.url), 'utf8');
  expect(Object.keys(paths).filter((path) => !manual.includes(path))).toEqual([]);
  expect(paths['/v1/sweeps'].post.requestBody.content).toHaveProperty(['application/json', 'schema']);
  expect((await cluster.call('/docs')).status).toBe(200);
});
