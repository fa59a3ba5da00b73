import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cachesweep, root, runJson } from '../../testing/command';

const SHOWS = {
  'first-sweep': ({ at }) =>
    expect(at({ policy: 's3fifo' }).misses).toBeLessThan(at({ policy: 'lru' }).misses),
  redis({ at, findings }) {
    const { size } = at({ policy: 'allkeys-lfu' });
    expect(size).toBeLessThan(at({ policy: 'allkeys-random' }).size);
    expect(findings[0].message).toContain(`maxmemory ${size / 2 ** 20}mb, maxmemory-policy allkeys-lfu`);
  },
  'short-ttl': ({ at }) =>
    expect(at({ ttl: '10s', size: 80e6 }).misses).toBeGreaterThan(at({ ttl: '10m', size: 10e6 }).misses),
  'two-tiers'({ rows, findings }) {
    const cheapest = rows.toSorted((a, b) => a.monthlyCost - b.monthlyCost)[0];
    expect(cheapest).toMatchObject(findings[0].cells[0]);
    expect([cheapest.size > 250e6, cheapest.size < 8e9]).toEqual([true, true]);
  },
  estimate: ({ rows }) => expect(rows.map(({ estimate }) => estimate.rate)).toEqual(rows.map(() => 0.1)),
  paper: ({ findings }) => expect(findings[1].kind).toBe('best-parameters'),
  'book/random-histogram': ({ at }) =>
    expect(Object.keys(at({}).trials.histogram)).toEqual(['2', '3', '4', '5', '6']),
  'book/belady-anomaly': ({ findings }) => expect(findings.map(({ kind }) => kind)).toContain('anomaly'),
  'book/no-locality'({ at }) {
    for (const policy of ['lru', 'fifo', 'random'])
      expect(at({ policy, size: 40 }).hitRatio).toBeCloseTo(0.4, 1);
  },
  'book/80-20': ({ ranking }) => expect(ranking({ size: 40 }).slice(0, 2)).toEqual(['opt', 'lru']),
  'book/clock': ({ ranking }) =>
    expect(ranking({ size: 40 }).slice(0, 3)).toEqual(['opt', 'lru', 'random-clock']),
  'book/loop': ({ at }) =>
    expect([49, 50].map((size) => at({ policy: 'lru', size }).hits)).toEqual([0, 9950]),
  scan({ at }) {
    for (const policy of ['arc', 'lirs', 's3fifo'])
      expect(at({ policy, size: 2000 }).misses).toBeLessThan(at({ policy: 'lru', size: 2000 }).misses / 5);
  },
  thrashing({ at }) {
    for (const overload of ['admission', 'slow-down', 'kill'])
      expect(at({ copies: 6, overload }).utilization).toBeGreaterThan(
        100 * at({ copies: 6, overload: 'none' }).utilization,
      );
  },
  'greedy-neighbour': ({ at }) =>
    expect(at({ allocation: 'global' }).processes[0].misses).toBeGreaterThan(
      10 * at({ allocation: 'local' }).processes[0].misses,
    ),
  phases({ at }) {
    const [short, fixed, long] = ['working-set:window=100', 'local', 'working-set:window=10000'].map(
      (allocation) => at({ allocation }).misses,
    );
    expect([short > 10 * fixed, fixed > 3 * long]).toEqual([true, true]);
  },
  prefetch({ at }) {
    const change = (trace) => at({ trace, prefetch: 8 }).misses / at({ trace, prefetch: 0 }).misses;
    expect([change('in order') < 0.2, change('scattered') > 1.3]).toEqual([true, true]);
  },
  'dirty-pages'({ at }) {
    for (const cure of [{ policy: 'dirty-clock' }, { writeCluster: 16 }, { freePool: 8 }])
      expect(at(cure).elapsedNs).toBeLessThan(at({}).elapsedNs);
  },
  'disk-or-flash'({ at }) {
    const saved = (device) =>
      at({ policy: 'fifo', device }).elapsedNs - at({ policy: 'lru', device }).elapsedNs;
    expect(saved('disk')).toBeGreaterThan(100 * saved('nvme'));
  },
};

/** What the first finding says, in answer to the example's title. */
const ANSWERS = {
  'first-sweep': /s3fifo misses least/,
  redis: /^For a hit ratio of 70%, Redis needs/,
  'short-ttl': /^Against ttl=10s, ttl=10m has up to .* fewer misses/,
  'two-tiers': /^The cheapest is/,
  estimate: /s3fifo misses least/,
  paper: /wins on \d of 6 traces/,
  'book/random-histogram': /gets 2 to 6 hits/,
  'book/belady-anomaly': /fifo misses more with 4 objects than with 3/,
  'book/no-locality': /no policy stands out, opt aside/,
  'book/80-20': /lru misses least/,
  'book/clock': /random-clock comes nearest/,
  'book/loop': /^A cliff for lru and fifo: going from 49 to 50/,
  scan: /from 750 to 3,000 objects, lirs misses least/,
  thrashing: /collapses from .* with overload=admission/,
  'greedy-neighbour':
    /allocation=global, "modest 1", .* miss \d\d times as often .* "greedy" misses about as often/,
  phases: /working-set:window=10000, "moving" has .* 4 bursts/,
  prefetch: /"in order", the others range from prefetch=32, which takes .* less time/,
  'dirty-pages': /writeCluster=16 takes up to .* less time/,
  'disk-or-flash': /device=disk, .* that saves .* min/,
};

const examples = readdirSync(`${root}examples`, { recursive: true }).flatMap((name) =>
  name === 'project.json' ? [] : (name.match(/.*(?=\.json$)/) ?? []),
);

test.each(examples)('%s.json shows what the docs say of it', async (name) => {
  const { rows, findings } = await runJson(['--spec', `examples/${name}.json`]);
  const like = (pattern) =>
    rows.filter((row) =>
      Object.entries(pattern).every(([field, value]) => ({ ...row, ...row.machine })[field] === value),
    );
  const ranking = (pattern) =>
    like(pattern)
      .sort((a, b) => a.misses - b.misses)
      .map(({ policy }) => policy);
  expect(findings[0].message).toMatch(ANSWERS[name]);
  SHOWS[name]({ rows, findings, ranking, at: (pattern) => like(pattern)[0] });
});

test('the example plug-in keeps the laws, and with one hit it is lru', async () => {
  const plugin = ['--plugin', 'examples/plugins/second-hit.js'];
  expect((await cachesweep(['policies', '--check', ...plugin])).status).toBe(0);
  const { rows } = await runJson([
    '--workload',
    'zipf:keys=500:requests=9000',
    '--sizes',
    '50',
    '--policies',
    'lru,second-hit:hits=1/2',
    ...plugin,
  ]);
  expect(rows.map(({ misses }) => misses === rows[0].misses)).toEqual([true, true, false]);
});
