import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ratio } from '../src/measure';
import { pasted } from '../src/paste';
import { SECTIONS } from '../src/sections';

test('a ratio is the median of those within rounds, with their range', () => {
  const costs = (...seconds) => seconds.map((cpu) => ({ cpu }));
  expect(ratio(costs(10, 90, 40), costs(1, 2, 4))).toBe('10.0× (10.0 to 45.0)');
  expect(ratio(costs(3), costs(2))).toBe('1.50×');
  expect(ratio([], costs(1))).toBe('-');
});

test('pasting replaces one section and leaves the rest', () => {
  const page = '<!-- bench a -->\nold\n<!-- end -->\ntext\n<!-- bench b -->\nkept\n<!-- end -->';
  expect(pasted(page, 'a', 'new\n')).toBe(page.replace('\nold\n', '\n\nnew\n\n'));
  expect(() => pasted(page, 'c', '')).toThrow('no place');
});

test('the page has a place for every section, and for no other', () => {
  const page = readFileSync(new URL('../../docs/performance.md', import.meta.url), 'utf8');
  const places = [...page.matchAll(/<!-- bench (\w+) -->/g)].map(([, name]) => name);
  expect(places.sort()).toEqual(Object.keys(SECTIONS).sort());
});
