import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { Random, seedFrom } from '@cachesweep/base';
import { NO_PLUGINS, runAhead, runTask } from '@cachesweep/engine';
import { checkSpec } from '@cachesweep/sweep';
import { GrowingTrace, TraceStore } from '@cachesweep/traces';
import { runLocally, ThreadPool } from '../src';
import { earlyCellsOf, HeadStart } from '../src/head-start';
import { scratchFolder } from '../../../testing/scratch';

const folder = scratchFolder();
const store = new TraceStore(folder);
const WORKLOAD = 'zipf:keys=1e5:requests=2e6:size=1B..9KB:writes=20%:deletes=1%';
const sweepOf = (more) =>
  checkSpec({ traces: [{ workload: WORKLOAD }], policies: ['arc'], sizes: [99], ...more });

function taskOf(trace, label, cells, settings = {}) {
  const { policies, seed, hitTimeNs, missTimeNs } = sweepOf({ policies: [label] });
  const setup = { policy: policies[0], seed, hitTimeNs, missTimeNs, settings, plugins: {} };
  return { ...setup, trace, cells, firstTrial: 0, trials: 1 };
}

let files = 0;

/** Long enough for several chunks, and for pauses between them. */
function csvOf(header, lineAt) {
  const random = new Random(seedFrom(header));
  const lines = Array.from({ length: 400_000 }, (_, at) => lineAt(at, random.below(1 + random.below(9000))));
  const path = join(folder, `${files++}.csv`);
  writeFileSync(path, `${header}\n${lines.join('\n')}\n`);
  return { paths: [path], options: {} };
}

async function follow(source, cell, memory = 2 ** 30) {
  const channel = `test-${files++}`;
  const growing = new GrowingTrace(channel);
  const [early, info] = await Promise.all([
    runAhead(cell, growing, memory),
    store.pack(source, { channel, reuse: false }).catch((error) => error),
  ]);
  growing.close();
  return { early, info };
}

describe('a cell that runs behind the packing', () => {
  const BYTES = { unit: 'bytes', size: 3e6 };
  const OBJECTS = { unit: 'objects', size: 700 };

  test.each([
    [
      'writes and deletes',
      's3fifo:small=0.3',
      BYTES,
      () =>
        csvOf(
          'key,size,op',
          (at, key) => `${key},${at % 5000},${['get', 'get', 'set', 'get', 'delete'][at % 5]}`,
        ),
    ],
    [
      'times that widen, and keys that turn to text',
      'lfu',
      OBJECTS,
      () => csvOf('time,key,size', (at, key) => (at < 150_000 ? `${at},${key},9` : `${at}.5,k${key},7`)),
    ],
    [
      'pages, which need no column of sizes',
      'sieve',
      BYTES,
      () => ({ ...csvOf('key,time', (at, key) => `${4096 * key},${at}`), options: { pageSize: 4096 } }),
    ],
    [
      'more keys than it first has room for',
      'arc',
      { unit: 'objects', size: 9e5 },
      () => ({ workload: 'uniform:keys=3e6:requests=3e6', seed: 1 }),
    ],
  ])('counts as it does afterwards, with %s', async (_, label, cell, source) => {
    const { early, info } = await follow(source(), { label, ...cell });
    const [counts] = runTask(taskOf(info, label, [cell]), store, NO_PLUGINS);
    expect(counts.sums.evictions).toBeGreaterThan(1000);
    expect(early).toEqual({ label, ...cell, traceId: info.id, counts });
  });

  test.each([
    ['an object of 4 GiB comes late', 'key,size', (at, key) => `${key},${at === 390_000 ? 2 ** 32 : 5}`],
    ['the trace has no sizes', 'key,time', (at, key) => `${key},${at}`],
    ['the packing fails', 'key,size', (at, key) => `${key},${at === 390_000 ? 'large' : 5}`],
    ['it would need too much memory', 'key,size', (_, key) => `${key},5`, 2 ** 20],
  ])('gives up where %s', async (_, header, lineAt, memory) => {
    expect((await follow(csvOf(header, lineAt), { label: 'lru', ...BYTES }, memory)).early).toBeUndefined();
  });
});

test('only cells that need nothing of the whole trace get a head start, the slowest first', () => {
  const cellsOf = (more, hashes = {}) =>
    earlyCellsOf(sweepOf(more), { hashes }).map(({ label, size }) => `${label}@${size}`);
  const policies = ['fifo', 'opt', 'random', 'lirs', 'arc'];
  expect(cellsOf({ policies, sizes: [5, '10%', 7] })).toEqual(['arc@5', 'arc@7', 'fifo@5', 'fifo@7']);
  expect(cellsOf({ policies }, { arc: 'of a plug-in' })).toEqual(['fifo@99']);
  for (const more of [
    { warmup: 5 },
    { sample: 0.5 },
    { mode: 'look-aside' },
    { traces: [{ refs: [1] }, { refs: [2] }] },
  ])
    expect(cellsOf(more)).toEqual([]);
});

const pool = new ThreadPool({ folder, threads: 2 });
afterAll(() => pool.close());

test('what another thread has counted stands in for that very cell, and for no other', async () => {
  const cells = [5, 99, 700].map((size) => ({ unit: 'objects', size }));
  let headStart, task;
  // On a busy machine the thread can come too late.
  for (let wait = 500; !task || headStart.restOf(task).cells.length === cells.length; wait *= 2) {
    headStart = new HeadStart(earlyCellsOf(sweepOf(), NO_PLUGINS));
    const pack = (channel) =>
      sleep(wait).then(() => pool.pack({ source: { workload: WORKLOAD, seed: 1 }, reuse: false, channel }));
    task = taskOf(await headStart.beside(pool, undefined, pack), 'arc', cells);
  }
  const rest = headStart.restOf(task);
  expect(rest.cells).toEqual([cells[0], cells[2]]);
  expect(headStart.complete(() => task, await pool.run(rest))).toEqual(await pool.run(task));
  for (const other of [
    taskOf(task.trace, 'lru', cells),
    taskOf(task.trace, 'arc', cells, { overhead: 1 }),
    taskOf(task.trace, 'arc', [{ unit: 'bytes', size: 99 }]),
    taskOf({ ...task.trace, id: '0'.repeat(32) }, 'arc', cells),
  ])
    expect(headStart.restOf(other)).toEqual(other);
});

test('a packing that tells nothing keeps no thread waiting', async () => {
  const beside = (pack) => new HeadStart(earlyCellsOf(sweepOf(), NO_PLUGINS)).beside(pool, undefined, pack);
  for (const wait of [101, 1000]) await beside(() => sleep(wait));
  await expect(beside(() => sleep(300).then(() => Promise.reject(new Error('bad'))))).rejects.toThrow('bad');
  expect(pool.busyThreads).toBe(0);
});

test('a sweep has the same rows with a head start for every cell as on one thread', async () => {
  const rowsOn = async (threads) => {
    const rows = [];
    const sweep = sweepOf({ policies: ['arc', 'lru'], sizes: ['1MB'], cache: false });
    for await (const row of (await runLocally(sweep, { threads })).rows) rows.push(row);
    return rows;
  };
  const rows = await rowsOn(1);
  expect(rows.map(({ misses }) => misses > 0)).toEqual([true, true]);
  expect(await rowsOn(3)).toEqual(rows);
});
