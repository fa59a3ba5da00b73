import { describe, expect, test } from 'vitest';
import { Random, seedFrom } from '@cachesweep/base';
import { DELETE, NEVER, READ, READ_ABSENT, WRITE } from '@cachesweep/policies';
import { RECORDED_HIT, RECORDED_MISS, TraceStore } from '../src';
import { TraceWriter } from '../src/packed/writer';
import { scratchFolder } from '../../../testing/scratch';
import { columnsOf, groupOf } from './lines';

const store = new TraceStore(scratchFolder());
const FIELDS = { sizes: 'size', times: 'time', ttls: 'ttl', recorded: 'recorded', keyLengths: 'keyLength' };

const FACTS = { meta: { loggedBy: 'cachelib' }, 'redis-monitor': { server: { clients: 1, commands: 2 } } };

async function tidy(lines, { format = 'csv', refillWithin = 1, rate } = {}) {
  const columns = { ops: true, groups: 'group' in lines[0] };
  for (const [column, field] of Object.entries(FIELDS)) columns[column] = field in lines[0];
  const from = await store.keep(async (target) => {
    const trace = new TraceWriter(target, columns);
    for (const { key, group, ...fields } of lines) {
      Object.assign(trace, fields);
      if (columns.groups) trace.group = groupOf(trace, group);
      trace.addTyped(key);
    }
    Object.assign(trace.declared, FACTS[format]);
    return trace.finish({ format }, 'log');
  });
  const info = await store.pack({ from, lookAside: { refillWithin, rate } }, { reuse: false });
  const trace = store.open(info);
  const found = columnsOf(trace);
  const textOf = trace.keyTexts();
  const groupNames = info.hasGroups && trace.groupNames();
  const tidied = found.keys.map((key, at) => ({
    key: String(textOf(key)),
    op: found.ops[at],
    ...Object.fromEntries(
      Object.entries(FIELDS).flatMap(([column, field]) =>
        found[column] ? [[field, found[column][at]]] : [],
      ),
    ),
    ...(groupNames && { group: groupNames[found.groups[at]] }),
  }));
  trace.close();
  return { info, tidied, untilNext: found.untilNext };
}

/** The rules as the manual gives them, with a search for everything. */
function slowTidy(log, { format = 'csv', refillWithin = 1, rate } = {}) {
  const hasClock = 'time' in log[0] || rate !== undefined;
  let clock = -Infinity;
  const lines = log.map((line, at) => {
    clock = Math.max(clock, Math.round(1e6 * (rate ? at / rate : (line.time ?? 0))));
    return { ...line, at, clock };
  });
  const byKey = new Map();
  for (const line of lines) byKey.set(line.key, [...(byKey.get(line.key) ?? []), line]);
  for (const own of refillWithin === null ? [] : byKey.values()) {
    own.slice(1).forEach((line, at) => {
      const before = own[at];
      if (line.op === WRITE && before.op === READ && before.recorded !== RECORDED_HIT) {
        if (line.clock - before.clock <= refillWithin * 1e6) [before.refill, line.isRefill] = [line, true];
      } else if (format === 'meta' && line.op === READ && line.recorded === RECORDED_MISS) {
        const isNear = hasClock
          ? Math.floor(line.clock / 1e6) === Math.floor(before.clock / 1e6)
          : line.at === before.at + 1;
        if (before.op === WRITE && !before.isRefill && isNear)
          [line.refill, before.isRefill] = [before, true];
      }
    });
  }
  const writtenSizes = [...byKey.values()].flatMap((own) => own.find(({ op }) => op === WRITE)?.size ?? []);
  const median = writtenSizes.sort((a, b) => a - b)[Math.floor(writtenSizes.length / 2)] ?? 0;
  const hasSizes = lines.some(({ size }) => size > 0);
  return lines
    .filter(({ isRefill }) => !isRefill)
    .map(({ at, clock, refill, recorded, ...line }) => {
      if (hasClock) line.time = clock / 1e6;
      else delete line.ttl;
      if (line.op !== READ) return line;
      const writes = byKey.get(line.key).filter(({ op }) => op === WRITE);
      const write = writes.findLast((other) => other.at < at) ?? writes[0];
      const own = { size: recorded === RECORDED_MISS ? 0 : line.size, ttl: line.ttl };
      for (const field of ['size', 'ttl'].filter((field) => field in line))
        line[field] = refill ? refill[field] : own[field] || (write?.[field] ?? 0);
      if (write || line.size !== 0) return line;
      if (format === 'redis-monitor') return { ...line, size: median, ...('ttl' in line && { ttl: 0 }) };
      return hasSizes ? { ...line, op: READ_ABSENT } : line;
    });
}

