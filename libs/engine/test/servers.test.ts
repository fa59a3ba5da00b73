import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { SERVER_POLICIES } from '@cachesweep/model';
import { SERVERS } from '@cachesweep/servers';
import { cachesweep, runJson } from '../../../testing/command';
import { scratchFolder } from '../../../testing/scratch';
import { SpreadClock } from '../src/engines/servers/spread-clock';

const MIB = 2 ** 20;
const WORKLOAD = [
  '--workload',
  'zipf:keys=5000:requests=20000:size=1KB..4KB:rate=500:ttl=1s..1m:writes=0.05:deletes=0.02',
];
const folder = scratchFolder();

function saved(name, lines) {
  writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  return join(folder, name);
}

describe('the engine of real servers', () => {
  test('runs just the policies that readers of a result take for servers', () => {
    expect(new Map(SERVERS.map(({ name, program }) => [name, program]))).toEqual(
      new Map([...SERVER_POLICIES].map(([name, program]) => [name, program.toLowerCase()])),
    );
  });

  test("a plug-in with a server's name is an ordinary policy", async () => {
    const plugin = saved('named.mjs', [
      "export default { name: 'allkeys-lru', create: (_context, _values, all = []) => ({ hit() {}, remove() {},",
      'insert: (slot) => void all.push(slot), evict: () => all.pop(), reset: () => void (all = []) }) };',
    ]);
    const flags = ['--plugin', plugin, '--policies', 'allkeys-lru', '--sizes', '3MB', '--output'];
    const run = (output) =>
      cachesweep(['run', '--workload', 'zipf:keys=99:requests=999:size=99KB', ...flags, output]);
    const [summary, csv] = await Promise.all([run('summary'), run('csv')]);
    expect(summary.stdout).toContain('Gain over fifo');
    expect(summary.stdout + summary.stderr).not.toMatch(/Redis|maxmemory/);
    expect(csv.stdout).toMatch(/,allkeys-lru,3000000,bytes,999,/);
    expect(csv.stdout).not.toContain('peakBytes');
  });

  test.each([
    '--mode look-aside --every 5s --warmup 3s',
    '--ttl trace --front lru@200KB',
    '--mode look-aside --ttl 2s --rate 900 --front fifo@100KB',
  ])('with room for everything, Redis misses as the general loop does: %s', async (flags) => {
    const { rows } = await runJson([
      ...WORKLOAD,
      ...flags.split(' '),
      '--policies',
      'lru,volatile-lfu',
      '--sizes',
      '1GiB',
    ]);
    const [general, redis] = rows.map(
      ({ requests, misses, missBytes, expiredMisses, timeline, evictions }) => ({
        ...{ requests, misses, missBytes, expiredMisses, timeline, evictions },
      }),
    );
    expect(redis).toEqual(general);
    expect(redis.expiredMisses).toBeGreaterThan(500);
  });

  test('a target is the least whole MiB that reaches it', async () => {
    const flags = [...WORKLOAD, '--policies', 'memcached:factor=2'];
    const [found] = (await runJson([...flags, '--target', '75%'])).rows.filter(({ target }) => target);
    const [less] = (await runJson([...flags, '--sizes', `${found.size - MIB}B`])).rows;
    expect(found.size % MIB).toBe(0);
    expect([less.hitRatio < 0.75, found.hitRatio >= 0.75]).toEqual([true, true]);
  });

  test("rows give Redis's refused writes and nginx's peak", async () => {
    const flags = ['--policies', 'volatile-lru,nginx:uses=2', '--sizes', '2MiB', '--ttl', 'none'];
    const [redis, nginx] = (await runJson([...WORKLOAD, ...flags])).rows;
    expect([redis.evictions, nginx.refusedWrites]).toEqual([0, 0]);
    expect(redis.refusedWrites).toBeGreaterThanOrEqual(redis.misses - 500);
    expect(nginx.peakBytes).toBeGreaterThan(3 * MIB);
  });

  test('settings that a server has its own rules for are refused, with the reason', async () => {
    const { status, stderr } = await cachesweep([
      'run',
      ...WORKLOAD,
      '--policies',
      'nginx',
      '--admit',
      'nth',
    ]);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/admit cannot be used with nginx, because .* uses/),
    ]);
  });

  test("a MONITOR log gets Redis's policies, and its clients take memory by how they pipeline", async () => {
    const peakOf = async (gap) => {
      const lines = Array.from({ length: 400 }, (_, at) => {
        const command = at % 200 === 0 ? `"SET" "k" "${'x'.repeat(1000)}"` : '"GET" "k"';
        return `${(1.7e9 + at * gap).toFixed(6)} [0 127.0.0.1:${Math.floor(at / 20) % 4}] ${command}`;
      });
      const { rows } = await runJson([saved('monitor.log', lines), '--refill-within', 'none']);
      expect([...new Set(rows.map(({ policy }) => policy))]).toEqual([
        'allkeys-lru',
        'allkeys-lfu',
        'allkeys-random',
      ]);
      return rows[0].peakBytes;
    };
    expect((await peakOf(5e-6)) - (await peakOf(1e-3))).toBe(4 * (16_384 - 3 * 1001));
  });

  test('a web log gets nginx beside the usual policies, at sizes in bytes', async () => {
    const lines = Array.from(
      { length: 50 },
      (_, at) => `192.0.2.1 - - [01/Jan/2026:00:00:${10 + at} +0000] "GET /${at % 20} HTTP/1.1" 200 90000`,
    );
    const { rows } = await runJson([saved('access.log', lines)]);
    expect(rows.map(({ policy }) => policy)).toEqual(expect.arrayContaining(['lru', 's3fifo', 'nginx']));
    expect([rows[0].size, rows.at(-1).size]).toEqual([MIB / 128, MIB]);
  });

  test("explain shows a server's lists and what leaves it", async () => {
    const log = saved('site.csv', ['time,key,size', '0,a,5000', '1,b,5000', '2,a,5000', '30,c,5000']);
    const { stdout } = await cachesweep([
      'explain',
      log,
      '--policy',
      'nginx:inactive=29s',
      '--size',
      '1MiB',
      '--output',
      'json',
    ]);
    const last = JSON.parse(stdout).steps.at(-1);
    expect(last.state.lists).toEqual([{ name: 'stored', objects: [{ key: 'a' }, { key: 'c' }] }]);
    expect(last.expirations).toEqual([{ key: 'b' }]);
  });
});

test("a second's lines are spread over it, also across chunks, and finer times are left alone", () => {
  const spread = new SpreadClock();
  let start = 0;
  const secondsOf = (times) => {
    const chunk = { start, length: times.length, clock: Float64Array.from(times, (time) => time * 1e6) };
    start += times.length;
    return times.map((_, at) => spread.at(chunk, at) / 1e6);
  };
  expect(secondsOf([5, 5, 5, 5, 7, 7])).toEqual([5, 5.25, 5.5, 5.75, 7, 7.25]);
  expect(secondsOf([7, 7, 7, 8, 8, 8.5, 8.5])).toEqual([7.4, 7.6, 7.8, 8, 8.25, 8.5, 8.5]);
});
