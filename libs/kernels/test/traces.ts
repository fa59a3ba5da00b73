import { DELETE, READ, READ_ABSENT, requestsOf, WRITE } from '@cachesweep/policies';

export const CASES = Number(process.env.CACHESWEEP_KERNEL_CASES ?? 24);

/** Long enough for many compactions and long stretches, with runs of consecutive keys, favourites and keys that seldom return. */
export function traceOf(random, { deletes = true, isLookAside = false, lengths = [300, 8000, 20_000] } = {}) {
  const pick = (...choices) => choices[random.below(choices.length)];
  const [keyCount, longestRun] = [pick(5, 60, 700, 3000, 70_000), pick(1, 1, 8, 50)];
  const [writeShare, deleteShare] = [
    pick(0, isLookAside ? 0.1 : 0, 0.3),
    deletes ? pick(0, 0, 0.01, 0.2) : 0,
  ];
  const largest = pick(3, 1000, 2 ** 32 - 100);
  const [keys, sizes, ops] = [[], [], []];
  for (const length = pick(...lengths); keys.length < length;) {
    const first = random.below(1 + random.below(1 + random.below(keyCount)));
    for (let step = 0, run = 1 + random.below(longestRun); step < run; step++) {
      const [key, draw] = [(first + step) % keyCount, random.fraction()];
      keys.push(key);
      sizes.push(Math.floor(random.fraction() * random.fraction() * largest));
      if (isLookAside && key % 7 === 3) ops.push(READ_ABSENT);
      else ops.push(draw < deleteShare ? DELETE : draw < deleteShare + writeShare ? WRITE : READ);
    }
  }
  const workload = {
    ...{ keyCount, length: keys.length, smallestWeight: 1, largestWeight: largest },
    ...{ hasWrites: writeShare > 0 && !isLookAside, hasDeletes: deleteShare > 0 },
  };
  const objects = 1 + random.below(1 + random.below(Math.min(keyCount, 3000)));
  return {
    requests: requestsOf(keys, { sizes, ops }),
    workload,
    warmup: pick(0, 100, keys.length >> 1),
    capacities: { objects, bytes: Math.ceil((objects * largest) / 4) },
  };
}