function randomLog(random, length, keys, fields) {
  const pick = (...values) => values[random.below(values.length)];
  let time = 1.7e15;
  return Array.from({ length }, () => {
    const key = random.below(keys);
    time += pick(0, 0, 1, 250_000, 500_000) * (length > 1000 ? 0 : 1) + pick(0, 0, 100);
    const op = pick(READ, READ, READ, key % 4 === 0 ? READ : WRITE, key % 4 === 0 ? READ : WRITE, DELETE);
    const all = {
      size: op === WRITE ? pick(0, 10, 20, 30, 40) : pick(0, 0, 50),
      time: (time - pick(0, 0, 0, 700_000)) / 1e6,
      ttl: op === WRITE ? pick(0, 5, 0.5) : pick(0, 0, 9),
      recorded: op === READ ? random.below(3) : 0,
      keyLength: key % 7,
      group: pick('shop', 'blog'),
    };
    return { key: `k${key}`, op, ...Object.fromEntries(fields.map((field) => [field, all[field]])) };
  });
}

const parse = (text) =>
  text.split(/,\s+/).map((line) => {
    const [time, op, key, size = 0, ttl = 0] = line.split(' ');
    return {
      key,
      op: { get: READ, set: WRITE, del: DELETE, absent: READ_ABSENT }[op],
      size: +size,
      time: +time,
      ttl: +ttl,
    };
  });

describe('tidying a look-aside log', () => {
  test('a worked example', async () => {
    const { info, tidied, untilNext } = await tidy(
      parse(
        `0 get a, 0 set a 100 10, 1 set b 70, 2 get a, 3 get nobody, 4 get b, 6 set b 90 5, 7 del b, 8 get b`,
      ),
    );
    expect(tidied).toEqual(
      parse(
        `0 get a 100 10, 1 set b 70, 2 get a 100 10, 3 absent nobody, 4 get b 70, 6 set b 90 5, 7 del b, 8 get b 90 5`,
      ),
    );
    expect(untilNext).toEqual([2, 3, NEVER, NEVER, NEVER, NEVER, NEVER, NEVER]);
    expect(info).toMatchObject({ requests: 5, writes: 2, lookAside: { refills: 1, absentReads: 1 } });
  });

  test('agrees with a slow model, whatever columns the log has', async () => {
    const random = new Random(seedFrom('tidy'));
    for (let round = 0; round < 150; round++) {
      const format = ['csv', 'meta', 'redis-monitor'][round % 3];
      const fields = [...Object.values(FIELDS), 'group'].filter(() => random.below(4) > 0);
      const options = {
        format,
        refillWithin: [1, 1, 0.25, 0, null][random.below(5)],
        rate: [undefined, 4][round % 2],
      };
      if (format === 'redis-monitor') fields.push('size');
      const log = randomLog(random, 120, 9, fields);
      const { info, tidied } = await tidy(log, options);
      const expected = slowTidy(log, options);
      expect(tidied, JSON.stringify({ round, fields, options })).toEqual(expected);
      expect(info.lookAside.refills).toBe(log.length - expected.length);
    }
  });

  test('finds refills that are chunks away from their reads', async () => {
    const log = randomLog(new Random(seedFrom('far')), 140_000, 30_000, ['size', 'ttl', 'time', 'recorded']);
    const options = { format: 'meta', refillWithin: 3 };
    const { tidied } = await tidy(log, options);
    const spell = (lines) => lines.map(({ key, op, size, ttl, time }) => [key, op, size, ttl, time].join());
    const expected = spell(slowTidy(log, options));
    expect(tidied.length).toBe(expected.length);
    expect(spell(tidied).findIndex((line, at) => line !== expected[at])).toBe(-1);
  });

  test('says what it had to guess of a MONITOR log from a warm server', async () => {
    const log = parse('0 get old, 0 get a, 0 set a 10, 0 set b 30, 0 set c 20, 1 get old');
    const { info } = await tidy(log, { format: 'redis-monitor' });
    expect(info.lookAside).toMatchObject({ guessedReads: 2, heldAtStart: 1, absentReads: 0 });
    expect(info.warnings).toEqual([
      expect.stringMatching(/2 reads \(66\.7%\).*median size \(20 B\)/),
      expect.stringMatching(/already held 1 key\..*--warmup/),
    ]);
  });

  test('warns that TTLs need a clock, unless a rate gives one', async () => {
    const log = [
      { key: 'a', op: READ, size: 0, ttl: 0 },
      { key: 'a', op: WRITE, size: 5, ttl: 60 },
    ];
    expect((await tidy(log)).info.warnings).toEqual([expect.stringContaining('--rate')]);
    const { info } = await tidy(log, { rate: 10 });
    expect([info.warnings, info.longestTtl]).toEqual([undefined, 60]);
  });

  test('refuses a log with no reads', async () => {
    await expect(tidy(parse('0 set a 10, 1 del a'))).rejects.toThrow('has no reads');
  });
});
