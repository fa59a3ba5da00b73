// Estimates from 1% of the keys, against the exact sweep and beside libCacheSim's miniature simulations.
import { closeSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { mix32 } from '@cachesweep/base';
import type { CountedRow } from '@cachesweep/model';
import { figure, print, rowsOf, type Bench } from '../bench';
import { measure, medianCost, ratio, rounds, type Cost } from '../measure';

/** The peer counts these as we do, so its error can be taken against our exact sweep. */
const SHARED = ['fifo', 'lru', 'lfu', 'arc', 'sieve', 's3fifo'];
const POLICIES = [...SHARED, 'lirs', 'w-tinylfu'];
/** The same, as mrcProfiler spells them. */
const PEER_POLICIES = ['FIFO', 'LRU', 'LFU', 'ARC', 'Sieve', 'S3FIFO', 'LIRS', 'WTinyLFU'];
const SIZES = Array.from({ length: 6 }, (_, at) => 16_384 * 2 ** at);
const SWEEP = ['--policies', POLICIES.join(), '--sizes', SIZES.join(), '--threads', 2];
const ZIPF = 'zipf:keys=1e6:requests=4e7:alpha=0.9';
const RATE = 0.01;

const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value) / values.length;

export async function sampling(bench: Bench): Promise<void> {
  const zipf = await bench.converted('sampled', '--workload', ZIPF);
  const p6 = await bench.converted('P6', bench.realTrace('P6.lis.zst'));
  const [costs, errors]: string[][][] = [[], []];
  for (const [name, file] of Object.entries({ Zipf: zipf, P6: p6 })) {
    const sample = (): Promise<Cost> => bench.sweep(file, ...SWEEP, '--sample', RATE);
    const [wholes, ours] = await rounds(bench.rounds, [() => bench.sweep(file, ...SWEEP), sample]);
    const [exact] = wholes;
    const peer = await runPeer(bench, file);
    costs.push([
      name,
      figure(medianCost(wholes)),
      figure(medianCost(ours)),
      ratio(wholes, ours),
      figure(peer?.cpu),
    ]);
    errors.push([name, ...errorsOf(rowsOf(ours[0]), rowsOf(exact), peer?.missRatios)]);
    if (file !== zipf) continue;
    // A workload's keys are their ranks, which a sample spreads evenly. Hashed keys get no such help.
    scatterKeys(file);
    errors.push(['Zipf, keys scattered', ...errorsOf(rowsOf(await sample()), rowsOf(exact))]);
    rmSync(file);
  }
  print(
    'A 1% sample of 48 cells, against the exact sweep',
    ['Trace', 'Exact, CPU s', 'Sample', 'Less CPU', "Peer's samples, CPU s"],
    costs,
  );
  print(
    "The sample's miss ratios, in points",
    [
      'Trace',
      'Mean error',
      'Largest',
      'Intervals that hold',
      'Mean width',
      'Mean error of six policies',
      "Peer's",
    ],
    errors,
  );
}

function errorsOf(
  rows: readonly CountedRow[],
  exact: readonly CountedRow[],
  peer?: readonly number[],
): string[] {
  const gapsOf = (ratios: readonly number[]): number[] =>
    ratios.map((missRatio, at) => 100 * Math.abs(missRatio - exact[at].missRatio));
  const gaps = gapsOf(rows.map(({ missRatio }) => missRatio));
  const intervals = rows.map(({ estimate }) => estimate!);
  const holding = intervals.filter(
    ({ missRatioLow, missRatioHigh }, at) =>
      missRatioLow <= exact[at].missRatio && exact[at].missRatio <= missRatioHigh,
  );
  const ofShared = (all: readonly number[]): string =>
    mean(all.slice(0, SHARED.length * SIZES.length)).toFixed(2);
  return [
    mean(gaps).toFixed(2),
    Math.max(...gaps).toFixed(2),
    `${holding.length} of ${rows.length}`,
    mean(intervals.map(({ missRatioLow, missRatioHigh }) => 100 * (missRatioHigh - missRatioLow))).toFixed(2),
    ofShared(gaps),
    peer ? ofShared(gapsOf(peer)) : '-',
  ];
}

/** It takes one policy at a time. */
async function runPeer(
  bench: Bench,
  file: string,
): Promise<{ cpu: number; missRatios: number[] } | undefined> {
  if (!bench.samplerPath) return undefined;
  const peer = { cpu: 0, missRatios: [] as number[] };
  for (const policy of PEER_POLICIES) {
    const flags = [`--algo=${policy}`, '--profiler=MINISIM', `--profiler-params=FIX_RATE,${RATE},2`];
    const sizes = `--size=${SIZES.map((size) => `${size}B`).join()}`;
    const args = [file, 'oracleGeneral', ...flags, sizes, '--ignore-obj-size'];
    const { cpu, stdout } = await measure(bench.samplerPath, args, bench.scratch);
    const missRatios = [...stdout.matchAll(/^\d+B\t([\d.]+)/gm)].map(([, missRatio]) => Number(missRatio));
    if (missRatios.length !== SIZES.length) throw new Error(`mrcProfiler gave no curve for ${policy}.`);
    peer.cpu += cpu;
    peer.missRatios.push(...missRatios);
  }
  return peer;
}

/** Renames the keys of an oracleGeneral file, one to one. */
function scatterKeys(path: string): void {
  const fd = openSync(path, 'r+');
  const words = new Int32Array(6 * 2 ** 16);
  for (
    let position = 0, bytes;
    (bytes = readSync(fd, words, 0, words.byteLength, position));
    position += bytes
  ) {
    for (let key = 1; key < bytes / 4; key += 6) words[key] = mix32(words[key]);
    writeSync(fd, words, 0, bytes, position);
  }
  closeSync(fd);
}
