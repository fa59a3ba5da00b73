import type { Underway } from '@cachesweep/cluster';
import type { SweepProgress } from '@cachesweep/model';
import type { Journal } from '../store/journal';
import type { Pace } from './pace';

/** What a packing is taken to cost until one has been seen. */
const USUAL_PACK_SECONDS = 1;
/** The plan's own estimate counts as this much experience at first, so that one short shard decides little. */
const PRIOR_SECONDS = 0.05;

/** Three digits are more than an estimate has. */
const roughly = (seconds: number): number => Number(seconds.toPrecision(3));

/** That of a sweep which has ended. */
export function finalProgress({ totals, plans }: Journal, traceCount: number): SweepProgress {
  const { shards: total, done, failed, reused, seconds, secondsDone } = totals;
  const share = total === 0 ? 0 : done === total ? 1 : Math.min(secondsDone / seconds, 1);
  return { done, total, share: (share * plans.size) / traceCount, failed, reused };
}

/** How many times as long as planned its shards take. One that is overdue counts before it ends, which may be hours. */
function slownessOf(
  { secondsPlanned, secondsTaken }: Journal['totals'],
  underway: readonly Underway[],
): number {
  const ratioOf = (taken: number, planned: number): number => {
    const prior = PRIOR_SECONDS / (1 + taken) ** 2;
    return (taken + prior) / (planned + prior);
  };
  const ofEnded = ratioOf(secondsTaken, secondsPlanned);
  const overdue = underway.filter(({ seconds, plannedSeconds }) => seconds > ofEnded * plannedSeconds);
  return ratioOf(
    // Without a better guess, it is halfway.
    overdue.reduce(
      (sum, { seconds, foreseenSeconds = 2 * seconds }) => sum + Math.max(foreseenSeconds, seconds),
      secondsTaken,
    ),
    overdue.reduce((sum, { plannedSeconds }) => sum + plannedSeconds, secondsPlanned),
  );
}

/** Traces that are not yet planned are taken to be like those that are, and shards to go at the speed seen so far. */
export function progressSoFar(
  journal: Journal,
  traceCount: number,
  { packings, threads, underway }: Pace,
): SweepProgress {
  const { shards, done, seconds, secondsDone } = journal.totals;
  const planned = journal.plans.size;
  const tracesLeft = traceCount - planned;
  const slowness = slownessOf(journal.totals, underway);
  const toPack =
    packings.count > 0 ? packings.seconds / Math.max(planned, 1) : planned > 0 ? 0 : USUAL_PACK_SECONDS;
  const perTrace = toPack + (slowness * seconds) / Math.max(planned, 1);
  const secondsUnderway = underway.reduce(
    (sum, batch) => sum + Math.min(batch.seconds, slowness * batch.plannedSeconds),
    0,
  );
  const left = Math.max(slowness * (seconds - secondsDone) - secondsUnderway, 0) + tracesLeft * perTrace;
  const spent = slowness * secondsDone + packings.seconds;
  const jobsLeft = shards - done + tracesLeft * Math.max(shards / Math.max(planned, 1), 1);
  return {
    ...finalProgress(journal, traceCount),
    share: spent > 0 ? spent / (spent + left) : 0,
    tracesLeft,
    secondsLeft: roughly(left / Math.max(Math.min(threads, jobsLeft), 1)),
    threadSecondsLeft: roughly(left),
  };
}
