import { createHash, randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { buffer, text as textOf } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { startS3 } from '../../../testing/s3';
import { scratchFolder } from '../../../testing/scratch';
import { serve, unreliable } from '../../../testing/web-server';
import { FolderStorage, ObjectMissing, S3Storage, StorageRefused, StorageUnavailable } from '../src';
import { accountOf } from '../src/s3/account';
import { urlOf } from '../src/s3/bucket';

const s3 = await startS3();
const MIB = 2 ** 20;
const large = randomBytes(17 * MIB);
const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');

async function all(items) {
  const found = [];
  for await (const item of items) found.push(item);
  return found;
}
const readWhole = (storage, key) => buffer(storage.get(key));
const put = (storage, key, text) => storage.put(key, streamOf(Buffer.from(text)));

/** Like a file's reader, it fills one buffer again and again. */
async function* streamOf(bytes, beforePiece = () => {}) {
  const buffer = Buffer.alloc(700_001);
  for (let at = 0; at < bytes.length; at += buffer.length) {
    await beforePiece(at);
    yield buffer.subarray(0, bytes.copy(buffer, 0, at));
  }
}

const KEYS = ['007', 'a b+c', 'a%2Fb', "bob's (1)*!.csv", 'd/<&>"', 'd/e/é日本', 'q?x=1#y'];
const breaking = () =>
  streamOf(large, (at) => at > 10 * MIB && Promise.reject(new Error('The source broke.')));
const newFolder = () => new FolderStorage(scratchFolder());
const newBucket = async () => new S3Storage(`${await s3.bucket()}/some/prefix`, { env: s3.env });

describe.each([
  ['a folder', newFolder],
  ['a bucket', newBucket],
])('%s', (_name, open) => {
  test('keeps and replaces an object of any length', async () => {
    const storage = await open();
    await expect(textOf(storage.get('a/b'))).rejects.toThrow(ObjectMissing);
    for (const length of [5, 0, MIB, 8 * MIB, 8 * MIB + 1, large.length]) {
      await storage.put('a/b', streamOf(large.subarray(0, length)));
      expect(digest(await readWhole(storage, 'a/b'))).toBe(digest(large.subarray(0, length)));
    }
    await expect(textOf(storage.get('a'))).rejects.toThrow(ObjectMissing);
  });

  test('keys stay as they are written, and none leads outside', async () => {
    const storage = await open();
    for (const key of KEYS) await put(storage, key, key);
    for (const key of KEYS) expect(await textOf(storage.get(key))).toBe(key);
    for (const key of ['', '..', '../x', 'a/../../x', 'a\\..\\x', 'a\nb'])
      await expect(put(storage, key, 'x')).rejects.toThrow('cannot name an object');
  });
});

test('a file that is there stays, and a stream that breaks leaves nothing', async () => {
  const path = scratchFolder();
  const folder = new FolderStorage(path);
  for (const text of ['first', 'second']) await folder.putIfAbsent('once', streamOf(Buffer.from(text)));
  expect(await textOf(folder.get('once'))).toBe('first');
  await expect(folder.put('large', breaking())).rejects.toThrow('The source broke.');
  expect([await folder.has('once'), await folder.has('large')]).toEqual([true, false]);
  expect(readdirSync(`${path}/.drafts`)).toEqual([]);
});

test('a file goes to a bucket through one buffer, and a stream that breaks leaves no parts there', async () => {
  const [folder, location] = [newFolder(), await s3.bucket()];
  const bucket = new S3Storage(location, { env: s3.env });
  await expect(bucket.put('large', breaking())).rejects.toThrow('The source broke.');
  expect(await bucket.head('large')).toBeUndefined();
  expect(String(await s3.call(`${location.split('/')[2]}?uploads&prefix=large`))).not.toContain('<Upload>');
  await folder.put('large', streamOf(large.subarray(1)));
  await bucket.put('large', folder.get('large', { reusesBuffer: true }));
  expect(digest(await s3.get(`${location}/large`))).toBe(digest(large.subarray(1)));
});

test('a bucket lists, tells versions apart, and removes', async () => {
  const bucket = await newBucket();
  for (const key of KEYS) await put(bucket, key, 'first');
  expect(await all(bucket.list())).toEqual(KEYS);
  expect(await all(bucket.list('a '))).toEqual(['a b+c']);
  expect(await all(bucket.list('d/e'))).toEqual(['d/e/é日本']);
  const first = await bucket.head('007');
  expect(first.size).toBe(5);
  await put(bucket, '007', 'other');
  expect((await bucket.head('007')).version).not.toBe(first.version);
  await bucket.remove('007');
  await bucket.remove('007');
  expect(await bucket.head('007')).toBeUndefined();
});

describe('a bucket in trouble', () => {
  async function behind(faultOf, options) {
    const [bucket, proxy] = await Promise.all([s3.bucket(), unreliable(s3.url, faultOf)]);
    const env = { ...s3.env, AWS_ENDPOINT_URL: proxy.url };
    return { bucket, proxy, storage: new S3Storage(bucket, { env, ...options }) };
  }
  const content = large.subarray(0, MIB);

  test('reading goes on from where it was cut, stalled or turned away', async () => {
    const faults = [{ cutAfter: 300_000 }, { status: 503 }, { stallAfter: 200_000 }, { lose: true }];
    const { bucket, proxy, storage } = await behind((_request, count) => faults[count - 1], {
      stallMs: 1500,
    });
    await s3.put(`${bucket}/a`, content);
    expect(digest(await readWhole(storage, 'a'))).toBe(digest(content));
    expect(proxy.requests.at(-1).headers.range).toMatch(/^bytes=[1-9]\d{5}-$/);
  });

  test('two versions are never joined', async () => {
    const { bucket, storage } = await behind((_request, count) => count === 1 && { cutAfter: 1000 });
    await s3.put(`${bucket}/a`, content);
    const pieces = storage.get('a');
    await pieces.next();
    await s3.put(`${bucket}/a`, large.subarray(1, MIB + 1));
    await expect(all(pieces)).rejects.toThrow('it changed while it was being read');
  });

  test('an upload whose last answer is lost finds that it is complete', async () => {
    let endings = 0;
    const { bucket, storage } = await behind(
      ({ method, url }) => method === 'POST' && url.includes('uploadId') && ++endings === 1 && { lose: true },
    );
    await storage.put('large', streamOf(large.subarray(0, 9 * MIB)));
    expect(endings).toBe(2);
    expect(digest(await s3.get(`${bucket}/large`))).toBe(digest(large.subarray(0, 9 * MIB)));
  });

  test('an upload outlives the death of the server, and a long outage is told as one', async () => {
    const bucket = await s3.bucket();
    let restarting;
    const storage = new S3Storage(bucket, { env: s3.env, onRetry: () => (restarting ??= s3.restart()) });
    const killing = async (at) => {
      if (at !== 15 * 700_001) return;
      await s3.kill();
      const hasty = new S3Storage(bucket, { env: s3.env, patienceMs: 100 });
      await expect(hasty.head('a')).rejects.toThrow(StorageUnavailable);
    };
    await storage.put('a', streamOf(large, killing));
    expect(restarting).toBeDefined();
    await restarting;
    expect(digest(await s3.get(`${bucket}/a`))).toBe(digest(large));
  });

  test('a signal ends the waiting', async () => {
    const { storage } = await behind(() => ({ status: 503 }));
    await expect(storage.head('a', { signal: AbortSignal.timeout(100) })).rejects.toThrow(/abort/i);
  });

  test('a refusal names its cause, and no key', async () => {
    const bucket = await s3.bucket();
    const cases = [
      [bucket, s3.anonymousEnv, 'Unless the bucket is public'],
      [bucket, { ...s3.env, AWS_SECRET_ACCESS_KEY: 'hunter2' }, 'AWS_SECRET_ACCESS_KEY does not go with'],
      [bucket, { ...s3.env, AWS_ACCESS_KEY_ID: 'hunter2' }, 'does not know the key'],
      ['s3://not-there', s3.env, 'there is no such bucket'],
    ];
    for (const [location, env, cause] of cases) {
      const storage = new S3Storage(location, { env });
      for (const call of [
        () => readWhole(storage, 'a'),
        () => put(storage, 'a', 'x'),
        () => all(storage.list()),
      ]) {
        const error = await call().catch((thrown) => thrown);
        expect(error).toBeInstanceOf(StorageRefused);
        expect(error.message).toContain(cause);
        expect(error.stack).not.toMatch(
          RegExp(`hunter2|${s3.env.AWS_ACCESS_KEY_ID}|${s3.env.AWS_SECRET_ACCESS_KEY}`),
        );
      }
    }
  });

  test("the bucket's own region is taken up, but a redirect is not followed", async () => {
    const elsewhere = await serve((_request, response) => response.end());
    const server = await serve(({ url, headers }, response) => {
      if (url.endsWith('moved')) response.writeHead(307, { location: elsewhere.url }).end();
      else if (headers.authorization.includes('/eu-west-2/')) response.end('here');
      else response.writeHead(301, { 'x-amz-bucket-region': 'eu-west-2' }).end();
    });
    const storage = new S3Storage('s3://bucket', { env: { ...s3.env, AWS_ENDPOINT_URL: server.url } });
    expect(await textOf(storage.get('a'))).toBe('here');
    await expect(textOf(storage.get('moved'))).rejects.toThrow('answers 307');
    expect(elsewhere.requests).toEqual([]);
  });
});

test("without an endpoint the address is Amazon's", () => {
  const account = accountOf({ AWS_DEFAULT_REGION: 'eu-west-2' });
  expect(urlOf(account, 'logs', 'a b').href).toBe('https://logs.s3.eu-west-2.amazonaws.com/a%20b');
  expect(urlOf(account, 'my.logs', 'a').href).toBe('https://s3.eu-west-2.amazonaws.com/my.logs/a');
});

test.each([
  ['s3://id:hunter2@bucket/a', {}, 'An S3 URL is'],
  ['s3://bucket', { AWS_ACCESS_KEY_ID: 'hunter2' }, 'Set both'],
  ['s3://bucket', { AWS_ACCESS_KEY_ID: 'a', AWS_SECRET_ACCESS_KEY: 'hunter2\nb' }, 'line break'],
  ['s3://bucket', { AWS_ENDPOINT_URL: 'http://id:hunter2@127.0.0.1' }, 'no password'],
])('%s with %j is refused without repeating a secret', (location, env, cause) => {
  expect(() => new S3Storage(location, { env })).toThrow(cause);
  expect(() => new S3Storage(location, { env })).not.toThrow('hunter2');
});
