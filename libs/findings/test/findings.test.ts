import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { collectResult, Digest, filterResult } from '@cachesweep/findings';
import { curve, resultOf, row } from '../../../testing/rows';

const MIB = 2 ** 20;
const bytes = { unit: 'bytes' };
const server = { unit: 'bytes', peakBytes: MIB, writes: 0 };
const reached = (target, more) => ({ target, targetReached: true, monotone: true, ...more });
const machine = (settings, more) => ({
  machine: settings,
  elapsedNs: 1e9,
  utilization: 0.5,
  thrashingRatio: 0,
  ...more,
});
const sampled = (low, high) => ({ estimate: { rate: 0.01, missRatioLow: low, missRatioHigh: high } });
const windows = (...misses) =>
  misses.map((count, at) => ({ start: 1_700_000_040 + 60 * at, requests: 1000, misses: count }));
const processes = (...misses) =>
  misses.map((count, at) => ({ process: at + 1, name: ['quiet', 'greedy'][at], misses: count }));

const findingsOf = (kind, rows, options) =>
  Digest.of(resultOf(rows, options))
    .findings()
    .filter((finding) => finding.kind === kind);
const messagesOf = (...args) => findingsOf(...args).map(({ message }) => message);

/** For each kind: rows that show it, what is then said, and like rows that do not show it. */
const CASES = {
  'size-for-target': {
    rows: [
      row('lru', 700, 990, reached(0.9)),
      row('arc', 500, 995, reached(0.9)),
      row('opt', 90, 999, reached(0.9)),
    ],
    says: 'For a hit ratio of 90%, arc needs 500 objects; no other policy needs less, opt aside, and lru needs 700 objects.',
    without: [row('lru', 700, 990)],
  },
  cheapest: {
    rows: [
      [1, 9],
      [2, 4.5],
      [4, 7],
    ].flatMap(([size, monthlyCost]) => [
      row('lru', size * 1e9, 4000 / size, { ...bytes, monthlyCost }),
      row('bound', size * 1e9, 500, { ...bytes, monthlyCost: 1 }),
    ]),
    options: { spec: { prices: { gbMonth: 1, missGb: 1 } } },
    says: 'The cheapest, bound aside, is lru at 2 GB: it hits 80.0% and costs 4.50 a month, where the dearest costs 9.00.',
    without: [row('opt', 1e9, 10, { ...bytes, monthlyCost: 1 })],
  },
  server: {
    rows: [
      ...curve('allkeys-lru', { [4 * MIB]: 5000, [8 * MIB]: 3090, [16 * MIB]: 3000 }, server),
      ...curve('allkeys-lfu', { [4 * MIB]: 4000, [8 * MIB]: 3050, [16 * MIB]: 3000 }, server),
      row('volatile-lru', 4 * MIB, 100, { ...server, refusedWrites: 5 }),
    ],
    says: 'With maxmemory 8mb, maxmemory-policy allkeys-lfu, Redis would hit 69.5% of the requests; with maxmemory 4mb it hits 60.0% at best, and no size up to maxmemory 16mb adds more than a point.',
    without: curve('lru', { 10: 5000, 20: 3000 }),
  },
  processes: {
    rows: [
      row('clock', 80, 5300, machine({ allocation: 'global' }, { processes: processes(300, 5000) })),
      row('clock', 80, 5110, machine({ allocation: 'local' }, { processes: processes(100, 5010) })),
    ],
    says: 'Under clock at 80 frames, with allocation=global, "quiet" misses 3 times as often as with local (300 against 100), while "greedy" misses about as often (5,000 against 5,010).',
    without: ['global', 'local'].map((allocation, at) =>
      row('clock', 80, 5000, machine({ allocation }, { processes: processes(100 + at, 4900) })),
    ),
  },
  winner: {
    rows: Object.entries({ a: [1000, 900, 500], b: [1000, 900, 950], c: [1000, 800, 850] }).flatMap(
      ([trace, misses]) =>
        ['fifo', 'arc', 'lirs'].map((policy, at) => row(policy, 50, misses[at], { trace })),
    ),
    says: 'Over all sizes, arc wins on 2 of 3 traces (lirs on 1). On average it has 13.3% fewer misses than fifo. The best mean gain is that of lirs, 23.3%.',
    without: [row('fifo', 50, 1000), row('arc', 50, 900)],
  },
  'best-parameters': {
    rows: [
      row('fifo', 50, 1000),
      ...[
        [0.1, 800],
        [0.2, 700],
        [0.5, 1100],
      ].map(([small, misses]) => row(`s3fifo:small=${small}`, 50, misses, { parameters: { small } })),
    ],
    says: 'Of 3 settings of s3fifo, the best on average is s3fifo:small=0.2: it has 30.0% fewer misses than fifo. The worst, s3fifo:small=0.5, has 10.0% more misses than fifo.',
    without: [row('fifo', 50, 1000), row('s3fifo:small=0.1', 50, 800, { parameters: { small: 0.1 } })],
  },
  setting: {
    rows: [
      ...curve('lru', { 10: 4500, 20: 2500 }, { admit: 'nth', bytesWritten: 25 }),
      ...curve('lru', { 10: 5000, 20: 2000 }, { admit: 'all', bytesWritten: 100 }),
    ],
    says: 'Against admit=all, admit=nth has up to 10.0% fewer misses (lru at 10 objects) but also up to 25.0% more misses (lru at 20 objects); it writes 75.0% fewer bytes.',
    without: curve('lru', { 10: 4500, 20: 2500 }, { admit: 'nth' }),
  },
  thrashing: {
    rows: [
      row('clock', 80, 200, machine({ copies: 1 })),
      row('clock', 80, 9000, machine({ copies: 2 }, { thrashingRatio: 0.9, utilization: 0.01 })),
    ],
    says: 'The machine thrashes under clock at 80 frames with copies=2: it is overloaded and waits for the device 90.0% of the time, and utilization is 1.00%. It collapses from 50.00% with copies=1 to 1.00% with copies=2.',
    without: [row('clock', 80, 9000, machine({ copies: 2 }, { thrashingRatio: 0.4 }))],
  },
  anomaly: {
    rows: curve('fifo', { 3: 900, 4: 950 }),
    says: "Belady's anomaly: fifo misses more with 4 objects than with 3 objects, 950 times against 900.",
    without: curve('random', { 3: 900, 4: 950 }),
  },
  cliff: {
    rows: curve('lru', { 20: 10_000, 49: 10_000, 50: 100 }),
    says: 'A cliff for lru: going from 49 to 50 objects cuts the miss ratio from 100.0% to 1.0%.',
    without: curve('lru', { 20: 8000, 40: 6000, 80: 2000 }),
  },
  best: {
    rows: [row('fifo', 50, 1000), row('arc', 50, 700), row('opt', 50, 400)],
    says: 'At 50 objects, arc misses least, opt aside: 30.0% fewer misses than fifo, 50% of the way from fifo to opt.',
    without: [row('fifo', 50, 1000), row('opt', 50, 400), row('bound', 50, 300), row('belady-size', 50, 500)],
  },
  trials: {
    rows: [
      row('random', 3, 9995, {
        trials: { count: 40, mean: 5, min: 4, max: 7, ci95: [4.5, 5.5], histogram: { 4: 20, 5: 10, 7: 10 } },
      }),
    ],
    says: 'In 40 trials, random at 3 objects gets 4 to 7 hits: 5 on average, and most often 4 (50.0% of them).',
    without: [row('random', 3, 9995)],
  },
  'miss-causes': {
    rows: [row('lru', 50, 4000, { ttl: '1s', expiredMisses: 3400 })],
    says: 'Under lru at 50 objects, 40.0% of the requests miss: 1.0% are cold misses (the first use of a key), 34.0% find the key expired and 5.0% find it evicted. More memory can win back at most that last 5.0%; longer TTLs could do more.',
    without: [row('lru', 50, 4000)],
  },
  tiers: {
    rows: [
      row('arc', 50, 1000, {
        front: 'lru@5',
        tiers: [
          { policy: 'lru', size: 5, unit: 'objects', requests: 10_000, misses: 7000 },
          { policy: 'arc', size: 50, unit: 'objects', requests: 7000, misses: 1000 },
        ],
      }),
    ],
    says: 'Under arc at 50 objects, the lru of 5 objects in front serves 30.0% of the requests, that cache 60.0% and the origin 10.0%.',
    without: [row('arc', 50, 1000)],
  },
  timeline: {
    rows: [row('lru', 50, 1900, { timeline: windows(800, 200, 700, 200) })],
    options: { spec: { every: '1m' } },
    says: 'Under lru at 50 objects, the hit ratio goes from 20.0% in the first window to 80.0% in the last, and dips to 30.0% in the one from 2023-11-14 22:16:00 UTC.',
    without: [row('lru', 50, 800, { timeline: windows(800) })],
  },
  groups: {
    rows: [
      row('lru', 50, 2000, {
        groups: [
          { name: 'www', requests: 8000, misses: 500 },
          { name: 'img', requests: 2000, misses: 1500 },
        ],
      }),
    ],
    says: 'Under lru at 50 objects, the group "img" has the most misses: 75.0% of them, from 20.0% of the requests. It hits 25.0%.',
    without: [row('lru', 50, 2000, { groups: [{ name: 'www', requests: 10_000, misses: 2000 }] })],
  },
  plateau: {
    rows: curve('lru', { 10: 5000, 20: 100, 40: 100 }),
    says: 'Past 20 objects, more cache buys nothing for lru: only cold misses remain, 1.0% of the requests.',
    without: curve('lru', { 10: 5000, 20: 2000, 40: 1000 }),
  },
  estimate: {
    rows: [row('lru', 50, 5000, sampled(0.49, 0.52))],
    says: 'These are estimates from 1% of the keys, with 95% intervals up to 3 points wide. No finding rests on a difference within them.',
    without: [row('lru', 50, 5000)],
  },
  'short-trace': {
    rows: [row('lru', 50, 4000, { ttl: '10m' }), row('lru', 500, 3500, { ttl: '10m', evictions: 0 })],
    options: { trace: { seconds: 90, format: 'csv' } },
    says: 'The log covers 1.5 min. It never fills a cache of 500 objects, so it cannot show what that size or a larger one is worth. That is too short to show all that expiry costs, since TTLs go up to 10 min.',
    without: [row('lru', 500, 3500, { ttl: '10s', evictions: 0, expiredMisses: 3400 })],
  },
  'refused-writes': {
    rows: [row('volatile-lru', 2 * MIB, 7000, { ...server, refusedWrites: 1234 })],
    says: 'Under volatile-lru, Redis would answer writes with an OOM error, because keys without a TTL fill its memory: volatile-lru at maxmemory 2mb still fails 1,234 writes. Such cells are never recommended.',
    without: [row('volatile-lru', 2 * MIB, 7000, { ...server, refusedWrites: 0 })],
  },
  overshoot: {
    rows: [row('nginx', 8 * MIB, 5000, { ...server, peakBytes: 21 * MIB })],
    says: 'nginx trims its cache only every few seconds, so at max_size=8m it grows to 21 MiB. The disk needs that room, and some of its hits are owed to it.',
    without: [row('nginx', 8 * MIB, 5000, { ...server, peakBytes: 8.1 * MIB })],
  },
  'server-model': {
    rows: [row('allkeys-lru', 2 * MIB, 5000, server)],
    says: 'These sizes are for Redis 7.0; for another server, write allkeys-lru:server=redis8 or :server=valkey. The machine needs more than maxmemory, which leaves out fragmentation and replication buffers.',
    without: [
      row('allkeys-lru:server=valkey', 2 * MIB, 5000, { ...server, parameters: { server: 'valkey' } }),
    ],
  },
  refills: {
    rows: [row('lru', 50, 5000)],
    options: { trace: { mode: 'look-aside', refills: 4000, writes: 500 } },
    says: "Of the log's 4,500 writes, 4,000 are refills after a miss, so the recorded cache hit roughly 60% of its reads. Check that against your server's own figure.",
    without: [],
  },
  'tiny-cache': {
    rows: [row('lru', 3, 9000, { share: '1%' }), row('lru', 30, 9000, { share: '1%', trace: 'db' })],
    says: 'At 1%, the cache holds fewer than 10 objects on 1 of 2 traces. Gains there say little about a policy, yet they count in the means.',
    without: [row('lru', 10, 9000, { share: '1%' }), row('lru', 30, 9000, { share: '1%', trace: 'db' })],
  },
  heuristic: {
    rows: [row('opt', 50, 1000, { ttl: '1m', heuristic: true })],
    says: 'With expiry, admission or a tier in front, opt is only a heuristic and no bound: another policy can miss less. Add bound to the policies for a true floor.',
    without: [row('opt', 4096, 1000, bytes)],
  },
  'left-out': {
    rows: [
      row('lru', 50, 1000),
      { trace: 'db', policy: 'lru', size: 50, unit: 'objects', error: 'It is cut short.' },
    ],
    options: { trace: { error: 'It is cut short.' } },
    says: '1 trace with an error is left out of the summary: "db".',
    without: [row('lru', 50, 1000)],
  },
};

