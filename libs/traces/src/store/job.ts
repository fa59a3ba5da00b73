import type { Footer } from '../packed/layout';
import type { PackTarget } from '../packed/writer';

/** What the store must know of a source. */
export interface Job {
  /** The keys under which an earlier packing would be known, the cheapest first. One may turn out not to exist. */
  readonly keys: readonly (() => string | undefined | Promise<string | undefined>)[];
  /** The least that the packed trace will take on disk, where that is known. */
  readonly leastBytes?: number;
  /** How much will be read, if that is known. */
  readonly sourceBytes?: number;
  write(target: PackTarget): Footer | Promise<Footer>;
  /** Whether the source is no longer what the keys were made from. */
  hasChanged?(): boolean;
}
