import { READ, type Requests, type Unit } from '@cachesweep/policies';
import byBytes from '../compiled/replay-bytes.js';
import byObjects from '../compiled/replay-objects.js';
import { ifPossible, loader } from './load';

/** As in assembly/replay/memory.ts. */
export const CHUNK = 65_536;

const COLUMNS = ['KEYS', 'SIZES', 'OPS', 'UNTIL_NEXT', 'CLOCK', 'LIFETIMES', 'VERDICTS'] as const;
type Column = (typeof COLUMNS)[number];

/** See assembly/replay/index.ts. */
interface Exports extends Readonly<Record<Column, WebAssembly.Global>> {
  readonly memory: WebAssembly.Memory;
  allocatedBytes(): number;
  setChunkStart(position: number): void;
  setSeed(a: number, b: number, c: number, d: number): void;
  setS3FifoShares(main: number, ghosts: number, promote: number): void;
  setStream(a: number, b: number, c: number, d: number): void;
  setOverhead(bytes: number): void;

  open(
    index: number,
    capacity: number,
    keys: number,
    entries: number,
    hasSizes: boolean,
    hasWrites: boolean,
    hasDeletes: boolean,
  ): void;
  serve(from: number, to: number): void;
  openRules(isLookAside: boolean, hasTtl: boolean, idle: number, isLazy: boolean, entries: number): void;
  serveRuled(from: number, to: number): void;
  startCounting(): void;
  finish(): number;

  openTrials(size: number, keys: number, first: number, count: number, sizes: boolean, writes: boolean): void;
  serveTrials(from: number, to: number): void;
  startCountingTrials(): void;
  finishTrials(): number;
}

const create = { objects: loader<Exports>(byObjects), bytes: loader<Exports>(byBytes) };
const kept: Partial<Record<Unit, WeakRef<Instance>>> = {};

/** The module that replays, with its memory. */
export class Instance {
  private words = new Uint32Array(0);
  private bytes = new Uint8Array(0);
  private doubles = new Float64Array(0);
  private readonly addresses: Record<Column, number>;

  private constructor(readonly wasm: Exports) {
    this.addresses = Object.fromEntries(COLUMNS.map((name) => [name, wasm[name].value])) as Record<
      Column,
      number
    >;
  }

  /**
   * A thread's runs take turns in one instance, since fresh memory costs a page fault for every 4 KiB. A memory never
   * shrinks, so it is left to the garbage collector between them.
   */
  static for(unit: Unit): Instance {
    const instance = kept[unit]?.deref() ?? new Instance(create[unit]());
    kept[unit] = new WeakRef(instance);
    return instance;
  }

  static canBeMade(unit: Unit): boolean {
    return ifPossible(() => Instance.for(unit)) !== undefined;
  }

  /** Where the kernels read a chunk's columns. The views last until a cache is next opened. */
  get columns(): { keys: Int32Array; sizes: Uint32Array; untilNext: Uint32Array } {
    const { KEYS, SIZES, UNTIL_NEXT } = this.addresses;
    const { buffer } = this.wasm.memory;
    const [sizes, untilNext] = [SIZES, UNTIL_NEXT].map((address) => new Uint32Array(buffer, address, CHUNK));
    return { keys: new Int32Array(buffer, KEYS, CHUNK), sizes, untilNext };
  }

  /** Copies at most CHUNK lines to the start of those columns, unless they are there. */
  load({ keys, sizes, ops, untilNext, clock, lifetimes }: Requests, from: number, to: number): void {
    const { KEYS, SIZES, OPS, UNTIL_NEXT, CLOCK, LIFETIMES } = this.addresses;
    this.followMemory();
    const copy = (column: Requests['sizes'] | Requests['keys'], address: number): void => {
      if (column && (from > 0 || column.buffer !== this.words.buffer))
        this.words.set(column.subarray(from, to), address / 4);
    };
    copy(keys, KEYS);
    copy(sizes, SIZES);
    copy(untilNext, UNTIL_NEXT);
    if (clock) this.doubles.set(clock.subarray(from, to), CLOCK / 8);
    if (lifetimes) this.doubles.set(lifetimes.subarray(from, to), LIFETIMES / 8);
    if (ops) this.bytes.set(ops.subarray(from, to), OPS);
    else this.bytes.fill(READ, OPS, OPS + to - from);
  }

  /** What became of the lines that `serveRuled` has just served. */
  verdicts(count: number): Uint8Array {
    return this.bytes.subarray(this.addresses.VERDICTS, this.addresses.VERDICTS + count);
  }

  doublesAt(address: number, count: number): Float64Array {
    this.followMemory();
    return this.doubles.subarray(address / 8, address / 8 + count);
  }

  /** Growing a memory empties all views of it. */
  private followMemory(): void {
    if (this.bytes.length > 0) return;
    const { buffer } = this.wasm.memory;
    this.words = new Uint32Array(buffer);
    this.bytes = new Uint8Array(buffer);
    this.doubles = new Float64Array(buffer);
  }
}
