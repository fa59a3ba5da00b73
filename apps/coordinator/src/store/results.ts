import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { PlanBase } from '@cachesweep/cluster';
import type { Sweep, TraceSummary } from '@cachesweep/model';
import {
  createPlan,
  Schedule,
  summarizeTraces,
  type PreparedTrace,
  type ShardLoader,
} from '@cachesweep/sweep';
import { yielder } from '../turns';
import { DamagedFileError, stampOf, UnreadableFileError } from './files';
import { firstArchiveFiles, openFirstArchive, type FirstArchive } from './first-archive';
import { Journal, type TracePlan } from './journal';
import type { Accepted, Ending, StoredSweep } from './sweep-records';
import type { SweepStore } from './sweep-store';

/** Traces that share a plan, and their counts. */
export interface Section {
  readonly traces: readonly PreparedTrace[];
  open(): Promise<{ schedule: Schedule; load: ShardLoader }>;
}

/** What a sweep has come to so far. */
export interface SweepResults {
  readonly sweep: Sweep;
  readonly ending: Ending | undefined;
  /** The hashes of the plug-ins that it uses. */
  readonly plugins: Readonly<Record<string, string>>;
  /** In the order of the spec. A trace that is not yet planned is in none. */
  readonly sections: readonly Section[];
}

/** An index takes 8 bytes for a shard, and about this many for a trace. */
const BYTES_PER_TRACE = 2000;
const INDEX_BYTES_KEPT = 200 * 2 ** 20;

export function baseOf(sweep: Sweep, { pluginHashes }: Accepted): PlanBase {
  const slim = { ...sweep, spec: { traces: [] }, traces: [] };
  const { version, engine, plugins, shardSeconds } = createPlan(
    { sweep: slim, traces: [] },
    { pluginHashes },
  );
  return { version, engine, plugins, shardSeconds, sweep: slim };
}

export async function scheduleOf(base: PlanBase, journal: Journal, plan: TracePlan): Promise<Schedule> {
  return new Schedule({ ...base, traces: [plan.trace], shardings: await journal.shardingsOf(plan) });
}

export async function tracesIn(sections: readonly Section[]): Promise<TraceSummary[]> {
  const [summaries, pause] = [[] as TraceSummary[][], yielder()];
  for (const section of sections) {
    summaries.push(summarizeTraces(section));
    await pause();
  }
  return summaries.flat();
}

/** Opens sweeps' results, of either format, and only whole: damage is an UnreadableFileError, never fewer rows. */
export class Results {
  private readonly opened = new LRUCache<string, { stamp: string; index: Journal | FirstArchive }>({
    max: 100,
    maxSize: INDEX_BYTES_KEPT,
  });
  private readonly setAside = new Map<string, string>();

  constructor(
    private readonly sweeps: SweepStore,
    private readonly warn: (sweep: string, news: string) => void,
  ) {}

  async open(stored: StoredSweep): Promise<SweepResults> {
    try {
      const results = await this.read(stored).finally(() => this.sweeps.mustHave(stored.id));
      this.setAside.delete(stored.id);
      return results;
    } catch (error) {
      if (error instanceof UnreadableFileError) this.noteDamage(stored.id, error);
      throw error;
    }
  }

  /** Why a sweep is set aside, if it was when it was last opened. */
  damageOf(id: string): string | undefined {
    return this.setAside.get(id);
  }

  noteDamage(id: string, { message }: UnreadableFileError): void {
    if (this.setAside.get(id) !== message) this.warn(id, `A sweep is set aside. ${message}`);
    this.setAside.set(id, message);
  }

  /** The journal of an unfinished sweep, read from its start, so that damage to any line is noticed. */
  async reread(id: string): Promise<Journal> {
    const journal = new Journal(this.sweeps.pathOf(id, 'journal'));
    await journal.refresh();
    return journal;
  }

  private async read({ id }: StoredSweep): Promise<SweepResults> {
    const { sweeps } = this;
    const accepted = await sweeps.accepted(id);
    const ending = await sweeps.ending(id);
    if (ending && !ending.journal) return this.readFirst(id, accepted, ending);
    const journal = await (ending ? this.ended(id, ending) : this.growing(id));
    const settled = await sweeps.settled(id, accepted);
    if (!settled && journal.plans.size > 0) throw new DamagedFileError(sweeps.pathOf(id, 'settled.json'));
    const sweep = settled ?? accepted.sweep;
    const base = baseOf(sweep, accepted);
    // Where nothing could run, there are no rows.
    const plans = ending?.state === 'failed' && journal.totals.done === 0 ? [] : [...journal.planList];
    const sections = plans
      .sort((a, b) => a.at - b.at)
      .map((plan) => ({
        traces: [plan.trace],
        open: async () => ({ schedule: await scheduleOf(base, journal, plan), load: journal.loaderOf(plan) }),
      }));
    return { sweep, ending, plugins: base.plugins, sections };
  }

  private async readFirst(id: string, accepted: Accepted, ending: Ending): Promise<SweepResults> {
    const folder = this.sweeps.pathOf(id);
    const { schedule, newLoader } = await this.kept(id, await stampOf(firstArchiveFiles(folder)), () =>
      openFirstArchive(folder, ending.progress.done),
    );
    if (!schedule) return { sweep: accepted.sweep, ending, plugins: {}, sections: [] };
    const { sweep, plugins, traces } = schedule.plan;
    return {
      sweep,
      ending,
      plugins,
      sections: [{ traces, open: async () => ({ schedule, load: newLoader() }) }],
    };
  }

  private async ended(id: string, ending: Ending): Promise<Journal> {
    const { extent, plans } = ending.journal!;
    const folder = this.sweeps.pathOf(id, 'journal');
    const stamp = await stampOf(Object.keys(extent).map((name) => join(folder, name)));
    const journal = await this.kept(id, `ended ${stamp}`, async () => {
      const whole = new Journal(folder, extent);
      await whole.refresh();
      return whole;
    });
    // Lines that were damaged while it ran were written again.
    if (journal.totals.done === ending.progress.done && journal.plans.size === plans) return journal;
    throw new DamagedFileError([...journal.damaged].at(-1) ?? folder);
  }

  private async growing(id: string): Promise<Journal> {
    const journal = await this.kept(id, 'growing', () => this.reread(id));
    await journal.refresh();
    if (journal.damaged.size === 0) return journal;
    // The index may point at lines that have been damaged since.
    this.opened.delete(id);
    return this.reread(id);
  }

  private async kept<T extends Journal | FirstArchive>(
    id: string,
    stamp: string,
    open: () => Promise<T>,
  ): Promise<T> {
    const kept = this.opened.get(id);
    if (kept?.stamp === stamp) return kept.index as T;
    const index: Journal | FirstArchive = await open();
    const size =
      index instanceof Journal
        ? 8 * index.totals.done + BYTES_PER_TRACE * index.plans.size
        : 16 * (index.schedule?.shardCount ?? 0) + 300 * (index.schedule?.series.length ?? 0);
    this.opened.set(id, { stamp, index }, { size: size + 1 });
    return index as T;
  }
}
