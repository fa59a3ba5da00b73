// A cell as its server's configuration spells it.
import { parseDuration } from '@cachesweep/base';
import { formatBytes, formatList, type CountedRow, type Program } from '@cachesweep/model';
import { nameOf, overshoots } from '../roles';

const MIB = 2 ** 20;
/** From this many of a unit, rounding up to a whole one adds at most a tenth. */
const ENOUGH_OF_A_UNIT = 10;

/** Rounded up, in powers of 1024: `12m`, `2356k`. */
function binary(bytes: number): string {
  const units = [
    ['g', 2 ** 30],
    ['m', MIB],
    ['k', 2 ** 10],
  ] as const;
  const [letter, unit] =
    units.find(([, size]) => bytes % size === 0 || bytes >= ENOUGH_OF_A_UNIT * size) ?? units[2];
  return `${Math.ceil(bytes / unit)}${letter}`;
}

/** `maxmemory 12mb`, `-m 64` or `max_size=2g`. It is never less than `bytes`. */
export function limitOf(program: Program, bytes: number): string {
  if (program === 'Redis') return `maxmemory ${binary(bytes)}b`;
  return program === 'nginx' ? `max_size=${binary(bytes)}` : `-m ${Math.max(2, Math.ceil(bytes / MIB))}`;
}

/** nginx reads no fractions, and not every unit that a duration may have here. */
function nginxTime(typed: string | number): string {
  return /^\d+(ms|[smhdw])$/.test(String(typed))
    ? String(typed)
    : `${Math.ceil(parseDuration(String(typed)))}s`;
}

/** The parameters that are settings of the program. The others describe its build or its traffic. */
const DIRECTIVES: Record<Program, Record<string, (value: string | number) => string>> = {
  Redis: {
    samples: (value) => `maxmemory-samples ${value}`,
    logFactor: (value) => `lfu-log-factor ${value}`,
    decayTime: (value) => `lfu-decay-time ${value}`,
    hz: (value) => `hz ${value}`,
  },
  Memcached: {
    factor: (value) => `-f ${value}`,
    minSpace: (value) => `-n ${value}`,
    maxItem: (value) => `-I ${binary(Number(value))}`,
    hotPercent: (value) => `-o hot_lru_pct=${value}`,
    warmPercent: (value) => `-o warm_lru_pct=${value}`,
    hotAge: (value) => `-o hot_max_factor=${value}`,
    warmAge: (value) => `-o warm_max_factor=${value}`,
    automove: (value) => `-o slab_automove=${value === 'on' ? 1 : 0}`,
    automoveWindow: (value) => `-o slab_automove_window=${value}`,
    automoveRatio: (value) => `-o slab_automove_ratio=${value}`,
    crawler: (value) => `-o ${value === 'on' ? '' : 'no_'}lru_crawler`,
  },
  nginx: {
    inactive: (value) => `inactive=${nginxTime(value)}`,
    keysZone: (value) => `keys_zone=NAME:${binary(Number(value))}`,
    managerFiles: (value) => `manager_files=${value}`,
    managerSleep: (value) => `manager_sleep=${nginxTime(value)}`,
    uses: (value) => `proxy_cache_min_uses ${value}`,
    valid: (value) => `proxy_cache_valid 200 ${nginxTime(value)}`,
  },
};

/** `maxmemory 12mb, maxmemory-policy allkeys-lfu`, or `-m 64 -f 1.1`, with what the cell takes for granted. */
export function configurationOf(
  program: Program,
  row: Pick<CountedRow, 'policy' | 'size' | 'parameters' | 'peakBytes'>,
): string {
  const { policy, size, parameters = {} } = row;
  const given = Object.entries(DIRECTIVES[program]).flatMap(([name, spell]) =>
    parameters[name] === undefined ? [] : spell(parameters[name]),
  );
  const order = program === 'Redis' ? [`maxmemory-policy ${nameOf(policy)}`] : [];
  const settings = [limitOf(program, size), ...order, ...given].join(program === 'Memcached' ? ' ' : ', ');
  const assumed = Object.entries(parameters).filter(([name]) => !Object.hasOwn(DIRECTIVES[program], name));
  const asides = [
    ...(assumed.length > 0 ? [`assuming ${formatList(assumed.map((pair) => pair.join('=')))}`] : []),
    ...(overshoots(program, row) ? [`it really takes up to ${formatBytes(row.peakBytes!)}`] : []),
  ];
  return asides.length > 0 ? `${settings} (${asides.join('; ')})` : settings;
}
