import { expect, it } from 'vitest';
import { parsePolicy } from '../src';

it.each([
  ['clock:bits=2', /It is a parameter of aging, random-clock: try "random-clock:bits=2"\.$/],
  ['noeviction', /"noeviction"; choose from /],
  ['2q:Promote=1', /choose from in, out\. It is a parameter of s3fifo: try "s3fifo:Promote=1"\.$/],
  ['clock:hands=2', /there is none to set\.$/],
])('%s is told which policies have that parameter, if any', (text, message) => {
  expect(() => parsePolicy(text)).toThrow(message);
});

it('w-tinylfu has its released canonical text unless adaptive is given', () => {
  expect(parsePolicy('w-tinylfu').canonical).toBe('w-tinylfu:window=0.01:protected=0.8:sample=10');
});
