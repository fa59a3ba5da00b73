import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { describe, expect, test } from 'vitest';
import { explainTask, NO_PLUGINS } from '@cachesweep/engine';
import { READ_ABSENT } from '@cachesweep/policies';
import { pick, randomLog, randomOf, saveLog } from '../../../testing/logs';
import { describeWithRealTraces, realTrace } from '../../../testing/real-traces';
import { checkOneCell, checkSpec, firstTaskOf, missesOf, prepare, runPluginsOf } from '../src';
import { slowRun } from './slow-cache';
import { folder, rowsOf, run, store } from './support';

const ROUNDS = Number(process.env.CACHESWEEP_CACHE_ROUNDS ?? 40);
const ADMISSIONS = { nth: { n: 2 }, 'nth:n=3:within=20': { n: 3, within: 20 }, 'size:max=70': { max: 70 } };
const tierOf = (policy, size, admit) => ({
  policy,
  size: parseInt(size),
  unit: String(size).endsWith('B') ? 'bytes' : 'objects',
  admit: ADMISSIONS[admit],
});

/** Each gives a spec's fields, and the same for the model. */
const SETTINGS = {
  mode: () => [{ mode: 'look-aside' }, { isLookAside: true }],
  ttl: (random) =>
    pick(random, [
      [{ ttl: 'trace' }, { ttl: 'trace' }],
      [{ ttl: '4s' }, { ttl: 4 }],
    ]),
  idle: () => [{ idle: '2500ms' }, { idle: 2.5 }],
  expiry: () => [
    { expiry: 'lazy', idle: '6s' },
    { isLazy: true, idle: 6 },
  ],
  rate: () => [{ rate: 2 }, { rate: 2 }],
  admit: (random) => [{ admit: pick(random, Object.keys(ADMISSIONS)) }],
  overhead: () => [{ overhead: 16 }, { overhead: 16 }],
  front(random) {
    const tier = () => ({
      policy: pick(random, ['lru', 'fifo', 'sieve']),
      size: pick(random, [2, '150B']),
      ...(random.below(3) === 0 && { admit: 'nth' }),
    });
    return [{ front: random.below(3) === 0 ? [tier(), tier()] : [tier()] }];
  },
  warmup: (random) =>
    pick(random, [
      [{ warmup: 50 }, { warmup: { requests: 50 } }],
      [{ warmup: '20s' }, { warmup: { seconds: 20 } }],
    ]),
  every: (random) => [{ every: pick(random, [64, '30s']) }],
  by: () => [{ by: true }],
};

/** Tidying has a slow model of its own, so this one starts from its lines. */
async function linesOf(spec) {
  const [{ trace: info }] = (await prepare(checkOneCell({ ...spec, sizes: ['9B'] }, NO_PLUGINS), store))
    .traces;
  const trace = store.open(info.id);
  const [{ length, keys, sizes, ops, times, ttls, groups }] = trace.chunks({
    sizes: true,
    ops: true,
    times: true,
    ttls: true,
    groups: true,
  });
  const names = trace.groupNames();
  trace.close();
  return Array.from({ length }, (_, at) => ({
    ...{ key: keys[at], size: sizes[at], time: times[at], ttl: ttls[at], group: names[groups[at]] },
    op: ops[at] === READ_ABSENT ? 'absent' : ['read', 'write', 'delete'][ops[at]],
  }));
}

function totalsOf(requests) {
  const missed = requests.filter(({ isMiss }) => isMiss);
  const bytesOf = (some) => some.reduce((sum, { size }) => sum + size, 0);
  return {
    requests: requests.length,
    misses: missed.length,
    bytes: bytesOf(requests),
    missBytes: bytesOf(missed),
  };
}

const splitBy = (requests, labelOf) =>
  [...new Set(requests.map(labelOf))].map((label) => [
    label,
    totalsOf(requests.filter((one) => labelOf(one) === label)),
  ]);

