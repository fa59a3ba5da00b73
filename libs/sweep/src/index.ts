export { checkSpec } from './check';
export { mergeRows, readRow, type ShardLoader } from './merge';
export { checkOneCell, firstTaskOf, missesOf } from './one-cell';
export { migratePlan, type StoredPlan } from './plan/migrate';
export { createPlan, PLAN_VERSION, type Plan, type PlanOptions } from './plan/plan';
export { Schedule, type Series } from './plan/schedule';
export {
  checked,
  obtainTrace,
  prepare,
  sourceOf,
  type Packer,
  type Prepared,
  type PreparedTrace,
  type ReadyTrace,
} from './prepare';
export { readOptionsOf } from './settings';
export { summarizeTrace, summarizeTraces } from './summaries';
export type { Sharding } from './plan/sharding';
export { runPluginsOf } from './used-plugins';
export { suitedTo } from './usual';
