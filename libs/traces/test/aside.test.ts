import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Random, seedFrom } from '@cachesweep/base';
import { TraceStore } from '../src';
import { program } from '../../../testing/programs';
import { scratchFolder } from '../../../testing/scratch';
import { fileOf } from './support';

const RECORDS = 3_000_000;
const random = new Random(seedFrom('aside'));
const words = new Uint32Array(6 * RECORDS);
for (let at = 0; at < RECORDS; at++) {
  words[6 * at] = at >> 10;
  words[6 * at + 1] = random.below(50_000);
  words[6 * at + 3] = 100;
}
const gzipped = gzipSync(words, { level: 1 });

/** Gives the trace or the error, and how many threads were started for it. */
async function packed(content, hasSpareThread, options) {
  const store = new TraceStore(scratchFolder());
  let threads = 0;
  const count = () => threads++;
  process.on('worker', count);
  const outcome = await store
    .pack({ paths: [fileOf(content)], options }, { name: 'trace', reuse: false, hasSpareThread })
    .then(async (info) => ({ info, isWhole: await store.check(info.id) }))
    .catch(({ message }) => ({ message }));
  process.off('worker', count);
  return { threads, ...outcome };
}

test('a large trace that is decoded and hashed on other threads is the same trace', async () => {
  const { info, threads } = await packed(gzipped, false);
  expect([info.requests, threads]).toEqual([RECORDS, 0]);
  expect(await packed(gzipped, true)).toEqual({ info, isWhole: true, threads: 2 });
});

test('a small trace starts no thread', async () => {
  const small = gzipSync(words.subarray(0, 6000));
  expect(await packed(small, true)).toEqual({ ...(await packed(small, false)), isWhole: true, threads: 0 });
});

test('damage that another thread finds is told with its place, unless the limit comes first', async () => {
  const cut = gzipped.subarray(0, 5_000_000);
  expect((await packed(cut, true)).message).toBe(
    'Cannot read trace: the gzip data is cut short at offset 5000000.',
  );
  expect(await packed(cut, true, { limit: 1000 })).toMatchObject({ info: { requests: 1000 }, threads: 1 });
});

describe('a large zstd file', () => {
  const zstd = program('zstd');
  const compressed = execFileSync(zstd, ['-1', '--stdout'], { input: words, maxBuffer: 2 ** 30 });
  const byOwnDecoder = packed(compressed, false);
  afterEach(() => vi.unstubAllEnvs());

  /** Makes `script` the only zstd that there is. */
  async function useProgram(script) {
    await byOwnDecoder;
    const folder = scratchFolder();
    if (script)
      writeFileSync(join(folder, 'zstd'), `#!/bin/sh\nPATH='${process.env.PATH}'\n${script}`, {
        mode: 0o755,
      });
    vi.stubEnv('PATH', folder);
  }

  test.each([
    ['works', `exec '${zstd}' "$@"`, 1],
    ['is missing', undefined, 2],
    ['fails at once', 'exit 1', 2],
    ['is killed within a record', `'${zstd}' "$@" | head -c 1000003; kill -9 $$`, 2],
    ['stops early, and calls that a success', `head -c 500000 | '${zstd}' "$@"; exit 0`, 2],
  ])('is the same trace where the zstd program %s', async (_, script, threads) => {
    await useProgram(script);
    const { info } = await byOwnDecoder;
    expect(info.requests).toBe(RECORDS);
    expect(await packed(compressed, true)).toEqual({ info, isWhole: true, threads });
  });

  test.each([
    ['a cut', compressed.subarray(0, 5_000_000), /cut short at offset 5000000/],
    ['a wrong checksum', Buffer.from(compressed).fill(7, compressed.length - 2), /zstd data is corrupt/],
    ['other bytes at its end', Buffer.concat([compressed, Buffer.from('the end\n')]), /zstd data is corrupt/],
  ])('with %s is refused in the same words, unless the limit comes first', async (_, content, cause) => {
    await useProgram(`exec '${zstd}' "$@"`);
    const { message } = await packed(content, false);
    expect(message).toMatch(cause);
    expect((await packed(content, true)).message).toBe(message);
    expect(await packed(content, true, { limit: 1000 })).toMatchObject({
      info: { requests: 1000 },
      threads: 0,
    });
  });
});