describe.each(['lru', 'fifo', 'arc', 'sieve', 's3fifo'])('a slow model agrees with %s', (policy) => {
  test('on every setting, alone and combined', async () => {
    const names = Object.keys(SETTINGS);
    for (let round = 0; round < ROUNDS; round++) {
      const random = randomOf(policy, round);
      const chosen = (round < names.length ? [names[round]] : names.filter(() => random.below(5) < 2)).map(
        (name) => SETTINGS[name](random),
      );
      const [given, rules] = [0, 1].map((side) => Object.assign({}, ...chosen.map((one) => one[side])));
      const ttls = round % 3 === 0 ? Array.from({ length: 25 }, (_, at) => at / 2) : undefined;
      const log = randomLog(random, { ttls }).map((line) =>
        given.mode && line.op === 'read' && line.key % 3 === 0 ? { ...line, size: 0 } : line,
      );
      const spec = { ...given, traces: [saveLog(folder, log)], policies: [policy] };
      const lines = given.mode ? await linesOf(spec) : log;
      if (given.mode) Object.assign(rules, { rate: undefined, ttl: rules.ttl ?? 'trace' });
      const sizes = given.overhead ? ['700B', '130B'] : [8, '700B', 1, '130B'];
      const rows = await rowsOf({ ...spec, sizes });

      for (const [at, row] of rows.entries()) {
        const fronts = (given.front ?? []).map((tier) => tierOf(tier.policy, tier.size, tier.admit));
        const { tiers, counted, writes, dirtyAtEnd } = slowRun(
          lines,
          [...fronts, tierOf(policy, sizes[at], given.admit)],
          rules,
        );
        const { bytesWritten, expiredMisses, rejected, evictions, writeBacks } = tiers.at(-1);
        const { every } = given;
        const windowOf = ({ clock, number }) =>
          every === 64 ? number - (number % 64) : clock - (clock % 30);
        expect(row, JSON.stringify({ round, size: sizes[at], given })).toMatchObject({
          ...{
            ...totalsOf(counted),
            evictions,
            writeBacks,
            coldMisses: counted.filter(({ isCold }) => isCold).length,
          },
          ...(given.mode ? { writes } : { dirtyAtEnd }),
          ...((given.mode || given.admit || given.front) && { bytesWritten }),
          ...((rules.ttl || rules.idle) && { expiredMisses }),
          ...(given.admit && { rejected }),
          ...(given.front && {
            tiers: tiers.map(({ requests, misses, missBytes, bytesWritten }) => ({
              requests,
              misses,
              missBytes,
              bytesWritten,
            })),
          }),
          ...(every && {
            timeline: splitBy(counted, windowOf).map(([start, totals]) => ({ start, ...totals })),
          }),
        });
        if (!given.by) continue;
        expect(row.groups).toEqual(
          expect.arrayContaining(
            splitBy(counted, ({ group }) => group).map(([name, totals]) => ({ name, ...totals })),
          ),
        );
        expect(row.groups.map(({ requests }) => requests)).toEqual(
          row.groups.map(({ requests }) => requests).sort((a, b) => b - a),
        );
      }
    }
  });
});

test('every policy keeps the laws under every rule, and explain follows the same run', async () => {
  for (const [round, { name }] of NO_PLUGINS.registry.entries()) {
    const random = randomOf('laws', name);
    const chosen = Object.keys(SETTINGS).filter((_, at) => (at + round) % 2 === 0 || random.below(3) === 0);
    const given = Object.assign(
      {},
      ...chosen.map((one) => SETTINGS[one](random)[0]),
      round % 4 === 0 && { admit: pick(random, ['tinylfu', 'adaptsize:interval=100', 'chance:p=0.7']) },
    );
    const policies = [name === 'aging' ? 'aging:period=9' : name];
    const spec = { ...given, traces: [saveLog(folder, randomLog(random))], policies, sizes: ['500B'] };
    const [, row] = await rowsOf({ ...spec, sizes: ['900B', '500B'] });
    const what = JSON.stringify({ name, given });
    expect(row.error, what).toBeUndefined();
    expect(row.misses, what).toBeGreaterThanOrEqual(row.coldMisses + (row.expiredMisses ?? 0));
    expect(row.misses, what).toBeLessThanOrEqual(row.requests);

    const task = firstTaskOf(await prepare(checkOneCell(spec, NO_PLUGINS), store), NO_PLUGINS);
    const { explanation, close } = explainTask(task, store, NO_PLUGINS, {
      from: 100,
      count: Infinity,
      listLength: 1,
    });
    expect([...explanation.steps].at(-1).misses, what).toBe(row.misses);
    expect(row, what).toMatchObject(explanation.totals());
    close();
  }
});

