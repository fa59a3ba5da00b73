import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '@cachesweep/base';
import {
  packJobId,
  stateOf,
  topics,
  type PackJob,
  type PackReport,
  type QueuedJob,
} from '@cachesweep/cluster';
import { VERSION } from '@cachesweep/engine';
import { isDiskFull } from '@cachesweep/service';
import { StorageRefused, StorageUnavailable } from '@cachesweep/storage';
import type { Packer } from '@cachesweep/sweep';
import type { TraceInfo, TraceSource } from '@cachesweep/traces';
import { digestOf } from '../store/files';
import { Bell, Turns } from '../turns';
import { obstacleOf } from './pace';
import type { Run } from './run';

/** A sweep's packings in the queue, beyond two for each thread of the cluster. */
const SPARE_PACKINGS = 16;
const RETRY_MS = 500;
const REPAIR_MS = 2000;
/** For the other coordinators that wait for it. */
const REPORT_KEPT_MS = 2000;
/** A source that has not answered for this long is taken to be gone. */
const LONGEST_OUTAGE_MS = 3600_000;

/** Another try would end the same way. */
class PackingFailed extends Error {}

/** The trace that another is to be made from has no whole copy. */
export class LostTraceError extends InputError {
  constructor(id: string) {
    super(
      `The trace ${id} is damaged or gone on the coordinator. Upload it again, and submit the sweep again.`,
    );
  }
}

/** Has workers pack a sweep's sources, unless they have been packed as they are. It waits out any trouble. */
export class ClusterPacker implements Packer {
  private readonly turns = new Turns(() => this.window);
  /** By server, since when it has not answered. */
  private readonly outages = new Map<string, number>();

  constructor(
    private readonly run: Run,
    private readonly uploads: ReadonlyMap<string, TraceInfo>,
  ) {}

  get window(): number {
    return SPARE_PACKINGS + 2 * this.run.pace.threads;
  }

  find(id: string): TraceInfo | undefined {
    return this.uploads.get(id);
  }

  pack(source: TraceSource, name: string): Promise<TraceInfo> {
    const { parts, stored, pace, signal } = this.run;
    const job = { sweep: stored.id, source, name, failures: 0, store: parts.packed.store?.location };
    return this.turns.take(async () => {
      for (const attempt = { job, isByName: false }; ; await sleep(RETRY_MS)) {
        signal.throwIfAborted();
        try {
          const info = await ('refs' in source ? this.packHere(job) : this.tryOnWorkers(attempt));
          if (info) return info;
        } catch (error) {
          if (error instanceof InputError || error instanceof PackingFailed || signal.aborted) throw error;
          pace.meet(obstacleOf(error, parts));
        }
      }
    });
  }

  /** A reference string is here already, and is no work to speak of. */
  private async packHere({ source, name }: PackJob): Promise<TraceInfo> {
    const { pool, packed, packingRecords } = this.run.parts;
    try {
      const info = await pool.pack({ source, name }, { signal: this.run.signal });
      await packed.publish(info.id);
      await packingRecords.add(source, info.id, info);
      return info;
    } catch (error) {
      const canPass =
        isDiskFull(error) || error instanceof StorageUnavailable || error instanceof StorageRefused;
      throw canPass || error instanceof InputError ? error : new PackingFailed(messageOf(error));
    }
  }

  /** Undefined where it must be tried again. */
  private async tryOnWorkers(attempt: { job: PackJob; isByName: boolean }): Promise<TraceInfo | undefined> {
    const { parts, pace, signal } = this.run;
    const { ledger, packed, packingRecords, settings } = parts;
    const { source, name, sweep } = attempt.job;
    const onRetry = (cause: string): void => pace.meet(`The source of ${name} fails: ${cause}.`);
    const found = await stateOf(source, { allowed: settings.allowSource ?? [], signal, onRetry }).catch(
      (error) =>
        error instanceof StorageUnavailable ? this.bearOutage(source, error.message) : Promise.reject(error),
    );
    if (!found) return undefined;
    // What has no version is packed for each sweep.
    const keyOf = (state = sweep): string => digestOf(JSON.stringify([VERSION, source, state])).slice(0, 32);
    const key = keyOf(found.state);
    const known = await packingRecords.find(source, key);
    if (known && (await packed.has(known.id))) return known;

    const id = packJobId(attempt.isByName ? digestOf(key + name).slice(0, 32) : key);
    const secondsBefore = pace.secondsQueued;
    const report = await this.reportOf({ id, data: attempt.job, secondsBefore });
    if (!report) return undefined;
    if ('info' in report) {
      // If the source changed while it was read, nobody can tell which version this is.
      await packingRecords.add(source, report.state === found.state ? key : keyOf(), report.info);
      await ledger.dropPackReport(id, REPORT_KEPT_MS);
      this.outages.delete(serverOf(source));
      pace.notePacking(report.info.id, report.seconds, secondsBefore);
      return report.info;
    }
    await ledger.dropPackReport(id);
    if ('error' in report) {
      if (report.name === name) throw new (report.isInputError ? InputError : PackingFailed)(report.error);
      // Another sweep asked first, and the error has its name for the trace.
      attempt.isByName = true;
    } else if (report.setback === 'outage') {
      this.bearOutage(source, report.reason);
    } else {
      pace.meet(report.reason);
      if (report.setback === 'failed') attempt.job = { ...attempt.job, failures: attempt.job.failures + 1 };
      if (report.traceId && !(await packed.verify(report.traceId))) throw new LostTraceError(report.traceId);
    }
    return undefined;
  }

  /** Queues a job, unless another sweep has. Undefined if it vanishes, or its report went to another coordinator. */
  private async reportOf(job: QueuedJob): Promise<PackReport | undefined> {
    const { parts, signal } = this.run;
    const { ledger, queue, news } = parts;
    const { id } = job;
    const bell = new Bell();
    const stopListening = news.listen(topics.packing(id), bell.ring);
    try {
      const earlier = await ledger.packReport(id);
      // One that is left from an earlier packing may be of the very copy that has been lost since.
      if (earlier && 'info' in earlier && !(await parts.packed.has(earlier.info.id)))
        await ledger.dropPackReport(id);
      else if (earlier) return earlier;
      await queue.add([job]);
      for (;;) {
        await bell.wait(REPAIR_MS);
        // A job leaves the queue only after its report is made, so the report is read after the queue.
        const [missing, report] = await Promise.all([queue.missing([id]), ledger.packReport(id)]);
        if (report || missing.length > 0) return report;
        if (signal.aborted && (await parts.sweeps.isOver(job.data.sweep))) await queue.remove([id]);
        signal.throwIfAborted();
      }
    } finally {
      stopListening();
    }
  }

  private bearOutage(source: TraceSource, reason: string): undefined {
    const since = this.outages.get(serverOf(source)) ?? performance.now();
    this.outages.set(serverOf(source), since);
    if (performance.now() - since > LONGEST_OUTAGE_MS) throw new PackingFailed(reason);
    this.run.pace.meet(reason);
  }
}

const serverOf = (source: TraceSource): string =>
  'urls' in source ? source.urls[0].split('/', 3).join('/') : '';
