import type { OutputFlag } from '../flags';
import type { TraceFlags } from '../trace-flags';

export interface AnalyzeFlags extends TraceFlags, OutputFlag {
  readonly mode?: 'read-through' | 'look-aside';
  readonly report?: string;
}

export interface ConvertFlags extends TraceFlags {
  readonly to?: string;
  readonly skip?: number;
  readonly sample?: string;
  readonly missesOf?: string;
  readonly size?: string;
  readonly plugin?: string[];
}
