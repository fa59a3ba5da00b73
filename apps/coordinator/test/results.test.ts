import { parquetReadObjects } from 'hyparquet';
import { beforeAll, expect, test } from 'vitest';
import { Cluster, until } from '../../../testing/cluster';
import { cachesweep } from '../../../testing/command';

const traces = [
  { name: 'book', refs: [0, 1, 2, 0, 1, 3, 0, 3, 1, 2, 1] },
  { name: '</script>|', refs: [1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5] },
];
let cluster, results;

beforeAll(async () => {
  cluster = await Cluster.start({ workers: 1 });
  const { status } = await cluster.run({
    traces,
    policies: ['fifo', 'lru', '2q:in=0.3/0.6'],
    sizes: [3],
    every: 6,
  });
  results = (query) => cluster.call(`/v1/sweeps/${status.id}/results?${query}`);
});

const textOf = async (query) => (await results(query)).text();

test('a result can be filtered by trace and policy, and its summary follows', async () => {
  const { rows, summary } = await (await results('trace=book&policy=lru&policy=2q')).json();
  expect(rows.map(({ trace, policy }) => `${trace} ${policy}`)).toEqual([
    'book lru',
    'book 2q:in=0.3',
    'book 2q:in=0.6',
  ]);
  expect(summary[0]).toMatchObject({ baseline: 'lru', traces: 1 });
});

test('it comes in every form', async () => {
  expect(await textOf('output=markdown')).toContain('| \\</script\\>\\| | 3 | ');
  expect(await textOf('output=latex')).toMatch(/^book & 3 & 7 & \\textbf\{5\} & /m);
  expect(await textOf('output=csv&per=window&trace=book&policy=lru')).toMatch(
    /\nbook,lru,3,objects,0,6,4,\nbook,lru,3,objects,6,5,1,\n$/,
  );
  const file = await (await results('output=parquet&policy=fifo')).arrayBuffer();
  expect(await parquetReadObjects({ file, columns: ['misses'] })).toEqual([{ misses: 7 }, { misses: 9 }]);
  const report = await results('output=html');
  expect(report.headers.get('content-type')).toContain('text/html');
  expect(await report.text()).toContain('"trace":"\\u003c/script>|"');
});

test('saved, it repeats itself on one machine', async () => {
  const { status, stderr } = await cachesweep(['run', '--spec', '-'], { input: await textOf('') });
  expect([status, stderr]).toEqual([0, expect.stringContaining('all 8 rows are the same')]);
});

test.each([
  ['policy=lur', 'The nearest is "lru"'],
  ['trace=boo', 'The nearest is "book"'],
  ['per=window', 'goes with the outputs csv and parquet'],
  ['per=group&output=csv', 'needs a sweep with by'],
])('?%s is refused', async (query, detail) => {
  expect(await (await results(query)).json()).toMatchObject({
    status: 400,
    detail: expect.stringContaining(detail),
  });
});

test('a sweep that is deleted while it is read is whole, gone or cut off', async () => {
  const answers = new Set();
  for (let round = 0; round < 12; round++) {
    const { id } = (await cluster.run({ traces, policies: ['lru'], sizes: [3] })).status;
    const readUntilGone = async (path, isWhole) => {
      for (let status; status !== 404;) {
        const response = await cluster.call(`/v1/sweeps/${id}${path}`).catch(() => undefined);
        const body = await response?.json().catch(() => undefined);
        status = response?.status;
        if (body)
          answers.add(body.detail?.replace(id, 'ID') ?? (isWhole(body) ? 'whole' : `part of ${path}`));
      }
    };
    const readers = [1, 2, 3, 4].flatMap(() => [
      readUntilGone('', (status) => status.state === 'done' && status.traces?.length === 2),
      readUntilGone('/results', ({ rows }) => rows.length === 2),
    ]);
    await until(() => answers.has('whole'));
    await Promise.all([...readers, cluster.call(`/v1/sweeps/${id}`, { method: 'DELETE' })]);
  }
  expect([...answers].sort()).toEqual(['There is no sweep with the id "ID".', 'whole']);
});
