import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { linesIn, openPage, saved } from '../../../testing/browser';
import { until } from '../../../testing/cluster';
import { cachesweep, root } from '../../../testing/command';
import { scratchFolder } from '../../../testing/scratch';

const MARKUP = '</script><!--<img src=x onerror="document.title=1">';

async function reportOf(args, options) {
  const file = join(scratchFolder(), 'report.html');
  const { status, stdout, stderr } = await cachesweep([...args, '--report', file], options);
  expect(status, stderr).toBe(0);
  const page = await openPage(pathToFileURL(file).href, { offline: true });
  await page.locator('.plot svg').first().waitFor();
  return { page, stdout };
}
const reportOfSpec = (spec) =>
  reportOf(['run', '--spec', '-', '--output', 'csv'], { input: JSON.stringify(spec) });
const figure = (page, title) =>
  page.locator('figure', { has: page.locator('figcaption', { hasText: title }) });
const strokesOf = (lines) => lines.evaluateAll((all) => all.map((line) => getComputedStyle(line).stroke));

test('a report opens offline, with findings first, and its charts can be switched, read and saved', async () => {
  const traces = [
    { name: MARKUP, workload: 'zipf:keys=500:requests=5000:size=1KB..8KB' },
    { name: '=1+1', workload: 'hot-cold:keys=500:requests=5000' },
  ];
  const spec = {
    name: MARKUP,
    traces,
    policies: ['fifo', 'lru', 'random', 'opt'],
    sizes: ['4..256x2'],
    trials: 20,
  };
  const { page, stdout } = await reportOfSpec(spec);
  expect(await page.locator('h2').allTextContents()).toEqual([
    'Findings',
    'Mean gain over fifo across 2 traces',
    'Charts',
    'Trials',
    'Rows',
    'How the traces were read',
    'To reproduce it',
  ]);
  expect([await page.title(), await page.locator('h1').textContent()]).toEqual([MARKUP, MARKUP]);
  expect(await page.locator('img').count()).toBe(0);
  expect(JSON.parse(await page.locator('pre').textContent())).toEqual(spec);

  const chart = figure(page, 'by cache size').first();
  const colors = await strokesOf(linesIn(page));
  expect(new Set(colors).size).toBe(4);
  expect(colors.slice(4)).toEqual(colors.slice(0, 4));
  expect(await chart.textContent()).toMatch(/cache size \(objects\)[^]*only cold misses/);
  await chart.getByRole('button', { name: 'lru' }).press('Enter');
  await until(async () => (await linesIn(chart).count()) === 3, 5);

  await page.getByLabel('Show').selectOption('byte miss ratio');
  await chart.getByText('byte miss ratio', { exact: true }).waitFor();
  await chart.locator('.plot [aria-label=dot] path').first().hover({ force: true });
  await until(
    async () =>
      /cache size[^]*byte miss ratio: \d/.test(await chart.locator('[aria-label=tip]').textContent()),
    5,
  );

  const svg = await saved(page, 'Save SVG', chart);
  const parse = (text) => {
    const file = new DOMParser().parseFromString(text, 'image/svg+xml');
    return [
      file.documentElement.nodeName,
      file.querySelectorAll('parsererror, img').length,
      file.documentElement.textContent,
    ];
  };
  expect(await page.evaluate(parse, svg)).toEqual([
    'svg',
    0,
    expect.stringMatching(/onerror.*fiforandomopt/),
  ]);
  const csv = await saved(page, 'Save CSV');
  expect(csv).toBe(stdout);
  expect(csv).toContain("\n'=1+1,");
  expect(page.requests.filter((url) => !url.startsWith('blob:'))).toEqual([page.url()]);
});

test('a machine is drawn against any setting that was swept', async () => {
  const machine = { copies: [1, 2, 3], overload: ['none', 'kill'] };
  const { page } = await reportOfSpec({
    traces: [{ workload: 'uniform:keys=20:requests=500' }],
    policies: ['clock'],
    sizes: [30],
    machine,
  });
  expect(await page.locator('figcaption').first().textContent()).toContain('utilization by copies');
  expect(await page.locator('.legend button').allTextContents()).toEqual([
    'clock, overload=none',
    'clock, overload=kill',
  ]);
  await page.getByLabel('Against').selectOption('overload');
  await page.getByRole('button', { name: 'clock, copies=3' }).waitFor();
});

