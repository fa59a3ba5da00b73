import compiled from '../compiled/packing.js';
import { ifPossible, loader } from './load';

/** See assembly/packing. A bool is 0 or 1. */
interface Exports extends Readonly<Record<'KEYS' | 'VALUES' | 'OPS' | 'TABLES', WebAssembly.Global>> {
  readonly memory: WebAssembly.Memory;
  reserve(tableBytes: number): number;
  setSalt(low: number, high: number): void;
  bitsOfNumbers(length: number): number;
  rebuild(capacity: number, slotCount: number, isDirect: boolean, isMostlyRuns: boolean): number;
  renumber(length: number, isMostlyRuns: boolean): number;
  splitRecords(count: number, stride: number, time: number, key: number, size: number): void;
  addWeights(length: number): number;
  highest(length: number): number;
  fillUntilNext(start: number, length: number, endingOp: number): void;
}

const create = loader<Exports>(compiled);

/** The module that packs, with a memory for one job. Growing the memory empties all views of it, so none is kept. */
export class PackingKernel {
  private constructor(readonly wasm: Exports) {}

  /** Undefined where there is no WebAssembly, or no memory for it. */
  static open(tableBytes = 0): PackingKernel | undefined {
    const wasm = ifPossible(create);
    return wasm?.reserve(tableBytes) ? new PackingKernel(wasm) : undefined;
  }

  words(place: 'KEYS' | 'VALUES' | 'TABLES', length: number): Uint32Array {
    return new Uint32Array(this.wasm.memory.buffer, this.wasm[place].value, length);
  }

  ops(length: number): Uint8Array {
    return new Uint8Array(this.wasm.memory.buffer, this.wasm.OPS.value, length);
  }

  doublesAt(address: number, length: number): Float64Array {
    return new Float64Array(this.wasm.memory.buffer, address, length);
  }
}
