import type { PackedTrace, TraceStore } from '@cachesweep/traces';
import { SUBSAMPLES } from './estimate';

/** A thread's next shard is likely to be of the same sample, and to come at once. */
const KEPT_MS = 1000;

/** A sample's subsamples. Making them takes longer than most shards' runs, so a thread keeps its last for a moment. */
export class Split {
  private static kept: Split | undefined;
  private timer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly id: string,
    private readonly hasUntilNext: boolean,
    readonly subsamples: readonly PackedTrace[],
  ) {}

  static of(store: TraceStore, id: string, needsUntilNext: boolean): Split {
    if (Split.kept?.id === id && (Split.kept.hasUntilNext || !needsUntilNext)) return Split.kept.take();
    Split.kept?.close();
    return new Split(id, needsUntilNext, store.split(id, SUBSAMPLES, needsUntilNext));
  }

  /** In place of `close`. */
  keep(): void {
    Split.kept?.close();
    Split.kept = this;
    this.timer = setTimeout(() => this.close(), KEPT_MS).unref();
  }

  close(): void {
    for (const trace of this.take().subsamples) trace.close();
  }

  private take(): this {
    clearTimeout(this.timer);
    if (Split.kept === this) Split.kept = undefined;
    return this;
  }
}