test('50,000 rows are drawn with a bounded number of elements and points', async () => {
  const spec = {
    traces: [{ workload: 'zipf:keys=25000:requests=100000' }],
    policies: ['lru'],
    sizes: ['1..50000'],
  };
  const { page } = await reportOfSpec(spec);
  await page.getByText('1 to 20 of 50,000').waitFor();
  expect(await page.locator('main *').count()).toBeLessThan(1000);
  expect((await linesIn(page).getAttribute('d')).split('L').length).toBeLessThan(2100);
});

test("analyze's report shows keys as text", async () => {
  const trace = join(scratchFolder(), 'keys.txt');
  writeFileSync(trace, '<b>a</b>\nb\n<b>a</b>\nc\nb\n');
  const { page } = await reportOf(['analyze', trace, '--format', 'keys']);
  expect(await page.locator('dt').allTextContents()).not.toContain('writes');
  expect(await page.locator('td').first().textContent()).toBe('<b>a</b>');
  expect(await page.locator('.plot > svg').count()).toBe(4);
});

test("analyze's report lists TTLs and groups", async () => {
  const trace = join(scratchFolder(), 'log.csv');
  writeFileSync(trace, 'time,key,ttl,group\n1,a,60,www\n2,b,60,www\n3,a,60,www\n4,c,3600,img\n');
  const { page } = await reportOf(['analyze', trace]);
  const cellsOf = (label) => page.getByLabel(label, { exact: true }).locator('td').allTextContents();
  expect(await cellsOf('TTLs')).toEqual(['1 min', '3', '75.0%', '1 h', '1', '25.0%']);
  expect(await cellsOf('Groups')).toEqual(['www', '3', '2', 'img', '1', '1']);
});

test('one size is stated, and one reuse distance is a narrow bar', async () => {
  const { page } = await reportOf(['analyze', '--workload', 'loop:keys=50:requests=500:size=4KiB']);
  expect(await page.locator('dl').textContent()).toContain('the size of every request4 KiB');
  expect(await figure(page, 'Sizes').count()).toBe(0);
  const chart = figure(page, 'Reuse distances');
  const bar = await chart.locator('[aria-label=rect] rect').boundingBox();
  expect(bar.width).toBeLessThan((await chart.boundingBox()).width / 8);
});

test('equal lines are both seen, and a logarithmic axis says what it leaves out', async () => {
  const { page } = await reportOf(['run', '--spec', join(root, 'examples/book/loop.json')]);
  const [, lru, fifo] = await strokesOf(linesIn(page));
  expect(await strokesOf(page.locator('.shared path'))).toEqual(expect.arrayContaining([lru, fifo]));
  await page.getByText('lru and fifo are equal at every point.').waitFor();
  const sizes = () => page.getByLabel('Summary').locator('td:first-child').allTextContents();
  expect((await sizes()).join()).toBe('1,10,20,30,40,50,60,70,80,90,100');
  await page.getByLabel('Show all 100 sizes').check();
  await page.getByText('1 to 12 of 100').waitFor();
  await page.getByLabel('Show', { exact: true }).selectOption('hit ratio');
  await page.getByLabel('Logarithmic y').check();
  await page.getByText(/has no zero, which leaves out \d+ points of .*lru/).waitFor();
});

test('processes and categories are bars, a timeline has its frames, and no label is cut on a phone', async () => {
  const processes = [
    { name: 'modest', workload: 'uniform:keys=20:requests=2000' },
    { name: 'greedy', workload: 'uniform:keys=900:requests=2000' },
  ];
  const { page } = await reportOfSpec({
    ...{
      traces: [{ name: 'a name so long that no chart of a phone has room for it on one line', processes }],
    },
    ...{ policies: ['clock'], sizes: [60], every: 500 },
    machine: { allocation: ['global', 'working-set:window=10000:estimate=exact'] },
  });
  await page.setViewportSize({ width: 340, height: 700 });
  await until(() => page.evaluate(() => document.querySelector('.plot svg').getAttribute('width') < 340), 5);
  for (const name of ['1: modest', '2: greedy'])
    expect(await linesIn(figure(page, `frames held over time, process ${name}`)).count()).toBe(2);
  for (const axis of await page.locator('[aria-label$="axis tick label"]').all()) {
    const labels = await axis.locator('text').allTextContents();
    expect([labels.length > 1, labels.filter((label) => /\.\d{3}/.test(label))]).toEqual([true, []]);
  }
  const neighbours = figure(page, 'miss ratio of each process');
  expect(await neighbours.locator('.category text').allTextContents()).toEqual([
    'process 1: modest',
    'process 2: greedy',
  ]);
  expect(await neighbours.locator('[aria-label=rect] rect').count()).toBe(4);
  expect(await figure(page, 'by allocation').locator('[aria-label=rect] rect').count()).toBe(2);

  await page.evaluate(
    (svg) => document.querySelector('.plot').insertAdjacentHTML('beforeend', svg),
    await saved(page, 'Save SVG'),
  );
  const cut = await page.locator('.plot > svg text').evaluateAll((texts) =>
    texts
      .filter((text) => {
        const [inner, outer] = [text, text.closest('.plot > svg')].map((one) => one.getBoundingClientRect());
        return inner.left < outer.left - 1 || inner.right > outer.right + 1;
      })
      .map((text) => text.textContent),
  );
  expect(cut).toEqual([]);
});