test.each(Object.entries(CASES))('%s', (kind, { rows, options, says, without }) => {
  const found = findingsOf(kind, rows, options);
  expect(found.map(({ message }) => message)).toEqual([says]);
  for (const cell of found[0].cells) expect(rows).toContainEqual(expect.objectContaining(cell));
  expect(messagesOf(kind, without, options)).toEqual([]);
});

test('the kinds that are declared, documented and tested are the same', () => {
  const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');
  const declared = read('libs/model/src/digest.ts')
    .match(/type FindingKind =[^;]*/)[0]
    .match(/(?<=')[a-z-]+(?=')/g);
  const documented = read('docs/findings.md').match(/(?<=^\| `)[a-z-]+(?=`)/gm);
  expect([Object.keys(CASES).sort(), documented.sort()]).toEqual([declared.sort(), declared]);
});

describe('a target', () => {
  const answerTo = (...rows) => messagesOf('size-for-target', rows)[0];

  test.each([
    [
      'allkeys-lfu:logFactor=5',
      11.2 * MIB,
      { logFactor: 5 },
      'Redis needs maxmemory 12mb, maxmemory-policy allkeys-lfu, lfu-log-factor 5.',
    ],
    ['allkeys-lru', 2.5 * MIB, undefined, 'Redis needs maxmemory 2560kb, maxmemory-policy allkeys-lru.'],
    ['memcached:factor=1.1', 64 * MIB - 1, { factor: 1.1 }, 'Memcached needs -m 64 -f 1.1.'],
    [
      'nginx:uses=2:valid=1.5m',
      2048 * MIB,
      { uses: 2, valid: '1.5m' },
      'nginx needs max_size=2g, proxy_cache_min_uses 2, proxy_cache_valid 200 90s.',
    ],
    ['nginx', 2e9, undefined, 'nginx needs max_size=1908m.'],
  ])("is answered in the server's words, rounded up: %s at %d", (policy, size, parameters, answer) => {
    expect(answerTo(row(policy, size, 999, reached(0.9, { ...server, parameters })))).toBe(
      `For a hit ratio of 90%, ${answer}`,
    );
  });

  test('is never met by a Redis that fails writes, and a size that is passed is named', () => {
    const failing = row('volatile-lru', 2 * MIB, 999, reached(0.9, { ...server, refusedWrites: 7 }));
    expect(answerTo(failing, row('allkeys-lru', 3 * MIB, 999, reached(0.9, server)))).toContain(
      'maxmemory 3mb',
    );
    expect(answerTo(failing)).toContain('Do not use that: it would answer 7 writes with an OOM error');
    expect(
      answerTo(row('memcached', 2 * MIB, 999, reached(0.9, { ...server, peakBytes: 14 * MIB }))),
    ).toContain('-m 2 (it really takes up to 14 MiB)');
  });

  test('that is out of reach blames expiry where that is the cause', () => {
    const all = { target: 0.9, targetReached: false, evictions: 0, expiredMisses: 2900 };
    expect(answerTo(row('lru', 1e9, 3000, all))).toBe(
      'A hit ratio of 90% is out of reach: even a cache that holds everything hits only 70.0%, since of the requests 1.0% are cold misses (the first use of a key) and 29.0% find the key expired.',
    );
    expect(answerTo(row('lru', 1e9, 1050, { ...all, expiredMisses: 950, ...sampled(0.09, 0.12) }))).toContain(
      'may be out of reach',
    );
  });

  test('is also given in pages, where all have one size', () => {
    const rows = [row('lru', 26 * 4096, 99, reached(0.99, bytes))];
    expect(messagesOf('size-for-target', rows, { trace: { objectSize: 4096, pageSize: 4096 } })).toEqual([
      'For a hit ratio of 99%, lru needs 104 KiB (26 pages).',
    ]);
  });
});

