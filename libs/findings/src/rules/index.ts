import type { RunInfo } from '@cachesweep/model';
import { largeAnomaly, smallAnomaly } from './anomaly';
import { best } from './best';
import { bestParameters } from './best-parameters';
import { groups, tiers, timeline } from './breakdowns';
import { Cheapest } from './cheapest';
import { cliff } from './cliff';
import { Estimate } from './estimate';
import { Heuristic } from './heuristic';
import { LeftOut } from './left-out';
import { MachineTimelines } from './machine-timelines';
import { missCauses } from './miss-causes';
import { plateau } from './plateau';
import { Processes } from './processes';
import { refills } from './refills';
import type { Evidence, Rule } from './rule';
import { serverSize } from './server';
import { ServerLimits } from './server-limits';
import { setting } from './setting';
import { ShortTrace } from './short-trace';
import { SizeForTarget } from './size-for-target';
import { Thrashing } from './thrashing';
import { tinyCache } from './tiny-cache';
import { Trials } from './trials';
import { winner } from './winner';

/** In the order in which their findings are read. */
export function createRules(run: RunInfo, traces: Evidence['traces']): Rule[] {
  const answers = [
    new SizeForTarget(run),
    new Cheapest(run),
    serverSize,
    new MachineTimelines(),
    new Processes(),
  ];
  const comparisons = [
    winner,
    bestParameters,
    setting,
    new Thrashing(),
    largeAnomaly,
    cliff,
    best,
    new Trials(),
  ];
  const details = [missCauses, tiers, timeline, groups, smallAnomaly, plateau];
  const caveats = [
    new Estimate(),
    new ShortTrace(run, traces),
    new ServerLimits(run),
    refills,
    tinyCache,
    new Heuristic(),
  ];
  return [...answers, ...comparisons, ...details, ...caveats, new LeftOut()];
}
