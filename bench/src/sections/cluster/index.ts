import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { Random, seedFrom } from '@cachesweep/base';
import type { ClusterClient } from '@cachesweep/client';
import type { Submission } from '@cachesweep/model';
import { figure, print, rowsOf, type Bench } from '../../bench';
import { median, medianCost, ratio, rounds } from '../../measure';
import { printEstimate, type Overhead, type UnitCosts } from './estimate';
import { withBucket, withCluster, type Bucket, type ClusterSetup } from './servers';

const LONG = [
  ...['--workload', 'zipf:keys=1e5:requests=5e6'],
  ...['--policies', 'arc,s3fifo,lirs,sieve', '--sizes', '200..30000+400'],
];
const [LOGS, LINES_PER_LOG] = [16, 1_000_000];
const WARM_UP_COUNT = 300;
const SMALL_COUNTS = [200, 2000];

/** Wall and CPU seconds, and the bytes that workers put in the store. */
interface Spent {
  readonly wall: number;
  readonly coordinator: number;
  readonly redis: number;
  readonly workers: number;
  readonly storedBytes: number;
}

async function metricsOf(url: string): Promise<(name: string) => number> {
  const headers = { authorization: `Bearer ${process.env.CACHESWEEP_TOKEN}` };
  const text = await (await fetch(`${url}/metrics`, { headers })).text();
  const lineOf = (name: string): string =>
    text.split('\n').find((line) => line.startsWith(`cachesweep_${name} `))!;
  return (name) => Number(lineOf(name).split(' ')[1]);
}

async function spentSoFar(client: ClusterClient): Promise<Spent> {
  const wall = performance.now() / 1000;
  const urls = [client.server, ...(await client.listWorkers()).items.map(({ url }) => url)];
  const [coordinator, ...workers] = await Promise.all(urls.map(metricsOf));
  const ofWorkers = (name: string): number => workers.reduce((sum, metric) => sum + metric(name), 0);
  return {
    wall,
    coordinator: coordinator('process_cpu_seconds_total'),
    redis: coordinator('redis_cpu_seconds_total'),
    workers: ofWorkers('process_cpu_seconds_total'),
    storedBytes: ofWorkers('store_bytes_total{direction="written"}'),
  };
}

/** What one sweep costs, from its submission to its end. */
async function costOf(client: ClusterClient, spec: Submission): Promise<Spent & { shards: number }> {
  const before = { ...(await spentSoFar(client)), wall: performance.now() / 1000 };
  const { id } = await client.submit({ ...spec, cache: false });
  const { state, progress, error } = await client.follow(id);
  const after = await spentSoFar(client);
  const failure = (await client.getSweep(id)).traces?.find((trace) => trace.error)?.error ?? error;
  if (state !== 'done' || progress.failed > 0 || failure)
    throw new Error(`A sweep went wrong: ${failure ?? state}`);
  const spent = (part: keyof Spent): number => after[part] - before[part];
  return {
    ...{
      wall: spent('wall'),
      coordinator: spent('coordinator'),
      redis: spent('redis'),
      workers: spent('workers'),
    },
    storedBytes: spent('storedBytes'),
    shards: progress.done,
  };
}

/** Gives the CPU seconds for a request in one cell. */
async function longSweep(bench: Bench): Promise<number> {
  const [local, remote] = await rounds(bench.rounds, [
    () => bench.sweep(...LONG, '--threads', 2),
    // A fresh cluster, so that it too has to generate the trace.
    () => withCluster(bench, { workers: 2 }, ({ server }) => bench.sweep(...LONG, '--server', server)),
  ]);
  const rows = rowsOf(local[0]);
  if (remote.some((cost) => JSON.stringify(rowsOf(cost)) !== JSON.stringify(rows)))
    throw new Error("The cluster's rows differ.");
  print(
    'A long sweep, in wall seconds',
    ['', 'local, 2 threads', '2 workers', '2 workers against local'],
    [
      [
        '',
        ...[local, remote].map((costs) => figure(medianCost(costs, 'wall'))),
        ratio(remote, local, 'wall'),
      ],
    ],
  );
  return medianCost(local)! / rows.reduce((sum, { requests }) => sum + requests, 0);
}

async function tinyShards(bench: Bench): Promise<Overhead> {
  const spec = { traces: [{ refs: [1, 2, 3, 1] }], policies: ['arc'], sizes: ['1..10000'] };
  const { wall, redis, coordinator, shards } = await withCluster(
    bench,
    { workers: 2, flags: ['--shard-seconds=1e-9'] },
    (client) => costOf(client, spec),
  );
  print(
    'Shards of one tiny cell each',
    ['', 'shards a second', "Redis's CPU µs for each", "the coordinator's"],
    [
      [
        `${shards} shards`,
        ...[shards / wall, (1e6 * redis) / shards, (1e6 * coordinator) / shards].map((one) => figure(one)),
      ],
    ],
  );
  return { redis: redis / shards, coordinator: coordinator / shards };
}

const setupFor = ({ url, env }: Bucket, workers: number): ClusterSetup => ({
  ...{ workers, env },
  flags: [`--store=${url}/store-${randomUUID()}`, `--allow-source=${url}/logs`],
});

