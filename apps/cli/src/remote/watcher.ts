import { InputError } from '@cachesweep/base';
import { ApiError, type ClusterClient } from '@cachesweep/client';
import { formatCount, formatPercent, type IntervalSoFar, type SweepSummary } from '@cachesweep/model';
import { connect } from '@cachesweep/remote';
import { untilInterrupted } from '../interrupt';
import { ProgressBar } from '../progress-bar';
import { warn } from '../terminal';

const noteOf = ({ policy, size, hitRatio, high, trials }: IntervalSoFar): string =>
  `${policy} at ${formatCount(size)}: ${formatPercent(hitRatio, 3)} ± ${formatPercent(high - hitRatio, 3)} in ${formatCount(trials)} trials`;

/** Shows on standard error how a sweep on a cluster is getting on. */
export class Watcher {
  /** The sweep, while it has not ended. */
  unfinished: string | undefined;
  private lastNotice: string | undefined;

  constructor(readonly bar: ProgressBar) {}

  readonly onSweep = ({ id, state, progress, waitingFor, finishedAt }: SweepSummary): void => {
    this.unfinished = finishedAt === undefined ? id : undefined;
    this.notify(waitingFor && `Waiting: ${waitingFor}`);
    const { share, secondsLeft, interval } = progress;
    this.bar.show({ stage: state, share, secondsLeft, note: interval && noteOf(interval) });
  };

  readonly onRetry = (error: Error): void => this.notify(`warning: ${error.message} Trying again.`);

  private notify(notice: string | undefined): void {
    if (notice && notice !== this.lastNotice) {
      this.bar.clear();
      warn(notice);
    }
    this.lastNotice = notice;
  }
}

/** Gives `work` a client. After Ctrl-C it says how to get back to a sweep that goes on. */
export async function withCluster<T>(
  server: string,
  work: (client: ClusterClient, watcher: Watcher, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const watcher = new Watcher(await ProgressBar.create());
  return untilInterrupted(async (signal) => {
    const client = connect(server, { signal });
    try {
      return await work(client, watcher, signal).finally(watcher.bar.clear);
    } catch (error) {
      if (signal.aborted && watcher.unfinished) {
        const ending = `${watcher.unfinished} --server ${client.server}`;
        warn(`The sweep goes on.\n  To follow it: cachesweep sweeps watch ${ending}`);
        warn(`  To cancel it: cachesweep sweeps cancel ${ending}`);
      }
      throw error instanceof ApiError && error.status < 500
        ? new InputError(error.message, error.field)
        : error;
    }
  });
}
