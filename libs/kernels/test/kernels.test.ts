import { describe, expect, test } from 'vitest';
import { Random, seedFrom } from '@cachesweep/base';
import { CacheCounts, createCache, parsePolicy, requestsOf } from '@cachesweep/policies';
import { KERNEL_POLICIES, KernelCache, KernelPlan, RandomTrials } from '../src';
import { Instance } from '../src/instance';
import { CASES, traceOf } from './traces';

const POLICIES = [
  ...KERNEL_POLICIES,
  's3fifo:small=0.5:ghost=2:promote=1',
  's3fifo:small=0:ghost=0:promote=3',
];
const SEED = seedFrom('kernels');

const chance = new Random(SEED);
const TRACES = Array.from({ length: CASES }, () => traceOf(chance));

function byPolicy({ policy, unit, capacity }, { requests, workload, warmup }, trial) {
  const cache = createCache({ policy, unit, capacity, ...workload, random: new Random(SEED, trial) });
  const counts = new CacheCounts();
  cache.replay(requests, 0, warmup, new CacheCounts());
  cache.replay(requests, warmup, requests.length, counts);
  const { misses, evictions, writeBacks, bytes, missBytes } = counts;
  return { misses, evictions, writeBacks, dirtyAtEnd: cache.table.countDirty(), bytes, missBytes };
}

function finished(cache, { requests, warmup }) {
  cache.serve(requests, 0, warmup);
  cache.startCounting();
  cache.serve(requests, warmup, requests.length);
  return cache.finish();
}

describe.each(['objects', 'bytes'])('by %s', (unit) => {
  test.each(POLICIES)('the kernel of %s counts as the policy does', (name) => {
    for (const [index, trace] of TRACES.entries()) {
      const plan = KernelPlan.of(parsePolicy(name), unit, trace.capacities[unit], trace.workload);
      const cache = new KernelCache(plan);
      cache.start(new Random(SEED, index));
      expect(finished(cache, trace), `case ${index}`).toMatchObject(byPolicy(plan, trace, index));
    }
  });

  test.each(KERNEL_POLICIES)('%s reserves no more than it states, however long the trace', (name) => {
    for (const [objects, rules] of [[1000], [1e6], [1000, { hasTtl: true, idle: 1 }]]) {
      const workload = {
        keyCount: 2e6,
        length: 4e9,
        smallestWeight: 1,
        hasWrites: true,
        hasDeletes: true,
        rules,
      };
      const plan = KernelPlan.of(parsePolicy(name), unit, objects, workload);
      new KernelCache(plan).start(new Random());
      expect(Instance.for(unit).wasm.allocatedBytes()).toBeLessThan(plan.memory);
      expect(plan.memory).toBeLessThan(110 * workload.keyCount);
    }
  });
});

test('opt counts runs of blocks that return together as the policy does', () => {
  const random = new Random(seedFrom('runs'));
  for (let index = 0; index < 4 * CASES; index++) {
    const [files, longest, keys] = [1 + random.below(200), 1 + random.below(100), []];
    while (keys.length < 5000) {
      const [file, from] = [
        random.below(1 + random.below(files)),
        random.below(3) ? 0 : random.below(longest),
      ];
      for (let block = from; block <= (7 * file) % longest || block === from; block++)
        keys.push(file * longest + block);
    }
    const workload = { keyCount: files * longest, length: keys.length, hasWrites: false, hasDeletes: false };
    const trace = { requests: requestsOf(keys), workload, warmup: random.below(100) };
    const capacity = 1 + random.below(1 + random.below(workload.keyCount));
    const plan = KernelPlan.of(parsePolicy('opt'), 'objects', capacity, workload);
    const cache = new KernelCache(plan);
    cache.start(random);
    expect(finished(cache, trace), `case ${index}`).toMatchObject(byPolicy(plan, trace, index));
  }
});

test('trials side by side count as they do one at a time, also beyond trial 2^32', () => {
  const random = new Random(seedFrom('side by side'));
  for (let index = 0; index < CASES / 2; index++) {
    const trace = traceOf(random, { deletes: false, lengths: [300, 2000] });
    const capacity = 1 + random.below(1 + random.below(trace.workload.keyCount + 2));
    const plan = KernelPlan.of(parsePolicy('random'), 'objects', capacity, trace.workload);
    if (!RandomTrials.suit(plan)) continue;
    const [caches, first] = [new RandomTrials(plan), index % 2 ? 2 ** 32 - 2 : 0];
    const count = caches.start(SEED, first, index % 3 ? 5 : 100);
    const { misses, ...sums } = finished(caches, trace);
    const each = Array.from({ length: count }, (_, trial) => byPolicy(plan, trace, first + trial));
    expect([...misses]).toEqual(each.map((counts) => counts.misses));
    for (const [field, sum] of Object.entries(sums))
      expect(sum, field).toBe(each.reduce((total, counts) => total + counts[field], 0));
  }
});

test('trials side by side throw away the draws that would favour small numbers', () => {
  // About one draw in 150,000 is such a draw at this size.
  const [capacity, keyCount] = [65_000, 90_000];
  const requests = requestsOf(Array.from({ length: 400_000 }, (_, at) => at % keyCount));
  const workload = { keyCount, length: requests.length, hasWrites: false, hasDeletes: false };
  const plan = KernelPlan.of(parsePolicy('random'), 'objects', capacity, workload);
  const [caches, trace] = [new RandomTrials(plan), { requests, workload, warmup: 0 }];
  caches.start(SEED, 0, 5);
  const misses = [...finished(caches, trace).misses];
  expect(misses).toEqual(misses.map((_, trial) => byPolicy(plan, trace, trial).misses));
});

test.each([
  ['a policy without a kernel', 'lirs', {}],
  ['an object of 4 GiB', 'lru', { largestWeight: 2 ** 32 }],
  ['more keys than its memory holds', 'lru', { keyCount: 5e8 }],
  ['more hits than it can number', 'lfu', { length: 2 ** 32 }],
])('there is no plan for %s', (_, name, changes) => {
  const workload = { keyCount: 10, length: 10, hasWrites: false, hasDeletes: false };
  expect(KernelPlan.of(parsePolicy(name), 'objects', 5, { ...workload, ...changes })).toBeUndefined();
});
