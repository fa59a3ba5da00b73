// Whole sweeps, beside libCacheSim's and the earlier release's.
import { checkAgreement, checkSameRows, missRatiosOf, print, rowsOf, type Bench } from '../bench';
import { figure, medianCost, medianOf, ratio, rounds, type Cost } from '../measure';

const ONLINE = ['fifo', 'lru', 'fifo-reinsertion', 'lfu', 'arc', 'sieve', 's3fifo'];
const STANDARD = [...ONLINE, 'opt'];
const doublings = (first: number): number[] => Array.from({ length: 8 }, (_, at) => first * 2 ** at);
const SIZES = doublings(2048);
export const ZIPF = 'zipf:keys=1e6:requests=1e7:alpha=0.9:size=100B..100KB';
const BY_BYTES = ['--policies', ONLINE.join(), '--sizes', '8MiB..1GiBx2', '--threads', 2];
/** A run of seconds catches a shared machine at one speed, where the peer's minute meets them all. */
export const SHORT_RUNS = 5;
const HEADS = ['Work', 'CPU s', 'MB', "Peer's CPU s", 'MB', 'Less CPU than the peer', 'Than the release'];

function sideBySide(name: string, ours: Cost[], peer: Cost[], release: Cost[]): string[] {
  const figures = (costs: Cost[]): string[] => [
    figure(medianCost(costs)),
    figure(costs.length === 0 ? undefined : Math.max(...costs.map(({ memory }) => memory / 1e6))),
  ];
  return [name, ...figures(ours), ...figures(peer), ratio(peer, ours), ratio(release, ours)];
}

const peerFile = async (bench: Bench, name: string): Promise<string> =>
  bench.peerPath ? bench.converted(name, bench.realTrace(`${name}.lis.zst`)) : '';

const standardSweep = (bench: Bench, name: string, threads: number): (string | number)[] => [
  ...[bench.realTrace(`${name}.lis.zst`), '--policies', STANDARD.join()],
  ...['--sizes', SIZES.join(), '--threads', threads],
];

export async function standard(bench: Bench): Promise<void> {
  const lines = [];
  for (const name of ['P3', 'P6']) {
    const [args, file] = [standardSweep(bench, name, 2), await peerFile(bench, name)];
    const [ours, peer, release] = await rounds(bench.rounds, [
      () => medianOf(SHORT_RUNS, () => bench.sweep(...args)),
      () => bench.peer({ file, policies: STANDARD, sizes: SIZES }),
      () => bench.releaseSweep(...args),
    ]);
    if (peer[0]) checkAgreement(rowsOf(ours[0]), peer[0]);
    checkSameRows(ours[0], release[0]);
    lines.push(sideBySide(name, ours, peer, release));
  }
  print(`The standard sweep${bench.peerPath ? ", with the peer's miss ratios" : ''}`, HEADS, lines);
}

/** Both programs read the same oracleGeneral file. Their `arc` and `s3fifo` differ by bytes: see the docs. */
export async function bytes(bench: Bench): Promise<void> {
  const file = await bench.converted('bytes', '--workload', ZIPF);
  const [ours, peer, release] = await rounds(bench.rounds, [
    () => medianOf(SHORT_RUNS, () => bench.sweep(file, ...BY_BYTES)),
    () => bench.peer({ file, policies: ONLINE, sizes: doublings(2 ** 23), inBytes: true }),
    () => bench.releaseSweep(file, ...BY_BYTES),
  ]);
  checkSameRows(ours[0], release[0]);
  print('The sweep by bytes', HEADS, [sideBySide('Zipf', ours, peer, release)]);
  if (peer.length === 0) return;
  const theirs = missRatiosOf(peer[0]);
  const gaps = rowsOf(ours[0]).map(({ policy, missRatio }, at) => ({ policy, gap: missRatio - theirs[at] }));
  const widest = (name: string): string =>
    (100 * Math.max(...gaps.filter(({ policy }) => policy === name).map(({ gap }) => Math.abs(gap)))).toFixed(
      2,
    );
  print("The widest gap from the peer's miss ratio", ['', ...ONLINE], [['Points', ...ONLINE.map(widest)]]);
}

