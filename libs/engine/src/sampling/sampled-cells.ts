import { log } from '@cachesweep/base';
import { addCounts, type Counts } from '@cachesweep/model';
import { sharingCopies, type SharedCopies } from '@cachesweep/policies';
import { wholeOf, type PackedTrace, type TraceInfo } from '@cachesweep/traces';
import { CacheCells, cacheCellsMemory } from '../cache-cells';
import { sizeForEverything } from '../capacity';
import type { Context } from '../engines/engine';
import { searchSize } from '../search';
import { cachesOf, type CacheInput, type Cell, type Task } from '../task';
import { estimateMissRatio, SUBSAMPLES, type Observation } from './estimate';
import { scaleCounts } from './scale-counts';
import { scaleSize, scaleTask, shareOfKeys } from './scale-task';
import { isFlatteredBySample } from './soundness';
import { Split } from './split';

type CacheTask = Task & CacheInput;

/** Outcomes too rare to show in a sample may still be those of this many of its keys: the rule of three. */
const UNSEEN_KEYS = 3;
/** Numbering a key in its subsample, and noting its next request. */
const BYTES_PER_KEY = 64;

/** A sample or a subsample, with its caches. */
interface Replica {
  readonly info: TraceInfo;
  readonly share: number;
  readonly cells: CacheCells;
}

/** Estimates the cells of a task whose trace is a sample. Sizes and counts are those of the whole trace. */
export class SampledCells {
  private readonly whole: TraceInfo;
  private readonly sample: Replica;
  private readonly subsamples: Replica[];
  private readonly split: Split;
  private hasFailed = false;
  /** Compiling a loop for each replica would take longer than running them all. */
  private readonly loops: SharedCopies = new Map();

  constructor(
    private readonly task: CacheTask,
    context: Context,
  ) {
    this.whole = wholeOf(task.trace);
    const replicaOf = (info: TraceInfo, trace?: PackedTrace): Replica => {
      // The sample is half of the work, and its subsamples are the other.
      const onProgress = (share: number): void =>
        context.onProgress((share * info.length) / task.trace.length / 2);
      const cells = new CacheCells(scaleTask(task, info), { ...context, onProgress }, trace);
      return { info, share: shareOfKeys(task.trace, info), cells };
    };
    const names = cachesOf(task).map(({ policy }) => policy.name);
    const foresees = context.catalogue.registry.some(
      (policy) => policy.foresees && names.includes(policy.name),
    );
    this.split = Split.of(context.store, task.trace.id, foresees);
    this.subsamples = this.split.subsamples.map((trace) => replicaOf(trace.info, trace));
    this.sample = replicaOf(task.trace);
  }

  run(cell: Cell): Counts {
    try {
      return this.answer(cell);
    } catch (error) {
      this.hasFailed = true;
      throw error;
    }
  }

  close(): void {
    for (const { cells } of [this.sample, ...this.subsamples]) cells.close();
    // A damaged subsample must not meet the next try.
    if (this.hasFailed) this.split.close();
    else this.split.keep();
  }

  private answer({ unit, size, target }: Cell): Counts {
    if (target === undefined) return this.countsOf({ unit, size });
    const { share } = this.sample;
    const smallest = unit === 'bytes' ? this.task.trace.smallestWeight! : 1;
    // Each replica must hold everything at the largest size.
    const largest = Math.max(
      ...[this.sample, ...this.subsamples].map(
        ({ info, share }) => sizeForEverything({ ...this.task, trace: info }, unit) / share,
      ),
    );
    const range = { step: 1, smallest: Math.min(Math.ceil(smallest / share), Math.ceil(largest)), largest };
    const found = searchSize(target, range, (size) => this.countsOf({ unit, size }));
    // A dip between two estimates says nothing of the curve.
    return { ...found, search: { ...found.search!, monotone: true } };
  }

  /** Each trial is estimated on its own, so that the counts add up however the trials are divided. */
  private countsOf(cell: Cell): Counts {
    const { firstTrial, trials } = this.task;
    let total = this.estimate(cell, firstTrial);
    for (let trial = 1; trial < trials; trial++)
      total = addCounts(total, this.estimate(cell, firstTrial + trial));
    return total;
  }

  private estimate({ unit, size }: Cell, trial: number): Counts {
    const { task, whole, sample } = this;
    const run = ({ cells, share }: Replica): Counts =>
      sharingCopies(this.loops, () => cells.runTrial({ unit, size: scaleSize(size, share) }, trial));
    const counts = run(sample);
    const sampled = (name: string): number => Number(counts.sums[name] ?? 0);
    const { warmup = 0, every } = task.settings;
    const countedShare =
      typeof warmup === 'number' ? 1 - warmup / whole.requests : sampled('requests') / sample.info.requests;
    const requests = Math.round(whole.requests * countedShare);
    const observe = ({ info, share }: Replica, { sums }: Counts): Observation => ({
      misses: Number(sums.misses) / share / requests,
      requests: info.requests / share / whole.requests,
    });
    const { missRatio, margin, gainOfSmaller } = estimateMissRatio(
      observe(sample, counts),
      this.subsamples
        .filter(({ cells }) => cells.countsRequests)
        .map((replica) => observe(replica, run(replica))),
    );
    const misses = Math.max(missRatio * requests, Math.min(sampled('coldMisses') / sample.share, requests));
    const spread = margin * requests + UNSEEN_KEYS / sample.share;
    // What a policy gains from this sample to its subsamples, it may have gained at each such step down from the whole.
    const isFlattered = cachesOf(task).some(({ policy }) => isFlatteredBySample(policy, task.plugins));
    const steps = log(1 / sample.share) / log(SUBSAMPLES);
    const flattery = isFlattered ? Math.max(0, gainOfSmaller) * steps * requests : 0;
    const scaled = scaleCounts(counts, {
      requests: requests / sampled('requests'),
      bytes: ((whole.bytes ?? 0) * countedShare) / sampled('bytes') || 0,
      writes: sample.info.writes && whole.writes / sample.info.writes,
      keys: 1 / sample.share,
      misses: sampled('misses') && misses / sampled('misses'),
    });
    const interval = {
      missesLow: Math.max(0, Math.floor(misses - spread)),
      missesHigh: Math.min(requests, Math.ceil(misses + spread + flattery)),
    };
    const result = { ...scaled, sums: { ...scaled.sums, ...interval } };
    if (!every || !('requests' in every)) return result;
    const { requests: length } = scaleTask(task, task.trace).settings.every as typeof every;
    return {
      ...result,
      timeline: scaled.timeline!.map(([start, sums]) => [(start / length) * every.requests, sums]),
    };
  }
}

/** About how many bytes `SampledCells` takes for a task. The subsamples together take as much as the sample. */
export const sampledCellsMemory: typeof cacheCellsMemory = (task, catalogue) =>
  2 * cacheCellsMemory(scaleTask(task, task.trace), catalogue) + BYTES_PER_KEY * task.trace.keyCount;
