export { PROBES_PER_SEARCH } from './search';
export { sizeForEverything } from './capacity';
export { cellKey, cellSeed, reuseKey } from './cell-key';
export { ENGINES } from './engines';
export { checkEligible, enginesFor, machineEngineFor } from './engines/choose';
export type { CellInterval, Engine, Job, MachineJob } from './engines/engine';
export {
  areCountsOf,
  canRunAhead,
  runAhead,
  type EarlyCell,
  type EarlyCounts,
} from './engines/kernels/ahead';
export {
  countProcesses,
  mostOf,
  processesOf,
  processNamesOf,
  type SeededEntry,
} from './engines/machine/processes';
export * from './explain';
export { NO_PLUGINS } from './no-plugins';
export { MOST_WINDOWS } from './observed/windows';
export { admissionKey, orderOf, pluginMismatch, pluginNamesOf, type Plugins } from './plugins';
export { runTask, taskMemory, tooLarge, whyNotRunnable, type ShardResult } from './run-task';
export * from './sampling';
export * from './task';
export { ENGINE, VERSION } from './version';