test('lru with a TTL has the hits of lru-cache', async () => {
  const log = randomLog(randomOf('lru-cache'), { length: 3000, keys: 80, writes: 0, deletes: 0.02 }).map(
    (line, at) => ({ ...line, time: 1 + at / 4 }),
  );
  let now = 0;
  // An entry of its is stale only after its TTL, and ours at it.
  const cache = new LRUCache({ max: 20, ttl: 9999, ttlResolution: 0, perf: { now: () => now } });
  let hits = 0;
  for (const { time, key, op } of log) {
    now = time * 1000;
    if (op === 'delete') cache.delete(key);
    else if (cache.get(key)) hits++;
    else cache.set(key, true);
  }
  const [lazy, never] = await rowsOf({
    traces: [saveLog(folder, log)],
    policies: ['lru'],
    sizes: [20],
    ttl: ['10s', 'none'],
    expiry: 'lazy',
  });
  expect([lazy.hits, lazy.ttl, never.expiredMisses]).toEqual([hits, '10s', 0]);
  expect(never.hits).toBeGreaterThan(hits + 50);
});

test.each(['lru', 'random'])(
  "behind %s, a tier counts as on that cache's misses, which are those that a run counts",
  async (front) => {
    const log = randomLog(randomOf('misses'), { length: 70_000, keys: 500, writes: 0, deletes: 0.01 }).map(
      ({ key, size, op }) => ({ key, size, op }),
    );
    const entry = saveLog(folder, log);
    const trace = store.open(
      (await store.pack({ paths: [entry.path], options: { columns: entry.columns } })).id,
    );
    const isKept = missesOf({ policies: [front], sizes: [40], seed: 3 }, NO_PLUGINS)(trace);
    const misses = log.filter(() => isKept());
    trace.close();
    const behind = { policies: ['arc', 'opt', 'fifo'], sizes: [60, '9KB'], seed: 3 };
    const [alone] = await rowsOf({ traces: [entry], policies: [front], sizes: [40], seed: 3 });
    const expected = await rowsOf({ ...behind, traces: [saveLog(folder, misses)] });
    const tiered = await rowsOf({ ...behind, traces: [entry], front: [{ policy: front, size: 40 }] });
    expect(expected[0].requests).toBe(alone.misses);
    expect(tiered.map(({ tiers }) => tiers)).toMatchObject(
      expected.map(({ requests, misses, missBytes, evictions }) => [
        { misses: alone.misses },
        { requests, misses, missBytes, evictions },
      ]),
    );
    expect(tiered.filter(({ heuristic }) => heuristic)).toHaveLength(2);
  },
);

test('a front is simulated once for all the cells behind it', async () => {
  let hits = 0;
  const [lru] = NO_PLUGINS.registry.filter(({ name }) => name === 'lru');
  const create = (context) => {
    const order = lru.create(context);
    return Object.assign(Object.create(order), { hit: (slot) => (hits++, order.hit(slot)) });
  };
  const plugins = {
    ...NO_PLUGINS,
    registry: [...NO_PLUGINS.registry, { ...lru, name: 'spy', create }],
    hashes: { spy: '1' },
  };
  const spec = {
    traces: [{ workload: 'zipf:keys=99:requests=2000' }],
    policies: ['fifo', 'arc'],
    sizes: [10, 20, 30],
    front: [{ policy: 'spy', size: 5 }],
  };
  const rows = await rowsOf(spec, { plugins, shardSeconds: 1e-9 });
  expect(hits).toBe(2000 - rows[5].tiers[0].misses);
});

