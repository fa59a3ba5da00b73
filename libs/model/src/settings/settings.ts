// Every setting of a spec but `traces` and `machine`, once. docs/contributing.md shows how to add one.
import * as Type from 'typebox';
import { InputError, parseBytes, parseDecimal, parseDuration, quote, shareOf } from '@cachesweep/base';
import { parseAdmissions } from '@cachesweep/policies';
import { sweptAdmission } from '../spec/swept-policy';
import { closedObject, key, listOf, numberOrText, oneOrList, text, wholeNumber } from './field';
import { splitList } from './from-text';
import { frontSchema, parseFront, resolveFront, tierFromText } from './front';
import { defineSetting, type Situation } from './setting';
import { alternativesOf, isDuration, isWord, parsePeriod, parseRatio, parseWord } from './values';

/** Sums over this many trials stay far from where a double stops counting exactly. */
const MOST_TRIALS = 1e12;
const MOST_RULES = 10_000;

export type Warmup =
  { readonly requests: number } | { readonly share: number } | { readonly seconds: number };
export type Period = { readonly requests: number } | { readonly seconds: number };

const MODES = ['read-through', 'look-aside'] as const;
const EXPIRIES = ['eager', 'lazy'] as const;
const price = Type.Optional(Type.Number({ minimum: 0 }));

const periodOrNone = (typed: string, name: string): number | undefined =>
  isWord(typed, 'none') ? undefined : parsePeriod(typed, name);

const offMachine = ({ isMachine }: Situation): boolean => !isMachine;

