export * from './digest';
export * from './filter';
export { asideOf } from './rules/wording';
export { rowNoise } from './noise';
export type { ParameterGrid } from './parameter-grids';
export { fairRivals, isChoosable, isYardstick, nameOf, runsOutOfMemory } from './roles';
export { formatSettings, settingsOf, SweptSettings, type Conditions, type SettingName } from './settings';
export { gainOf, TINY_CACHE } from './summary';
