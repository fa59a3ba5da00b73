import { execSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { linesIn, openPage, saved } from '../../../testing/browser';
import { Cluster, until } from '../../../testing/cluster';
import { bin, cachesweep, root } from '../../../testing/command';
import { scratchFolder } from '../../../testing/scratch';
import { serve } from '../../../testing/web-server';

const token = 'clé-пароль-鍵';
const WEB_CSV = 'time,id,url,size\n1,7,/a,10\n2,3,/a,10\n3,7,/b,20\n4,5,/a,10\n';
let cluster, web;

beforeAll(async () => {
  web = await serve((_, response) => response.end(WEB_CSV));
  const env = {
    CACHESWEEP_ALLOW_SOURCE: web.url,
    CACHESWEEP_PLUGIN: join(root, 'examples/plugins/second-hit.js'),
  };
  cluster = await Cluster.start({ token, env, coordinator: ['--shard-seconds', 0.05] });
  // The tests' own calls send its bytes.
  cluster.token = Buffer.from(token).toString('latin1');
  await cluster.addWorker();
});

async function signedIn(view = '', options = {}) {
  const page = await openPage(`${cluster.url}/#/new`, options);
  await page.getByLabel('Token').fill(token);
  await page.keyboard.press('Enter');
  if (view) await page.goto(`${cluster.url}/#/${view}`);
  return page;
}
const button = (page, name) => page.getByRole('button', { name, exact: true });
const field = (page, label) => page.getByLabel(label, { exact: true });
const problemBeside = (page, label) =>
  page
    .locator('.field', { has: field(page, label) })
    .getByRole('alert')
    .textContent();
const pick = (page, files) =>
  page.locator('input[type=file]').setInputFiles(
    Object.entries(files).map(([name, text]) => ({
      name,
      mimeType: 'text/csv',
      buffer: Buffer.from(text),
    })),
  );
const unfold = (page, title) => page.locator('summary', { hasText: title }).click();

async function typeRefs(page, refs) {
  await button(page, 'Add a reference string').click();
  await field(page, 'Reference string').fill(refs);
}

/** The sweep that the page goes to, once it has ended. */
async function started(page) {
  await page.waitForURL(/#\/sweeps\/./);
  return cluster.ending(page.url().split('/').at(-1));
}
const rowsOf = async ({ id }) => (await cluster.get(`/v1/sweeps/${id}/results`)).rows;

test('from a file to the finished chart and its CSV, then repeated and deleted', async () => {
  const file = join(scratchFolder(), "<i>it's.txt");
  writeFileSync(file, Array.from({ length: 3000 }, (_, at) => (at * at) % 211).join('\n'));
  const page = await signedIn();
  await page.locator('input[type=file]').setInputFiles(file);
  await button(page, 'Upload').click();
  await field(page, 'Chosen traces').getByText('3,000 requests').waitFor();
  await field(page, 'Policies').fill('lru, opt');
  await unfold(page, 'Pick from');
  await field(page, 'clock').check();
  await field(page, 'Sizes').fill('10..100+10');
  await page.getByText('30 cells').waitFor();
  await button(page, 'Start').click();

  await page.getByRole('heading', { name: 'Findings' }).waitFor();
  await until(async () => (await linesIn(page).count()) === 3, 5);
  expect(await page.locator('h1').textContent()).toBe("<i>it's.txt: lru, opt and clock");
  const flags = '--policies lru,opt,clock --sizes 10..100+10 --output csv';
  const local = await cachesweep(['run', file, ...flags.split(' ')]);
  expect(await saved(page, 'Save CSV')).toBe(local.stdout);

  const [command, curl] = await page.locator('pre').allTextContents();
  const shell = (line) =>
    execSync(`cachesweep() { "${process.execPath}" "${bin}" "$@"; }; ${line}`, {
      env: { ...process.env, CACHESWEEP_TOKEN: token },
      stdio: 'pipe',
    }).toString();
  expect(shell(`${command} --output csv`)).toBe(local.stdout);
  expect(JSON.parse(shell(curl)).cells).toBe(30);

  const link = page.url();
  await button(page, 'Repeat').click();
  expect(await field(page, 'Sizes').inputValue()).toBe('10..100+10');
  await page.goto(link);
  page.once('dialog', (dialog) => dialog.accept());
  await button(page, 'Delete').click();
  await page.getByRole('link', { name: "<i>it's.txt: lru, opt and clock" }).first().waitFor();
  await page.goto(link);
  await page.getByText('There is no sweep with the id').waitFor();
  expect(page.requests.filter((url) => !url.includes(cluster.url))).toEqual([]);
});

test("a file's first rows are shown, and its columns and filter are changed, before it is uploaded", async () => {
  const page = await signedIn();
  await pick(page, { 'web.csv': WEB_CSV });
  const card = field(page, 'web.csv');
  await card.getByRole('cell', { name: '/b' }).waitFor();
  expect(await card.textContent()).not.toContain('--');
  expect(await card.getByRole('columnheader', { name: 'Key url' }).count()).toBe(0);
  await field(card, 'Key').selectOption('url');
  await card.getByRole('columnheader', { name: 'Key url' }).waitFor();
  expect(await card.locator('th.marked').allTextContents()).toEqual(['Timetime', 'Keyurl', 'Sizesize']);
  await field(card, 'Keep lines where').fill('url=/a');
  await card.locator('.dropped', { hasText: '/b' }).waitFor();
  await field(card, 'Columns').press('Enter');
  expect(page.requests.filter((url) => /traces\?.*name=|v1\/sweeps/.test(url))).toEqual([]);
  await button(card, 'Upload').click();
  await card.getByText('3 requests, 1 distinct key').waitFor();

  // The next file has neither those options nor that column, and what it skips is said beside it.
  await pick(page, { 'next.csv': 'key,size\na,1\nb,1\nbroken\n' });
  const next = field(page, 'next.csv');
  expect(await field(next, 'Columns').inputValue()).toBe('');
  await next.getByRole('alert').waitFor();
  await unfold(next, 'More ways');
  await field(next, 'Skip bad lines').check();
  await button(next, 'Upload').click();
  await button(next, 'Read it another way').waitFor();
  expect(await next.textContent()).toMatch(/2 requests[^]*line/);

  await button(page, 'Clear the form').click();
  await unfold(page, 'earlier upload');
  const earlier = field(page, 'Earlier uploads');
  await earlier.press('ArrowDown');
  expect(await page.locator('.card').count()).toBe(0);
  const row = earlier.getByRole('row', { name: /web\.csv.*url=\/a/ });
  await button(row, 'Add').click();
  await card.waitFor();
  page.once('dialog', (dialog) => dialog.accept());
  await button(row, 'Delete').click();
  await card.waitFor({ state: 'detached' });
  expect((await cluster.get('/v1/traces')).items.map(({ name }) => name)).not.toContain('web.csv');
});

test('dropped files are read as a button says, and run together as processes', async () => {
  const page = await signedIn();
  await page.getByLabel('How do processes fare').check();
  const dataTransfer = await page.evaluateHandle(() => {
    const dragged = new DataTransfer();
    for (const name of ['a.txt', 'b.txt'])
      dragged.items.add(
        new File([`100 R 800 8\n200 W 1600 16\n300 R 800 8\n400 R ${name.charCodeAt(0)}00 8\n`], name),
      );
    return dragged;
  });
  // It misses the place that is marked.
  await page.dispatchEvent('h1', 'drop', { dataTransfer });
  await field(page, 'a.txt')
    .getByRole('button', { name: /Read it as.*key=3/ })
    .click();
  await field(page, 'a.txt').getByRole('columnheader', { name: 'Key 3' }).waitFor();
  await button(field(page, 'a.txt'), 'Read the other files this way too').click();
  await page.getByLabel('Run the traces together').check();
  await field(page, 'Policies').fill('lru');
  await field(page, 'Sizes').fill('8');
  await button(page, 'Start').click();
  const [{ processes }] = await rowsOf(await started(page));
  expect(processes.map(({ name, misses }) => [name, misses])).toEqual([
    ['a.txt', 3],
    ['b.txt', 3],
  ]);
  await button(page, 'Repeat').click();
  expect(await page.getByLabel('Run the traces together').isChecked()).toBe(true);
});

test("a URL that cannot be read says so in the form's words, and is mended by repeating it", async () => {
  const page = await signedIn();
  await button(page, 'Add a URL').click();
  await field(page, 'URL').fill(`${web.url}/web.csv`);
  await field(page, 'Keep lines where').fill('size=10');
  await field(page, 'Policies').fill('lru');
  await field(page, 'Sizes').fill('5');
  await button(page, 'Start').click();
  await page.getByText('Choose with “Columns”').waitFor();
  await button(page, 'Repeat').click();
  await field(page, 'Columns').fill('key=url');
  await button(page, 'Start').click();
  expect(await rowsOf(await started(page))).toMatchObject([{ requests: 3, hits: 2 }]);
});

test('Start waits for every file, and a lost answer starts no second sweep', async () => {
  const page = await signedIn();
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route(/v1\/traces\?.*name=one/, async (route) => route.continue(await held));
  await pick(page, { 'one.txt': 'a\nb\na\n', 'two.txt': 'c\nd\ne\nc\n', 'empty.csv': '' });
  await button(field(page, 'one.txt'), 'Upload').click();
  await field(page, 'Name').fill('only once');
  await button(page, 'Start').click();
  await page.getByText('Waiting for 3 files').waitFor();
  release();
  await page.getByText('A file is not uploaded').waitFor();
  await field(page, 'empty.csv').getByText('holds no requests').waitFor();
  await button(page, 'Remove empty.csv').click();

  const loseAnswer = async (route) => {
    const headers = { 'idempotency-key': route.request().headers()['idempotency-key'] };
    await cluster.get('/v1/sweeps', { json: route.request().postDataJSON(), headers });
    await route.abort();
  };
  await page.route(/v1\/sweeps$/, loseAnswer, { times: 1 });
  await button(page, 'Start').click();
  await page.getByText('Cannot reach').waitFor();
  await button(page, 'Start').click();
  expect((await started(page)).spec.traces.map(({ name }) => name)).toEqual(['one.txt', 'two.txt']);
  expect((await cluster.get('/v1/sweeps')).items.filter(({ name }) => name === 'only once')).toHaveLength(1);
});

test('what is typed is kept through Back and a reload, and Enter starts all of it', async () => {
  const page = await signedIn();
  await typeRefs(page, '[7, 0, 1, 7]');
  await field(page, 'Policies').fill('lur');
  expect(await problemBeside(page, 'Policies')).toContain('Unknown policy "lur"');
  await field(page, 'Policies').fill('lru');
  await field(page, 'Sizes').fill('1,500');
  await button(page, 'Start').click();
  expect(await problemBeside(page, 'Sizes')).toContain('Write 1500, or with spaces: 1, 500');
  await field(page, 'Sizes').fill('2, 3');
  await page.getByRole('link', { name: 'Workers' }).click();
  await page.goBack();
  await page.reload();
  await field(page, 'Reference string').fill('[7, 0, 1, 7, 7]');
  await page.keyboard.press('Enter');
  expect((await rowsOf(await started(page))).map(({ size, hits }) => [size, hits])).toEqual([
    [2, 1],
    [3, 2],
  ]);
});

test('every kind of setting has a field, when it applies, and a repeated sweep is the same', async () => {
  const page = await signedIn();
  await button(page, 'Add a workload').click();
  await field(page, 'Workload').fill('zipf:keys=200:requests=2000:size=1KB..9KB:rate=10');
  await page.getByLabel('the cache of nginx').check();
  expect(await field(page, 'Policies').inputValue()).toBe('nginx');
  await page.getByLabel('How much memory does Redis').check();
  await field(page, 'allkeys-random').check();
  await field(page, 'Target hit ratio').fill('50%');
  await button(page, 'Start').click();
  const served = await rowsOf(await started(page));
  expect(served.map(({ policy, targetReached }) => targetReached && policy)).toEqual([
    ...['allkeys-lru', 'allkeys-lfu', 'allkeys-random'],
  ]);

  await page.goBack();
  await button(page, 'Clear the form').click();
  await typeRefs(page, '1 2 3 1');
  expect([await field(page, 'TTL').count(), await field(page, 'Expiry').count()]).toEqual([1, 0]);
  await page.getByLabel('How do processes fare').check();
  await field(page, 'Copies').fill('1, 2');
  expect(await field(page, 'TTL').count()).toBe(0);
  await button(page, 'Start').click();
  expect((await started(page)).spec.machine).toEqual({ copies: [1, 2] });

  const spec = {
    traces: [{ workload: 'zipf:keys=200:requests=2000:size=1KB..9KB' }],
    ...{ policies: ['lru'], sizes: ['100KB', '200KB'], rate: '10', ttl: ['1m', 'none'], expiry: ['lazy'] },
    ...{ admit: ['nth:n=2'], every: '500', prices: { gbMonth: 5, missGb: 0.09 }, cache: false, seed: 7 },
    front: [{ policy: ['lru', 'fifo'], size: ['10KB'], hitTime: '1us', gbMonth: 9 }],
  };
  await page.goto(`${cluster.url}/#/new/${await cluster.submit(spec)}`);
  await page.getByText('8 cells').waitFor();
  await button(page, 'Start').click();
  expect((await started(page)).spec).toEqual(spec);
});

test('a running sweep fills in and tells its time left, until the coordinator hangs or it is deleted', async () => {
  const page = await signedIn();
  await button(page, 'Add a workload').click();
  await field(page, 'Workload').fill('zipf:keys=1000:requests=100000');
  await field(page, 'Policies').fill('random');
  await unfold(page, 'The sweep');
  await field(page, 'Trials').fill('1e12');
  await button(page, 'Start').click();
  expect(await problemBeside(page, 'Trials')).toContain('--max-trials');

  await field(page, 'Trials').fill('1,000,000');
  await field(page, 'Trials').press('Enter');
  const trials = page.getByText(/trials had/);
  const first = await trials.textContent();
  await until(async () => (await trials.textContent()) !== first);
  await page.getByText(/running, .*about .* left/).waitFor();
  const link = page.url();
  await page.getByRole('link', { name: 'Workers' }).click();
  await page.getByText('1 of 1').waitFor();
  await page.goto(link);

  cluster.coordinator.freeze();
  const silence = page.getByText('The coordinator has not answered');
  await silence.waitFor().finally(cluster.coordinator.thaw);
  await silence.waitFor({ state: 'detached' });

  const { spec, id } = await cluster.status(link.split('/').at(-1));
  await cluster.call(`/v1/sweeps/${id}`, { method: 'DELETE' });
  await page.getByText('There is no sweep with the id').waitFor();
  expect(await page.locator('main').textContent()).not.toContain('running');

  await cluster.submit(spec);
  await page.getByRole('link', { name: 'Sweeps' }).click();
  await button(page, 'Cancel').click();
  await page.getByText(/^cancelled/).waitFor();
});

test("a wrong token is asked for again, and the API's page shares the right one", async () => {
  const page = await openPage(cluster.url);
  await page.getByLabel('Token').fill('clé');
  await button(page, 'Continue').click();
  expect(await problemBeside(page, 'Token')).toBe('That is not the token.');
  await page.getByLabel('Token').fill(token);
  await button(page, 'Continue').click();
  await page.getByRole('link', { name: 'API' }).click();
  await page.getByText('List the admission rules').click();
  await button(page, 'Try it out').click();
  const [answer] = await Promise.all([
    page.waitForResponse(/v1\/admissions/),
    button(page, 'Execute').click(),
  ]);
  expect(answer.status()).toBe(200);
});

const sentences = (page) => page.getByRole('status').filter({ hasText: 'So far' }).allTextContents();
const says = (page, expected) => expect.poll(() => sentences(page), { timeout: 20_000 }).toEqual(expected);

test('the stepper keeps its state in its link, and its buttons in view', async () => {
  const page = await signedIn('step', { viewport: { width: 380, height: 600 } });
  await field(page, 'Reference string').fill('[7,0,1,2,0,3,0,4,2,3,0,3,2,1,2,0,1,7,0,1]');
  await field(page, 'Request').press('End');
  const last = [
    '1 is a hit. So far: 8 hits and 12 misses.',
    '1 is a miss, and 2 is evicted. So far: 6 hits and 14 misses.',
  ];
  await says(page, last);
  await page.waitForURL(/at=20/);
  await page.reload();
  await says(page, last);
  for (const side of ['First run', 'Second run']) {
    await field(page, side).locator('.objects').last().scrollIntoViewIfNeeded();
    const { y, height } = await button(page, 'Forward').boundingBox();
    expect([y > 0, y + height <= 600]).toEqual([true, true]);
  }

  await page.getByRole('link', { name: "Belady's anomaly" }).click();
  await page.getByText('Request 1 of 12').waitFor();
  await field(page, 'Request').press('End');
  await says(page, [expect.stringContaining(' 9 misses'), expect.stringContaining(' 10 misses')]);
});

test('the stepper shows the run that the command explains, for each seed', async () => {
  const refs = Array.from({ length: 60 }, (_, at) => (at * at + (at >> 2)) % 9);
  const victimsOf = ({ steps }) => steps.flatMap(({ victims }) => victims.map(({ key }) => key)).join();
  const runs = [];
  for (const seed of [1, 5]) {
    const flags = `explain --refs ${refs} --policy random --size 4 --seed ${seed} --output json`;
    const expected = JSON.parse((await cachesweep(flags.split(' '))).stdout);
    const json = { refs, policy: 'random', size: 4, seed };
    expect(victimsOf(await cluster.get('/v1/explain', { json }))).toBe(victimsOf(expected));
    runs.push(expected);
  }
  expect(victimsOf(runs[0])).not.toBe(victimsOf(runs[1]));
  const page = await signedIn(`step?refs=${refs}&seed=5&policy1=random&frames1=4&policy2=lur&at=60`);
  await says(page, [expect.stringContaining(` ${runs[1].totals.misses} misses`)]);
  expect(await problemBeside(page, 'Second policy')).toContain('Unknown policy "lur"');

  // With one hit, the plug-in is lru.
  await field(page, 'First policy').fill('lru');
  await field(page, 'Second policy').fill('second-hit:hits=1');
  await field(field(page, 'Second run'), 'Frames').fill('4');
  await expect
    .poll(() => sentences(page), { timeout: 20_000 })
    .toSatisfy(([lru, plugin]) => lru && lru === plugin);
});

test('explaining and previewing refuse what is too large', async () => {
  const statusOf = async (path, init) => (await cluster.call(path, init)).status;
  const json = { refs: [1], policy: 'lru', size: 1 };
  expect(await statusOf('/v1/explain', { json: { ...json, refs: Array(301).fill(1) } })).toBe(400);
  expect(await statusOf('/v1/explain', { json: { ...json, size: 65 } })).toBe(400);
  expect(await statusOf('/v1/explain', { method: 'POST', body: '{' })).toBe(400);
  expect(await statusOf('/v1/preview', { method: 'POST', body: 'a\n'.repeat(2 ** 17 + 1) })).toBe(413);
});
