import { chromium } from 'playwright-core';
import { afterAll, afterEach, expect } from 'vitest';
import { program } from './programs';

let browser;
const errors = [];
const pages = [];
afterEach(async () => {
  // An open page goes on polling, and takes time from the next test.
  await Promise.all(pages.splice(0).map((page) => page.close()));
  expect(errors.splice(0)).toEqual([]);
});
afterAll(async () => (await browser)?.close());

/** A page in a real Chromium. Its `requests` are all the URLs that it asked for. An uncaught error fails the test. */
export async function openPage(url, options = {}) {
  browser ??= chromium.launch({ executablePath: program('chromium') });
  const page = await (await browser).newPage({ viewport: { width: 1100, height: 800 }, ...options });
  pages.push(page);
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  page.on('pageerror', (error) => errors.push(error.message));
  await page.goto(url);
  return Object.assign(page, { requests });
}

/** The text of the file that a button saves. */
export async function saved(page, name, within = page) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    within.getByRole('button', { name }).first().click(),
  ]);
  return Buffer.concat(await (await download.createReadStream()).toArray()).toString();
}

/** A chart's lines. */
export const linesIn = (page) => page.locator('.plot [aria-label=line]:not(.shared) path');
