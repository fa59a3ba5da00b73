// Shipped as dist/launcher.cjs. Runs the scripts of dist/scripts, each with the bytecode that the build made for it.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const loaded = new Map();

/** V8 refuses bytecode that was made with other flags, but cannot tell all builds of Node apart. */
const bytecodePathOf = (script) => `${script}.${process.version}-${process.platform}-${process.arch}`;

const readIfThere = (path) => (existsSync(path) ? readFileSync(path) : undefined);

/** `require`, for those scripts. */
function launch(name) {
  if (!name.startsWith('./')) return require(name);
  if (!loaded.has(name)) {
    const path = join(__dirname, 'scripts', name);
    const script = { exports: {} };
    loaded.set(name, script);
    const cachedData = readIfThere(bytecodePathOf(path));
    const run = new Script(readFileSync(path, 'utf8'), { filename: path, cachedData }).runInThisContext();
    run(script.exports, launch, script, path, (url) => import(url));
  }
  return loaded.get(name).exports;
}

module.exports = { bytecodePathOf, launch, readIfThere };
