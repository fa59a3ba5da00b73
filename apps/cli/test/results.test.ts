import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { cachesweep, root } from '../../../testing/command';
import { scratchFolder } from '../../../testing/scratch';

const cwd = scratchFolder();
const run = (line, folder = cwd) => cachesweep(line.split(' '), { cwd: folder });
const read = (file) => readFileSync(join(cwd, file), 'utf8');
const BOOK = '0\n1\n2\n0\n1\n3\n0\n3\n1\n2\n1\n';
let first;

beforeAll(async () => {
  writeFileSync(join(cwd, 'book.txt'), BOOK);
  copyFileSync(join(root, 'examples/plugins/second-hit.js'), join(cwd, 'mine.mjs'));
  first = await run(
    'run book.txt --policies fifo,lru,second-hit --sizes 3 --plugin mine.mjs --out saved.json --out table.md',
  );
});

test('a run writes each file by its ending, and still prints its table', () => {
  expect([first.status, first.stdout]).toEqual([0, expect.stringMatching(/^lru +3 +6 +5 /m)]);
  expect(read('table.md')).toMatch(/^\| 3 \| 7 \| \*\*5\*\* \|/m);
  expect(JSON.parse(read('saved.json')).run.plugins).toEqual({
    'second-hit': expect.stringMatching(/^[0-9a-f]{64}$/),
  });
  expect(JSON.parse(read('saved.json')).run.pluginsWithoutChance).toEqual(['second-hit']);
});

test('--output goes to a single file, unless its ending names another form', async () => {
  const [kept, sent] = await Promise.all([
    run('show saved.json --out record.json --output summary'),
    run('show saved.json --out rows.txt --output csv'),
  ]);
  expect([kept.stdout, sent.stdout]).toEqual([expect.stringContaining('Gain over fifo'), '']);
  expect(JSON.parse(read('record.json')).rows).toHaveLength(3);
  expect(read('rows.txt')).toMatch(/^trace,policy,/);
});

test('show needs neither the trace nor the plug-in', async () => {
  const { stdout } = await cachesweep(['show', '-', '--policy', 'lru', '--output', 'csv'], {
    input: read('saved.json'),
  });
  expect(stdout.split('\n').slice(1)).toEqual([
    expect.stringMatching(/^book\.txt,lru,3,objects,11,6,5,4,2,/),
    '',
  ]);
});

test('a result repeats itself, also after a move, or says what differs', async () => {
  const moved = scratchFolder();
  mkdirSync(join(moved, 'paper'));
  for (const file of ['saved.json', 'book.txt', 'mine.mjs'])
    copyFileSync(join(cwd, file), join(moved, 'paper', file));
  const repeat = (flags) => run(`run --spec paper/saved.json${flags}`, moved);
  expect(await repeat('')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('made with the plug-in "second-hit"'),
  });
  expect(await repeat(' --plugin paper/mine.mjs')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('all 3 rows are the same'),
  });

  writeFileSync(join(moved, 'paper/book.txt'), `${BOOK}1\n`);
  writeFileSync(join(moved, 'edited.mjs'), `${read('mine.mjs')}\n// edited\n`);
  const { status, stderr } = await repeat(' --plugin edited.mjs');
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /plug-in "second-hit" is not the one[^]*"book\.txt" has other content[^]*requests was 11 and is 12/,
  );
});

test("the first release's result shows, and repeats itself", async () => {
  const stored = join(root, 'apps/cli/test/stored/1');
  expect((await run('show result.json', stored)).stdout).toMatch(/^lru +3 +6 +5 /m);
  const { status, stderr } = await run('run --spec result.json', stored);
  expect([status, stderr]).toEqual([0, expect.stringContaining('all 8 rows are the same')]);
  expect(stderr).not.toContain('other content');
});

test.skipIf(process.platform !== 'linux')(
  'a report that cannot be written does not lose the rows',
  async () => {
    const { status, stdout, stderr } = await run(
      'run book.txt --policies lru --sizes 3 --output csv --report /dev/full',
    );
    expect([status, stdout]).toEqual([1, expect.stringContaining('book.txt,lru,3,objects,11,6,5')]);
    expect(stderr).toContain('Cannot write /dev/full');
  },
);

test.each([
  ['show table.md', 'this is not JSON'],
  [`show ${root}examples/scan.json`, 'this is no result'],
  ['show saved.json --out saved.json', 'it is the result that is being read'],
  ['run book.txt --out rows.xls', 'Nothing says what to write'],
  ['run book.txt --per window --output csv', 'needs a sweep with every'],
])('%s is refused', async (line, message) => {
  expect(await run(line)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});
