import { InputError, withoutUndefined } from '@cachesweep/base';
import type { Catalogue } from '@cachesweep/model';
import {
  DELETE,
  EXPIRED,
  MISS,
  OP_NAMES,
  READ,
  REJECTED,
  type ShownState,
  type Step,
  type Unit,
  type Victim,
} from '@cachesweep/policies';
import type { PackedTrace } from '@cachesweep/traces';
import { requestOps } from '../observed/counted';
import type { CacheInput, Task } from '../task';
import { Follower } from './follower';

/** Which lines to show, numbered from 1. Deletes are numbered like requests. */
export interface StepRange {
  readonly from: number;
  readonly count: number;
  /** The most objects to show of one list. */
  readonly listLength: number;
}

export interface StepTotals {
  readonly requests: number;
  readonly hits: number;
  readonly misses: number;
  readonly coldMisses: number;
  readonly evictions: number;
  readonly writeBacks: number;
}

/** Some consecutive lines of one run. */
export interface CacheSteps {
  readonly policy: string;
  readonly size: number;
  readonly unit: Unit;
  readonly from: number;
  readonly to: number;
  /** The number of the trace's last line. */
  readonly length: number;
  /** The state that the first step finds. */
  readonly before: ShownState;
  /** Each is served as it is asked for. */
  readonly steps: Iterable<Step>;
  /** From the end of the warm-up to the last step that was served. */
  totals(): StepTotals;
}

/** Runs the first trial of a task's one cell up to the line `from`, and then step by step. */
export function followCache(
  task: Task & CacheInput,
  trace: PackedTrace,
  catalogue: Catalogue,
  range: StepRange,
): CacheSteps {
  const { from, count, listLength } = range;
  const { length } = trace.info;
  if (from > length) throw new InputError(`--from is ${from}, but the trace ends at ${length}.`, 'from');
  const to = Math.min(from + count - 1, length);
  const [{ size, unit }] = task.cells;
  const { mode, warmup, preload, front } = task.settings;

  /** Undefined outside a step. */
  let departed: { victims: Victim[]; expirations: Victim[] } | undefined;
  const follower: Follower = new Follower(task, trace, catalogue, ({ key, isExpired, isDirty }) =>
    departed?.[isExpired ? 'expirations' : 'victims'].push({
      key: keyText(key),
      ...(isDirty && { dirty: true }),
    }),
  );
  const { replay, tiers } = follower;
  const keyText = (key: number): string => replay.keyText(key);
  const state = (): ShownState => tiers.last.describe?.(keyText, listLength) ?? { lists: [] };
  const isRequest = requestOps(mode !== undefined);
  const countFrom = warmup ? replay.survey().countFrom : 0;
  const wasNamed = new Uint8Array(replay.keyCount);
  if (preload) for (const key of replay.survey().preloaded.keys) wasNamed[key] = 1;
  let coldMisses = 0;

  /** Gives the index of the first line that it served. */
  function serve(most: number): number {
    const { position } = follower;
    if (position === countFrom) {
      tiers.startCounting();
      coldMisses = 0;
    }
    const first = follower.serve(position < countFrom ? Math.min(most, countFrom - position) : most);
    const { keys, ops } = follower.chunk;
    for (let at = first; at < first + follower.position - position; at++) {
      if (wasNamed[keys[at]] === 1 || ops?.[at] === DELETE) continue;
      wasNamed[keys[at]] = 1;
      coldMisses += isRequest[ops?.[at] ?? READ];
    }
    return first;
  }

  function step(): Step {
    const coldBefore = follower.position === countFrom ? 0 : coldMisses;
    const missedBefore = follower.position === countFrom ? 0 : tiers.missesInFront();
    const { victims, expirations } = (departed = { victims: [], expirations: [] });
    const at = serve(1);
    departed = undefined;
    const { keys, ops, sizes, clock } = follower.chunk;
    const [op, outcome] = [ops?.[at] ?? READ, follower.outcomes[at]];
    const result = op === DELETE ? 'delete' : !isRequest[op] ? 'write' : outcome & MISS ? 'miss' : 'hit';
    const flag = (isSet: unknown): true | undefined => (isSet ? true : undefined);
    const { requests, misses } = tiers.soFar();
    return withoutUndefined<Step>({
      number: follower.position,
      time: clock && clock[at] / 1e6,
      key: keyText(keys[at]),
      op: OP_NAMES[op],
      bytes: sizes?.[at],
      result,
      tier: front && result === 'hit' ? tiers.missesInFront() - missedBefore + 1 : undefined,
      cold: flag(coldMisses > coldBefore),
      expired: flag(outcome & EXPIRED),
      rejected: flag(outcome & REJECTED),
      victims,
      expirations: expirations.length > 0 ? expirations : undefined,
      hits: requests - misses,
      misses,
      state: state(),
    });
  }

  while (follower.position < from - 1) serve(from - 1 - follower.position);
  function* steps(): Generator<Step> {
    while (follower.position < to) yield step();
  }
  function totals(): StepTotals {
    const { requests, misses } = tiers.soFar();
    const { evictions, writeBacks } = tiers.last.sums();
    return { requests, hits: requests - misses, misses, coldMisses, evictions, writeBacks };
  }
  return { policy: task.policy.label, size, unit, from, to, length, before: state(), steps: steps(), totals };
}
