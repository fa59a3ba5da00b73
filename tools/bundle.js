import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build as bundle } from 'rolldown';

/**
 * These read files of their own or are loaded only by servers, and stay outside the bundle. Every other package goes
 * in, so that the command starts fast, and is under "dependencies" all the same, so that `npm audit` sees it.
 */
const EXTERNAL = /^(@fastify\/(?!type-provider)[^/]+|bullmq|fastify|ioredis|piscina|prom-client)(\/|$)/;

/** `import text from 'file?raw'`, as Vite has it. */
const rawImports = {
  name: 'raw-imports',
  resolveId: {
    filter: { id: /\?raw$/ },
    async handler(id, importer) {
      const file = await this.resolve(id.slice(0, -'?raw'.length), importer);
      return file && `${file.id}?raw`;
    },
  },
  load: {
    filter: { id: /\?raw$/ },
    handler(id) {
      const text = readFileSync(id.slice(0, -'?raw'.length), 'utf8');
      // A plain constant would be copied to each use, and its package would drop out of NOTICES.
      return { code: `export default String(${JSON.stringify(text)});`, moduleType: 'js' };
    },
  },
};

export function bundleForNode(input, output = { format: 'esm', chunkFileNames: '[name]-[hash].js' }, plugins = []) {
  return bundle({
    cwd: fileURLToPath(new URL('..', import.meta.url)),
    input,
    platform: 'node',
    tsconfig: 'tsconfig.base.json',
    external: EXTERNAL,
    plugins: [rawImports, ...plugins],
    resolve: { mainFields: ['module', 'main'] },
    // The replay loops are only fast if V8 sees constants as such. That is why this is not esbuild, which writes
    // a top-level `const` as `var`.
    optimization: { inlineConst: { mode: 'all', pass: 2 } },
    // On a busy machine it would print into the output of `npm start`.
    checks: { bundlerTimings: false },
    write: false,
    output,
  });
}

