import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { Cluster, until } from '../../../testing/cluster';
import { localRows, root } from '../../../testing/command';
import { scratchFolder } from '../../../testing/scratch';

const folder = scratchFolder();
const example = join(root, 'examples/plugins/second-hit.js');
const [changed, faulty] = [join(folder, 'changed.mjs'), join(folder, 'faulty.mjs')];
const gate = join(folder, 'gate');
writeFileSync(changed, `${readFileSync(example, 'utf8')}// changed\n`);
writeFileSync(
  faulty,
  `import fs from 'node:fs';
  const policy = (name, hit) => ({ name, description: '', create: () => ({ hit, insert() {}, evict: () => 1, remove() {}, reset() {} }) });
  const wait = () => { fs.writeFileSync(${JSON.stringify(`${gate}.reached`)}, ''); while (!fs.existsSync(${JSON.stringify(gate)})); };
  let hasWaited;
  export default [policy('waits', () => { hasWaited ??= wait() ?? true; }), policy('quits', () => process.exit(3)), policy('spins', () => { for (;;); })];`,
);
const traces = [{ workload: 'zipf:keys=500:requests=20000' }];
let cluster;

beforeAll(async () => {
  cluster = await Cluster.start({ coordinator: ['--plugin', example, '--plugin', faulty] });
});
afterEach(() => Promise.all(cluster.workers.splice(0).map((worker) => worker.kill('SIGTERM'))));

test('only a worker with the same plug-in runs its shards', async () => {
  const spec = { traces, policies: ['lru', 'second-hit'], sizes: [50] };
  const wrong = await cluster.addWorker('--plugin', changed);
  const id = await cluster.submit(spec);
  await until(() => cluster.metric(wrong, 'shards_total{outcome="returned"'));
  await cluster.addWorker('--plugin', example);
  await cluster.ending(id);
  expect((await cluster.get(`/v1/sweeps/${id}/results`)).rows).toEqual(
    await localRows(spec, ['--plugin', example]),
  );
  expect(await cluster.metric(wrong, 'simulated_requests_total{policy="second-hit"')).toBe(0);
});

test('shards that fit no worker or keep failing become error rows, and the rest finishes', async () => {
  await cluster.addWorker('--memory', '40MiB', '--stall-seconds', 1, '--plugin', faulty);
  const large = { workload: 'loop:keys=2000000:requests=2000000' };
  const { rows, status } = await cluster.run({
    traces: [...traces, large],
    policies: ['arc', 'second-hit', 'quits'],
    sizes: ['90%'],
  });
  expect(status.state).toBe('done');
  expect(rows.map(({ error }) => error)).toMatchObject([
    undefined,
    expect.stringContaining('The plug-in for second-hit is not loaded'),
    expect.stringContaining('exited with code: 3'),
    expect.stringMatching(/^No worker can run this.* 40 MiB/),
    expect.any(String),
    expect.any(String),
  ]);
});

test('on SIGTERM it hands its shard back; and cancelling ends even an endless one', async () => {
  const flags = ['--plugin', faulty, '--stall-seconds', 3600];
  const first = await cluster.addWorker(...flags);
  const id = await cluster.submit({ traces, policies: ['spins'], sizes: [50] });
  const isSpinning = async (worker) =>
    (await cluster.metric(worker, 'trace_fetches_total{outcome="done"')) &&
    cluster.metric(worker, 'worker_busy_threads');
  await until(() => isSpinning(first));
  expect(await first.kill('SIGTERM')).toBe(0);
  expect((await cluster.get('/v1/workers')).items).toEqual([]);
  const second = await cluster.addWorker(...flags);
  await until(() => isSpinning(second), 20);
  await cluster.get(`/v1/sweeps/${id}/cancel`, { method: 'POST' });
  await until(async () => !(await isSpinning(second)), 10);
});

test('a plug-in that loops for ever becomes error rows', async () => {
  await cluster.addWorker('--plugin', faulty, '--plugin-seconds', 1);
  const { rows } = await cluster.run({ traces, policies: ['spins', 'lru'], sizes: [50] });
  expect(rows.map(({ error }) => error)).toEqual([expect.stringContaining('made no progress'), undefined]);
});

test('with --drain-seconds it finishes its job, takes no other, and is not ready meanwhile', async () => {
  const worker = await cluster.addWorker('--plugin', faulty, '--drain-seconds', 600, '--stall-seconds', 2);
  const id = await cluster.submit({ traces, policies: ['waits'], sizes: [50] });
  await until(() => existsSync(`${gate}.reached`));
  const exit = worker.kill('SIGTERM');
  await until(async () => (await cluster.troubleOf(worker)) === 'It is stopping.');
  const other = await cluster.submit({ traces, policies: ['fifo'], sizes: [51] });
  writeFileSync(gate, '');
  expect(await exit).toBe(0);
  expect(await cluster.ending(id)).toMatchObject({ state: 'done', progress: { failed: 0 } });
  expect((await cluster.get(`/v1/sweeps/${other}/cancel`, { method: 'POST' })).progress.done).toBe(0);
});

test("a trace's first job goes before the packings that wait", async () => {
  await cluster.addWorker();
  const id = await cluster.submit({
    traces: [{ workload: 'zipf:keys=500:requests=300000:seed=1/2/3/4/5/6/7/8/9/10/11/12' }],
    policies: ['lru'],
    sizes: [50],
  });
  const { progress } = await until(async () => {
    const status = await cluster.status(id);
    return status.progress.done > 0 && status;
  });
  expect(progress.tracesLeft).toBeGreaterThan(0);
  await cluster.get(`/v1/sweeps/${id}/cancel`, { method: 'POST' });
});

test('each of many traces is fetched by at most one worker, which keeps its folder within the limit', async () => {
  const workers = await Promise.all([1, 2].map(() => cluster.addWorker('--max-traces', '500KB')));
  const seeds = Array.from({ length: 30 }, (_, seed) => seed).join('/');
  const { status } = await cluster.run({
    traces: [{ workload: `uniform:keys=500:requests=20000:seed=${seeds}` }],
  });
  expect(status.progress).toMatchObject({ done: 180, failed: 0 });
  const fetches = await Promise.all(workers.map((worker) => cluster.metric(worker, 'trace_fetches_total')));
  // One that packed a trace has it.
  expect(fetches[0] + fetches[1]).toBeLessThanOrEqual(30);
  for (const { dataDir } of workers)
    expect(readdirSync(join(dataDir, 'worker/packed')).length).toBeLessThan(5);
});
