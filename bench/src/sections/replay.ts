// Replay alone: one shard on one thread, of a trace that is packed already.
import { join } from 'node:path';
import type { Counts, Spec } from '@cachesweep/model';
import { builtInPolicies } from '@cachesweep/policies';
import { withPackedTraces, type LocalPacker } from '@cachesweep/runtime';
import { checkSpec, createPlan, prepare, Schedule } from '@cachesweep/sweep';
import type { PackedTrace } from '@cachesweep/traces';
import { figure, missRatiosOf, PEER_NAMES, print, type Bench } from '../bench';
import { median } from '../measure';

/** That section has these beside the peer's. */
const IN_BASELINES = ['cacheus', 'qdlp', 'lfuda', 'belady-size'];

const withPacker = (bench: Bench, use: (packer: LocalPacker) => Promise<void>): Promise<void> =>
  withPackedTraces({ cache: true, dataDir: join(bench.scratch, 'kept'), threads: 1, ownsProcess: true }, use);

/** The median of some runs of a spec's one cell. */
async function replay(
  packer: LocalPacker,
  spec: Spec,
  runs: number,
): Promise<{ ns: number; missRatio: number }> {
  const task = new Schedule(createPlan(await prepare(checkSpec(spec), packer))).task(0);
  const times = [];
  let missRatio = NaN;
  for (let run = 0; run < runs; run++) {
    const began = performance.now();
    const [{ sums }] = (await packer.pool.run(task)) as Counts[];
    times.push(((performance.now() - began) * 1e6) / Number(sums.requests));
    missRatio = Number(sums.misses) / Number(sums.requests);
  }
  return { ns: median(times)!, missRatio };
}

/** Nanoseconds a request for a bare loop that touches one byte for its key. */
function floorOf(trace: PackedTrace): number {
  const touched = new Uint8Array(trace.info.keyCount);
  const touch = (keys: Int32Array, length: number): void => {
    for (let at = 0; at < length; at++) touched[keys[at]]++;
  };
  const times = [0, 1, 2].map(() => {
    const began = performance.now();
    for (const { keys, length } of trace.chunks()) touch(keys, length);
    return ((performance.now() - began) * 1e6) / trace.info.length;
  });
  return median(times)!;
}

export function policies(bench: Bench): Promise<void> {
  const [path, size] = [bench.realTrace('P3.lis.zst'), 32_768];
  const zipf = { workload: 'zipf:keys=4e6:requests=4e6:alpha=0.7' };
  return withPacker(bench, async (packer) => {
    const trace = packer.store.open(await packer.pack({ paths: [path] }, 'P3'));
    const floor = floorOf(trace);
    trace.close();
    const file = bench.peerPath ? await bench.converted('P3', path) : '';
    const [speeds, agreement]: string[][][] = [[], []];
    for (const { name, usesClock } of builtInPolicies) {
      const spec = { policies: [name], ...(usesClock && { rate: 1000 }) };
      const { ns, missRatio } = await replay(
        packer,
        { ...spec, traces: [{ path }], sizes: [size] },
        bench.rounds,
      );
      const isCompared = name in PEER_NAMES && !IN_BASELINES.includes(name);
      const peer = isCompared ? await bench.peer({ file, policies: [name], sizes: [size] }) : undefined;
      const growth = [];
      for (const size of [1e4, 1e6])
        growth.push(
          figure((await replay(packer, { ...spec, traces: [zipf], sizes: [size] }, bench.rounds)).ns),
        );
      const peerSpeed = peer && trace.info.requests / peer.cpu / 1e6;
      speeds.push([`\`${name}\``, figure(1000 / ns), figure(peerSpeed), figure(ns / floor, '×'), ...growth]);
      if (peer) agreement.push([`\`${name}\``, missRatio.toFixed(4), missRatiosOf(peer)[0].toFixed(4)]);
    }
    print(
      `On P3 at ${figure(size)} objects, where the floor is ${figure(floor)} ns a request`,
      ['Policy', 'Million a second', "Peer's", 'Over the floor', 'ns at 10,000 objects', 'At 1,000,000'],
      speeds,
    );
    if (agreement.length > 0) print('Miss ratios in those runs', ['Policy', 'Ours', "Peer's"], agreement);
  });
}

export function machine(bench: Bench): Promise<void> {
  return withPacker(bench, async (packer) => {
    const lines: string[][] = [];
    const compare = async (name: string, first: Spec, second: Spec): Promise<void> => {
      const [one, other] = [
        await replay(packer, first, bench.rounds),
        await replay(packer, second, bench.rounds),
      ];
      lines.push([
        name,
        figure(100 * one.missRatio, '%'),
        figure(one.ns),
        figure(other.ns),
        figure(other.ns / one.ns, '×'),
      ]);
    };
    for (const policy of ['lru', 'clock']) {
      for (const [trace, size] of [
        [{ workload: 'zipf:keys=1e5:requests=5e6:writes=20%' }, 1e4],
        [{ path: bench.realTrace('P6.lis.zst') }, 32_768],
      ] as const) {
        const plain = { traces: [trace], policies: [policy], sizes: [size] };
        await compare(
          `${policy} on ${'path' in trace ? 'P6' : 'zipf'}: a plain cache, then a machine`,
          plain,
          { ...plain, machine: {} },
        );
      }
    }
    for (const allocation of ['global', 'local', 'working-set']) {
      const [ten, hundred] = [10, 100].map((copies) => ({
        ...{ traces: [{ workload: `zipf:keys=1000:requests=${4e6 / copies}` }], policies: ['clock'] },
        ...{ sizes: [500 * copies], machine: { copies, allocation } },
      }));
      await compare(`${allocation}: 10 processes, then 100`, ten, hundred);
    }
    print('The paging machine', ['', 'miss ratio', 'ns a request', 'then', 'ratio'], lines);
  });
}
