import { DELETE, WRITE } from '@cachesweep/policies';
import type { TraceChunk, TraceInfo } from '../types';
import type { Analysis } from './analysis';

/** A delete is none, and in look-aside nor is a write. */
export const isRequest = (op: number | undefined, { lookAside }: TraceInfo): boolean =>
  op !== DELETE && (op !== WRITE || lookAside === undefined);

/** Measures one side of a trace, as its chunks go by. */
export interface Statistic {
  add(chunk: TraceChunk): void;
  result(): Partial<Analysis>;
}
