import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { cachesweep, root } from '../../testing/command';
import { scratchFolder } from '../../testing/scratch';

const app = scratchFolder();
mkdirSync(join(app, 'node_modules'));
symlinkSync(root, join(app, 'node_modules/cachesweep'));

async function run(file) {
  const env = { CACHESWEEP_DATA_DIR: join(app, 'data') };
  return JSON.parse((await promisify(execFile)(process.execPath, [file], { cwd: app, env })).stdout);
}

test.each([
  { keepNames: true, format: 'esm' },
  { keepNames: true, minify: true, format: 'esm' },
  { keepNames: true, format: 'cjs' },
])('simulate works in an app that esbuild bundled with %j', async (options) => {
  const contents = `
    import { simulate } from 'cachesweep';
    const book = [0, 1, 2, 0, 1, 3, 0, 3, 1, 2, 1];
    const loop = Array.from({ length: 200000 }, (_, at) => at % 50);
    const hits = (keys, policy, size) => simulate(keys, { policy, size }).hits;
    console.log(JSON.stringify([...['opt', 'fifo', 'lru'].map((policy) => hits(book, policy, 3)), hits(loop, 'arc', 50)]));`;
  const outfile = join(scratchFolder(), options.format === 'esm' ? 'app.mjs' : 'app.cjs');
  await build({
    stdin: { contents, resolveDir: app },
    bundle: true,
    platform: 'node',
    logLevel: 'error',
    outfile,
    ...options,
  });
  // The book's own counts, and a loop that fits.
  expect(await run(outfile)).toEqual([6, 4, 6, 199_950]);
});

test('the library forces no garbage collection on a host that has large buffers', async () => {
  writeFileSync(
    join(app, 'buffers.mjs'),
    `
    import { constants, PerformanceObserver } from 'node:perf_hooks';
    import { setTimeout as sleep } from 'node:timers/promises';
    import { runSweep } from 'cachesweep';
    globalThis.held = Buffer.alloc(2 ** 27);
    const flags = [];
    new PerformanceObserver((list) => flags.push(...list.getEntries().map(({ detail }) => detail.flags))).observe({ type: 'gc' });
    await runSweep({ traces: [{ refs: [1, 2, 1] }], policies: ['lru'], sizes: [1] });
    await sleep(50);
    console.log(flags.filter((flag) => flag & constants.NODE_PERFORMANCE_GC_FLAGS_FORCED).length);`,
  );
  expect(await run('buffers.mjs')).toBe(0);
});

test("the library leaves V8's flags, the globals and the process as it found them", async () => {
  writeFileSync(join(app, 'keys.txt'), '1\n2\n1\n');
  writeFileSync(join(app, 'keys.gz'), gzipSync('1\n2\n1\n'));
  await cachesweep(['convert', 'keys.txt', 'keys.txt.zst'], { cwd: app });
  writeFileSync(
    join(app, 'host.mjs'),
    `
    import { cachedDataVersionTag } from 'node:v8';
    import { runInNewContext } from 'node:vm';
    const state = () => ({
      // A hash of V8's version and flags.
      flags: cachedDataVersionTag(),
      gc: runInNewContext('typeof gc'),
      globals: Object.getOwnPropertyNames(globalThis).sort(),
      listeners: process.eventNames().map((name) => [String(name), process.listenerCount(name)]),
      env: { ...process.env },
      stackTraceLimit: Error.stackTraceLimit,
    });
    // A change that is undone at once would not show afterwards, but this makes it throw.
    Object.defineProperty(globalThis, 'fetch', { value: fetch, writable: false, configurable: false });
    const before = state();

    const { readTrace, runSweep } = await import('cachesweep');
    const lengths = [];
    for (const file of ['keys.txt', 'keys.gz', 'keys.txt.zst']) {
      const trace = await readTrace(file);
      lengths.push([...trace].length);
      trace.close();
    }
    const { rows } = await runSweep({ traces: [{ workload: 'loop:keys=50:requests=2e6' }], policies: ['arc'], sizes: [50] });
    console.log(JSON.stringify({ before, after: state(), lengths, misses: rows[0].misses }));`,
  );
  const { before, after, ...results } = await run('host.mjs');
  expect(results).toEqual({ lengths: [3, 3, 3], misses: 50 });
  expect(after).toEqual(before);
});

test("every package in the bundle is one that a user's audit sees", () => {
  const { packages } = JSON.parse(readFileSync(`${root}package-lock.json`, 'utf8'));
  const installedForUsers = Object.entries(packages)
    .filter(([, { dev, devOptional }]) => !dev && !devOptional)
    .map(([path, { version }]) => `${path.split('node_modules/').at(-1)} ${version}`);
  const bundled = readFileSync(`${root}dist/NOTICES`, 'utf8').match(/(?<=^|-{80}\n\n)\S+ \S+/g);
  expect(bundled.length).toBeGreaterThan(20);
  expect(bundled.filter((one) => !installedForUsers.includes(one))).toEqual([]);
});