describe('variants', () => {
  const rows = [
    ...curve('fifo', { 10: 6000, 20: 5900 }, { ttl: '1s' }),
    ...curve('fifo', { 10: 2000, 20: 1000 }, { ttl: '1h' }),
    ...curve('lru', { 10: 6600, 20: 6490 }, { ttl: '1s' }),
    ...curve('lru', { 10: 1000, 20: 500 }, { ttl: '1h' }),
  ];

  test('are compared only with their like', () => {
    const gains = Digest.of(resultOf(rows))
      .summary()
      .filter(({ policy }) => policy === 'lru');
    expect(gains.map(({ ttl, size, mean }) => [ttl, size, mean])).toEqual([
      ['1s', 10, -0.1],
      ['1s', 20, -0.1],
      ['1h', 10, 0.5],
      ['1h', 20, 0.5],
    ]);
    expect(messagesOf('anomaly', rows)).toEqual([]);
    expect(messagesOf('best', rows)).toEqual([
      expect.stringContaining('with ttl=1s, fifo misses least'),
      expect.stringContaining('with ttl=1h, lru misses least'),
    ]);
  });

  test('of admission compete on price, and those of TTL do not', () => {
    const priced = (more, monthlyCost) => row('lru', 1e9, 1000, { ...bytes, ...more, monthlyCost });
    const cheapest = findingsOf('cheapest', [
      priced({ ttl: '1s', admit: 'all' }, 9),
      priced({ ttl: '1s', admit: 'nth' }, 8),
      priced({ ttl: '1h', admit: 'all' }, 2),
      priced({ ttl: '1h', admit: 'nth' }, 3),
    ]);
    expect(cheapest.map(({ cells: [{ ttl, admit }] }) => [ttl, admit])).toEqual([
      ['1s', 'nth'],
      ['1h', 'all'],
    ]);
  });
});