const sweepOf = ({ url }: Bucket, pattern: string): Submission => ({
  traces: [{ url: `${url}/logs/${pattern}` }],
  policies: ['lru'],
  sizes: ['10%'],
});

/** A web server's log as JSON lines, gzipped. Each object is that log after a line of its own. */
async function putLogs(bucket: Bucket): Promise<void> {
  const random = new Random(seedFrom('logs'));
  const lineOf = (at: number, item: number): string =>
    `{"time":${1.7e9 + at / 1000},"url":"/images/products/${item}/large.jpg","size":${1000 + (item % 50_000)},"status":200,"agent":"Mozilla/5.0 (X11; Linux x86_64)"}\n`;
  const lines = Array.from({ length: LINES_PER_LOG - 1 }, (_, at) =>
    lineOf(at, random.below(1 + random.below(200_000))),
  );
  const log = gzipSync(lines.join(''), { level: 1 });
  await bucket.putAll(LOGS + 2, (at) => [
    `logs/${at < LOGS ? 'day' : 'warm'}-${at}.jsonl.gz`,
    Buffer.concat([gzipSync(lineOf(0, 1e6 + at)), log]),
  ]);
}

/** Gives the CPU seconds, and the stored bytes, for a request. */
async function mostlyPacking(
  bench: Bench,
  bucket: Bucket,
): Promise<Pick<UnitCosts, 'packing' | 'packedBytes'>> {
  await putLogs(bucket);
  const packWith = (workers: number): Promise<Spent & { s3: number }> =>
    withCluster(bench, setupFor(bucket, workers), async (client) => {
      // Threads start, and compile their loops.
      await costOf(client, sweepOf(bucket, 'warm-*'));
      const before = bucket.cpu();
      const spent = await costOf(client, sweepOf(bucket, 'day-*'));
      return { ...spent, s3: bucket.cpu() - before };
    });
  const [one, two]: (Spent & { s3: number })[][] = [[], []];
  for (let round = 0; round < bench.rounds; round++) {
    one.push(await packWith(1));
    two.push(await packWith(2));
  }
  const requests = LOGS * LINES_PER_LOG;
  print(
    `Mostly packing: ${LOGS} gzipped logs of ${figure(LINES_PER_LOG)} JSON lines in a bucket, with a store`,
    [
      ...['', 'wall seconds', 'against 1 worker', 'cores busy', "workers' CPU ns a request"],
      ...["the coordinator's CPU against theirs", "the S3 server's"],
    ],
    [one, two].map((costs) => {
      const middle = (of: (spent: (typeof costs)[0], round: number) => number, unit?: string): string =>
        figure(median(costs.map(of)), unit);
      return [
        costs === one ? '1 worker' : '2 workers',
        middle(({ wall }) => wall),
        middle(({ wall }, round) => one[round].wall / wall, '× as fast'),
        middle(({ wall, workers, coordinator, redis, s3 }) => (workers + coordinator + redis + s3) / wall),
        middle(({ workers }) => (1e9 * workers) / requests),
        middle(({ coordinator, workers }) => (100 * coordinator) / workers, '%'),
        middle(({ s3, workers }) => (100 * s3) / workers, '%'),
      ];
    }),
  );
  return {
    packing: median(two.map(({ workers }) => workers))! / requests,
    packedBytes: two[0].storedBytes / requests,
  };
}

/** Gives the CPU seconds for a trace. */
async function tinyTraces(bench: Bench, bucket: Bucket): Promise<Overhead> {
  for (const count of [WARM_UP_COUNT, ...SMALL_COUNTS])
    await bucket.putAll(count, (at) => [`logs/${count}/${at}.txt`, `${count}\n${at}\n1\n2\n1\n`]);
  // Without the first sweep, compiling would count against the few traces, and hide any growth.
  const [, ...small] = await withCluster(bench, setupFor(bucket, 2), async (client) => {
    const costs = [];
    for (const count of [WARM_UP_COUNT, ...SMALL_COUNTS])
      costs.push(await costOf(client, sweepOf(bucket, `${count}/*`)));
    return costs;
  });
  const parts = ['wall', 'workers', 'coordinator', 'redis'] as const;
  const each = small.map((spent, at) => parts.map((part) => (1000 * spent[part]) / SMALL_COUNTS[at]));
  print(
    'Tiny traces in a bucket, in ms for each',
    ['', 'wall', "workers' CPU", "the coordinator's", "Redis's"],
    [
      ...each.map((costs, at) => [
        `${figure(SMALL_COUNTS[at])} traces`,
        ...costs.map((cost) => figure(cost)),
      ]),
      ['the second against the first', ...parts.map((_, at) => figure(each[1][at] / each[0][at], '×'))],
    ],
  );
  const { coordinator, redis } = small[1];
  return { coordinator: coordinator / SMALL_COUNTS[1], redis: redis / SMALL_COUNTS[1] };
}

export async function cluster(bench: Bench): Promise<void> {
  const replay = await longSweep(bench);
  const perJob = await tinyShards(bench);
  await withBucket(bench, async (bucket) =>
    printEstimate({
      replay,
      perJob,
      ...(await mostlyPacking(bench, bucket)),
      perTrace: await tinyTraces(bench, bucket),
    }),
  );
}