test('bound, a missed target, the summary without fifo, a grid and a plug-in each have their place', async () => {
  const { page } = await reportOf([
    ...[
      'run',
      '--workload',
      'zipf:keys=500:requests=3000:size=1KB..50KB',
      '--sizes',
      '1MiB..4MiBx2',
      '--target',
      '99%',
    ],
    ...['--policies', 'lru,second-hit,s3fifo:small=0.1/0.3:promote=1/2,bound'],
    ...['--plugin', join(root, 'examples/plugins/second-hit.js')],
  ]);
  const lru = (label) =>
    page.getByLabel(label, { exact: true }).getByRole('row', { name: /lru.*out of reach/ });
  expect(await lru('Sizes for the target').textContent()).toContain('at most');
  await page.getByRole('heading', { name: 'Gain over lru' }).waitFor();
  await page.getByText('The sweep has no fifo').waitFor();
  expect(await figure(page, 'Mean gain of s3fifo').locator('[aria-label=text] text').count()).toBe(4);
  const chart = figure(page, 'by cache size');
  expect(await chart.locator('.bound path').count()).toBe(1);
  expect(new Set(await strokesOf(linesIn(chart))).size).toBe(4);
  expect(await chart.locator('[aria-label="x-axis tick label"] text').allTextContents()).toEqual(
    [1, 1.5, 2, 2.5, 3, 3.5, 4].map((size) => `${size} MiB`),
  );
});

test('tiers, groups, cost and swept settings are drawn, and estimates have their interval', async () => {
  const trace = join(scratchFolder(), 'log.csv');
  const lines = Array.from({ length: 900 }, (_, at) => `${at},k${(at * at) % 97},1000,host${at % 3}`);
  writeFileSync(trace, ['time,key,size,group', ...lines].join('\n'));
  const { page } = await reportOfSpec({
    ...{ traces: [{ path: trace }], policies: ['lru'], sizes: ['10KB', '40KB'], ttl: ['1m', 'none'] },
    ...{ front: [{ policy: 'fifo', size: '5KB' }], every: '5m', by: true, prices: { missGb: 1 } },
  });
  const texts = (title, selector) => figure(page, title).locator(selector).allTextContents();
  expect(await texts('monthly cost by cache size', '.legend button')).toEqual([
    'lru, ttl=1m',
    'lru, ttl=none',
  ]);
  expect(await texts('of each tier', '.category text')).toEqual(['1: fifo at 5 kB', '2: lru at 40 kB']);
  expect(await texts('of each group', '.category text')).toEqual(['host0', 'host1', 'host2']);
  expect(await linesIn(figure(page, 'over time')).count()).toBe(2);

  const sampled = await reportOf(
    'run --workload zipf:keys=9000:requests=30000 --policies lru,fifo --sizes 20%,50% --sample 20%'.split(
      ' ',
    ),
  );
  expect(await sampled.page.locator('.interval path').count()).toBe(2);
  await sampled.page.getByText('Estimated from 20% of the keys.').waitFor();
});

test('a report that cannot be written is refused before any work, and a failed run leaves none', async () => {
  const file = join(scratchFolder(), 'report.html');
  const refusal = async (...args) => (await cachesweep(['run', ...args])).stderr;
  expect(await refusal('--refs', '1', '--report', join(file, 'in.html'))).toMatch(
    /^error: Cannot write .*no such folder/,
  );
  expect(await refusal('--refs', '1', '--sizes', '1..600000', '--report', file)).toMatch(
    /^error: A report holds at most/,
  );
  expect(await refusal('missing.csv', '--report', file)).toMatch(/^error: .*missing.csv/);
  expect(existsSync(file)).toBe(false);
});
