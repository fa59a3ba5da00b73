import type { Plugins } from '@cachesweep/engine';
import { loadPlugins } from '@cachesweep/runtime';
import { warn } from './terminal';

/** Loads the files of `--plugin`, and says where one takes the place of something built in. */
export async function pluginsOf({ plugin = [] }: { readonly plugin?: readonly string[] }): Promise<Plugins> {
  const plugins = await loadPlugins(plugin);
  for (const warning of plugins.warnings) warn(`warning: ${warning}`);
  return plugins;
}
