// A cluster and an S3 server for the benchmark, on loopback.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { AwsClient } from 'aws4fetch';
import { ClusterClient } from '@cachesweep/client';
import { COMMAND, type Bench } from '../../bench';

export interface ClusterSetup {
  readonly workers: number;
  readonly flags?: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
}

/** Gives `use` a cluster of one-thread workers. */
export async function withCluster<T>(
  bench: Bench,
  { workers, flags = [], env }: ClusterSetup,
  use: (client: ClusterClient) => Promise<T>,
): Promise<T> {
  const dataDir = mkdtempSync(join(bench.scratch, 'cluster-'));
  const args = ['up', '--port=0', `--workers=${workers}`, '--threads=1', `--data-dir=${dataDir}`, ...flags];
  const up = spawn(process.execPath, [COMMAND, ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, ...env },
  });
  const exit = once(up, 'exit');
  try {
    const [said] = await Promise.race([once(up.stdout, 'data'), exit]);
    const server = String(said).match(/http:\S+/)?.[0];
    if (!server) throw new Error('The cluster did not start.');
    const client = new ClusterClient(server, { token: process.env.CACHESWEEP_TOKEN });
    while ((await client.listWorkers()).items.length < workers) await sleep(100);
    return await use(client);
  } finally {
    up.kill();
    await exit;
  }
}

export interface Bucket {
  readonly url: string;
  /** The variables that reach it. */
  readonly env: Readonly<Record<string, string>>;
  /** The server's CPU seconds so far. */
  cpu(): number;
  putAll(count: number, objectOf: (index: number) => [key: string, body: string | Buffer]): Promise<void>;
}

/** Gives `use` a bucket of a real S3 server. The tests install MinIO in .tools/ where PATH has none. */
export async function withBucket<T>(bench: Bench, use: (bucket: Bucket) => Promise<T>): Promise<T> {
  const folders = [...(process.env.PATH ?? '').split(delimiter), join(dirname(COMMAND), '../.tools/bin')];
  const minio = folders.map((folder) => join(folder, 'minio')).find(existsSync);
  if (!minio) throw new Error('This needs minio. Put it on PATH, or run the tests once, which install it.');
  const address = `127.0.0.1:${await freePort()}`;
  const [accessKeyId, secretAccessKey] = [8, 20].map((bytes) => randomBytes(bytes).toString('hex'));
  const [data, certificates] = ['s3-', 'certificates-'].map((name) => mkdtempSync(join(bench.scratch, name)));
  const server = spawn(
    minio,
    ['server', data, '--address', address, '--certs-dir', certificates, '--quiet'],
    {
      stdio: 'ignore',
      env: {
        ...{ ...process.env, MINIO_ROOT_USER: accessKeyId, MINIO_ROOT_PASSWORD: secretAccessKey },
        ...{ MINIO_BROWSER: 'off', MINIO_UPDATE: 'off', MINIO_CI_CD: 'on' },
      },
    },
  );
  const exit = once(server, 'exit');
  const client = new AwsClient({ accessKeyId, secretAccessKey, service: 's3', region: 'us-east-1' });
  const put = async (key: string, body?: string | Buffer): Promise<void> => {
    const answer = await client.fetch(`http://${address}/bench/${key}`, {
      method: 'PUT',
      body: body as BodyInit,
    });
    const text = await answer.text();
    if (!answer.ok) throw new Error(`MinIO answered ${answer.status}: ${text}`);
  };
  try {
    while (await put('').catch((error) => (server.exitCode === null ? true : Promise.reject(error))))
      await sleep(100);
    return await use({
      url: 's3://bench',
      env: {
        ...{ AWS_ENDPOINT_URL: `http://${address}`, AWS_ENDPOINT_URL_S3: '', AWS_REGION: 'us-east-1' },
        ...{ AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey, AWS_SESSION_TOKEN: '' },
      },
      cpu: () => cpuOf(server.pid!),
      async putAll(count, objectOf) {
        let next = 0;
        const putRest = async (): Promise<void> => {
          while (next < count) await put(...objectOf(next++));
        };
        await Promise.all(Array.from({ length: 8 }, putRest));
      },
    });
  } finally {
    server.kill();
    await exit;
  }
}

function cpuOf(pid: number): number {
  const ticks = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(ticks[11]) + Number(ticks[12])) / 100;
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
