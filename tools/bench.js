// `npm run bench`: set up, build, and run the benchmark.
import './setup.js';
import { fileURLToPath } from 'node:url';
import { addToDist, filesOf } from './dist.js';

const { default: build } = await import('./build.js');
const { bundleForNode } = await import('./bundle.js');
await build();
// On its own, so that what is timed is bundled just as it is for users.
const bench = await bundleForNode({ bench: 'bench/src/main.ts' });
addToDist(fileURLToPath(new URL('../dist', import.meta.url)), filesOf(bench));
process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/bench.js');
