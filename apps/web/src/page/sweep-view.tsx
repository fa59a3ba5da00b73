import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { messageOf } from '@cachesweep/base';
import type { ClusterClient } from '@cachesweep/client';
import {
  formatCount,
  formatCountOf,
  formatPercent,
  type Result,
  type SweepStatus,
  type SweepSummary,
} from '@cachesweep/model';
import { inFormWords } from '../form/reading-fields';
import { Problem, Quiet } from '../parts/controls';
import { save } from '../parts/save';
import { ResultView } from '../results/result-view';
import { connect, isRefused, sleep } from './api';
import { Commands } from './commands';
import { SweepActions, SweepState, titleOf } from './sweep-actions';

const MOST_ROWS = 200_000;
const SHORTEST_REST_MS = 400;
/** Fetching and drawing take at most this share of the time, however many rows there are. */
const BUSY_SHARE = 0.2;

interface Watched {
  readonly sweep?: SweepStatus;
  readonly result?: Result;
  readonly isWhole?: boolean;
  readonly problem?: string;
}

/** Follows a sweep, and fetches its rows now and then, and once more at its end. */
async function watch(client: ClusterClient, id: string, tell: (news: Watched) => void): Promise<void> {
  const onRetry = (error: Error): void => tell({ problem: `${error.message} Trying again…` });
  let sweep = await client.persist(() => client.getSweep(id), onRetry);
  const onProgress = (summary: SweepSummary): void =>
    tell({ sweep: (sweep = { ...summary, spec: sweep.spec }), problem: undefined });
  onProgress(sweep);
  const ended = client.follow(id, { onProgress, onRetry });
  // It may fail while rows are being fetched, before anything waits for it.
  ended.catch(() => {});
  for (let fetched = -1; sweep.cells <= MOST_ROWS;) {
    const { finishedAt, progress, state } = sweep;
    const began = performance.now();
    if (progress.done > fetched || finishedAt) {
      const [result] = await Promise.all([
        client.persist(() => client.result(id), onRetry),
        finishedAt && ended,
      ]);
      tell({ result, isWhole: state === 'done' });
      fetched = progress.done;
    }
    if (finishedAt) return;
    await Promise.race([ended, sleep(Math.max(SHORTEST_REST_MS, (performance.now() - began) / BUSY_SHARE))]);
  }
  await ended;
}

export function SweepView({ id }: { id: string }): JSX.Element {
  const [{ sweep, result, isWhole = false, problem }, setWatched] = useState<Watched>({});
  const tell = (news: Watched): void => setWatched((earlier) => ({ ...earlier, ...news }));
  const onProblem = (error: unknown): void =>
    tell({ problem: messageOf(error), ...(isRefused(error, 404) && { sweep: undefined }) });
  useEffect(() => {
    const leaving = new AbortController();
    const { signal } = leaving;
    watch(connect(signal), id, (news) => signal.aborted || tell(news)).catch((error) => {
      if (!signal.aborted) onProblem(error);
      // Its events may still be coming, and would cover the problem.
      leaving.abort();
    });
    return () => leaving.abort();
  }, [id]);
  const charts = useMemo(() => result && <ResultView result={result} isWhole={isWhole} />, [result, isWhole]);
  const saveCsv = async (): Promise<void> =>
    save(id, 'csv', await (await connect().download(id, 'csv')).blob());

  if (!sweep)
    return (
      <>
        <h1>Sweep</h1>
        {problem ? <Problem text={problem} /> : <Quiet>Loading…</Quiet>}
      </>
    );
  const { interval } = sweep.progress;
  return (
    <>
      <h1>{titleOf(sweep)}</h1>
      <div class="row">
        <SweepState sweep={sweep} />
        <span class="quiet">{formatCountOf(sweep.cells, 'cell')}</span>
        <SweepActions
          sweep={sweep}
          onProblem={onProblem}
          onDone={(action) => action === 'deleteSweep' && (location.hash = '#/sweeps')}
        />
      </div>
      <Problem text={problem ?? (sweep.error && inFormWords(sweep.error))} />
      {sweep.waitingFor && <Quiet>Waiting: {sweep.waitingFor}</Quiet>}
      {interval && (
        <Quiet>
          After {formatCountOf(interval.trials, 'trial')}, {interval.policy} at {formatCount(interval.size)}{' '}
          hits {formatPercent(interval.hitRatio, 3)} ({formatPercent(interval.low, 3)} to{' '}
          {formatPercent(interval.high, 3)}).
        </Quiet>
      )}
      {sweep.cells > MOST_ROWS ? (
        <p>
          The page draws at most {formatCount(MOST_ROWS)} rows.{' '}
          <button type="button" onClick={() => saveCsv().catch(onProblem)}>
            Save CSV
          </button>
        </p>
      ) : (
        sweep.state !== 'failed' && (charts ?? <Quiet>Loading the rows…</Quiet>)
      )}
      <Commands spec={sweep.spec} />
    </>
  );
}
