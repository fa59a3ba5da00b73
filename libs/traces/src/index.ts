export { describeReading } from './describe';
export { formats } from './formats';
export type { Format } from './formats/format';
export { expandPaths, naturally } from './input/paths';
export { USUAL_REFILL_WITHIN } from './look-aside/facts';
export { isTraceId } from './packed/layout';
export { checkReadOptions } from './reading/options';
export { previewTrace, type PreviewRow, type TracePreview } from './reading/preview';
export { parseRefs } from '@cachesweep/base';
export * from './sources';
export { defaultDataDir } from './store/data-dir';
export { fingerprint } from './store/fingerprint';
export { TraceStore, type KeptFile, type KeptTrace, type StoreOptions } from './store/store';
export * from './types';
export { workloads } from './workloads';
export { expandWorkloads, parseWorkload, type ParsedWorkload } from './workloads/generate';
export { COMMON as COMMON_PARAMETERS, type Workload } from './workloads/workload';
export type * from './analysis/analysis';
export { afterFirst, sampleOfKeys, type Selection } from './convert/selections';

// Only their own commands need these.
export const loadAnalyzer = (): Promise<typeof import('./analysis/analyze')> => import('./analysis/analyze');
export const loadConverter = (): Promise<typeof import('./convert/convert')> => import('./convert/convert');
export * from './packed';
export { NoRoomError } from './store/drafts';
export * from './sample';
export { canBeReadAgain } from './store/jobs';
