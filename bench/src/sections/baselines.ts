// Whole sweeps of the policies that papers compare with, beside libCacheSim's, on one file that both read.
import { missRatiosOf, print, rowsOf, type Bench } from '../bench';
import { figure, medianCost, ratio, rounds } from '../measure';

const WORKLOAD = 'zipf:keys=5e5:requests=3e6:alpha=0.9:size=100B..20KB';
const OBJECTS = [5000, 10_000, 20_000, 40_000];
const BYTES = [20e6, 40e6, 80e6, 160e6];
const IN_BOTH_UNITS = ['cacheus', 'qdlp', 'lfuda', 'belady-size'];
const CASES = [
  ...IN_BOTH_UNITS.map((policy) => ({ policy, sizes: OBJECTS, inBytes: false })),
  ...[...IN_BOTH_UNITS, 'lirs'].map((policy) => ({ policy, sizes: BYTES, inBytes: true })),
];

export async function baselines(bench: Bench): Promise<void> {
  const file = await bench.converted('baselines', '--workload', WORKLOAD);
  const lines = [];
  for (const { policy, sizes, inBytes } of CASES) {
    const typed = sizes.map((size) => (inBytes ? `${size}B` : size)).join();
    const [ours, peer] = await rounds(bench.rounds, [
      () => bench.sweep(file, '--policies', policy, '--sizes', typed),
      () => bench.peer({ file, policies: [policy], sizes, inBytes }),
    ]);
    lines.push([
      `${policy} by ${inBytes ? 'bytes' : 'objects'}`,
      figure(medianCost(ours), ' s'),
      figure(medianCost(peer), ' s'),
      ratio(peer, ours),
      rowsOf(ours[0])[0].missRatio.toFixed(4),
      peer[0] ? missRatiosOf(peer[0])[0].toFixed(4) : '-',
    ]);
  }
  print(
    `A whole sweep on ${WORKLOAD}, at four sizes from 5,000 to 40,000 objects or from 20 to 160 MB`,
    ['', 'CPU', "peer's", 'faster by', 'miss ratio at the smallest', "peer's"],
    lines,
  );
}
