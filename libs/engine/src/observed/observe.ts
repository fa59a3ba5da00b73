import { programOf, type Counts, type Sums } from '@cachesweep/model';
import type { CacheContext, CellRunner, Engine, Job } from '../engines/engine';
import { expires } from '../task';
import { sumTrials } from '../trial-totals';
import { requestOps } from './counted';
import { Groups } from './groups';
import { Tiers } from './tiers';
import { Windows } from './windows';

/** Makes a runner of an engine's cache. All that it adds comes from outcomes, so it knows no policy. */
export function observe(
  job: Job,
  context: CacheContext,
  openCache: NonNullable<Engine['openCache']>,
): CellRunner {
  const { replay } = context;
  const { every, by, mode, front } = job.settings;
  const hasSizes = job.trace.bytes !== undefined;
  const isRequest = requestOps(mode !== undefined);
  const tiers = new Tiers(job, context, openCache);
  const groups = by && new Groups(replay, isRequest);
  const leftOut = leftOutOf(job);
  const kept = (sums: Sums): Sums =>
    Object.fromEntries(Object.entries(sums).filter(([name]) => !leftOut.includes(name)));
  let outcomes = new Uint8Array(0);

  function runTrial(): Counts {
    const windows = every && new Windows(every, isRequest);
    replay.run({
      serve(requests, from, to) {
        if (outcomes.length < to) outcomes = new Uint8Array(requests.length);
        tiers.serve(requests, from, to, outcomes);
        windows?.add(requests, from, to, outcomes);
        groups?.add(requests, from, to, outcomes);
      },
      startCounting: () => [tiers, windows, groups].forEach((part) => part?.startCounting()),
    });
    const each = tiers.finish();
    const [{ requests, bytes }] = each;
    const writes = mode && { writes: replay.survey().writes };
    return {
      trials: 1,
      sums: kept({ ...each.at(-1), requests, bytes, coldMisses: replay.coldMisses, ...writes }),
      tiers: front && each.map(kept),
      timeline: windows?.breakdown(hasSizes),
      groups: groups?.breakdown(hasSizes),
    };
  }

  return {
    run: ({ size }, trials) =>
      sumTrials(trials, (trial) => {
        groups?.startCounting();
        tiers.start(size, trials.seed, trial);
        return runTrial();
      }),
  };
}

/** The sums that mean nothing under a job's settings. A server has its own expiry and admission. */
function leftOutOf({ trace, settings, policy, plugins }: Job): string[] {
  const { mode, admit, front, countWrites } = settings;
  const isServer = programOf(policy.name, { plugins }) !== undefined;
  return [
    ...(trace.bytes === undefined ? ['bytes', 'missBytes', 'bytesWritten'] : []),
    ...(isServer || mode || admit || front || countWrites ? [] : ['bytesWritten']),
    ...(isServer || expires(settings) ? [] : ['expiredMisses']),
    ...(isServer || admit || front?.some((tier) => tier.admit) ? [] : ['rejected']),
  ];
}
