// Shipped as dist/launcher.js. Runs the scripts of dist/scripts, each with the bytecode that the build made for it.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const requirePackage = createRequire(import.meta.url);
const loaded = new Map();

/** V8 refuses bytecode that was made with other flags, but cannot tell all builds of Node apart. */
export const bytecodePathOf = (script) => `${script}.${process.version}-${process.platform}-${process.arch}`;

export const readIfThere = (path) => (existsSync(path) ? readFileSync(path) : undefined);

/** `require`, for those scripts. */
export function launch(name) {
  if (!name.startsWith('./')) return requirePackage(name);
  if (!loaded.has(name)) {
    const path = fileURLToPath(new URL(`scripts/${name}`, import.meta.url));
    const module = { exports: {} };
    loaded.set(name, module);
    const cachedData = readIfThere(bytecodePathOf(path));
    const script = new Script(readFileSync(path, 'utf8'), { filename: path, cachedData });
    script.runInThisContext()(module.exports, launch, module, path, (url) => import(url));
  }
  return loaded.get(name).exports;
}