test('times and costs add up over tiers', async () => {
  // A line a second for 100 s. The front hits nothing, and the last tier all but 10.
  const log = Array.from({ length: 101 }, (_, at) => ({ time: at, key: at % 10, size: 1e6 }));
  const [row] = await rowsOf({
    ...{
      traces: [saveLog(folder, log)],
      policies: ['lru'],
      sizes: ['2GB'],
      hitTime: '1ms',
      missTime: '101ms',
    },
    front: [{ policy: 'lru', size: '5MB', hitTime: '10us', gbMonth: 100 }],
    prices: { gbMonth: 3, millionMisses: 2, missGb: 0.5 },
  });
  expect(row).toMatchObject({ front: 'lru@5MB', misses: 10, bytesWritten: 1e7, bytesWrittenPerDay: 864e7 });
  expect(row.amatNs).toBeCloseTo(10e3 + 1e6 + 10e6, 3);
  expect(row.monthlyCost).toBeCloseTo(0.005 * 100 + 2 * 3 + (2 * 10e-6 + 0.5 * 0.01) * 25_920, 9);
});

test('past a hundred groups the rest are one, and watching a run does not change it', async () => {
  const log = randomLog(randomOf('groups'), { length: 3000, keys: 400 }).map((line) => ({
    ...line,
    group: line.key,
  }));
  const spec = { traces: [saveLog(folder, log)], policies: ['random'], sizes: [30], trials: 4 };
  const [[plain], [{ groups, timeline, ...row }]] = [
    await rowsOf(spec),
    await rowsOf({ ...spec, by: true, every: '5m' }),
  ];
  expect(row).toEqual(plain);
  expect([groups.length, groups[0].name, groups[100].name]).toEqual([101, '0', '(other)']);
  for (const parts of [groups, timeline])
    for (const field of ['requests', 'misses', 'missBytes'])
      expect(parts.reduce((sum, part) => sum + part[field], 0)).toBeCloseTo(row[field], 6);
});

test.each([500, '2s'])("a machine's windows of %s and its processes add up to its row", async (every) => {
  const spec = {
    traces: [{ workload: 'hot-cold:keys=60:requests=2000' }],
    policies: ['random'],
    sizes: [50],
    machine: { copies: 2, quantum: 70 },
  };
  const [[plain], [{ groups, timeline, ...row }]] = [
    await rowsOf(spec),
    await rowsOf({ ...spec, by: true, every }),
  ];
  expect({ ...row, processes: row.processes.map((one) => ({ ...one, timeline: undefined })) }).toEqual(plain);
  expect(groups.map(({ name }) => name)).toEqual(['1', '2']);
  expect(timeline.map(({ start }) => start)).toEqual(
    Array.from(
      { length: every === 500 ? 8 : Math.ceil(row.elapsedNs / 2e9) },
      (_, at) => at * (every === 500 ? 500 : 2),
    ),
  );
  for (const parts of [groups, timeline]) {
    const sum = (valueOf) => parts.reduce((total, part) => total + valueOf(part), 0);
    expect([sum(({ requests }) => requests), sum(({ misses }) => misses)]).toEqual([4000, row.misses]);
    expect(sum(({ frames, requests }) => frames * requests) / 4000).toBeCloseTo(row.meanFrames, 9);
  }
  const missesIn = (windows) => windows.reduce((total, { misses }) => total + misses, 0);
  expect(row.processes.map((one) => missesIn(one.timeline))).toEqual(
    plain.processes.map(({ misses }) => misses),
  );
  const windows = row.processes.flatMap((one) => one.timeline);
  expect(timeline.map(({ start }) => missesIn(windows.filter((one) => one.start === start)))).toEqual(
    timeline.map(({ misses }) => misses),
  );
});

