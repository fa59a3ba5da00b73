// Shipped as dist/launcher.js. Runs the scripts of dist/scripts, each with the bytecode that the build made for it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const requirePackage = createRequire(import.meta.url);
const loaded = new Map();

/** `require`, for those scripts. */
export function launch(name) {
  if (!name.startsWith('./')) return requirePackage(name);
  if (!loaded.has(name)) {
    const path = fileURLToPath(new URL(`scripts/${name}`, import.meta.url));
    const module = { exports: {} };
    loaded.set(name, module);
    // V8 refuses bytecode that another version of it made, or with other flags, and then compiles as usual.
    const script = new Script(readFileSync(path, 'utf8'), { filename: path, cachedData: readFileSync(`${path}.bytecode`) });
    script.runInThisContext()(module.exports, launch, module, path, (url) => import(url));
  }
  return loaded.get(name).exports;
}
