import { LRUCache } from 'lru-cache';
import {
  decodePayload,
  encodePayload,
  shardJobId,
  type Batch,
  type BatchCounts,
  type PlanBase,
  type Setback,
} from '@cachesweep/cluster';
import { traceIdsOf } from '@cachesweep/engine';
import type { Outcome } from '@cachesweep/model';
import type { ReadyTrace, Schedule } from '@cachesweep/sweep';
import type { TracePlan } from '../store/journal';
import type { CountsHeader, Entry } from '../store/journal-file';
import { scheduleOf } from '../store/results';
import { batchLength } from './batches';
import { OpenJobs, type OpenJob } from './open-jobs';
import { obstacleOf } from './pace';
import type { Preparer } from './preparer';
import { Reuse } from './reuse';
import type { Run } from './run';
import { TrialWatch } from './trial-watch';

const REPAIR_MS = 2000;
const RETRY_MS = 500;
/** How long it hands out batches before it looks for reports again. */
const PORTION_MS = 50;
const MOST_UNWRITTEN = 1000;
const SERIES_KEPT = 200_000;

type Counts = Entry<CountsHeader>;
type Known = (Outcome | null)[] | undefined;

const shardsOf = ({ first, count }: Batch): number[] => Array.from({ length: count }, (_, at) => first + at);

/** Takes the shards of a sweep's planned traces to workers, and their counts to the journal. */
export class Feeder {
  readonly trials: TrialWatch;
  private readonly open: OpenJobs;
  private readonly reuse: Reuse;
  private readonly schedules = new LRUCache<string, Schedule>({ max: 1000, maxSize: SERIES_KEPT });
  /** The next shard to hand out: its plan's place in the journal's list, and its number. */
  private readonly next = { plan: 0, shard: 0 };
  /** Counts that no worker had to find, until they are in the journal. */
  private unwritten: Counts[] = [];
  /** By plan: its lost trace is being looked into; or why it is lost for good. */
  private readonly restoring = new Set<string>();
  private readonly lostForGood = new Map<string, string>();
  private basePayload: string | undefined;
  private repairedAt = -Infinity;

  constructor(
    private readonly run: Run,
    private readonly base: PlanBase,
    private readonly preparer: Preparer,
  ) {
    this.trials = new TrialWatch(run.journal);
    this.open = new OpenJobs(run);
    this.reuse = new Reuse(run.stored, run.parts);
  }

  /** Whether every shard that is planned so far has been counted. */
  get isIdle(): boolean {
    return (
      this.open.isEmpty && this.unwritten.length === 0 && this.next.plan === this.run.journal.planList.length
    );
  }

  /** Whether any job waits to be queued, of which no news will tell. */
  get isHoldingJobs(): boolean {
    return this.open.all.some(({ isQueued }) => !isQueued);
  }

  async step(): Promise<void> {
    const isRepairDue = performance.now() - this.repairedAt > REPAIR_MS;
    // A job leaves the queue only after its report is made, so the reports are read after the queue.
    const vanished = isRepairDue ? await this.open.vanished() : [];
    await this.collect();
    for (const job of vanished) job.isQueued = false;
    if (isRepairDue) await this.repair();
    await this.giveUpOnLost();
    await this.handOut();
    await this.keep(this.unwritten);
    this.unwritten = [];
    await this.open.enqueue();
  }

  private async repair(): Promise<void> {
    const { parts, stored, journal } = this.run;
    // Another coordinator may have written some.
    await journal.refresh();
    for (const job of this.open.all) if (journal.has(job.data)) this.open.close(job);
    await this.open.fitIntoRedis();
    await parts.ledger.offerBase(stored.id, (this.basePayload ??= await encodePayload(this.base)));
    this.repairedAt = performance.now();
  }

  private async collect(): Promise<void> {
    const { parts, stored, journal } = this.run;
    for (let reports; (reports = await parts.ledger.reports(stored.id)).length > 0;) {
      const counted = new Map<string, Counts>();
      for (const report of reports) {
        const plan = journal.planWith(report.plan);
        if (!plan || journal.has(report) || 'setback' in report) continue;
        const counts = await this.countsOf(plan, report);
        if (counts) counted.set(shardJobId(stored.id, report), counts);
      }
      await this.keep([...counted.values()]);
      await parts.ledger.dropReports(
        stored.id,
        reports.map((report) => shardJobId(stored.id, report)),
      );
      for (const report of reports) {
        const job = this.open.find(report);
        if (job && journal.has(job.data)) this.open.close(job);
        else if (job) this.retry(job, 'setback' in report ? report : undefined);
      }
      // It is read on only while Redis may have more than one read gives.
      if (reports.length < parts.ledger.reportsPerRead) return;
    }
  }

  /** Undefined where cells that were known when the job was made no longer are. */
  private async countsOf(plan: TracePlan, report: Batch & BatchCounts): Promise<Counts | undefined> {
    const { hasGaps, payload, ...header } = report;
    if (!hasGaps) return { header, payload };
    const [fresh, known] = [await decodePayload<Known[]>(payload), await this.knownOf(plan, report)];
    const results = fresh.map((cells, at) => cells!.map((outcome, cell) => outcome ?? known[at]?.[cell]));
    return results.every((cells) => cells.every(Boolean))
      ? { header, payload: await encodePayload(results) }
      : undefined;
  }

