import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf, quote, type Named } from '@cachesweep/base';
import { admissionKey, NO_PLUGINS, type Plugins } from '@cachesweep/engine';
import { policyKit, type AdmissionDefinition, type PolicyDefinition } from '@cachesweep/policies';
import { importModule } from './import-module';

type Definition = PolicyDefinition | AdmissionDefinition;

const isAdmission = (definition: Definition): definition is AdmissionDefinition =>
  'kind' in definition && definition.kind === 'admission';
const namesOf = ({ name, aliases = [] }: Named): string[] => [name, ...aliases];

/** Loads users' policies and admission rules. A file's default export is one, a list of them, or a function of the kit. */
export async function loadPlugins(paths: readonly string[]): Promise<Plugins> {
  const files = [...new Set(paths.map((path) => resolve(path)))];
  const policies: PolicyDefinition[] = [];
  const admissions: AdmissionDefinition[] = [];
  const hashes: Record<string, string> = {};
  for (const file of files) {
    try {
      const source = readFileSync(file);
      const hash = createHash('sha256').update(source).digest('hex');
      const exported = await importDefault(file, source, hash);
      for (const definition of [typeof exported === 'function' ? exported(policyKit) : exported].flat()) {
        checkDefinition(definition);
        const others: Definition[] = isAdmission(definition) ? admissions : policies;
        const taken = namesOf(definition).find((name) => others.flatMap(namesOf).includes(name));
        if (taken) throw new Error(`another plug-in is already named ${taken}`);
        others.push(definition);
        hashes[isAdmission(definition) ? admissionKey(definition.name) : definition.name] = hash;
      }
    } catch (error) {
      const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
      const cause = isMissing ? 'there is no such file' : messageOf(error);
      throw new InputError(`Cannot load the plug-in ${file}: ${cause}.`, 'plugin');
    }
  }

  // A release may add a name that somebody's plug-in already has, and that must go on running.
  const warnings: string[] = [];
  const giveWay = <D extends Named>(builtIn: readonly D[], own: readonly Named[]): D[] =>
    builtIn.flatMap((definition) => {
      const taken = namesOf(definition).filter((name) => own.flatMap(namesOf).includes(name));
      for (const name of taken) warnings.push(`A plug-in takes the place of the built-in ${name}.`);
      if (taken.includes(definition.name)) return [];
      return taken.length === 0
        ? definition
        : { ...definition, aliases: definition.aliases?.filter((name) => !taken.includes(name)) };
    });
  return {
    registry: [...giveWay(NO_PLUGINS.registry, policies), ...policies],
    admissions: [...giveWay(NO_PLUGINS.admissions, admissions), ...admissions],
    standalones: giveWay(NO_PLUGINS.standalones, policies),
    ...{ files, hashes, warnings },
  };
}

async function importDefault(file: string, source: Buffer, hash: string): Promise<unknown> {
  const isModule = /^\s*export\s/m.test(source.toString());
  // Under a package.json that says "commonjs", Node would take a module for a script. One that imports nothing
  // runs as well from its text.
  if (isModule && !/\bimport\b/.test(source.toString().replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, ''))) {
    const named = Buffer.concat([source, Buffer.from(`\n//# sourceURL=${pathToFileURL(file).href}`)]);
    return (await importModule(`data:text/javascript;base64,${named.toString('base64')}`)).default;
  }
  try {
    // The hash in the URL makes a file that has changed load again.
    return (await importModule(`${pathToFileURL(file).href}?${hash}`)).default;
  } catch (error) {
    if (!(
      isModule &&
      error instanceof SyntaxError &&
      file.endsWith('.js') &&
      /\b(import|export)\b/.test(error.message)
    ))
      throw error;
    throw new Error('its package.json makes Node read it as CommonJS, so give it the ending .mjs', {
      cause: error,
    });
  }
}

function checkDefinition(definition: Definition | undefined): asserts definition is Definition {
  if (typeof definition?.name !== 'string' || typeof definition.create !== 'function') {
    throw new Error('its default export must give a policy with a name and a create function');
  }
  for (const name of namesOf(definition)) {
    if (!/^[a-z0-9][a-z0-9-]{0,39}$/.test(name)) {
      throw new Error(`the name ${quote(name)} must be up to 40 small letters, digits and hyphens`);
    }
  }
  if (isAdmission(definition) && definition.name === 'all')
    throw new Error('all stands for no admission rule, so no rule can have that name');
  const { effort = 1 } = definition as PolicyDefinition;
  if (!(effort > 0 && effort < Infinity)) throw new Error('effort must be a number above 0');
}
