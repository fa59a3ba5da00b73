import { InputError } from '@cachesweep/base';
import { ENGINES, type Plugins } from '@cachesweep/engine';
import type { Spec, Sweep } from '@cachesweep/model';
import type { TraceInfo } from '@cachesweep/traces';
import { checkSpec } from './check';
import { checkTrace } from './check-trace';

/**
 * Where a spec names no policies or sizes, and all its traces are one kind of server's logs: that server's. It keeps
 * the usual ones if the settings do not suit the server.
 */
export function suitedTo(sweep: Sweep, traces: readonly TraceInfo[], plugins: Plugins): Sweep {
  const { unspecified = [], spec } = sweep;
  if (unspecified.length === 0 || sweep.machine || traces.length === 0) return sweep;
  const [keepsPolicies, keepsSizes] = [!unspecified.includes('policies'), !unspecified.includes('sizes')];
  const withChanges = (changes: Partial<Spec>): Sweep | undefined => {
    try {
      const suited = { ...checkSpec({ ...spec, ...changes }, plugins), traces: sweep.traces };
      for (const trace of traces) checkTrace(suited, '', { trace }, plugins);
      return suited;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };

  for (const { usualFor, standalones = [] } of ENGINES) {
    const proposal = usualFor?.(traces);
    if (proposal === undefined) continue;
    const { policies = [], sizes, alone } = proposal;
    if (keepsPolicies && !sweep.policies.some(({ name }) => standalones.some((own) => own.name === name)))
      continue;
    const others = alone ? (spec.baseline ? [spec.baseline] : []) : spec.policies!;
    const suited = withChanges({
      ...(!keepsPolicies && { policies: [...others, ...policies] }),
      // Left undefined, they are chosen anew, in a unit that these policies take.
      ...(!keepsSizes && { sizes }),
    });
    if (suited) return suited;
  }
  return sweep;
}
