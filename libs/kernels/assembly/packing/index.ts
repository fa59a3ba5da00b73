// The loops of packing. libs/traces has each in TypeScript too, for short traces and for those beyond this memory.
export { KEYS, OPS, reserve, TABLES, VALUES } from './memory';
export { bitsOfNumbers, rebuild, renumber, setSalt } from './number-keys';
export { splitRecords } from './records';
export { fillUntilNext } from './until-next';
export { addWeights, highest } from './weights';
