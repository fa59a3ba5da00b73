// The command and its threads are scripts with bytecode beside them, since Node 20 can keep none for a module, and
// compiling would be most of a short run.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { bundleForNode } from './bundle.js';
import { filesOf } from './dist.js';
import { bytecodePathOf, readIfThere } from './launcher.cjs';

const ENTRIES = { command: 'apps/cli/src/main.ts', thread: 'libs/runtime/src/threads/thread.ts' };

const THREAD_ROOMS =
  /[\\/]libs[\\/](base|policies|mmu|kernels|servers|storage|model|traces|engine|runtime)[\\/]src[\\/]/;

/** A script that comes from bytecode cannot call `import`. */
const importThroughLauncher = {
  name: 'import-through-launcher',
  load: {
    filter: { id: /[\\/]import-module\.ts$/ },
    handler: () => 'export const importModule = importNatively;',
  },
};

const OUTPUT = {
  format: 'cjs',
  strict: true,
  // As launcher.cjs calls it.
  postBanner: '(function (exports, require, module, __filename, importNatively) {',
  postFooter: '})',
  dynamicImportInCjs: false,
  // V8 checks only a script's length against its bytecode, so every name has a hash.
  entryFileNames: '[name]-[hash].cjs',
  chunkFileNames: '[name]-[hash].cjs',
  // A call from one script into another goes through a getter, so all that a thread runs is in one.
  codeSplitting: { groups: [{ name: 'core', test: THREAD_ROOMS, tags: ['$initial'] }] },
};

/** It is small, and would only be slowed by the others' script. */
const bundleAside = () =>
  bundleForNode(
    { aside: 'libs/traces/src/aside/thread.ts' },
    { format: 'cjs', strict: true, entryFileNames: '[name].cjs', chunkFileNames: 'aside-[name]-[hash].cjs' },
  );

/** Of every function, and not only of those that run on loading. */
function bytecodeOf(source, filename) {
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename });
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

/** Bytecode differs from one build to the next, so what V8 still takes is kept. */
function keptBytecode(path, source) {
  const kept = readIfThere(path);
  return kept && !new Script(source, { filename: path, cachedData: kept }).cachedDataRejected
    ? kept
    : undefined;
}

/** Gives the bundle, and the `[name, content]` of each file for dist/, each after those that it needs. */
export default async function buildScripts(dist) {
  const [bundle, aside] = await Promise.all([
    bundleForNode(ENTRIES, OUTPUT, [importThroughLauncher]),
    bundleAside(),
  ]);
  const scripts = bundle.output.flatMap(({ fileName, code }) => {
    const name = `scripts/${fileName}`;
    const bytecode = keptBytecode(join(dist, bytecodePathOf(name)), code) ?? bytecodeOf(code, name);
    return [
      [bytecodePathOf(name), bytecode],
      [name, code],
    ];
  });
  const launch = (entry) =>
    `launch('./${bundle.output.find(({ name, isEntry }) => isEntry && name === entry).fileName}')`;
  const files = [
    ...filesOf(aside),
    ...scripts,
    ['launcher.cjs', readFileSync(new URL('launcher.cjs', import.meta.url))],
    // Piscina loads a thread's file with `require`, and Node aborts if a thread is stopped while it requires an ES module.
    ['thread.cjs', `module.exports = require('./launcher.cjs').${launch('thread')}.answer;\n`],
    [
      'planner.cjs',
      "const planner = import('./planner.js');\nmodule.exports = async (message) => (await planner).default(message);\n",
    ],
    [
      'cachesweep.js',
      `#!/usr/bin/env node\nimport { createRequire } from 'node:module';\nawait createRequire(import.meta.url)('./launcher.cjs').${launch('command')}.main();\n`,
    ],
  ];
  return { bundle, files };
}
