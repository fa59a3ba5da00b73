// Packed traces to and from plain objects, with no format between.
import { DELETE, READ, WRITE } from '@cachesweep/policies';

const NAMES = ['sizes', 'ops', 'times', 'ttls', 'groups', 'keyLengths', 'recorded'];
export const EVERY_COLUMN = Object.fromEntries([...NAMES, 'clock'].map((name) => [name, true]));

export function randomLines(random, count, keys = 5000) {
  const below = (bound) => Math.floor(random.fraction() * bound);
  return Array.from({ length: count }, (_, at) => ({
    key: `key:${below(keys)}`,
    size: below(1000),
    op: [READ, READ, READ, WRITE, DELETE][below(5)],
    time: at >> 10,
    clock: (1.7e15 + 977 * at + below(5000)) / 1e6,
    ttl: 60 * below(3),
    group: ['', 'shop', 'blög'][below(3)],
    keyLength: below(40),
    recorded: below(3),
  }));
}

export const groupOf = (trace, name) => trace.groupOf(Buffer.from(name), 0, Buffer.byteLength(name));

export function addLines(trace, lines) {
  for (const { key, group, ...fields } of lines) {
    Object.assign(trace, { op: READ, ttl: 0 }, fields);
    if (trace.columns.groups) trace.group = groupOf(trace, group ?? '');
    trace.addTyped(String(key));
  }
  return trace;
}

export async function packLines(store, lines, columns, declared = {}) {
  const id = await store.keep(async (target) => {
    const trace = addLines(target.newWriter(columns), lines);
    Object.assign(trace.declared, declared);
    return trace.finish({ format: 'csv' }, 'lines');
  });
  return store.find(id);
}

/** Every column that a trace has, whole. */
export function columnsOf(trace) {
  const names = ['keys', 'untilNext', 'processes', ...NAMES];
  const found = {};
  for (const chunk of trace.chunks(Object.fromEntries(names.map((name) => [name, true])))) {
    for (const name of names.filter((name) => chunk[name]))
      found[name] = (found[name] ?? []).concat(Array.from(chunk[name].subarray(0, chunk.length)));
  }
  return found;
}