test('tinylfu and adaptsize each beat admitting all where they should', async () => {
  const traces = [{ workload: 'zipf:keys=20000:requests=60000:alpha=0.8:size=100B..1MB' }];
  const [all, tinyLfu, adaptSize] = await rowsOf({
    traces,
    policies: ['lru'],
    sizes: ['20MB'],
    admit: ['all', 'tinylfu', 'adaptsize'],
  });
  expect(tinyLfu.hitRatio).toBeGreaterThan(all.hitRatio + 0.05);
  expect(adaptSize.hitRatio).toBeGreaterThan(all.hitRatio + 0.15);
  expect([all.rejected, all.bytesWritten]).toEqual([0, all.missBytes]);
});

test('a search finds the size that a stride hides, and works under every rule', async () => {
  const strided = { refs: Array.from({ length: 12_800 }, (_, at) => (at % 64) * 64) };
  expect(await rowsOf({ traces: [strided], policies: ['lru'], ways: 4, target: '90%' })).toMatchObject([
    { size: 68, targetReached: true },
  ]);
  const spec = {
    traces: [saveLog(folder, randomLog(randomOf('target'), { length: 2000 }))],
    policies: ['lru'],
    mode: 'look-aside',
    ttl: '30s',
    overhead: 50,
    admit: 'nth',
  };
  const [found] = await rowsOf({ ...spec, target: '50%' });
  const [less, roomy] = await rowsOf({ ...spec, sizes: [`${Math.floor(found.size * 0.9)}B`, '1GB'] });
  expect([found.hitRatio >= 0.5, less.hitRatio < 0.5]).toEqual([true, true]);
  expect(await rowsOf({ ...spec, target: '99%' })).toMatchObject([
    { targetReached: false, misses: roomy.misses, evictions: 0 },
  ]);
});

describe('precision', () => {
  const spec = {
    traces: [{ refs: [0, 1, 2, 0, 1, 3, 0, 3, 1, 2, 1] }],
    policies: ['random'],
    sizes: [3],
    precision: '1%',
  };

  test('stops at an interval that holds the exact mean about 95% of the time', async () => {
    const mean = 2 / 243 + (3 * 8) / 243 + (4 * 4) / 27 + (5 * 10) / 27 + (6 * 4) / 9;
    let held = 0;
    for (let seed = 1; seed <= 200; seed++) {
      const [{ trials }] = await rowsOf({ ...spec, seed });
      expect(trials.ci95[1] - trials.mean).toBeLessThanOrEqual(0.11);
      if (trials.ci95[0] <= mean && mean <= trials.ci95[1]) held++;
    }
    expect(held).toBeGreaterThanOrEqual(182);
    expect(held).toBeLessThanOrEqual(198);
  });

  test('runs the first trials of the same seed, however work is cut, and no more than `trials`', async () => {
    const [row] = await rowsOf(spec);
    expect(await rowsOf({ ...spec, precision: undefined, trials: row.trials.count })).toEqual([row]);
    expect((await rowsOf({ ...spec, sizes: [2, 3] }, { shardSeconds: 1e-9 }))[1]).toEqual(row);
    expect((await rowsOf({ ...spec, trials: 40 }))[0].trials.count).toBe(40);
  });

  test('does not take equal trials for certainty', async () => {
    const [{ trials }] = await rowsOf({ ...spec, sizes: [1], precision: '0.1%' });
    expect([trials.stdDev, trials.count >= 273]).toEqual([0, true]);
  });
});

