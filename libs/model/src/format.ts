// Numbers for people. Intl would do some of this, but its first use costs more than a small sweep.
import type { Unit } from '@cachesweep/policies';
import { isDuration } from './settings/values';
import type { MachineSettings } from './spec/types';

/** Rounds to so many significant digits, but never within the whole part. */
function rounded(value: number, digits: number): number {
  return Math.abs(value) >= 10 ** (digits - 1) ? Math.round(value) : Number(value.toPrecision(digits));
}

/** `1,234,567`. A mean keeps five digits: `5.2181`. */
export function formatCount(count: number): string {
  const [whole, fraction] = String(rounded(count, 5)).split('.');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
}

/** `1 trace`, `2 traces`. */
export function formatCountOf(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

const MOST_DECIMALS = 8;

/** `54.5%`. It takes more decimals where it would pass for none or all. */
export function formatPercent(ratio: number, decimals = 1): string {
  const text = (100 * ratio).toFixed(decimals);
  const misleads = (Number(text) === 0 && ratio !== 0) || (Number(text) === 100 && ratio !== 1);
  return misleads && decimals < MOST_DECIMALS ? formatPercent(ratio, decimals + 1) : `${text}%`;
}

/** `64 MiB`, or `1.5 GB` for what is round only in powers of 1000. */
export function formatBytes(bytes: number): string {
  const scaled = (base: number, units: string[]): { text: string; exact: boolean } => {
    let power = 0;
    while (power < units.length - 1 && bytes >= base ** (power + 1)) power++;
    const amount = bytes / base ** power;
    return { text: `${rounded(amount, 4)} ${units[power]}`, exact: rounded(amount, 4) === amount };
  };
  const binary = scaled(1024, ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB']);
  const decimal = scaled(1000, ['B', 'kB', 'MB', 'GB', 'TB', 'PB']);
  return decimal.exact && (!binary.exact || decimal.text.length < binary.text.length)
    ? decimal.text
    : binary.text;
}

/** `1,234`, `12.50` or `0.00312`. Prices have no currency. */
export function formatMoney(amount: number): string {
  if (amount >= 999.995) return formatCount(Math.round(amount));
  return amount >= 0.1 || amount === 0 ? amount.toFixed(2) : String(rounded(amount, 3));
}

const TIME_UNITS = [
  ['h', 3600e9],
  ['min', 60e9],
  ['s', 1e9],
  ['ms', 1e6],
  ['µs', 1e3],
] as const;

/** `100 ns`, `10.1 µs`, `2.5 min`. */
export function formatTime(nanoseconds: number, digits = 3): string {
  const [unit, length] = TIME_UNITS.find(([, length]) => rounded(nanoseconds, digits) >= length) ?? ['ns', 1];
  return `${rounded(nanoseconds / length, digits)} ${unit}`;
}

/** `45 s`, `2.5 h` or `7 days`. */
export function formatDuration(seconds: number): string {
  return seconds >= 2 * 86_400 ? `${rounded(seconds / 86_400, 3)} days` : formatTime(1e9 * seconds);
}

/** A trace whose times are below this, a year in seconds, does not count them from 1970. */
const LEAST_DATE = 365 * 86_400;
/** The year 9999. */
const LATEST_DATE = 253_402_300_799;

/** Whether a spec's `every` is a duration, and no number of requests. */
export const isTimed = (every: string | number = ''): boolean => isDuration(every);

/** Where a window starts: `2024-05-01 13:00:00 UTC`, `90 s`, or for windows of a number of requests `request 5,000`. */
export function formatWindowStart(start: number, every?: string | number): string {
  if (!isTimed(every)) return `request ${formatCount(start)}`;
  if (start < LEAST_DATE || start > LATEST_DATE) return `${start} s`;
  const time = new Date(Math.round(1000 * start)).toISOString().replace(/(\.000)?Z/, '');
  return `${time.replace('T', ' ')} UTC`;
}

/** `1,000`, `64 MiB`, or with its share `1,000 (1%)`. */
export function formatSize({ size, unit, share }: { size?: number; unit: Unit; share?: string }): string {
  if (size === undefined) return share ?? '';
  const amount = unit === 'bytes' ? formatBytes(size) : formatCount(size);
  return share === undefined ? amount : `${amount} (${share})`;
}

/** `copies=6, overload=kill`. */
export function formatMachine(machine: MachineSettings = {}): string {
  return Object.entries(machine)
    .map(([setting, value]) => `${setting}=${value}`)
    .join(', ');
}

/** `a, b and c`, or `a, b, c and 7 more`. */
export function formatList(items: readonly string[], most = 4): string {
  const shown =
    items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join('');
}
