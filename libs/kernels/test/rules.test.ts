import { describe, expect, test } from 'vitest';
import { Random, seedFrom } from '@cachesweep/base';
import { parsePolicy, RuledCache } from '@cachesweep/policies';
import { KERNEL_POLICIES, KernelCache, KernelPlan } from '../src';
import { CASES, traceOf } from './traces';

const random = new Random(seedFrom('rules'));
const pick = (...choices) => choices[random.below(choices.length)];

/** Clocks that often stand still make deadlines tie, and many lifetimes overflow the lanes. Long traces compact the timers. */
const TRACES = Array.from({ length: CASES }, (_, index) => {
  const isLong = index % 6 === 0;
  const rules = {
    ...{
      isLookAside: pick(false, true),
      hasTtl: isLong || pick(false, true, true),
      idle: pick(0, 0, 0, 150, 9000),
    },
    ...{ isLazy: pick(false, false, true), overhead: pick(0, 0, 40) },
  };
  const trace = traceOf(random, { isLookAside: rules.isLookAside, lengths: isLong ? [50_000] : [300, 6000] });
  const [kinds, tick] = [pick(2, 5, 200), pick(1, 50)];
  const clock = Float64Array.from(trace.requests.keys, (_, at) => at - (at % tick) - 500);
  const unit = isLong ? 50 : pick(50, 2000);
  const lifetimes = clock.map(() => unit * random.below(kinds));
  return { ...trace, rules, requests: { ...trace.requests, clock, lifetimes } };
});

function outcomesOf(cache, startCounting, { requests, warmup }) {
  const outcomes = new Uint8Array(requests.length);
  cache.serve(requests, 0, warmup, outcomes);
  startCounting();
  cache.serve(requests, warmup, requests.length, outcomes);
  return outcomes.join('');
}

describe.each(['objects', 'bytes'])('by %s, with look-aside, expiry and overhead', (unit) => {
  test.each(KERNEL_POLICIES)('the kernel of %s gives every line the outcome that the policy does', (name) => {
    const policy = parsePolicy(name);
    for (const [index, trace] of TRACES.entries()) {
      const { workload, rules, capacities } = trace;
      const options = { policy, unit, capacity: capacities[unit], ...workload };
      const ruled = new RuledCache({ ...options, random: new Random(undefined, index) }, rules);
      ruled.reset(options.capacity);
      const expected = outcomesOf(ruled, () => ruled.counts.clear(), trace);

      const kernel = new KernelCache(KernelPlan.of(policy, unit, options.capacity, { ...workload, rules }));
      kernel.start(new Random(undefined, index));
      const outcomes = outcomesOf(kernel, () => kernel.startCounting(), trace);
      expect(outcomes === expected, `the outcomes of case ${index}`).toBe(true);
      const dirtyAtEnd = ruled.cache.table.countDirty();
      expect(kernel.finish(), `case ${index}`).toMatchObject({ ...ruled.counts, dirtyAtEnd });
    }
  });
});
