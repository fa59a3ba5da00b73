import { describe, expect, test } from 'vitest';
import { parseDecimal, parseDuration } from '@cachesweep/base';
import { builtInAdmissions, builtInPolicies } from '@cachesweep/policies';
import {
  addCounts,
  countCells,
  flagOf,
  measuresFor,
  parseSpec,
  resolveSettings,
  rowOf,
  SETTINGS,
  specSchema,
  TASK_SETTINGS,
  valueFromText,
  variantAt,
} from '../src';

const catalogue = { registry: builtInPolicies, admissions: builtInAdmissions, standalones: [] };
const parse = (spec) =>
  parseSpec({ traces: [{ refs: [1] }], policies: ['lru'], sizes: [1], ...spec }, catalogue);
const TRACE = { requests: 1000, distinctKeys: 200, distinctBytes: 8000 };
const settingsOf = (sweep, variant = 0) => resolveSettings(sweep, variantAt(sweep, variant), TRACE);

describe('a setting', () => {
  test('is in the schema with its help, and has a flag of its name', () => {
    expect(specSchema.properties.refillWithin).toMatchObject({
      type: 'string',
      description: expect.stringMatching(/refill/),
    });
    expect(Object.keys(specSchema.properties).sort()).toEqual(
      [...Object.keys(SETTINGS), 'machine', 'traces'].sort(),
    );
    expect(flagOf('refillWithin')).toBe('--refill-within');
  });

  test('at its default stays out of the task', () => {
    const defaults = {
      mode: 'read-through',
      ttl: 'none',
      idle: 'None',
      expiry: 'eager',
      overhead: 0,
      by: false,
    };
    expect(settingsOf(parse({ ...defaults, warmup: '0%', preload: [], sample: '100%' }))).toEqual({});
  });

  test('comes to one value on a trace', () => {
    const sweep = parse({
      TTL: '1.5m',
      warmup: '29%',
      overhead: '1KiB',
      every: '2h',
      front: [{ policy: 'FIFO', size: '10%B' }],
    });
    expect(settingsOf(sweep)).toMatchObject({
      ...{ ttl: 90, warmup: 290, overhead: 1024, every: { seconds: 7200 } },
      front: [{ policy: { canonical: 'fifo' }, size: 800, unit: 'bytes' }],
    });
    expect(TASK_SETTINGS).toEqual(expect.arrayContaining(Object.keys(settingsOf(sweep))));
  });

  test('that takes a list gives every combination, each once', () => {
    const sweep = parse({
      ttl: ['1m', 'NONE', '60s'],
      admit: 'nth:n=2/3',
      front: [{ policy: ['lru', 'fifo'], size: '1MB..2MBx2' }],
    });
    const labels = Array.from({ length: countCells(sweep) }, (_, at) =>
      Object.values(variantAt(sweep, at).labels).join(' '),
    );
    expect([labels.length, new Set(labels).size]).toEqual([16, 16]);
    expect([labels[0], labels[1], labels[15]]).toEqual([
      '1m nth:n=2 lru@1MB',
      '1m nth:n=2 lru@2MB',
      'none nth:n=3 fifo@2MB',
    ]);
  });

  test.each([
    ['trials', '1,000,000', 1e6],
    ['ttl', '1m, 10m', ['1m', '10m']],
    ['preload', '[7, 0, 1]', ['7', '0', '1']],
    ['prices', 'gbMonth=5,missGb=0.09', { gbMonth: 5, missGb: 0.09 }],
    [
      'front',
      'lru,fifo@1GB@admit=nth:n=3@gbMonth=2',
      [{ policy: ['lru', 'fifo'], size: ['1GB'], admit: ['nth:n=3'], gbMonth: 2 }],
    ],
  ])('%s is typed as %s', (name, text, value) => expect(valueFromText(SETTINGS[name], text)).toEqual(value));

  test.each([
    [{ trials: '5' }, 'trials', /must be a whole number from 1 to .*, not the text "5"/],
    [{ tll: '1m' }, 'tll', /The nearest is "ttl"/],
    [{ ttl: '1m', TTL: '2m' }, 'ttl', /given twice/],
    [{ ttl: [] }, 'ttl', /not an empty list/],
    [{ ttl: '0s' }, 'ttl', /a microsecond or more/],
    [{ front: [{ policy: 'lru' }] }, 'front[0].size', /has no "front\[0\].size"/],
    [{ prices: { missGb: -1 } }, 'prices.missGb', /at least 0/],
    [{ every: '10%' }, 'every', /a duration or a number of requests/],
    [{ traces: [{ refs: [1], where: 'a=b' }] }, 'traces[0].where', /says how to read a file/],
  ])('%j is refused at its place', (spec, field, message) =>
    expect(() => parse(spec)).toThrow(
      expect.objectContaining({ name: 'InputError', field, message: expect.stringMatching(message) }),
    ),
  );
});

test.each([
  ['500ms', 0.5],
  ['1.1s', 1.1],
  ['10 m', 600],
  ['2H', 7200],
  ['7d', 604_800],
  ['1e3us', 0.001],
])('the duration %s is %d s', (text, seconds) => expect(parseDuration(text)).toBe(seconds));

describe('a row', () => {
  const cell = { trace: 't', policy: 'random', size: 2, unit: 'objects' };
  const trialOf = (misses, start) => ({
    trials: 1,
    sums: {
      requests: 10,
      misses,
      coldMisses: 2,
      evictions: misses - 2,
      writeBacks: 0,
      bytes: String(2n ** 60n),
      missBytes: 0,
    },
    histogram: [[10 - misses, 1]],
    timeline: [[start, { requests: 10, misses }]],
  });

  test('has means over trials that were added exactly, in any order', () => {
    const counts = addCounts(trialOf(6, 60), trialOf(4, 0));
    expect(counts).toEqual(addCounts(trialOf(4, 0), trialOf(6, 60)));
    expect(counts.sums.bytes).toBe('2305843009213693952');
    expect(rowOf(cell, counts, { hitTimeNs: 1, missTimeNs: 100 })).toMatchObject({
      ...{ requests: 10, hits: 5, hitRatio: 0.5, warmHitRatio: 0.625, amatNs: 51, byteMissRatio: 0 },
      trials: { count: 2, min: 4, max: 6 },
      timeline: [
        { start: 0, misses: 2 },
        { start: 60, misses: 3 },
      ],
    });
  });

  test('leaves out what its sums cannot give', () => {
    const sums = { requests: 2, misses: 2, coldMisses: 2, evictions: 0, writeBacks: 0 };
    const row = rowOf(cell, { trials: 1, sums }, { hitTimeNs: 0, missTimeNs: 0 });
    const plain = measuresFor({ spec: {} });
    expect(Object.keys(row).slice(4)).toEqual(plain.filter((name) => name !== 'warmHitRatio'));
    expect(plain).toHaveLength(10);
  });
});

test('a long text that is nearly a number is refused without a search that squares its length', () =>
  expect(parseDecimal(`${'1'.repeat(1e6)}x`)).toBeUndefined());
