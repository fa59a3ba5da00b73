import { entryOf, InputError } from '@cachesweep/base';
import { exact, type Catalogue, type Counts, type TaskSettings } from '@cachesweep/model';
import type { Unit } from '@cachesweep/policies';
import type { PackedTrace } from '@cachesweep/traces';
import { keyCountOf, sizeForEverything } from './capacity';
import { cellSeed } from './cell-key';
import { enginesFor } from './engines/choose';
import type { CellRunner, Context, Engine, Job, Trials } from './engines/engine';
import { openReplay } from './open-replay';
import type { Replay } from './replay/replay';
import { runTrials } from './run-trials';
import { PROBES_PER_SEARCH, searchSets, searchSize, type SearchRange } from './search';
import type { CacheInput, Cell, Task } from './task';

type CacheTask = Task & CacheInput;

/** An engine, and the job that it is opened for. */
interface Assignment {
  readonly engine: Engine;
  readonly job: Job;
}

/** Runs the cells of a task that has no machine, each with the first engine that is eligible. */
export class CacheCells {
  private readonly assignments = new Map<Unit, Assignment[]>();
  private readonly runners = new Map<Assignment, CellRunner>();
  private readonly underOtherSettings = new Map<string, CacheCells>();
  private readonly trace: PackedTrace;
  private opened: Replay | undefined;

  /** @param lent The task's trace, where the caller has it open and will close it. */
  constructor(
    private readonly task: CacheTask,
    private readonly context: Context,
    private readonly lent?: PackedTrace,
  ) {
    this.trace = lent ?? context.store.open(task.trace.id);
  }

  /** False where the warm-up takes them all. */
  get countsRequests(): boolean {
    return this.replay.requests > 0;
  }

  run(cell: Cell): Counts {
    return this.counted(() =>
      cell.target === undefined ? this.countsOf(cell) : this.search(cell, cell.target),
    );
  }

  /** One trial at one size. */
  runTrial(cell: Cell, trial: number): Counts {
    const task = { ...this.task, firstTrial: trial, trials: 1 };
    return this.counted(() => runTrials(task, cell, (trials) => this.runnerFor(cell).run(cell, trials)));
  }

  close(): void {
    this.closeRunners();
    if (!this.lent) this.trace.close();
  }

  private counted(count: () => Counts): Counts {
    try {
      if (!this.countsRequests) throw new InputError('The warmup leaves nothing to count.', 'warmup');
      return this.withTime(count());
    } catch (error) {
      // A policy that threw may have left its cache in any state.
      this.closeRunners();
      throw error;
    }
  }

  private get replay(): Replay {
    const { catalogue, onProgress } = this.context;
    return (this.opened ??= openReplay(this.trace, this.task, catalogue, onProgress));
  }

  private search({ unit }: Cell, target: number): Counts {
    const { ways, ...associative } = this.task.settings;
    const range = searchRangeOf(jobOf(this.task, unit));
    const countsAt = (size: number): Counts => this.countsOf({ unit, size });
    if (ways === undefined) return searchSize(target, range, countsAt);
    const { size, reached } = this.under(associative).search({ unit, size: 0 }, target).search!;
    return searchSets(target, range, countsAt, reached ? size : undefined);
  }

  private countsOf(cell: Cell): Counts {
    return runTrials(
      this.task,
      cell,
      (trials) => this.runnerFor(cell).run(cell, trials),
      this.context.onInterval,
    );
  }

  private runnerFor({ unit, size }: Cell): CellRunner {
    const assignments = entryOf(this.assignments, unit, () => assign(this.task, unit));
    const assignment = assignments.find(({ engine, job }) => engine.suitsSize?.(job, size) !== false)!;
    return entryOf(this.runners, assignment, () =>
      assignment.engine.open(assignment.job, {
        ...this.context,
        replay: this.replay,
        countsUnder: (settings, cell, trials) => this.under(settings).countsWith(cell, trials),
      }),
    );
  }

  private countsWith(cell: Cell, trials: Trials): Counts {
    return this.runnerFor(cell).run(cell, { ...trials, seed: trials.seed && cellSeed(this.task, cell) });
  }

  private under(settings: TaskSettings): CacheCells {
    const create = (): CacheCells => new CacheCells({ ...this.task, settings }, this.context);
    return entryOf(this.underOtherSettings, JSON.stringify(settings), create);
  }

  /** Costs and bytes written are scaled by the time that was counted. */
  private withTime(counts: Counts): Counts {
    const { sums, trials } = counts;
    if (!this.replay.hasClock || !(this.task.settings.prices || 'bytesWritten' in sums)) return counts;
    return {
      ...counts,
      sums: { ...sums, microseconds: exact(BigInt(this.replay.survey().microseconds) * BigInt(trials)) },
    };
  }

  private closeRunners(): void {
    for (const runner of this.runners.values()) runner.close?.();
    for (const cells of this.underOtherSettings.values()) cells.close();
    this.runners.clear();
    this.underOtherSettings.clear();
  }
}

/** About how many bytes `CacheCells` takes for a task. */
export function cacheCellsMemory(task: CacheTask, catalogue: Catalogue): number {
  const { ways, ...associative } = task.settings;
  let bytes =
    ways === undefined ? keyCountOf(task) : cacheCellsMemory({ ...task, settings: associative }, catalogue);
  for (const unit of new Set(task.cells.map((cell) => cell.unit)))
    for (const { engine, job } of assign(task, unit))
      bytes += job.sizeCount > 0 ? engine.memory(job, catalogue) : 0;
  return bytes;
}

/** The job of some cells: by default, all of a task's in one unit. */
function jobOf(task: CacheTask, unit: Unit, cells = task.cells.filter((cell) => cell.unit === unit)): Job {
  const isSearch = cells.some(({ target }) => target);
  const largest = isSearch ? sizeForEverything(task, unit) + (task.settings.ways ?? 0) : 0;
  const largestSize = cells.reduce((most, { size }) => Math.max(most, size), largest);
  return { ...task, unit, largestSize, sizeCount: isSearch ? PROBES_PER_SEARCH : cells.length };
}

/** Each engine gets the sizes that none before it takes, so that a huge cache which needs no run costs no memory. */
function assign(task: CacheTask, unit: Unit): Assignment[] {
  const assignments: Assignment[] = [];
  let cells = task.cells.filter((cell) => cell.unit === unit);
  for (;;) {
    const job = jobOf(task, unit, cells);
    const engine = enginesFor(job).find((one) => !assignments.some((earlier) => earlier.engine === one))!;
    assignments.push({ engine, job });
    if (engine.suitsSize === undefined) return assignments;
    cells = cells.filter(({ size, target }) => target || !engine.suitsSize!(job, size));
  }
}

function searchRangeOf(job: Job): SearchRange {
  const own = enginesFor(job).at(-1)!.searchRange?.(job);
  if (own) return own;
  const { ways: step = 1, overhead = 0 } = job.settings;
  const smallest = job.unit === 'bytes' ? job.trace.smallestWeight! + overhead : step;
  return { step, smallest, largest: sizeForEverything(job, job.unit) };
}
