// Bundles the apps and libs into dist/.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import buildKernels from './build-kernels.js';
import buildScripts from './build-scripts.js';
import buildWeb from './build-web.js';
import { bundleForNode } from './bundle.js';
import { filesOf, replaceDist } from './dist.js';
import { noticesOf } from './notices.js';

const root = fileURLToPath(new URL('..', import.meta.url));

const MODULES = { index: 'apps/library/src/index.ts', planner: 'apps/coordinator/src/planning/thread.ts' };

export default async function build() {
  await buildKernels();
  const dist = join(root, 'dist');
  const [modules, scripts, web] = await Promise.all([bundleForNode(MODULES), buildScripts(dist), buildWeb(root)]);
  const notices = ['NOTICES', `${noticesOf([modules, scripts.bundle, ...web.bundles])}\n`];
  replaceDist(dist, [...filesOf(modules), ...scripts.files, ...web.files, notices]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await build();
