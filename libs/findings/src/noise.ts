import { builtInAdmissions, builtInPolicies } from '@cachesweep/policies';
import { programOf, type CountedRow, type RunInfo } from '@cachesweep/model';
import { isComparable, nameOf } from './roles';

/** From this many trials, their own spread is trusted. */
const ENOUGH_TRIALS = 30;
const WITHOUT_CHANCE = new Set(
  [...builtInPolicies, ...builtInAdmissions].flatMap(({ name, usesChance }) => (usesChance ? [] : name)),
);

/** One that the result says nothing of may. @param prefix What stands before a plug-in's name in the result. */
function mayUseChance(label: string, run: RunInfo, prefix = ''): boolean {
  const [name, program] = [nameOf(label), programOf(label, run)];
  if (Object.hasOwn(run.plugins ?? {}, prefix + name))
    return !run.pluginsWithoutChance?.includes(prefix + name);
  return program ? program === 'Redis' : name !== 'bound' && !WITHOUT_CHANCE.has(name);
}

/** Whether chance may have played a part in a row that ran only once. */
export function isOneTrial({ policy, admit, tiers = [] }: CountedRow, run: RunInfo): boolean {
  const { trials = 1, precision } = run.spec;
  if (trials > 1 || precision !== undefined) return false;
  return [{ policy, admit }, ...tiers].some(
    (tier) => mayUseChance(tier.policy, run) || mayUseChance(tier.admit ?? 'all', run, 'admit:'),
  );
}

/** About half the width of the 95% interval of a row's misses. It is 0 where they are exact. */
export function noiseOf(row: CountedRow, ranOnce: boolean): number {
  const { estimate, missRatio, requests } = row;
  if (!isComparable(row)) return Infinity;
  const sampling = estimate
    ? Math.max(estimate.missRatioHigh - missRatio, missRatio - estimate.missRatioLow)
    : 0;
  return Math.max(sampling * requests, chanceOf(row, ranOnce));
}

export const rowNoise = (row: CountedRow, run: RunInfo): number => noiseOf(row, isOneTrial(row, run));

function chanceOf({ misses, coldMisses, trials }: CountedRow, ranOnce: boolean): number {
  if (trials === undefined && !ranOnce) return 0;
  const count = trials?.count ?? 1;
  const measured = trials ? trials.ci95[1] - trials.mean : 0;
  // A few trials can agree by luck: take at least the spread of independent events. Of many, the rule of three.
  const least =
    count < ENOUGH_TRIALS ? 2 * Math.sqrt((Math.max(0, misses - coldMisses) + 1) / count) : 3 / count;
  return Math.max(measured, least);
}
