// Both ends of reading a trace on other threads of the process, while it is still being packed.
import { closeSync, openSync } from 'node:fs';
import { BroadcastChannel } from 'node:worker_threads';
import type { Requests } from '@cachesweep/policies';
import { readAt, unlessMissing } from '../files';
import type { TraceInfo } from '../types';
import { CHUNK, Layout, type Outline } from './layout';

/** Each says all that a latecomer needs. With `info`, the trace is whole. Null ends a packing, however it went. */
type News = { readonly path: string; readonly outline: Outline; readonly info?: TraceInfo } | null;

/** Tells of the draft at `path`. */
export class Announcer {
  private readonly channel: BroadcastChannel;
  private outline: Outline | undefined;

  constructor(
    channel: string,
    private readonly path: string,
  ) {
    this.channel = new BroadcastChannel(channel);
  }

  grown(outline: Outline): void {
    this.outline = outline;
    this.channel.postMessage({ path: this.path, outline } satisfies News);
  }

  /** Without `info`, the packing has failed. */
  close(info?: TraceInfo): void {
    const { path, outline } = this;
    this.channel.postMessage((info && outline ? { path, outline, info } : null) satisfies News);
    this.channel.close();
  }
}

/** Ends the wait of readers for whom no more news is to come. */
export const endGrowth = (channel: string): void => new Announcer(channel, '').close();

export interface GrowingArrays {
  readonly keys: Int32Array;
  readonly sizes: Uint32Array;
}

/** A trace as far as it has been written. It hears all news from when it is made. */
export class GrowingTrace {
  /** Once it is whole. */
  info: TraceInfo | undefined;
  private readonly channel: BroadcastChannel;
  private readonly ops = new Uint8Array(CHUNK);
  private latest: News | undefined;
  private wake = (): void => {};
  private file: { readonly path: string; readonly fd: number } | undefined;
  private layout!: Layout;
  private content!: Outline['content'];

  constructor(channel: string) {
    this.channel = new BroadcastChannel(channel);
    this.channel.onmessage = (event) => {
      if (this.latest !== null && !this.latest?.info) this.latest = (event as { data: News }).data;
      this.wake();
    };
  }

  get length(): number {
    return this.layout.length;
  }

  get chunkCount(): number {
    return this.layout.chunkCount;
  }

  get keyCount(): number {
    return this.content.facts.keyCount;
  }

  get hasSizes(): boolean {
    return this.layout.has('sizes') || !!this.content.columns.fixedSize;
  }

  get hasOps(): boolean {
    return this.layout.has('ops');
  }

  /** No size so far is larger. */
  get sizeLimit(): number {
    const { wideSizesFrom, columns } = this.content;
    return wideSizesFrom === undefined ? (columns.fixedSize ?? 2 ** 32 - 1) : Infinity;
  }

  /** Waits for it to grow or become whole. False if it cannot be followed any further. */
  async advance(): Promise<boolean> {
    while (this.latest === undefined) await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.latest === null) return false;
    const { path, outline, info } = this.latest;
    this.latest = undefined;
    // A draft that is gone has its real name already.
    const fd = this.file?.fd ?? unlessMissing(() => openSync(path, 'r'));
    if (fd === undefined || (this.file ??= { path, fd }).path !== path) return false;
    [this.layout, this.content, this.info] = [new Layout(outline), outline.content, info];
    return true;
  }

  /** The sizes must fit 32 bits. */
  read(chunk: number, { keys, sizes }: GrowingArrays): Requests {
    const { layout, ops } = this;
    const { fixedSize } = this.content.columns;
    for (const [column, values] of [
      ['keys', keys],
      ['sizes', sizes],
      ['ops', ops],
    ] as const) {
      if (!layout.has(column)) continue;
      const { position, bytes } = layout.extentOf(column, chunk);
      readAt(this.file!.fd, position, values, bytes);
    }
    if (fixedSize) sizes.fill(fixedSize);
    return {
      start: chunk * CHUNK,
      length: layout.lengthOf(chunk),
      keys,
      sizes: this.hasSizes ? sizes : undefined,
      ops: this.hasOps ? ops : undefined,
      untilNext: undefined,
    };
  }

  close(): void {
    this.channel.close();
    if (this.file) closeSync(this.file.fd);
  }
}