test('a difference within the intervals of estimates is no finding', () => {
  const rowsWith = (width) =>
    [
      ['fifo', 10, 5000],
      ['fifo', 20, 5100],
      ['lru', 10, 4900],
      ['lru', 20, 4890],
    ].map(([policy, size, misses]) =>
      row(policy, size, misses, sampled(misses / 1e4 - width, misses / 1e4 + width)),
    );
  const kindsOf = (rows) =>
    Digest.of(resultOf(rows))
      .findings()
      .map(({ kind }) => kind);
  expect(kindsOf(rowsWith(0.001))).toEqual(expect.arrayContaining(['anomaly', 'plateau']));
  expect(kindsOf(rowsWith(0.02))).toEqual(['best', 'estimate']);
  expect(messagesOf('best', rowsWith(0.02))).toEqual([
    "No policy stands out: the estimates' intervals overlap.",
  ]);
});

test('by bytes the way is measured to the bound, and to opt only where that is exact', () => {
  const rows = [row('fifo', 500, 1000, bytes), row('arc', 500, 800, bytes), row('bound', 500, 200, bytes)];
  expect(messagesOf('best', [...rows, row('opt', 500, 600, { ...bytes, heuristic: true })])[0]).toContain(
    '25% of the way from fifo to the bound',
  );
  expect(messagesOf('best', [...rows, row('opt', 500, 600, bytes)])[0]).toContain(
    '50% of the way from fifo to opt',
  );
});

