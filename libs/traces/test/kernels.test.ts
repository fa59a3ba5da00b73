// Packing's loops in WebAssembly, against the plainest way to get the same.
import { expect, test } from 'vitest';
import { Random } from '@cachesweep/base';
import { DELETE, READ, requestsOf, WRITE } from '@cachesweep/policies';
import { CHUNK, TraceStore } from '../src';
import { KernelKeys } from '../src/packed/kernel-keys';
import { MemoryBudget } from '../src/packed/memory-budget';
import { scratchFolder } from '../../../testing/scratch';
import { columnsOf } from './lines';
import { fileOf } from './support';

const random = new Random();
let run = 0;
/** Each gives a number's halves. */
const KINDS = {
  small: () => [0, random.below(150_000)],
  larger: () => [0, random.below(2_000_000)],
  sparse: () => [0, random.below(99_000) * 40_000],
  wide: () => [random.below(400) - 200, random.below(300) << 23],
  runs: () => [0, random.below(20) ? ++run : (run = random.below(4_000_000))],
  'crowded runs': () => [-(run % 2 ** 20 < 5000), random.below(200) ? ++run : (run = random.below(400_000))],
  'far runs': () => [run >> 20, random.below(4) ? ++run : (run = random.below(2 ** 30))],
};

test.each([
  ['small', 'larger', 'larger', 'runs', 'sparse', 'wide', 'small'],
  ['runs', 'runs', 'larger', 'runs', 'larger', 'small', 'runs'],
  ['wide', 'larger', 'larger', 'larger', 'runs', 'wide', 'outgrown'],
  [...Array(9).fill('crowded runs'), 'small', 'wide', 'crowded runs', 'sparse', 'crowded runs'],
  ['far runs', 'far runs', 'far runs', 'crowded runs', 'crowded runs', 'far runs'],
])('numbers that are %s, then %s and so on, are numbered in order of first appearance', (...kinds) => {
  let table = KernelKeys.open(new MemoryBudget(), kinds.includes('outgrown') ? 2 ** 18 : undefined);
  const known = new Map();
  for (const kind of kinds.filter((kind) => KINDS[kind])) {
    const [highs, keys, right] = [1, 2, 3].map(() => new Int32Array(CHUNK));
    for (let at = 0; at < CHUNK; at++) {
      [highs[at], keys[at]] = KINDS[kind]();
      const number = highs[at] * 2 ** 32 + (keys[at] >>> 0);
      right[at] = known.get(number) ?? known.set(number, known.size).size - 1;
    }
    table = table.renumber(highs, keys, CHUNK, kind.endsWith('runs'));
    expect(keys.findIndex((key, at) => key !== right[at])).toBe(-1);
  }
  const { halves } = table;
  expect(table instanceof KernelKeys).toBe(!kinds.includes('outgrown'));
  expect(
    [...known.keys()].every(
      (number, key) => number === halves[2 * key + 1] * 2 ** 32 + (halves[2 * key] >>> 0),
    ),
  ).toBe(true);
});

const store = new TraceStore(scratchFolder(), { isTemporary: true });

test.each([999, 2 ** 40])(
  'totals and next requests of a long trace, whose last size is %i',
  async (lastSize) => {
    const lines = Array.from({ length: 2 * CHUNK + 99 }, () => ({
      key: random.below(40_000),
      size: random.below(4) * random.below(2 ** 30),
      op: [READ, READ, WRITE, DELETE][random.below(4)],
    }));
    lines.push({ key: 1, size: lastSize, op: READ });
    const id = await store.keep(async (target) => {
      const trace = target.newWriter({ sizes: true, ops: true });
      for (const { key, size, op } of lines) Object.assign(trace, { size, op }).addNumber(0, key);
      return trace.finish({ format: 'csv' }, 'lines');
    });
    const requests = lines.filter(({ op }) => op !== DELETE);
    const sizesByKey = new Map();
    for (const { key, size } of requests) sizesByKey.set(key, [...(sizesByKey.get(key) ?? []), size]);
    const total = (sizeOf) => [...sizesByKey.values()].reduce((sum, sizes) => sum + sizeOf(sizes), 0);
    const trace = store.open(id);
    expect(trace.info).toMatchObject({
      writes: lines.filter(({ op }) => op === WRITE).length,
      bytes: requests.reduce((sum, { size }) => sum + size, 0),
      distinctKeys: sizesByKey.size,
      distinctBytes: total(([first]) => Math.max(first, 1)),
      largestBytes: total((sizes) => Math.max(...sizes, 1)),
      emptyFirstKeys: total(([first]) => Number(first === 0)),
      smallestWeight: 1,
      largestWeight: requests.reduce((most, { size }) => Math.max(most, size), 0),
    });
    const { keys, ops, untilNext } = columnsOf(trace);
    const right = requestsOf(keys, { ops }).untilNext;
    expect(untilNext.findIndex((next, at) => next !== (ops[at] === DELETE ? 0 : right[at]))).toBe(-1);
  },
);

test.each([{}, { sample: 0.1 }])(
  'binary records give the trace that the same lines do, with %j',
  async (more) => {
    const lines = Array.from({ length: 140_000 }, (_, at) => [
      at + random.below(9),
      random.below(9000),
      random.below(50),
    ]);
    const words = Uint32Array.from(lines.flatMap(([time, key, size]) => [time, key, key & 1, size, -1, -1]));
    const text = lines.map(([time, key, size]) => `${time} ${key + (key & 1) * 2 ** 32} ${size}\n`).join('');
    const packed = (content, format) =>
      store.pack({ paths: [fileOf(content)], options: { format, limit: 139_997 }, ...more });
    const { id, timeSpan } = await packed(Buffer.from(words.buffer), 'oracle-general');
    expect(id).toBe((await packed(text, 'webcachesim')).id);
    expect(timeSpan).toEqual([lines[0][0], Math.max(...lines.slice(139_900, 139_997).map(([time]) => time))]);
  },
);
