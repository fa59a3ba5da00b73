export {
  formatBytes,
  formatCount,
  formatCountOf,
  formatPercent,
  formatSize,
  formatTime,
} from '@cachesweep/model';
export { checkPart, PARTS, type Part } from './data/columns';
export * from './html';
export { gainGrid, topicsOf } from './layout/grids';
export { searchList } from './layout/lists';
export { isInformative, measureColumn, SHOWN_MEASURES, withRatios } from './layout/measures';
export { atSize, placeColumns, sizeText, sizeWithUnit } from './layout/places';
export * from './outputs';
export * from './render';
export * from './text/bars';
export * from './text/line-chart';
export type { TextOptions } from './text/options';
export * from './text/safe';
export { thin } from './text/sweep/sample';
export { table, type Cell, type Column } from './text/table';
export { paragraph } from './text/width';
