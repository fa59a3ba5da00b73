// Bundles what runs in a browser: the coordinator's page, and the script of a report.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build as bundle } from 'rolldown';
import { noticesOf } from './notices.js';

/** Gives the bundles, and the `[name, content]` of each file for dist/. */
export default async function buildWeb(root) {
  const bundleOne = (name) =>
    bundle({
      cwd: root,
      input: `apps/web/src/${name}.tsx`,
      platform: 'browser',
      tsconfig: 'tsconfig.base.json',
      // d3 imports itself in circles, which is no fault of ours.
      checks: { circularDependency: false, bundlerTimings: false },
      write: false,
      output: { format: 'iife', minify: true },
    });
  const [page, report] = await Promise.all(['page', 'report'].map(bundleOne));
  // A report travels on its own, so it carries the licences of what draws it.
  const licences = `\n/*\n${noticesOf([report]).replace(/\*\/|</g, ' ')}\n*/\n`;
  const files = [
    ['web/page.js', page.output[0].code],
    ['web/report.js', report.output[0].code + licences],
    ...['index.html', 'page.css'].map((name) => [
      `web/${name}`,
      readFileSync(join(root, 'apps/web/src', name)),
    ]),
  ];
  return { bundles: [page, report], files };
}
