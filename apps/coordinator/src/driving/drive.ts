import { setMaxListeners } from 'node:events';
import { isCompatible, topics } from '@cachesweep/cluster';
import { ENGINE } from '@cachesweep/engine';
import type { Parts } from '../parts';
import { DamagedFileError, UnreadableFileError } from '../store/files';
import { JournalWriter } from '../store/journal-file';
import type { StoredSweep } from '../store/sweep-records';
import { Bell, throttled } from '../turns';
import { Feeder } from './feeder';
import { finish, release } from './finish';
import { obstacleOf, Pace } from './pace';
import { Preparer } from './preparer';
import { progressSoFar } from './progress';
import type { Run } from './run';

/** Reports that come closer together than this share one write to the disk. */
const GATHER_MS = 25;
const RETRY_MS = 250;
const REVIEW_MS = 1000;
/** Months of one core's time. A journal's index takes 8 bytes for each. */
const MOST_SHARDS = 20_000_000;

/**
 * Takes a sweep from wherever its journal stands to its end. Each step can be done twice, or by two coordinators at
 * once, so after any trouble it is enough to call this again.
 */
export async function drive(id: string, parts: Parts, lease: AbortSignal): Promise<void> {
  const { sweeps, results } = parts;
  const over = new AbortController();
  const signal = AbortSignal.any([lease, over.signal]);
  setMaxListeners(0, signal);
  let stored: StoredSweep | undefined;
  try {
    stored = (await sweeps.isOver(id)) ? undefined : await sweeps.find(id);
    if (stored?.engine === ENGINE) await driveOn(stored, parts, signal);
    else if (stored && stored.engine < ENGINE) {
      const error = 'The cluster was upgraded to an engine whose counts may differ. Submit the sweep again.';
      await finish(stored, parts, { state: 'failed', error });
    }
  } catch (error) {
    if (!(error instanceof UnreadableFileError)) throw error;
    // It is the spec that cannot be read. One from a later release is left to a coordinator of that release.
    results.noteDamage(id, error);
    if (error instanceof DamagedFileError)
      await (stored ? finish(stored, parts, { state: 'failed', error: error.message }) : release(id, parts));
  } finally {
    over.abort();
    if (await sweeps.isOver(id)) await release(id, parts);
  }
}

async function driveOn(stored: StoredSweep, parts: Parts, signal: AbortSignal): Promise<void> {
  const { id } = stored;
  const { sweeps, results, log } = parts;
  const [accepted, journal] = [await sweeps.accepted(id), await results.reread(id)];
  for (const path of journal.damaged)
    log.warn({ sweep: id }, `${path} is damaged. What it lacks is done again.`);
  const pace = new Pace((news) => log.warn({ sweep: id }, news));
  pace.secondsQueued = journal.totals.secondsDone;
  const [writer, bell] = [new JournalWriter(journal.folder), new Bell()];
  const run: Run = { parts, stored, accepted, journal, writer, pace, bell, signal };
  const preparer = await Preparer.create(run);
  const publish = publisherOf(run);
  let feeder: Feeder | undefined;
  if (signal.aborted) return;
  signal.addEventListener('abort', parts.news.listen(topics.reports(id), throttled(GATHER_MS, bell.ring)));

  while (!signal.aborted && (await sweeps.isMarkedUnfinished(id))) {
    let pauseMs = RETRY_MS;
    try {
      // Workers do nothing for a sweep that Redis does not know.
      await publish(feeder);
      await preparer.step();
      if (journal.totals.shards > MOST_SHARDS) {
        const error = `The sweep comes to ${journal.totals.shards} shards or more, and the limit is ${MOST_SHARDS}. Split it.`;
        return void (await finish(stored, parts, { state: 'failed', error, inputError: true }));
      }
      feeder ??= preparer.base && new Feeder(run, preparer.base, preparer);
      await feeder?.step();
      // If the journal turns out to lack something, the next turn starts from what it has.
      if (preparer.isDone && feeder?.isIdle !== false) return void (await finish(stored, parts));
      await publish(feeder);
      if (!feeder?.isHoldingJobs) pauseMs = REVIEW_MS;
    } catch (error) {
      if (error instanceof DamagedFileError && error.path.startsWith(journal.folder)) return;
      if (error instanceof UnreadableFileError) throw error;
      if (signal.aborted || (await sweeps.isOver(id))) return;
      pace.meet(obstacleOf(error, parts));
    }
    await bell.wait(pauseMs);
  }
}

/** Tells Redis how the sweep stands when that changes, and now and then in case Redis has lost it. */
function publisherOf({ parts, stored, journal, pace }: Run): (feeder: Feeder | undefined) => Promise<void> {
  let [published, reviewedAt, share] = ['', -Infinity, 0];
  return async (feeder) => {
    const isReviewDue = performance.now() - reviewedAt >= REVIEW_MS;
    if (isReviewDue) {
      const workers = (await parts.roster.list()).filter(isCompatible);
      pace.threads = workers.reduce((sum, { threads, trouble }) => sum + (trouble ? 0 : threads), 0);
      pace.underway = workers
        .flatMap(({ underway = [] }) => underway)
        .filter(({ sweep }) => sweep === stored.id);
    }
    const progress = progressSoFar(journal, stored.traceCount, pace);
    // An estimate can go up, and a bar should not go back.
    share = Math.max(share, progress.share);
    const interval = pace.underway.find((batch) => batch.interval)?.interval ?? feeder?.trials.interval;
    const standing = { ...pace.standing, progress: { ...progress, share, interval } };
    const json = JSON.stringify(standing);
    if (json === published && !isReviewDue) return;
    await parts.ledger.publish(stored.id, standing);
    published = json;
    if (isReviewDue) reviewedAt = performance.now();
  };
}