describe('before any work', () => {
  const timeless = { traces: [{ workload: 'zipf:keys=50:requests=500' }] };
  test.each([
    [{ ttl: '1m' }, /ttl needs time.*--rate/],
    [{ every: '1m' }, /every needs time.*--rate/],
    [{ warmup: '1m' }, /warmup needs time.*--rate/],
    [{ policies: ['innodb'] }, /innodb needs time.*--rate/],
    [{ prices: { millionMisses: 1 } }, /prices needs time/],
    [{ rate: 100, warmup: '1m' }, /leaves nothing to count.*covers 4.99 s/],
    [{ rate: 1, ttl: 'trace' }, /has no TTLs/],
    [{ rate: 1, expiry: 'lazy' }, /Nothing expires/],
    [{ by: true }, /has no groups/],
    [{ ttl: '10' }, /"10" is not a duration/],
    [{ ttl: '1M' }, /can be read two ways/],
    [{ admit: 'size:max=1MB' }, /admit goes by bytes/],
    [{ admit: 'second' }, /Unknown admission rule/],
    [{ overhead: 64, sizes: [10] }, /give sizes in bytes/],
    [{ prices: { gbMonth: 1 }, sizes: [10] }, /give sizes in bytes/],
    [{ prices: { gbMont: 1 } }, /The nearest is "gbMonth"/],
    [{ mode: 'read-through', refillWithin: '1s' }, /this is read-through/],
    [{ machine: {}, ttl: '1m' }, /ttl cannot be used with a machine, because pages do not expire/],
    [{ machine: {}, target: '50%' }, /target cannot be used with a machine/],
    [{ ways: 2, admit: 'nth' }, /(ways|admit) cannot be used with (ways|admit), because/],
    [{ policies: ['bound'], mode: 'look-aside' }, /mode cannot be used with bound/],
    [{ front: [{ policy: 'nginx', size: '1MB' }] }, /nginx .* cannot be a tier in front/],
    [{ front: [{ policy: 'lru', size: '1..99999' }] }, /at most 10000 combinations/],
  ])('%j is refused with its reason', async (given, message) => {
    await expect(run({ ...timeless, ...given })).rejects.toThrow(message);
  });

  test('read-through warns of TTLs that it ignores, and of sizes that change', async () => {
    const log = [0, 1, 2].flatMap((key) => [
      { time: key, key, size: 0, op: 'read', ttl: 0 },
      { time: key, key, size: 900, op: 'write', ttl: 60 },
    ]);
    const spec = { traces: [saveLog(folder, log)], policies: ['lru'], sizes: ['2KB'] };
    expect((await run(spec)).traces[0].warnings).toEqual([
      expect.stringMatching(/--ttl trace/),
      expect.stringMatching(/size 0.*--mode look-aside/),
    ]);
    expect((await run({ ...spec, mode: 'look-aside' })).traces[0]).toMatchObject({
      mode: 'look-aside',
      requests: 3,
      refills: 3,
    });
  });
});

test('a look-aside log that was worked by hand', async () => {
  const lines = `0,get,a,0,0 0,set,a,100,10 1,get,b,0,0 1,set,b,100,0 4,get,a,0,0 5,get,c,0,0 5,set,c,100,0 7,get,ghost,0,0
    8,get,b,0,0 10,get,a,0,0 10,set,a,100,10 13,set,b,150,0 14,get,b,0,0 16,get,a,0,0 17,get,c,0,0`;
  const log = lines
    .split(/\s+/)
    .map((line) =>
      Object.fromEntries(
        line.split(',').map((value, at) => [['time', 'op', 'key', 'size', 'ttl'][at], value]),
      ),
    );
  const spec = { traces: [saveLog(folder, log)], mode: 'look-aside', policies: ['lru'] };
  expect(await rowsOf({ ...spec, sizes: ['400B', '200B'] })).toMatchObject([
    { requests: 10, writes: 1, misses: 5, missBytes: 400, expiredMisses: 1 },
    { misses: 8 },
  ]);
  expect(await rowsOf({ ...spec, sizes: ['400B'], ttl: 'none' })).toMatchObject([{ misses: 4 }]);
});

describeWithRealTraces('admission on a real trace', () => {
  test("nth misses as libCacheSim's Bloom filter does", async () => {
    const rows = await rowsOf({
      traces: [{ path: realTrace('cloudPhysicsIO.txt') }],
      policies: ['lru'],
      sizes: [1000, 10_000],
      admit: 'nth',
    });
    expect(rows.map(({ misses }) => misses)).toEqual([96_373, 87_137]);
  });
});