  private async keep(entries: readonly Counts[]): Promise<void> {
    if (entries.length === 0) return;
    const { writer, journal, pace } = this.run;
    await writer.append(entries);
    await journal.refresh();
    pace.moved();
    if (this.base.sweep.trials === 1) return;
    for (const entry of entries)
      await this.trials.note(await this.scheduleOf(journal.planWith(entry.header.plan)!), entry);
  }

  private retry(job: OpenJob, setback: Setback | undefined): void {
    const failures = job.data.failures + (setback?.setback === 'failed' ? 1 : 0);
    job.data = { ...job.data, failures, known: setback && job.data.known };
    job.isQueued = false;
    job.notBefore = performance.now() + RETRY_MS;
    if (setback) this.run.pace.meet(setback.reason);
    if (setback?.traceId) void this.restore(job.data.plan, setback.traceId);
  }

  /** The plan's jobs wait meanwhile. */
  private async restore(planId: string, traceId: string): Promise<void> {
    const { journal, pace, parts, bell } = this.run;
    const holdUntil = (time: number): void => {
      for (const job of this.open.all) if (job.data.plan === planId) job.notBefore = time;
    };
    holdUntil(Infinity);
    if (this.restoring.has(planId)) return;
    this.restoring.add(planId);
    try {
      const reason = await this.preparer.restore(journal.planWith(planId)!, traceId);
      if (reason) this.lostForGood.set(planId, reason);
    } catch (error) {
      pace.meet(obstacleOf(error, parts));
    }
    this.restoring.delete(planId);
    holdUntil(performance.now() + RETRY_MS);
    bell.ring();
  }

  private async giveUpOnLost(): Promise<void> {
    for (const job of this.lostForGood.size > 0 ? this.open.all : []) {
      const error = this.lostForGood.get(job.data.plan);
      if (error === undefined || job.isQueued) continue;
      const schedule = await this.scheduleOf(this.run.journal.planWith(job.data.plan)!);
      const results = shardsOf(job.data).map((shard) => schedule.task(shard).cells.map(() => ({ error })));
      await this.addUnwritten(schedule, job.data, results, { failed: job.data.count, reused: 0 });
      this.open.close(job);
    }
  }

  private async handOut(): Promise<void> {
    const { journal, stored } = this.run;
    const { next } = this;
    const until = performance.now() + PORTION_MS;
    while (next.plan < journal.planList.length && this.open.hasRoom) {
      const plan = journal.planList[next.plan];
      if (
        next.shard >= plan.shards ||
        (next.shard === 0 && journal.has({ plan: plan.id, first: 0, count: plan.shards }))
      ) {
        [next.plan, next.shard] = [next.plan + 1, 0];
        continue;
      }
      if (performance.now() > until || this.unwritten.length >= MOST_UNWRITTEN) return this.run.bell.ring();
      const schedule = await this.scheduleOf(plan);
      const batch = {
        plan: plan.id,
        first: next.shard,
        count: batchLength(schedule, next.shard, stored.traceCount),
      };
      if (!journal.has(batch)) await this.handOutBatch(plan, schedule, batch);
      next.shard += batch.count;
    }
  }

  private async handOutBatch(plan: TracePlan, schedule: Schedule, batch: Batch): Promise<void> {
    const { stored, parts, pace } = this.run;
    const known = await this.knownOf(plan, batch);
    if (known.every((cells) => cells?.every(Boolean)))
      return this.addUnwritten(schedule, batch, known, { failed: 0, reused: batch.count });
    const series = [...new Set(shardsOf(batch).map((shard) => schedule.seriesOf(shard)))];
    const firstIndex = schedule.series.indexOf(series[0]);
    const digitsOf = (cells: Known): string => cells?.map((outcome) => (outcome ? 1 : 0)).join('') ?? '';
    const job = {
      ...{ ...batch, sweep: stored.id, failures: 0, store: parts.packed.store?.location },
      trace: plan.trace as ReadyTrace,
      shardings: schedule.plan.shardings.slice(firstIndex, firstIndex + series.length),
      firstOfSeries: series[0].firstShard,
      ...(known.some(Boolean) && { known: known.map(digitsOf) }),
    };
    this.open.add(job, pace.placeOfJobOn(traceIdsOf(job.trace)[0]));
    pace.secondsQueued += schedule.secondsOf(batch.first, batch.count);
  }

  private async addUnwritten(
    schedule: Schedule,
    { plan, first, count }: Batch,
    results: object,
    shards: Pick<BatchCounts, 'failed' | 'reused'>,
  ): Promise<void> {
    const header = { plan, first, count, ...shards, plannedSeconds: schedule.secondsOf(first, count) };
    this.unwritten.push({ header, payload: await encodePayload(results) });
  }

  private async knownOf(plan: TracePlan, batch: Batch): Promise<Known[]> {
    const schedule = await this.scheduleOf(plan);
    const known = [];
    for (const shard of shardsOf(batch)) known.push(await this.reuse.known(schedule, shard));
    return known;
  }

  private async scheduleOf(plan: TracePlan): Promise<Schedule> {
    const schedule = this.schedules.get(plan.id) ?? (await scheduleOf(this.base, this.run.journal, plan));
    this.schedules.set(plan.id, schedule, { size: schedule.series.length + 1 });
    return schedule;
  }
}
