import { messageOf } from '@cachesweep/base';
import type { PlanBase } from '@cachesweep/cluster';
import { ENGINES, traceIdsOf } from '@cachesweep/engine';
import { countVariants, traceNames } from '@cachesweep/model';
import { obtainTrace, type ReadyTrace } from '@cachesweep/sweep';
import type { TraceInfo } from '@cachesweep/traces';
import { failureOf, type Obtained } from '../planning/plan-traces';
import { unlessUnreadable } from '../store/files';
import type { TracePlan } from '../store/journal';
import type { Entry, PlanHeader } from '../store/journal-file';
import { baseOf } from '../store/results';
import { ClusterPacker, LostTraceError } from './cluster-packer';
import type { Run } from './run';

/** So that one call of the planner is short. */
const SERIES_PER_CALL = 5000;
const TRACES_PER_CALL = 100;

/** Packs a sweep's traces, some at a time, and gives each a plan as soon as it is packed. */
export class Preparer {
  /** Undefined until the sweep's policies and sizes are settled. */
  base: PlanBase | undefined;
  private baseJson = '';
  private readonly names: string[];
  private next = 0;
  private packing = 0;
  private readonly obtained: Obtained[] = [];
  /** The engines that all traces so far would take their policies and sizes from. */
  private suitors = ENGINES.filter(({ usualFor }) => usualFor);
  private isPlanning = false;
  private planned: Entry<PlanHeader>[] = [];
  private failure: { error: unknown } | undefined;

  private constructor(
    private readonly run: Run,
    private readonly packer: ClusterPacker,
  ) {
    this.names = traceNames(run.accepted.sweep.traces);
  }

  static async create(run: Run): Promise<Preparer> {
    const uploads = new Map<string, TraceInfo>(Object.entries(run.accepted.uploads ?? {}));
    for (const id of run.stored.uploadIds.filter((one) => !uploads.has(one))) {
      const upload = await unlessUnreadable(run.parts.uploads.find(id));
      if (upload) uploads.set(id, upload.info);
    }
    const preparer = new Preparer(run, new ClusterPacker(run, uploads));
    await preparer.readSettled();
    return preparer;
  }

  get isDone(): boolean {
    return this.isAllObtained && this.obtained.length + this.planned.length === 0 && !this.isPlanning;
  }

  /** Starts what can be started, and keeps the plans that are made. It waits for neither packing nor planning. */
  async step(): Promise<void> {
    const { parts, stored, journal, writer } = this.run;
    for (; this.next < this.names.length && this.packing < this.packer.window; this.next++)
      if (!journal.plans.has(this.next)) void this.obtainLater(this.next);
    if (!this.isPlanning && this.obtained.length > 0) void this.planLater();
    const { failure, planned } = this;
    this.failure = undefined;
    if (failure) throw failure.error;
    if (planned.length === 0) return;

    const entries = [...planned];
    const ready = entries.flatMap(({ header: { trace } }) => (trace.error === undefined ? trace : []));
    await Promise.all(ready.map((trace) => parts.sweeps.markOnTrace(traceIdsOf(trace)[0], stored.id)));
    await writer.append(entries);
    planned.splice(0, entries.length);
    await journal.refresh();
  }

  /** Sees to it that a planned trace is whole, after a worker found it lost. Gives the reason if that cannot be. */
  async restore({ at, trace }: TracePlan, lostId: string): Promise<string | undefined> {
    const { packed } = this.run.parts;
    if (await packed.verify(lostId)) return undefined;
    let ids;
    try {
      ids = traceIdsOf(await this.obtain(at));
    } catch (error) {
      this.run.signal.throwIfAborted();
      return messageOf(error);
    }
    if (ids.join() !== traceIdsOf(trace as ReadyTrace).join())
      return `The packed copy of ${trace.name} was lost, and its source has changed since. Submit the sweep again.`;
    const isUpload = this.run.stored.uploadIds.some((id) => this.packer.find(id)?.id === lostId);
    return isUpload && !(await packed.has(lostId)) ? new LostTraceError(lostId).message : undefined;
  }

  private get isAllObtained(): boolean {
    return this.next === this.names.length && this.packing === 0;
  }

  private obtain(at: number): Promise<ReadyTrace> {
    const once = (): Promise<ReadyTrace> =>
      obtainTrace(this.run.accepted.sweep, at, this.names[at], this.packer);
    // What a trace is made from is packed again, unless it is an upload.
    return once().catch((error) => (error instanceof LostTraceError ? once() : Promise.reject(error)));
  }

  private async obtainLater(at: number): Promise<void> {
    const { accepted, pace, bell } = this.run;
    const name = this.names[at];
    this.packing++;
    try {
      const error = accepted.unreadable[at];
      const trace = error === undefined ? await this.obtain(at) : { name, error };
      const info = trace.error === undefined && (trace as ReadyTrace).trace;
      if (info) this.suitors = this.suitors.filter(({ usualFor }) => usualFor!([info]));
      this.obtained.push({ at, trace, ...(error !== undefined && { isInputError: true }) });
    } catch (error) {
      // The trace is not at fault, and whoever drives the sweep next obtains it.
      if (this.run.signal.aborted) return;
      this.obtained.push(failureOf(at, name, error));
    }
    this.packing--;
    pace.moved();
    bell.ring();
  }

  private async planLater(): Promise<void> {
    const { parts, signal, bell } = this.run;
    // Where all traces are one server's logs, that server's policies are the usual ones: so all must be seen.
    const isUndecided = this.suitors.length > 0 && !this.isAllObtained && !this.run.accepted.sweep.machine;
    if (signal.aborted || (!this.base && isUndecided)) return;
    this.isPlanning = true;
    try {
      if (!this.base) await this.settle();
      const { sweep } = this.base!;
      const most = Math.ceil(SERIES_PER_CALL / (sweep.policies.length * countVariants(sweep)));
      const traces = this.obtained.slice(0, Math.min(most, TRACES_PER_CALL));
      this.planned.push(...(await parts.planner.run('plan', [this.baseJson, traces])));
      this.obtained.splice(0, traces.length);
      bell.ring();
    } catch (error) {
      this.failure = { error };
    }
    this.isPlanning = false;
  }

  private async settle(): Promise<void> {
    const { parts, stored, accepted } = this.run;
    const infos = this.obtained.flatMap(({ trace }) => (trace.error === undefined && trace.trace) || []);
    const isKept = this.suitors.length === 0 || accepted.sweep.machine;
    const settled = isKept
      ? '{}'
      : await parts.planner.run('settle', [JSON.stringify(accepted.sweep), infos]);
    await parts.sweeps.settle(stored.id, settled);
    await this.readSettled();
  }

  private async readSettled(): Promise<void> {
    const { parts, stored, accepted } = this.run;
    const sweep = await parts.sweeps.settled(stored.id, accepted);
    if (!sweep) return;
    this.base = { ...baseOf(sweep, accepted), shardSeconds: parts.settings.shardSeconds };
    this.baseJson = JSON.stringify(this.base);
  }
}