test('a server is ranked only against itself', () => {
  const nginx = (uses, misses) => row(`nginx:uses=${uses}`, MIB, misses, { ...server, peakBytes: 9 * MIB });
  const others = [row('fifo', MIB, 5000, bytes), row('lru', MIB, 4000, bytes)];
  expect(messagesOf('best', [...others, nginx(1, 1000)])[0]).toContain('lru misses least');
  expect(messagesOf('best', [nginx(1, 2000), nginx(2, 1000)])[0]).toContain('nginx:uses=2 misses least');
});

test('a cache is unfilled only where no policy filled it', () => {
  const options = { trace: { seconds: 90, format: 'csv', distinctBytes: MIB } };
  const roomy = (policy, size, more) => row(policy, size, 3000, { ...bytes, evictions: 0, ...more });
  expect(messagesOf('short-trace', [roomy('nginx', 1000, { peakBytes: MIB })], options)).toEqual([]);
  const rows = [
    roomy('lru', 2 * MIB),
    roomy('lru', 4 * MIB),
    row('allkeys-lru', 2 * MIB, 4000, server),
    roomy('allkeys-lru', 4 * MIB, server),
  ];
  expect(messagesOf('short-trace', rows, options)[0]).toContain('never fills a cache of 4 MiB');
});

test('a plug-in that is named like a yardstick or a server is neither', () => {
  const rows = [row('fifo', 50, 5000), row('bound', 50, 1000), row('nginx', 50, 3000)];
  const options = { plugins: { bound: 'ab', nginx: 'cd' } };
  expect([messagesOf('best', rows, options), messagesOf('server', rows, options)]).toEqual([
    [expect.stringContaining('bound misses least')],
    [],
  ]);
});

