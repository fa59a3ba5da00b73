import type { Plugins } from '@cachesweep/engine';
import { programOf, type ResultStream, type Spec } from '@cachesweep/model';
import { runLocally } from '@cachesweep/runtime';
import { checkSpec } from '@cachesweep/sweep';
import { untilInterrupted } from '../interrupt';
import { pluginsOf } from '../plugins';
import { ProgressBar } from '../progress-bar';
import { checkDestinations, deliver } from '../results/deliver';
import { tellReading } from '../trace-input';
import type { RunFlags } from './flags';
import { Repeat } from './repeat';
import { readSpecFile } from './spec-file';
import { specOfFlags } from './spec-of-flags';

export async function run(paths: string[], flags: RunFlags): Promise<void> {
  const file = flags.spec === undefined ? undefined : await readSpecFile(flags.spec);
  const given = specOfFlags(paths, flags, file?.spec);
  const repeat = file?.saved && new Repeat(flags.spec!, file.saved, given);
  // A cluster has plug-ins of its own.
  const plugins = await pluginsOf(flags.server ? {} : flags);
  const spec = flags.output === 'summary' && !repeat ? withBaseline(given, plugins) : given;
  const traces = spec.traces
    .flatMap((entry) => entry.processes ?? entry)
    .flatMap((entry) => entry.path ?? []);
  await checkDestinations(flags, spec, { trace: traces, spec: flags.spec === undefined ? [] : [flags.spec] });
  const result = flags.server
    ? await (await import('../remote/run')).runOnServer(spec, flags.server, flags)
    : await runHere(spec, flags, plugins, repeat);
  await deliver(repeat?.follow(result) ?? result, flags);
  repeat?.report(result);
}

/** A summary is all gains over the baseline, so the baseline runs even if it was not asked for. A server is no rival of `fifo`. */
function withBaseline(spec: Spec, { hashes }: Plugins): Spec {
  const { policies, baseline } = spec;
  const isServer = (policy: string): unknown => programOf(policy, { plugins: hashes });
  if (policies === undefined || (baseline === undefined && policies.every(isServer))) return spec;
  return { ...spec, policies: [...policies, baseline ?? 'fifo'] };
}

async function runHere(
  spec: Spec,
  flags: RunFlags,
  plugins: Plugins,
  repeat?: Repeat,
): Promise<ResultStream> {
  repeat?.checkPlugins(plugins.hashes);
  const sweep = checkSpec(spec, plugins);
  const { threads, memory, dataDir } = flags;
  const bar = await ProgressBar.create();
  return untilInterrupted((signal) =>
    runLocally(sweep, {
      ...{ threads, memory, dataDir, plugins, signal, ownsProcess: true },
      onProgress: bar.show,
      onTraces(traces) {
        bar.clear();
        tellReading(traces);
      },
    }).finally(bar.clear),
  );
}