test('a MONITOR log of reads alone has no sizes, so it gets no answer in bytes', async () => {
  const path = join(folder, 'reads.log');
  writeFileSync(
    path,
    Array.from({ length: 99 }, (_, at) => `${1e9 + at}.5 [0 127.0.0.1:5] "GET" "k${at % 9}"\n`).join(''),
  );
  const rows = await rowsOf({ traces: [{ path }], target: '50%' });
  expect(rows.find(({ policy }) => policy === 'lru')).toMatchObject({ size: 9, unit: 'objects', misses: 9 });
  const redis = { traces: [{ path }], policies: ['allkeys-lru'], sizes: ['2MiB'] };
  await expect(run(redis)).rejects.toThrow(/gives no sizes/);
  await expect(run({ ...redis, mode: 'read-through' })).rejects.toThrow(/needs the objects' sizes/);
});

test("Redis's mb is not taken for a MiB in silence", async () => {
  const spec = {
    traces: [{ workload: 'zipf:keys=9:requests=99:size=1KB' }],
    rate: 1,
    policies: ['allkeys-lru'],
  };
  expect((await run({ ...spec, sizes: ['3mb'] })).traces[0].warnings).toEqual([
    expect.stringMatching(/powers of 1000/),
  ]);
  expect((await run({ ...spec, sizes: ['3MiB'] })).traces[0].warnings).toBeUndefined();
});

test('a result names the plug-ins that use no chance', () => {
  const sweep = checkSpec({
    traces: [{ refs: [1] }],
    policies: ['lru', 'random'],
    admit: ['nth', 'chance:p=0.5'],
  });
  const hashes = { lru: 'a', random: 'b', 'admit:nth': 'c', 'admit:chance': 'd' };
  expect(runPluginsOf(sweep, hashes).pluginsWithoutChance).toEqual(['lru', 'admit:nth']);
});

describe('several logs, with no policies or sizes given', () => {
  const saved = (name, count, lineAt) => {
    writeFileSync(join(folder, name), Array.from({ length: count }, (_, at) => `${lineAt(at)}\n`).join(''));
    return { path: join(folder, name) };
  };
  const redis = saved(
    'redis.log',
    40,
    (at) => `${1e9 + at}.5 [0 127.0.0.1:5] ${at < 9 ? `"SET" "k${at}" "v"` : `"GET" "k${at % 9}"`}`,
  );
  const [small, large] = [900, 900_000].map((size) =>
    saved(
      `access-${size}.log`,
      40,
      (at) => `192.0.2.1 - - [01/Jan/2026:00:00:${10 + at} +0000] "GET /${at % 20} HTTP/1.1" 200 ${size}`,
    ),
  );
  const specFor = async (...traces) => (await prepare(checkSpec({ traces }), store)).sweep.spec;

  test("get no server's model unless all are that server's", async () => {
    expect((await specFor(redis)).policies).toContain('allkeys-lru');
    for (const traces of [
      [redis, small],
      [small, redis],
    ])
      expect((await specFor(...traces)).policies).toEqual(['fifo', 'lru', 'arc', 'sieve', 's3fifo', 'opt']);
  });

  test('get the model of the server that a converted log names', async () => {
    const head = ['# server: memcached', 'time,key,size'];
    const converted = saved('converted.csv', 20, (at) => head[at] ?? `${at},k${at % 5},100`);
    expect((await specFor(converted)).policies).toEqual(['memcached']);
  });

  test('get sizes that suit the largest, in any order', async () => {
    for (const traces of [
      [small, large],
      [large, small],
    ])
      expect((await specFor(...traces)).sizes.at(-1)).toBe('16MiB');
  });
});

test('opt is no floor for a server, which may hold more than its size', async () => {
  const traces = [{ workload: 'zipf:keys=500:requests=5000:size=100KB:rate=1000' }];
  const [opt, lru, nginx] = await rowsOf({ traces, policies: ['opt', 'lru', 'nginx'], sizes: ['2MB'] });
  expect(nginx.misses).toBeLessThan(opt.misses);
  expect([lru.optMisses, nginx.optMisses]).toEqual([opt.misses, undefined]);
});