test('without fifo the baseline is the first policy that can be chosen, and tiny caches are flagged', () => {
  const rows = ['opt', 'lru', 'arc'].flatMap((policy, at) =>
    curve(policy, { 9: [100, 1000, 750][at], 10: 500 }),
  );
  expect(Digest.of(resultOf(rows)).summary().slice(4)).toEqual([
    {
      policy: 'arc',
      size: 9,
      unit: 'objects',
      baseline: 'lru',
      traces: 1,
      mean: 0.25,
      median: 0.25,
      p10: 0.25,
      p90: 0.25,
      tinyCaches: 1,
    },
    {
      policy: 'arc',
      size: 10,
      unit: 'objects',
      baseline: 'lru',
      traces: 1,
      mean: 0,
      median: 0,
      p10: 0,
      p90: 0,
    },
  ]);
});

test('sizes in any order give the same findings', () => {
  const rows = ['none', '1s'].flatMap((ttl, at) =>
    curve('lru', { 20: 10_000, 49: 9000 + at, 50: 100 + 900 * at, 99: 100 }, { ttl }),
  );
  const messages = (some) =>
    Digest.of(resultOf(some))
      .findings()
      .map(({ message }) => message);
  expect(messages([2, 0, 3, 1, 7, 6, 5, 4].map((at) => rows[at]))).toEqual(messages(rows));
  expect(messages(rows).length).toBeGreaterThan(2);
});

test('a grid has the mean gain of each pair of parameters, over the sizes that all have', () => {
  const rows = [
    ...curve('fifo', { 10: 1000, 20: 500, 30: 400 }),
    ...[1, 2].flatMap((a) =>
      [3, 4].flatMap((b) =>
        curve(
          `2q:a=${a}:b=${b}`,
          { 10: 100 * a * b, 20: 500, ...(a === 1 && { 30: 1 }) },
          { parameters: { a, b } },
        ),
      ),
    ),
  ];
  const [grid] = Digest.of(resultOf(rows)).parameterGrids();
  expect(grid).toMatchObject({
    name: '2q',
    comparisons: 2,
    axes: [
      { parameter: 'a', values: [1, 2] },
      { parameter: 'b', values: [3, 4] },
    ],
  });
  expect(grid.combinations.map(({ gain }) => gain)).toEqual([0.35, 0.3, 0.2, 0.1]);
});

test('a filter picks by trace and by policy, and refuses a name that nothing has', async () => {
  const labels = ['fifo', 'lru', '2q:in=0.1', '2q:in=0.2'];
  const whole = resultOf(
    ['a', 'b'].flatMap((trace) => labels.map((policy, at) => row(policy, 50, 1000 - 100 * at, { trace }))),
  );
  const { rows, summary, traces } = await collectResult(
    filterResult(whole, { trace: ['b'], policy: ['LRU', '2q'] }, labels),
  );
  expect(rows.map(({ trace, policy }) => `${trace} ${policy}`)).toEqual([
    'b lru',
    'b 2q:in=0.1',
    'b 2q:in=0.2',
  ]);
  expect([traces.length, summary[0].baseline]).toEqual([1, 'lru']);
  expect(() => filterResult(whole, { policy: ['2q:in=0.3'] }, labels)).toThrow('Unknown policy');
  expect(() => filterResult(whole, { trace: ['c'] }, labels)).toThrow('Unknown trace');
});

test('with a rate, a log covers the time that the rate gives it', () => {
  const messagesAt = (rate, trace) =>
    messagesOf('short-trace', [row('lru', 50, 4000, { ttl: '10m' })], { spec: { rate }, trace });
  const short = [
    expect.stringMatching(/^The log covers 10 s at 1,000 requests a second\. That is too short/),
  ];
  expect(messagesAt('1000/s', { format: 'keys' })).toEqual(short);
  expect(messagesAt(1000, { format: 'csv', seconds: 1e6 })).toEqual(short);
  expect(messagesAt(1, { format: 'csv', seconds: 10 })).toEqual([]);
});

