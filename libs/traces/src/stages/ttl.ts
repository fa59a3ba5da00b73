import { parseDecimal } from '@cachesweep/base';
import { LONGEST_VALUE } from '../reading/fields';
import { PER_SECOND } from './units';

/** In seconds: the shortest TTL that a clock of microseconds has, since 0 stands for none. */
export const AT_ONCE = 1e-6;

/** How long a shared cache may use a response, where its Cache-Control header says. */
function freshnessOf(header: string): number | undefined {
  if (/(^|,)\s?(no-store|no-cache|private)\s?(,|$)/i.test(header)) return AT_ONCE;
  const [, seconds] = /s-maxage="?(\d+)/i.exec(header) ?? /max-age="?(\d+)/i.exec(header) ?? [];
  return seconds === undefined ? undefined : Math.max(Number(seconds), AT_ONCE);
}

/**
 * The seconds of `10m`, `1,800` or a Cache-Control header, and 0 for the ways in which logs say "none".
 * @param perSecond The unit of a bare number.
 */
export function parseTtl(text: string, perSecond: number): number | undefined {
  if (/^(-\d*|none|null|nil|n\/?a|never|inf(inity)?)?$/i.test(text)) return 0;
  const freshness = freshnessOf(text);
  if (freshness !== undefined || text.length > LONGEST_VALUE) return freshness;
  const [, digits = '', unit] =
    /^([\d.,e+]+) ?(ms|s|m|h|d)?$/i.exec(text.replace(/(?<=\d)[\s'](?=\d{3}\b)/g, '')) ?? [];
  const number = parseDecimal(digits.replace(/,(?=\d{3}\b)/g, '').replace(',', '.'));
  return number === undefined ? undefined : number / (unit ? PER_SECOND[unit.toLowerCase()] : perSecond);
}
