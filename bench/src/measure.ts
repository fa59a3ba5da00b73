import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';

/** What a whole process cost. */
export interface Cost {
  /** Seconds, user and system, of all its threads. */
  readonly cpu: number;
  readonly wall: number;
  /** Its peak of resident bytes. */
  readonly memory: number;
  readonly stdout: string;
}

export type Field = 'cpu' | 'wall' | 'memory';

const TICKS_PER_SECOND = 100;
const POLL_MS = 25;
/** Where this is set, Node parses every certificate in the file before it starts, though no run makes a connection. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** Of the children that have ended. */
function childrenCpu(): number {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ');
  return (Number(fields[13]) + Number(fields[14])) / TICKS_PER_SECOND;
}

function peakOf(pid: number): number {
  try {
    return 1024 * Number(readFileSync(`/proc/${pid}/status`, 'utf8').match(/VmHWM:\s*(\d+)/)?.[1] ?? 0);
  } catch {
    return 0;
  }
}

export async function measure(
  command: string,
  args: readonly (string | number)[],
  cwd: string,
): Promise<Cost> {
  const [cpuBefore, began] = [childrenCpu(), performance.now()];
  const child = spawn(command, args.map(String), { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  let [stdout, stderr, memory] = ['', '', 0];
  child.stdout.on('data', (text) => (stdout += text));
  child.stderr.on('data', (text) => (stderr = (stderr + text).slice(-1000)));
  const timer = setInterval(() => (memory = Math.max(memory, peakOf(child.pid!))), POLL_MS);
  const [status] = await once(child, 'close').finally(() => clearInterval(timer));
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}: ${stderr}`);
  return { cpu: childrenCpu() - cpuBefore, wall: (performance.now() - began) / 1000, memory, stdout };
}

/**
 * Runs each in turn, several times over, since a machine's speed drifts. Gives each one's costs, by round. A run
 * that gives undefined, for lack of its program, has none.
 */
export async function rounds(
  count: number,
  runs: readonly (() => Promise<Cost | undefined>)[],
): Promise<Cost[][]> {
  const costs = runs.map((): Cost[] => []);
  for (let round = 0; round < count; round++) {
    for (const [at, run] of runs.entries()) {
      const cost = await run();
      if (cost) costs[at].push(cost);
    }
  }
  return costs;
}

/** Undefined for none. */
export function median(values: readonly number[]): number | undefined {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted.length === 0
    ? undefined
    : (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const medianCost = (costs: readonly Cost[], field: Field = 'cpu'): number | undefined =>
  median(costs.map((cost) => cost[field]));

/** Each figure's median over some runs. */
export async function medianOf(runs: number, run: () => Promise<Cost>): Promise<Cost> {
  const [costs] = await rounds(runs, [run]);
  const [cpu, wall, memory] = (['cpu', 'wall', 'memory'] as const).map((field) => medianCost(costs, field)!);
  return { ...costs[0], cpu, wall, memory };
}

export const figure = (value: number | undefined, unit = ''): string =>
  value === undefined || Number.isNaN(value)
    ? '-'
    : `${value >= 99.95 ? Math.round(value).toLocaleString('en') : value.toPrecision(3)}${unit}`;

/** The median of the ratios within each round, and their range: `41.2× (39.0 to 44.1)`. */
export function ratio(
  over: readonly Cost[],
  under: readonly Cost[],
  field: Field = 'cpu',
  scale = 1,
): string {
  if (over.length === 0 || under.length === 0) return '-';
  const ratios = over.map((cost, round) => (scale * cost[field]) / under[round][field]);
  const range = ` (${figure(Math.min(...ratios))} to ${figure(Math.max(...ratios))})`;
  return figure(median(ratios), '×') + (ratios.length > 1 ? range : '');
}