test('where every cell thrashes alike, none is called the worst', () => {
  const rows = ['global', 'local'].map((allocation, at) =>
    row('clock', 80, 9000, machine({ allocation }, { thrashingRatio: 0.67 + at / 100 })),
  );
  expect(messagesOf('thrashing', rows)).toEqual([
    'The machine thrashes in all 2 cells: it is overloaded and waits for the device at least 67.0% of the time.',
  ]);
});

test('a trace is not blamed when its only cell fails', () => {
  const failed = { trace: 'web', policy: 'mine', size: 5, unit: 'objects', error: 'It threw.' };
  expect(messagesOf('left-out', [failed])).toEqual([expect.stringMatching(/^Cells of mine failed on "web"/)]);
});

test('nginx is not sized from a log that ends before it trims its cache', () => {
  const untrimmed = { ...server, evictions: 0, peakBytes: 9 * MIB, monthlyCost: 1 };
  const findings = (more) =>
    Digest.of(resultOf([row('nginx', MIB, 100, { ...untrimmed, ...more })])).findings();
  expect(findings().map(({ kind }) => kind)).toEqual(['overshoot']);
  expect(findings(reached(0.5)).map(({ message }) => message)).toEqual([
    expect.stringMatching(/^The log is too short to say what nginx needs for a hit ratio of 50%/),
    expect.stringContaining('cannot show what that size hits'),
  ]);
});

test("a machine's timeline follows the process whose misses vary, and counts its bursts", () => {
  const timelineOf = (...misses) =>
    windows(...misses).map((one, at) => ({ ...one, start: 1000 * at, frames: 30 + at }));
  const [steady, moving] = [
    timelineOf(900, 50, 50, 50, 50, 50, 50, 50),
    timelineOf(90, 2, 80, 70, 3, 2, 60, 2),
  ];
  // It waits for the device through most of a burst.
  moving[2].requests = 90;
  const both = [steady, moving].map((timeline, at) => ({
    process: at + 1,
    name: ['steady', 'moving'][at],
    timeline,
  }));
  const rows = [row('clock', 80, 900, machine({}, { timeline: steady, processes: both }))];
  expect(messagesOf('timeline', rows, { spec: { every: 1000 } })).toEqual([
    'Under clock at 80 frames, "moving" has 3 misses in its median window, and 2 bursts of up to 80, the first from request 2,000. It holds 34 frames as a rule, and from 31 to 37.',
  ]);
});

test('one run of a plug-in is exact where the result says that it uses no chance', () => {
  const bestOf = (more, pluginsWithoutChance) => {
    const rows = [row('fifo', 50, 1000, more), row('mine', 50, 990, more)];
    const { run, ...result } = resultOf(rows, { plugins: { mine: 'ab', 'admit:nth': 'cd' } });
    return Digest.of({ ...result, run: { ...run, pluginsWithoutChance } }).findings()[0].message;
  };
  expect(bestOf({}, ['mine'])).toContain('mine misses least');
  expect(bestOf({}, undefined)).toContain('More --trials would tell');
  expect(bestOf({ admit: 'nth' }, ['mine'])).toContain('More --trials would tell');
  expect(bestOf({ admit: 'nth' }, ['mine', 'admit:nth'])).toContain('mine misses least');
});

test('a server that passes its size pays for the room that it takes', () => {
  const nginx = (size, peakBytes, monthlyCost) =>
    row('nginx', size, 1000, { ...server, peakBytes, monthlyCost });
  const options = { spec: { prices: { gbMonth: 1, missGb: 1 } } };
  const rows = [nginx(1e9, 6e9, 3), nginx(4e9, 4e9, 5)];
  expect(findingsOf('cheapest', rows, options)[0].cells).toMatchObject([{ size: 4e9 }]);
  expect(messagesOf('cheapest', rows.slice(0, 1), options)[0]).toContain('costs 8.00 a month with that room');
});

test('advice says which of several servers it is for', () => {
  const rows = [
    row('allkeys-lru', 4 * MIB, 5600, server),
    row('allkeys-lru:server=redis8', 4 * MIB, 5400, { ...server, parameters: { server: 'redis8' } }),
  ];
  expect(messagesOf('server', rows)).toEqual([
    'With maxmemory 4mb, maxmemory-policy allkeys-lru (assuming server=redis8), Redis would hit 46.0% of the requests.',
  ]);
  expect(messagesOf('server-model', rows)[0]).toMatch(
    /^Where a policy names no server, its sizes are for Redis 7.0\./,
  );
});
