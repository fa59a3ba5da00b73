import type { RunInfo } from './result';

export type Program = 'Redis' | 'Memcached' | 'nginx';

/** The policies that model a real server. A row has only a policy's name, so this is where its readers ask. */
export const SERVER_POLICIES: ReadonlyMap<string, Program> = new Map([
  ['allkeys-lru', 'Redis'],
  ['allkeys-lfu', 'Redis'],
  ['allkeys-random', 'Redis'],
  ['volatile-lru', 'Redis'],
  ['volatile-lfu', 'Redis'],
  ['volatile-random', 'Redis'],
  ['volatile-ttl', 'Redis'],
  ['memcached', 'Memcached'],
  ['nginx', 'nginx'],
]);

/** The server that a policy, as a row or a spec writes it, models. A plug-in that has taken its name is none. */
export function programOf(
  policy: string,
  { plugins = {} }: Pick<RunInfo, 'plugins'> = {},
): Program | undefined {
  const name = policy.split(':', 1)[0].trim().toLowerCase();
  return Object.hasOwn(plugins, name) ? undefined : SERVER_POLICIES.get(name);
}
