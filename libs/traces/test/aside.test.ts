import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Random, seedFrom } from '@cachesweep/base';
import { TraceStore } from '../src';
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
