import type { Random } from '@cachesweep/base';
import type { Requests } from '@cachesweep/policies';
import type { KernelPlan } from './catalogue';
import { CHUNK, Instance } from './instance';

export interface KernelCounts {
  readonly misses: number;
  readonly evictions: number;
  readonly writeBacks: number;
  readonly dirtyAtEnd: number;
  readonly bytes: number;
  readonly missBytes: number;
}

/** A cache in WebAssembly. Those of a thread share one memory, so each must finish before another starts. */
export class KernelCache {
  private readonly instance: Instance;
  private position = 0;

  constructor(readonly plan: KernelPlan) {
    this.instance = Instance.for(plan.unit);
  }

  /** Starts a run, with an empty cache. It draws what `random` would from here on, and leaves that as it is. */
  start({ state }: Random): void {
    const { plan } = this;
    const { wasm } = this.instance;
    const { smallestWeight, hasWrites, hasDeletes, rules } = plan.workload;
    const hasSizes = smallestWeight !== undefined;
    wasm.open(plan.index, plan.capacity, plan.keyCount, plan.entries, hasSizes, hasWrites, hasDeletes);
    wasm.setStream(state[0], state[1], state[2], state[3]);
    wasm.setOverhead(rules?.overhead ?? 0);
    if (plan.name === 's3fifo') wasm.setS3FifoShares(...plan.s3FifoShares);
    if (rules)
      wasm.openRules(!!rules.isLookAside, !!rules.hasTtl, rules.idle ?? 0, !!rules.isLazy, plan.entries);
    this.position = 0;
  }

  /** Chunks that are read to these need no copying. */
  get arrays(): Instance['columns'] {
    return this.instance.columns;
  }

  /** Under rules it sets `outcomes`, from which the caller counts misses and bytes. */
  serve(requests: Requests, from: number, to: number, outcomes?: Uint8Array): void {
    const { instance } = this;
    for (let at = from; at < to; at += CHUNK) {
      const length = Math.min(CHUNK, to - at);
      instance.load(requests, at, at + length);
      instance.wasm.setChunkStart(this.position);
      this.position += length;
      if (this.plan.workload.rules) {
        instance.wasm.serveRuled(0, length);
        outcomes?.set(instance.verdicts(length), at);
      } else instance.wasm.serve(0, length);
    }
  }

  startCounting(): void {
    this.instance.wasm.startCounting();
  }

  /** `bytesWritten` is counted only under rules. */
  finish(): KernelCounts & { readonly bytesWritten: number } {
    const counts = this.instance.doublesAt(this.instance.wasm.finish(), 7);
    const [misses, evictions, writeBacks, dirtyAtEnd, bytes, missBytes, bytesWritten] = counts;
    return { misses, evictions, writeBacks, dirtyAtEnd, bytes, missBytes, bytesWritten };
  }
}
