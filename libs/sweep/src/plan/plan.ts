import { ENGINE } from '@cachesweep/engine';
import type { Prepared } from '../prepare';
import { usedPlugins } from '../used-plugins';
import { shardSweep, type Sharding } from './sharding';

/** How a plan is stored, and how `Schedule` numbers its shards. A change to either needs a new version. */
export const PLAN_VERSION = 2;

/** A sweep whose traces are packed. It is small, plain JSON and never changes; all else is computed from it. */
export interface Plan extends Prepared {
  readonly version: typeof PLAN_VERSION;
  readonly engine: number;
  /** The hashes of the plug-ins, by the names of what they define. */
  readonly plugins: Readonly<Record<string, string>>;
  /** About how long a shard should take. It changes no row. */
  readonly shardSeconds: number;
  /** They are kept, so that a release with other estimates still numbers this plan's shards the same. */
  readonly shardings: readonly Sharding[];
}

export interface PlanOptions {
  readonly pluginHashes?: Readonly<Record<string, string>>;
  readonly shardSeconds?: number;
}

export function createPlan({ sweep, traces }: Prepared, options: PlanOptions = {}): Plan {
  const { pluginHashes = {}, shardSeconds = 1 } = options;
  const plugins = usedPlugins(sweep, pluginHashes);
  const shardings = shardSweep(sweep, traces, plugins, shardSeconds);
  return { version: PLAN_VERSION, engine: ENGINE, sweep, traces, plugins, shardSeconds, shardings };
}
