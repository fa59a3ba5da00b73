export { RECORDED_HIT, RECORDED_MISS, RECORDED_UNKNOWN, type Columns } from './columns';
export { DamagedTraceError } from './damage';
export type { MemoryGuard } from './memory-budget';
export { CHUNK } from './layout';
export { endGrowth, GrowingTrace } from './growing';
