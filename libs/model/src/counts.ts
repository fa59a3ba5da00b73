/** A whole number that survives JSON: beyond 2^53 it is a string of digits. */
export type Exact = number | string;

/** Named counts, each summed over all trials. */
export type Sums = Readonly<Record<string, Exact>>;

/** Sums by window or group. */
export type Breakdown<Label> = readonly (readonly [Label, Sums])[];

/** What is stored of a cell, or of some of its trials. Only integers, so that parts add up exactly in any order. */
export interface Counts {
  readonly trials: number;
  /** Always `requests`, `misses`, `coldMisses`, `evictions` and `writeBacks`; others where they apply. */
  readonly sums: Sums;
  /** For a policy that uses chance: [hits, the number of trials that had them], by rising hits. */
  readonly histogram?: readonly (readonly [number, number])[];
  /** For a machine: each process's own. */
  readonly processes?: readonly Sums[];
  /** With `front`: each tier's own, the first first. */
  readonly tiers?: readonly Sums[];
  /** With `every`: by the window's start, rising. */
  readonly timeline?: Breakdown<number>;
  /** With `every`, for a machine of a few processes: each one's own. */
  readonly processTimelines?: readonly Breakdown<number>[];
  /** With `by`: by name. */
  readonly groups?: Breakdown<string>;
  /** For a target: what the search came to. */
  readonly search?: { readonly size: number; readonly reached: boolean; readonly monotone: boolean };
}

export interface Failure {
  readonly error: string;
}

export type Outcome = Counts | Failure;

export function exact(value: bigint): Exact {
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

export function addExact(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
  return exact(BigInt(a) + BigInt(b));
}

export function addSums(a: Sums, b: Sums): Sums {
  const sums = { ...a };
  for (const name in b) sums[name] = addExact(sums[name] ?? 0, b[name]);
  return sums;
}

/** Joins two sets of trials of one cell. If either failed, the cell has. */
export function mergeOutcomes(a: Outcome, b: Outcome): Outcome {
  if ('error' in a) return a;
  if ('error' in b) return b;
  return addCounts(a, b);
}

export function addCounts(a: Counts, b: Counts): Counts {
  const histogram = new Map(a.histogram);
  for (const [hits, trials] of b.histogram ?? []) histogram.set(hits, (histogram.get(hits) ?? 0) + trials);
  return {
    trials: a.trials + b.trials,
    sums: addSums(a.sums, b.sums),
    ...(a.histogram && { histogram: sortedHistogram(histogram) }),
    ...(a.processes && { processes: a.processes.map((sums, at) => addSums(sums, b.processes![at])) }),
    ...(a.tiers && { tiers: a.tiers.map((sums, at) => addSums(sums, b.tiers![at])) }),
    ...(a.timeline && { timeline: addTimelines(a.timeline, b.timeline!) }),
    ...(a.processTimelines && {
      processTimelines: a.processTimelines.map((one, at) => addTimelines(one, b.processTimelines![at])),
    }),
    ...(a.groups && { groups: addBreakdowns(a.groups, b.groups!) }),
  };
}

const addTimelines = (a: Breakdown<number>, b: Breakdown<number>): Breakdown<number> =>
  addBreakdowns(a, b).sort(([x], [y]) => x - y);

function addBreakdowns<Label>(a: Breakdown<Label>, b: Breakdown<Label>): [Label, Sums][] {
  const byLabel = new Map(a);
  for (const [label, sums] of b) byLabel.set(label, addSums(byLabel.get(label) ?? {}, sums));
  return [...byLabel];
}

export function sortedHistogram(trialsByHits: ReadonlyMap<number, number>): [number, number][] {
  return [...trialsByHits].sort(([a], [b]) => a - b);
}
