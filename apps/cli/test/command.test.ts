import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { cachesweep, runJson } from '../../../testing/command';
import { scratchFolder } from '../../../testing/scratch';

const cwd = scratchFolder();
const file = (name, content) => (writeFileSync(join(cwd, name), content), name);
const json = async (...args) => JSON.parse((await cachesweep([...args, '--output', 'json'], { cwd })).stdout);
const BOOK = ['--refs', '0,1,2,0,1,3,0,3,1,2,1'];

test.concurrent.each([
  [['run', 'missing.csv'], /missing\.csv/],
  [['run', file('cut.gz', gzipSync('1\n2\n').subarray(0, 15))], /cut\.gz.*cut short/],
  [['run', ...BOOK, '--policies', 'lur'], /Unknown policy "lur"/],
  [['run', ...BOOK, '--policies', 's3fifo:smal=1'], /nearest is "small"/],
  [['run', ...BOOK, '--sizes', '0'], /above 0/],
  [['run', ...BOOK, '--sizes', '1MB'], /gives no sizes/],
  [['run', ...BOOK, '--policies', 'aging', '--sizes', '1MB'], /aging cannot take a size in bytes/],
  [['run', ...BOOK, '--sizes', '3', '--free-pool', '3'], /pool/i],
  [['run', '--spec', file('field.json', '{"traces":[{"refs":[1]}],"size":[1]}')], /nearest is "sizes"/],
  [['run', '--spec', file('broken.json', '{\n"traces" [')], /line 2/],
  [['run', ...BOOK, '--plugin', 'missing.js'], /no such file/],
  [['convert', 'cut.gz', 'never.csv'], /cut short/],
  [['explain', ...BOOK, '--size', '1..3'], /several sizes/],
  [['explain', ...BOOK, '--tlb', '1,2'], /one value/],
  [['worker', '--redis', 'localhost'], /redis:\/\//],
])('%j gets one clear message and status 2', async (args, message) => {
  const { status, stdout, stderr } = await cachesweep(args, { cwd });
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toMatch(message);
  expect(readdirSync(cwd).filter((name) => name.includes('never'))).toEqual([]);
});

test.concurrent.each([
  ['run'],
  ['analyze'],
  ['convert', 'long.txt'],
  ['explain', '--policy', 'lru', '--size', '3'],
])('%s --no-cache leaves no temporary folder of a long trace', async (...args) => {
  const env = { TMPDIR: scratchFolder() };
  const workload = ['--workload', 'zipf:keys=1000:requests=30000', '--no-cache'];
  expect((await cachesweep([...args, ...workload], { cwd, env })).status).toBe(0);
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test('standard input, addresses and preloading; --no-cache leaves nothing', async () => {
  const dataDir = scratchFolder();
  const input = Array.from({ length: 10 }, (_, page) => `0x${page}00`).join('\n');
  const args = [
    '-',
    '--page-size',
    '256',
    '--preload',
    '0,1,2,4,5,6,7,8,9',
    '--sizes',
    '10',
    '--policies',
    'lru',
  ];
  expect((await runJson([...args, '--no-cache', '--data-dir', dataDir], { input })).rows).toMatchObject([
    { hitRatio: 0.9 },
  ]);
  expect(readdirSync(dataDir)).toEqual([]);
});

test("users' text does nothing to a terminal", async () => {
  const spec = file(
    'named.json',
    JSON.stringify({ name: '\x1b[2J', traces: [{ name: '\x1b]0;x\x07\x9b', refs: ['\x1b[1m', 'b'] }] }),
  );
  const runs = ['table', 'csv', 'json', 'summary'].map((output) => [
    'run',
    '--spec',
    spec,
    '--output',
    output,
  ]);
  for (const args of [
    ...runs,
    ['explain', '--refs', '\x1b[1m,b'],
    ['explain', '--refs', '\x1b[1m,b', '--machine'],
  ]) {
    const { status, stdout, stderr } = await cachesweep(args, { cwd });
    expect([status, (stdout + stderr).match(/[^\P{Cc}\n]/gu)]).toEqual([0, null]);
  }
});

describe('a plug-in', () => {
  const plugin = (name, evict) =>
    file(
      `${name}.mjs`,
      `export default { name: '${name}', create: () => ({ hit() {}, insert() {}, remove() {}, reset() {}, evict() { ${evict} } }) };`,
    );

  test.each([
    ['throws', 'throw new Error("out of ideas");', 'out of ideas'],
    ['strays', 'return 99;', 'not resident'],
  ])('that %s fails only its own cells, and breaks the laws', async (name, evict, message) => {
    const flags = ['--plugin', plugin(name, evict), '--output', 'json'];
    const { status, stdout } = await cachesweep(
      ['run', ...BOOK, '--sizes', '3', '--policies', `${name},lru`, ...flags],
      { cwd },
    );
    expect([status, JSON.parse(stdout).rows]).toMatchObject([
      1,
      [{ error: expect.stringContaining(message) }, { hits: 6 }],
    ]);
    const check = await cachesweep(['policies', '--check', ...flags], { cwd });
    expect([check.status, JSON.parse(check.stdout)[0].breach]).toEqual([1, expect.stringContaining(message)]);
  });
});

describe('explain', () => {
  test("names the book's victims, and hides them in a quiz", async () => {
    const { steps, totals } = await json('explain', ...BOOK, '--policy', 'fifo');
    expect([steps.flatMap(({ victims }) => victims.map(({ key }) => key)), totals.hits]).toEqual([
      ['0', '1', '2', '3'],
      4,
    ]);
    expect((await json('explain', ...BOOK, '--quiz')).steps[4]).toEqual({ number: 5, key: '1', op: 'read' });
  });

  test.each([[[]], [['--copies', '2', '--quantum', '7', '--tlb', '4']]])(
    'of a window ends where a sweep does (%j)',
    async (machine) => {
      const source = ['--workload', 'zipf:keys=500:requests=70000:writes=10%', ...machine];
      const [{ requests, misses, writeBacks }] = (
        await json('run', ...source, '--policies', 'random', '--sizes', '50')
      ).rows;
      const { steps, totals } = await json(
        'explain',
        ...source,
        '--policy',
        'random',
        '--size',
        '50',
        '--from',
        String(requests - 2),
      );
      expect(steps.map(({ number }) => requests - number)).toEqual([2, 1, 0]);
      expect(totals).toMatchObject({ requests, misses, writeBacks });
    },
  );

  test('follows a machine from address to device', async () => {
    const { steps } = await json(
      'explain',
      file('addresses.txt', '0x1234 W\n0x1238 R\n0x5000 R\n'),
      '--size',
      '1',
      '--tlb',
      '1',
    );
    expect(steps).toMatchObject([
      { address: '0x1000', page: '1', tlb: 'miss', result: 'fault' },
      { tlb: 'hit', result: 'hit', frame: 0 },
      { page: '5', result: 'fault' },
    ]);
    expect(steps[2].events.map(({ type, page }) => page ?? type)).toEqual(['1', '5', 'write', 'read', 'end']);
  });
});

describe('convert', () => {
  const WORKLOAD = ['--workload', 'zipf:keys=300:requests=5000:size=1KB..9KB'];
  const counts = async (...args) =>
    (await json('run', ...args, '--policies', 'arc', '--sizes', '30')).rows[0];
  const convert = async (...args) => expect((await cachesweep(['convert', ...args], { cwd })).status).toBe(0);

  test.concurrent.each(['out.oracleGeneral.zst', 'out.csv.gz', 'out.txt.xz'])(
    '%s reads back the same',
    async (name) => {
      await convert(...WORKLOAD, name);
      const { misses, missBytes } = await counts(...WORKLOAD);
      expect(await counts(name)).toMatchObject(name.includes('txt') ? { misses } : { misses, missBytes });
    },
  );

  test('writes next requests as libCacheSim numbers them, from 1', async () => {
    await convert('--refs', '5,6,5', 'next.oracleGeneral');
    const bytes = readFileSync(join(cwd, 'next.oracleGeneral'));
    expect([16, 40, 64].map((at) => bytes.readBigInt64LE(at))).toEqual([3n, -1n, -1n]);
  });

  test("cuts, samples by key, and keeps a cache's misses", async () => {
    const lines = async (...args) =>
      (await cachesweep(['convert', ...WORKLOAD, '-', '--to', 'keys', ...args])).stdout.trimEnd().split('\n');
    const [all, sample] = [await lines(), await lines('--sample', '30%')];
    expect(await lines('--skip', '10')).toEqual(all.slice(10));
    expect(sample).toEqual(all.filter((key) => sample.includes(key)));
    expect(new Set(sample).size / new Set(all).size).toBeCloseTo(0.3, 1);
    expect(await lines('--misses-of', 'arc', '--size', '30')).toHaveLength(
      (await counts(...WORKLOAD)).misses,
    );
  });
});

test('analyze takes --mode, as run does', async () => {
  const trace = file('refilled.csv', 'key,op\n1,get\n1,set\n1,get\n');
  expect((await json('analyze', trace, '--mode', 'look-aside')).requests).toBe(2);
  expect((await json('analyze', trace, '--mode', 'read-through')).requests).toBe(3);
});

test('analyze counts what can be counted by eye, and finds a Zipf slope', async () => {
  const trace = file('small.csv', 'key,size,op\n1,10,get\n2,20,set\n1,10,get\n9,5,get\n');
  expect(await json('analyze', trace)).toMatchObject({
    ...{ requests: 4, distinctKeys: 3, distinctBytes: 35, coldMissRatio: 0.75, writes: 1, oneTimeKeys: 2 },
    ...{ reuse: { median: 2 }, sizes: { min: 5, max: 20 }, spatialLocality: { nearRatio: 0.5 } },
  });
  expect(
    (await json('analyze', '--workload', 'zipf:keys=1000:requests=200000:alpha=0.8')).popularity.zipfAlpha,
  ).toBeCloseTo(0.8, 1);
});
