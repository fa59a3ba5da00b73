import { InputError, quote, withoutUndefined } from '@cachesweep/base';
import { READING_OPTIONS } from '@cachesweep/model';
import { findFormat } from '../formats';
import { parseOps } from '../stages/ops';
import { parseSeparator } from '../stages/separator';
import { parseUnits } from '../stages/units';
import { ALL, parseWhere } from '../stages/where';
import { parseColumns } from '../table/columns';
import type { ReadOptions } from './read-options';

function checkCount(value: number, field: string): number {
  if (Number.isSafeInteger(value) && value >= 1) return value;
  throw new InputError(`${field} must be a whole number of 1 or more, not ${quote(String(value))}.`, field);
}

const parsedBy =
  (parse: (text: string) => unknown) =>
  (text: string): string | undefined => {
    parse(text);
    return text.trim() || undefined;
  };

/** For the options that need it: checks a value and spells it one way. Any other option is taken as it is. */
const CHECKS: {
  readonly [Option in keyof ReadOptions]: (
    value: NonNullable<ReadOptions[Option]>,
    option: string,
  ) => ReadOptions[Option];
} = {
  format: (name) => findFormat(name).name,
  columns: parsedBy(parseColumns),
  where(where) {
    const texts = [where].flat().filter((text) => text.trim() !== '');
    const conditions = parseWhere(texts).map(({ text }) => text);
    return conditions.length > 0 ? conditions : texts.length > 0 ? [ALL] : undefined;
  },
  separator: (text) => (text === '' ? undefined : (parseSeparator(text), text)),
  units: parsedBy(parseUnits),
  ops: parsedBy(parseOps),
  pageSize: checkCount,
  limit: checkCount,
};

/** Checks the options, and spells them one way. */
export function checkReadOptions(options: ReadOptions = {}): ReadOptions {
  const checked = (Object.keys(READING_OPTIONS) as (keyof ReadOptions)[]).map((option) => {
    const value = options[option];
    const check = CHECKS[option] as ((value: unknown, option: string) => unknown) | undefined;
    return [
      option,
      value === undefined || value === false ? undefined : check ? check(value, option) : value,
    ];
  });
  return withoutUndefined(Object.fromEntries(checked) as ReadOptions);
}
