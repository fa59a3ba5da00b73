import { rmSync, statSync } from 'node:fs';
import { figure, print, rowsOf, type Bench } from '../bench';
import { medianCost, ratio, rounds } from '../measure';
import { FORMAT_REQUESTS, SAMPLES, writeSample } from '../samples';
import { SHORT_RUNS, ZIPF } from './sweeps';

const CACHE_BYTES = 2 ** 26;

export async function packing(bench: Bench): Promise<void> {
  await oneRun(bench);
  await formats(bench);
}

/** Where packing weighs the most. */
async function oneRun(bench: Bench): Promise<void> {
  const plain = await bench.converted('bytes', '--workload', ZIPF);
  await bench.ours('convert', plain, `${plain}.zst`, '--no-cache');
  const lines = [];
  for (const [name, file] of Object.entries({ Plain: plain, zstd: `${plain}.zst` })) {
    const [ours, peer] = await rounds(SHORT_RUNS * bench.rounds, [
      () => bench.sweep(file, '--policies', 'fifo', '--sizes', `${CACHE_BYTES}B`),
      () => bench.peer({ file, policies: ['fifo'], sizes: [CACHE_BYTES], inBytes: true }),
    ]);
    lines.push([
      name,
      figure(medianCost(ours)),
      figure(medianCost(peer)),
      ratio(peer, ours),
      ratio(peer, ours, 'wall'),
    ]);
  }
  rmSync(`${plain}.zst`);
  print(
    'One fifo run on an oracleGeneral file of ten million requests',
    ['File', 'CPU s', "Peer's", 'Less CPU than the peer', 'Less wall time'],
    lines,
  );
}

/** A cache of every key needs no replay, so that such a run is all starting and packing. */
async function formats(bench: Bench): Promise<void> {
  const lines: string[][] = [];
  for (const [format, sample] of Object.entries(SAMPLES)) {
    const file = bench.pathOf(format);
    writeSample(file, sample, FORMAT_REQUESTS);
    const ours = await bench.sweep(file, '--format', format, '--policies', 'fifo', '--sizes', '100%');
    const { reading } = sample;
    const peer = reading && (await bench.peer({ file, policies: ['fifo'], sizes: [50_000], reading }));
    const perSecond = [rowsOf(ours)[0].requests, statSync(file).size].map(
      (amount) => amount / ours.cpu / 1e6,
    );
    lines.push([format, ...[...perSecond, ours.cpu, peer?.cpu].map((value) => figure(value))]);
    rmSync(file);
  }
  print(
    `Starting, and packing ${FORMAT_REQUESTS / 1e6} million requests, once`,
    ['Format', 'Million a second', 'MB a second', 'CPU s', "Peer's fifo run"],
    lines,
  );
}