export const SETTINGS = {
  policies: defineSetting({
    section: 'sweep',
    schema: listOf(text),
    label: 'Policies',
    help: 'The policies to run, such as lru,s3fifo:small=0.1/0.2',
    value: 'list',
    typedAs: 'list',
  }),
  sizes: defineSetting({
    section: 'sweep',
    schema: listOf(numberOrText),
    label: 'Sizes',
    help: 'The sizes to run, such as 1000, 1%, 64MiB, 1%B, 1..100, 10..90+20 or 1GB..64GBx2',
    value: 'list',
    typedAs: 'list',
  }),
  target: defineSetting({
    section: 'sweep',
    schema: numberOrText,
    label: 'Target hit ratio',
    help: 'Finds the smallest size that reaches this hit ratio, such as 95%',
    applies: offMachine,
    value: 'ratio',
    parse: (typed) => parseRatio(typed, 'target', 'a hit ratio such as 0.95 or 95%'),
  }),
  trials: defineSetting({
    section: 'sweep',
    schema: wholeNumber(1, MOST_TRIALS),
    label: 'Trials',
    help: 'How often to repeat each cell that uses chance',
    value: 'count',
  }),
  precision: defineSetting({
    section: 'sweep',
    schema: numberOrText,
    label: 'Precision',
    help: 'Runs trials until the 95% interval of the hit ratio is within ± this, such as 0.1%',
    value: 'ratio',
    affects: 'recording',
    parse: (typed) => parseRatio(typed, 'precision', 'a ratio such as 0.001 or 0.1%'),
  }),
  sample: defineSetting({
    section: 'sweep',
    schema: numberOrText,
    label: 'Sample',
    help: 'Estimates from this share of the keys, such as 1%',
    applies: offMachine,
    value: 'share',
    affects: 'counts',
    parse(typed) {
      const share = parseRatio(typed, 'sample', 'a share of the keys, such as 0.01 or 1%');
      return share < 1 ? share : undefined;
    },
  }),
  seed: defineSetting({
    section: 'sweep',
    schema: wholeNumber(0),
    label: 'Seed',
    help: 'The seed of generated traces and of chance; 1 unless given',
    value: 'number',
  }),
  name: defineSetting({
    section: 'sweep',
    schema: text,
    label: 'Name',
    help: 'A title for the sweep',
    value: 'text',
  }),
  cache: defineSetting({
    section: 'sweep',
    schema: Type.Boolean(),
    label: 'Reuse earlier results',
    help: 'False: reuse no earlier result',
    isOnUnlessGiven: true,
  }),

  mode: defineSetting({
    section: 'cache',
    schema: text,
    label: 'Mode',
    help: 'read-through, or look-aside, where the application writes what it missed; by the format unless given',
    applies: offMachine,
    value: 'mode',
    choices: MODES,
    affects: 'counts',
    parse: (typed) => parseWord(typed, 'mode', MODES),
    resolve: (mode) => (mode === 'look-aside' ? mode : undefined),
  }),
  refillWithin: defineSetting({
    section: 'cache',
    schema: text,
    label: 'Refill within',
    help: 'In look-aside, a write this soon after a read is its refill; 1s unless given, or none',
    applies: (given) => offMachine(given) && given.typed('mode') !== 'read-through',
    value: 'duration',
    parse: (typed) => (isWord(typed, 'none') ? ('none' as const) : parseDuration(typed)),
  }),
  ttl: defineSetting({
    section: 'cache',
    schema: oneOrList(text),
    label: 'TTL',
    help: 'How long an object lives after it is written: a duration such as 10m, trace or none',
    applies: offMachine,
    value: 'list',
    typedAs: 'list',
    affects: 'counts',
    isSwept: true,
    parse: (typed) =>
      alternativesOf(typed, (one) => (isWord(one, 'trace') ? ('trace' as const) : periodOrNone(one, 'ttl'))),
  }),
  idle: defineSetting({
    section: 'cache',
    schema: oneOrList(text),
    label: 'Idle time',
    help: 'How long an object lives after its last use: a duration or none',
    applies: offMachine,
    value: 'list',
    typedAs: 'list',
    affects: 'counts',
    isSwept: true,
    parse: (typed) => alternativesOf(typed, (one) => periodOrNone(one, 'idle')),
  }),
  expiry: defineSetting({
    section: 'cache',
    schema: oneOrList(text),
    label: 'Expiry',
    help: 'eager: a dead object leaves at once (the default); lazy: when its key comes again, or it is evicted',
    applies: ({ typed }) => typed('ttl') || typed('idle') || typed('mode') === 'look-aside',
    value: 'list',
    typedAs: 'list',
    choices: EXPIRIES,
    affects: 'counts',
    isSwept: true,
    parse: (typed) =>
      alternativesOf(typed, (one) =>
        parseWord(one, 'expiry', EXPIRIES) === 'lazy' ? ('lazy' as const) : undefined,
      ),
  }),
  rate: defineSetting({
    section: 'cache',
    schema: numberOrText,
    label: 'Requests a second',
    help: 'Requests a second, for a trace without times',
    applies: offMachine,
    value: 'number',
    affects: 'counts',
    parse(typed) {
      const rate = String(typed).includes('%')
        ? NaN
        : (parseDecimal(String(typed).replace(/\/s$/, '')) ?? NaN);
      if (rate >= 1e-3 && rate <= 1e12) return rate;
      throw new InputError(
        `rate must be requests a second, from 0.001 to 1e12, not ${quote(String(typed))}.`,
      );
    },
  }),
  admit: defineSetting({
    section: 'cache',
    schema: oneOrList(text),
    label: 'Admission',
    help: 'Which objects may enter: all, nth:n=2, size:max=1MB, chance:p=0.1, tinylfu or adaptsize',
    applies: offMachine,
    value: 'list',
    typedAs: 'list',
    affects: 'counts',
    isSwept: true,
    parse(typed, { admissions }) {
      const rules = new Map<string, ReturnType<typeof sweptAdmission>>();
      for (const one of new Set([typed].flat())) {
        for (const rule of parseAdmissions(one, admissions)) rules.set(rule.label, sweptAdmission(rule));
        if (rules.size > MOST_RULES)
          throw new InputError(`A sweep can have at most ${MOST_RULES} admission rules.`);
      }
      return [...rules].map(([label, value]) => ({ label, value }));
    },
  }),
  overhead: defineSetting({
    section: 'cache',
    schema: Type.Union([wholeNumber(0, 2 ** 32), text]),
    label: 'Overhead',
    help: "Bytes added to each object's weight",
    applies: offMachine,
    value: 'bytes',
    affects: 'counts',
    parse: (typed) => parseBytes(String(typed)) || undefined,
  }),
  front: defineSetting({
    section: 'cache',
    schema: frontSchema,
    label: 'Tiers in front',
    help: 'A tier before the swept cache, such as lru@64MB',
    applies: offMachine,
    value: 'tier',
    typedAs: 'repeated',
    fromText: tierFromText,
    toText: ({ policy, size, ...more }: Record<string, unknown>) =>
      [policy, size]
        .map((list) => [list].flat().join(', '))
        .concat(Object.entries(more).map((part) => part.join('=')))
        .join('@'),
    affects: 'counts',
    isSwept: true,
    parse: parseFront,
    resolve: resolveFront,
  }),
  preload: defineSetting({
    section: 'cache',
    schema: Type.Array(key),
    label: 'Preload',
    help: 'Keys to load, in order, before the first request',
    applies: offMachine,
    value: 'keys',
    typedAs: 'keys',
    affects: 'counts',
    parse: (keys) => keys.map(String),
    resolve: (keys) => (keys.length > 0 ? keys : undefined),
  }),
  ways: defineSetting({
    section: 'cache',
    schema: wholeNumber(1),
    label: 'Ways',
    help: 'Makes the cache set-associative, with this many entries in a set',
    applies: offMachine,
    value: 'count',
    affects: 'counts',
    parse: (ways) => ways,
  }),

  warmup: defineSetting({
    section: 'output',
    schema: numberOrText,
    label: 'Warm-up',
    help: 'What runs but is not counted: a number of requests, a share such as 10%, or a duration',
    applies: offMachine,
    value: 'amount',
    affects: 'counts',
    parse(typed): Warmup | undefined {
      if (isDuration(typed)) {
        const seconds = parseDuration(typed);
        return seconds > 0 ? { seconds } : undefined;
      }
      const value = parseDecimal(String(typed)) ?? NaN;
      if (value === 0) return undefined;
      if (value > 0 && value < 1) return { share: value };
      if (value > 0 && Number.isSafeInteger(value) && !String(typed).includes('%'))
        return { requests: value };
      throw new InputError(
        `warmup must be a number of requests, a share below 100% or a duration, not ${quote(String(typed))}.`,
      );
    },
    resolve(warmup, { requests }): number | { readonly seconds: number } | undefined {
      if ('seconds' in warmup) return warmup;
      return ('share' in warmup ? shareOf(requests, warmup.share) : warmup.requests) || undefined;
    },
  }),
  every: defineSetting({
    section: 'output',
    schema: Type.Union([wholeNumber(1), text]),
    label: 'Timeline',
    help: 'Adds a timeline, with windows of this duration or this many requests',
    value: 'window',
    affects: 'recording',
    parse(typed): Period {
      if (isDuration(typed)) return { seconds: parsePeriod(typed, 'every') };
      const requests = String(typed).includes('%') ? NaN : (parseDecimal(String(typed)) ?? NaN);
      if (Number.isSafeInteger(requests) && requests >= 1) return { requests };
      throw new InputError(`every must be a duration or a number of requests, not ${quote(String(typed))}.`);
    },
  }),
  by: defineSetting({
    section: 'output',
    schema: Type.Boolean(),
    label: 'By group',
    help: "Adds counts for each value of the trace's group column, or for each process of a machine",
    affects: 'recording',
    parse: (by) => by || undefined,
  }),
  countWrites: defineSetting({
    section: 'output',
    schema: Type.Boolean(),
    label: 'Count bytes written',
    help: 'Adds the bytes that are written to the cache, as admit, front and look-aside do',
    applies: offMachine,
    affects: 'recording',
    parse: (counts) => counts || undefined,
  }),
  prices: defineSetting({
    section: 'output',
    schema: closedObject({ gbMonth: price, millionMisses: price, missGb: price }),
    label: 'Prices',
    help: 'Adds a monthly cost, from prices such as gbMonth=5,millionMisses=0.4,missGb=0.09',
    applies: offMachine,
    value: 'prices',
    fromText: (typed) =>
      Object.fromEntries(
        splitList(typed).map((part) => {
          const [name, value = ''] = part.split(/=(.*)/s);
          return [name, parseDecimal(value) ?? value];
        }),
      ),
    toText: (prices: object) =>
      Object.entries(prices)
        .map((price) => price.join('='))
        .join(', '),
    affects: 'recording',
    // A task only has to record the time that it counted.
    resolve: () => true as const,
    parse(prices) {
      if (Object.keys(prices).length > 0) return prices;
      throw new InputError('prices needs at least one of gbMonth, millionMisses and missGb.');
    },
  }),
  hitTime: defineSetting({
    section: 'output',
    schema: text,
    label: 'Hit time',
    help: 'The time that every access takes; 100ns unless given',
    value: 'time',
  }),
  missTime: defineSetting({
    section: 'output',
    schema: text,
    label: 'Miss time',
    help: 'The time that a miss adds; 10ms unless given',
    value: 'time',
  }),
  baseline: defineSetting({
    section: 'output',
    schema: text,
    label: 'Baseline',
    help: 'The policy that gains are measured against; fifo, or else the first policy, unless given',
    value: 'policy',
  }),
};