/** Tables of keys far beyond the processor's cache. Both programs read the same oracleGeneral file. */
export async function large(bench: Bench): Promise<void> {
  const [policies, sizes] = [
    ['fifo', 'lru', 'arc', 'sieve'],
    [2e5, 2e6],
  ];
  const file = await bench.converted('large', '--workload', 'zipf:keys=1e7:requests=1e7:alpha=0.8');
  const args = [file, '--policies', policies.join(), '--sizes', sizes.join(), '--threads', 2];
  const [ours, peer, release] = await rounds(bench.rounds, [
    () => bench.sweep(...args),
    () => bench.peer({ file, policies, sizes }),
    () => bench.releaseSweep(...args),
  ]);
  if (peer[0]) checkAgreement(rowsOf(ours[0]), peer[0]);
  checkSameRows(ours[0], release[0]);
  print('Eight runs over millions of keys', HEADS, [sideBySide('Zipf', ours, peer, release)]);
}

/** Generating a workload is no part of what is compared, so each is packed beforehand. */
export async function writes(bench: Bench): Promise<void> {
  const written = `${ZIPF}:writes=20%:deletes=1%`;
  const cases: [string, ...string[]][] = [
    ['Reads alone', ZIPF],
    ['20% writes and 1% deletes', written],
    ['Those, and a TTL of a minute', written, '--rate', '10000', '--ttl', '1m'],
  ];
  const runs = [];
  for (const [, workload, ...flags] of cases) {
    const source = ['run', '--workload', workload, ...flags, '--data-dir', 'kept'];
    await bench.ours(...source, '--policies', 'fifo', '--sizes', '1MiB');
    runs.push(() => bench.ours(...source, ...BY_BYTES));
  }
  const costs = await rounds(bench.rounds, runs);
  print(
    'The sweep by bytes, of a trace that is packed already',
    ['Trace', 'CPU s', 'Against reads alone'],
    cases.map(([name], at) => [name, figure(medianCost(costs[at])), at ? ratio(costs[at], costs[0]) : '']),
  );
}

/** Two runs at once, of one thread each, show what the machine's second core is worth. */
export async function threads(bench: Bench): Promise<void> {
  const lines = [];
  for (const name of ['P3', 'P6']) {
    const on = (count: number) => () => bench.sweep(...standardSweep(bench, name, count));
    const packedOn = (count: number) => () =>
      bench.ours('run', ...standardSweep(bench, name, count), '--data-dir', 'kept', '--output', 'json');
    const twoAtOnce = async (): Promise<Cost> =>
      (await Promise.all([on(1)(), on(1)()])).reduce((a, b) => (a.wall > b.wall ? a : b));
    await packedOn(2)();
    const [one, two, packedOne, packedTwo, pair] = await rounds(SHORT_RUNS * bench.rounds, [
      ...[on(1), on(2), packedOn(1), packedOn(2)],
      twoAtOnce,
    ]);
    lines.push([
      name,
      figure(medianCost(one, 'wall')),
      figure(medianCost(two, 'wall')),
      ratio(one, two, 'wall'),
      ratio(packedOne, packedTwo, 'wall'),
      ratio(one, pair, 'wall', 2),
    ]);
  }
  const heads = [
    'Trace',
    'One thread, wall s',
    'Two',
    'Faster',
    'If it is packed already',
    'Two runs at once',
  ];
  print('The standard sweep on two threads', heads, lines);
}

/** The peer's cost is the same for each size, so it runs every 50th. */
export async function curve(bench: Bench): Promise<void> {
  const sizes = Array.from({ length: 200 }, (_, at) => 2000 * (at + 1));
  const isShared = (_: unknown, at: number): boolean => at % 50 === 25;
  const [file, some] = [await peerFile(bench, 'P6'), sizes.filter(isShared)];
  const [ours, peer] = await rounds(bench.rounds, [
    () => bench.sweep(bench.realTrace('P6.lis.zst'), '--policies', 'lru', '--sizes', sizes.join()),
    () => bench.peer({ file, policies: ['lru'], sizes: some }),
  ]);
  if (peer[0]) checkAgreement(rowsOf(ours[0]).filter(isShared), peer[0]);
  const each = (costs: Cost[], count: number): string => figure(costs[0] && medianCost(costs)! / count);
  print(
    `An lru curve of ${sizes.length} sizes`,
    ['Trace', 'CPU s for each size', "Peer's", 'Less CPU'],
    [
      [
        'P6',
        each(ours, sizes.length),
        each(peer, some.length),
        ratio(peer, ours, 'cpu', sizes.length / some.length),
      ],
    ],
  );
}
