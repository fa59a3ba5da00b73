import { isFlatteredBySample, shareOfKeys, type Plugins } from '@cachesweep/engine';
import {
  formatBytes,
  formatCount,
  formatList,
  formatSize,
  frontTiersOf,
  resolveSize,
  type Sweep,
} from '@cachesweep/model';
import { wholeOf, type TraceInfo } from '@cachesweep/traces';
import { usedPlugins } from './used-plugins';

/** A cache of fewer objects no longer behaves as a large one does. */
const FEWEST_OBJECTS = 100;
/** In percent. A larger sample saves too little. */
const ROUND_RATES = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20];

/** Where a sweep's estimates from a sample may be further off than their intervals say. */
export function sampleWarnings(sweep: Sweep, sample: TraceInfo, { hashes }: Plugins): string[] {
  if (!sample.sample) return [];
  const whole = wholeOf(sample);
  const share = shareOfKeys(sample);
  const meanWeight = (whole.distinctBytes ?? 0) / whole.distinctKeys + (sweep.overhead ?? 0);
  const tiers = frontTiersOf(sweep);
  const smallest = [
    ...sweep.sizes.map((range) => ({ ...range, amount: range.first })),
    ...tiers.map(({ size }) => size),
  ].map((one) => {
    const size = resolveSize(one, whole);
    const objects = Math.min(one.unit === 'bytes' ? size / meanWeight : size, whole.distinctKeys);
    return { size, unit: one.unit, objects };
  });
  const warnings: string[] = [];
  const tightest = smallest.reduce((least, one) => (one.objects < least.objects ? one : least), smallest[0]);
  const objects = tightest?.objects ?? whole.distinctKeys;
  if (Math.round(objects * share) < FEWEST_OBJECTS) {
    const enough = ROUND_RATES.find(
      (rate) => rate > 100 * sweep.sample! && objects * rate >= 100 * FEWEST_OBJECTS,
    );
    const subject =
      objects < whole.distinctKeys ? `A cache of ${formatSize(tightest)}` : 'A cache of any size';
    const held = Math.max(1, Math.round(objects * share));
    warnings.push(
      `${subject} holds only about ${formatCount(held)} of the sample's objects. With under ${FEWEST_OBJECTS}, ` +
        `an estimate can be far off. ${enough ? `--sample ${enough}% would do.` : 'Run that size without --sample.'}`,
    );
  }
  const { largestWeight = 0 } = sample;
  const tooTight = smallest.find(({ unit, size }) => unit === 'bytes' && largestWeight > size * share);
  if (tooTight && warnings.length === 0) {
    warnings.push(
      `The sample has objects of up to ${formatBytes(largestWeight)}, which do not fit in its share of a cache of ` +
        `${formatSize(tooTight)}. They always miss there, so the bytes missed may be too high.`,
    );
  }
  const policies = [...sweep.policies, ...tiers.map(({ policy }) => policy)];
  const flattered = new Set(
    policies.filter((policy) => isFlatteredBySample(policy, hashes)).map(({ name }) => name),
  );
  if (flattered.size > 0) {
    warnings.push(
      `A sample flatters ${formatList([...flattered])} where the popular keys change over time: the whole trace can then ` +
        'miss many points more, even beyond the interval. Before you choose one of these, run it without --sample.',
    );
  }
  const plugins = Object.keys(usedPlugins(sweep, hashes));
  if (plugins.length > 0) {
    warnings.push(
      `A sample suits the plug-in ${formatList(plugins)} only if all its lengths and periods are shares of the capacity.`,
    );
  }
  return warnings;
}
