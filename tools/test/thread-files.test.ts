import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));

const sources = ['apps', 'libs'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => /^[^/]+\/src\/.*\.ts$/.test(name))
    .map((name) => readFileSync(join(root, folder, name), 'utf8')),
);

// Node aborts the process if a thread is stopped while it requires an ES module, which a short run can do.
test('no pool of threads requires an ES module to load its file', () => {
  const files = sources
    .filter((source) => source.includes('new Piscina'))
    .map((source) => source.match(/filename: .*'(#dist\/[^']+)'/)[1]);
  expect(files.length).toBeGreaterThan(1);
  for (const file of files) {
    const flags = ['--no-experimental-require-module', '--print', `typeof require('${file}')`];
    expect(execFileSync(process.execPath, flags, { cwd: root, encoding: 'utf8' })).toBe('function\n');
  }
});
