// The tiers in front of the swept cache.
import * as Type from 'typebox';
import {
  InputError,
  parseBytes,
  parseDecimal,
  parseNanoseconds,
  quote,
  withoutUndefined,
} from '@cachesweep/base';
import { checkUnit, parseAdmissions, parsePolicies, type Unit } from '@cachesweep/policies';
import { countSizes, listSizes, parseSizes, resolveSize, shareLabel, type Size } from '../spec/sizes';
import { sweptAdmission, sweptPolicy, type SweptAdmission, type SweptPolicy } from '../spec/swept-policy';
import { closedObject, listOf, numberOrText, oneOrList, text, type Typed } from './field';
import { splitList } from './from-text';
import type { Alternative, Catalogue, TraceFacts } from './setting';

const MOST_TIERS = 8;
const MOST_FRONTS = 10_000;

const tierSchema = closedObject({
  policy: oneOrList(text),
  size: oneOrList(numberOrText),
  admit: Type.Optional(oneOrList(text)),
  hitTime: Type.Optional(text),
  gbMonth: Type.Optional(Type.Number({ minimum: 0 })),
});
export const frontSchema = listOf(tierSchema);

export interface FrontTier {
  readonly policy: SweptPolicy;
  readonly size: Size;
  readonly admit?: SweptAdmission;
  readonly hitTimeNs?: number;
  readonly gbMonth?: number;
}

/** A front tier on one trace: all that decides its counts. */
export interface Tier extends Pick<FrontTier, 'policy' | 'admit'> {
  readonly size: number;
  readonly unit: Unit;
}

/** `lru@64MB`, `lru,fifo@1GB..8GBx2`, or with more: `lru@64MB@admit=nth@hitTime=50us@gbMonth=5`. */
export function tierFromText(typed: string): Record<string, unknown> {
  const [policy, size, ...more] = typed.split('@');
  if (!policy.trim() || !size?.trim() || more.some((part) => !part.includes('=')))
    throw new InputError(
      `${quote(typed)} is not a tier. Write it like lru@64MB, or lru@64MB@admit=nth@hitTime=50us.`,
    );
  const fields = more.map((part) => {
    const [name, value] = part.split(/=(.*)/s).map((side) => side.trim());
    if (/^admit$/i.test(name)) return [name, splitList(value)];
    return [name, /^gbMonth$/i.test(name) ? (parseDecimal(value) ?? value) : value];
  });
  return { policy: splitList(policy), size: splitList(size), ...Object.fromEntries(fields) };
}

/** Every combination of the tiers' lists. The first tier changes slowest. */
export function parseFront(
  tiers: Typed<typeof frontSchema>,
  catalogue: Catalogue,
): Alternative<FrontTier[]>[] {
  if (tiers.length > MOST_TIERS)
    throw new InputError(`A cache can have at most ${MOST_TIERS} tiers in front.`);
  let fronts: FrontTier[][] = [[]];
  for (const tier of tiers) {
    const choices = tierChoices(tier, catalogue, MOST_FRONTS / fronts.length);
    fronts = fronts.flatMap((front) => choices.map((choice) => [...front, choice]));
  }
  const byLabel = new Map(fronts.map((front) => [front.map(tierLabel).join(' '), front]));
  return [...byLabel].map(([label, value]) => ({ label, value }));
}

function tierChoices(
  tier: Typed<typeof tierSchema>,
  { registry, admissions, standalones }: Catalogue,
  most: number,
): FrontTier[] {
  const checkCount = (count: number): void => {
    if (count > most) throw new InputError(`The front tiers can have at most ${MOST_FRONTS} combinations.`);
  };
  const expand = <T>(texts: string | readonly string[], parse: (text: string) => T[]): T[] => {
    const all: T[] = [];
    for (const one of [texts].flat()) checkCount(all.push(...parse(one)));
    return all;
  };
  const policies = expand(tier.policy, (one) => {
    const standalone = standalones.find(({ name }) => name === one.split(':')[0].trim().toLowerCase());
    if (standalone)
      throw new InputError(`${standalone.name} is no eviction policy, so it cannot be a tier in front.`);
    return parsePolicies(one, registry);
  });
  const rules = expand(tier.admit ?? 'all', (one) => parseAdmissions(one, admissions));
  const ranges = [tier.size].flat().map(parseSizes);
  checkCount(policies.length * rules.length * countSizes(ranges));
  const hitTimeNs = tier.hitTime === undefined ? undefined : parseNanoseconds(tier.hitTime);
  return policies.flatMap((policy) =>
    listSizes(ranges).flatMap((size) => {
      checkUnit(policy, size.unit);
      return rules.map((rule) =>
        withoutUndefined({
          policy: sweptPolicy(policy),
          size,
          admit: sweptAdmission(rule),
          hitTimeNs,
          gbMonth: tier.gbMonth,
        }),
      );
    }),
  );
}

function tierLabel({ policy, size, admit }: FrontTier): string {
  const amount = shareLabel(size) ?? (size.unit === 'bytes' ? exactBytes(size.amount) : size.amount);
  return `${policy.label}@${amount}${admit ? `@admit=${admit.label}` : ''}`;
}

/** In the unit that makes it shortest, and never rounded, so that no two sizes share a label. */
function exactBytes(bytes: number): string {
  const forms = ['kB', 'MB', 'GB', 'TB', 'KiB', 'MiB', 'GiB', 'TiB'].flatMap((unit) =>
    bytes % parseBytes(`1${unit}`) === 0 ? `${bytes / parseBytes(`1${unit}`)}${unit}` : [],
  );
  return forms.reduce((shortest, form) => (form.length <= shortest.length ? form : shortest), `${bytes}B`);
}

/** Every tier of every front that a sweep has. */
export const frontTiersOf = ({
  front = [],
}: {
  readonly front?: readonly Alternative<FrontTier[]>[];
}): FrontTier[] => front.flatMap(({ value }) => value!);

export const resolveFront = (front: readonly FrontTier[], trace: TraceFacts): Tier[] =>
  front.map(({ policy, size, admit }) =>
    withoutUndefined({ policy, size: resolveSize(size, trace), unit: size.unit, admit }),
  );
