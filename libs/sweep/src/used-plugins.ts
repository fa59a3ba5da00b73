import { admissionKey, type Setup } from '@cachesweep/engine';
import { frontTiersOf, type RunInfo, type Sweep } from '@cachesweep/model';

type Hashes = Setup['plugins'];

/** Whether each policy and admission rule of a sweep uses chance, by the name that it would have as a plug-in. */
function chanceByName(sweep: Sweep): Map<string, boolean> {
  const tiers = frontTiersOf(sweep);
  const policies = [...sweep.policies, ...tiers.map(({ policy }) => policy)];
  const rules = [...(sweep.admit ?? []).map(({ value }) => value), ...tiers.map(({ admit }) => admit)];
  const byName = new Map(policies.map(({ name, usesChance }) => [name, usesChance]));
  for (const rule of rules) if (rule) byName.set(admissionKey(rule.name), rule.usesChance);
  return byName;
}

/** Those of the plug-ins' hashes that some cell of a sweep depends on. */
export function usedPlugins(sweep: Sweep, hashes: Hashes): Hashes {
  const used = chanceByName(sweep);
  return Object.fromEntries(Object.entries(hashes).filter(([name]) => used.has(name)));
}

/** What a result says of the plug-ins that its plan uses. */
export function runPluginsOf(
  sweep: Sweep,
  plugins: Hashes,
): Pick<RunInfo, 'plugins' | 'pluginsWithoutChance'> {
  const usesChance = chanceByName(sweep);
  const exact = Object.keys(plugins).filter((name) => usesChance.get(name) === false);
  return { plugins, ...(exact.length > 0 && { pluginsWithoutChance: exact }) };
}
