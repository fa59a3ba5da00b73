import {
  formatBytes,
  formatCountOf,
  formatList,
  programOf,
  type CountedRow,
  type Finding,
  type Program,
  type Row,
  type RunInfo,
} from '@cachesweep/model';
import { isNeverTrimmed, overshoots, runsOutOfMemory } from '../roles';
import { cellOf, finding, leastBy, type Evidence, type Rule } from './rule';
import { limitOf } from './server-settings';
import { rowText, where } from './wording';

/** What a server's hit ratio does not show: failed writes, a size that is passed, and what its model assumes. */
export class ServerLimits implements Rule {
  private readonly outOfMemory: CountedRow[] = [];
  private readonly overshooting: CountedRow[] = [];
  private tooLarge?: CountedRow;
  private guessedLayout?: CountedRow;
  private hasNamedLayout = false;

  constructor(private readonly run: RunInfo) {}

  see(row: Row): void {
    if (row.error !== undefined || row.peakBytes === undefined) return;
    const program = programOf(row.policy, this.run);
    if (runsOutOfMemory(row)) this.outOfMemory.push(row);
    if (program === 'Memcached' && row.refusedWrites) this.tooLarge ??= row;
    if (overshoots(program, row)) this.overshooting.push(row);
    if (program !== 'Redis') return;
    if (row.parameters?.server === undefined) this.guessedLayout ??= row;
    else this.hasNamedLayout = true;
  }

  find(evidence: Evidence): Finding[] {
    const { outOfMemory, overshooting, tooLarge, guessedLayout } = this;
    return [
      ...(outOfMemory.length > 0 ? [failedWrites(outOfMemory, evidence)] : []),
      ...(tooLarge ? [largeItems(tooLarge, evidence)] : []),
      ...overshoot('Memcached', overshooting, evidence),
      ...overshoot('nginx', overshooting, evidence),
      ...(guessedLayout ? [layout(guessedLayout, this.hasNamedLayout)] : []),
    ];
  }
}

const writesOf = ({ refusedWrites = 0 }: CountedRow): string =>
  formatCountOf(Math.ceil(refusedWrites), 'write');

function failedWrites(rows: readonly CountedRow[], evidence: Evidence): Finding {
  const largest = leastBy(rows, ({ size }) => -size);
  const policies = [...new Set(rows.map(({ policy }) => policy))];
  const cause = policies.every((policy) => policy.startsWith('volatile'))
    ? 'keys without a TTL fill its memory'
    : 'it has nothing left to evict';
  const sentence =
    `Under ${formatList(policies)}, Redis would answer writes with an OOM error, because ${cause}: ` +
    `${rowText(largest, evidence)} still fails ${writesOf(largest)}. Such cells are never recommended`;
  return finding('refused-writes', rows.map(cellOf), sentence);
}

function largeItems(row: CountedRow, evidence: Evidence): Finding {
  const sentence = `Memcached would refuse ${writesOf(row)}${where(row, evidence)}, of items that are too large for it; -I (maxItem) raises that limit`;
  return finding('refused-writes', [cellOf(row)], sentence);
}

function overshoot(program: Program, all: readonly CountedRow[], evidence: Evidence): Finding[] {
  const rows = all.filter(({ policy }) => programOf(policy) === program);
  if (rows.length === 0) return [];
  const [habit, device] =
    program === 'nginx'
      ? ['trims its cache only every few seconds', 'disk']
      : ['gives each slab class a first page whatever its limit', 'machine'];
  const row = leastBy(rows, ({ size, peakBytes }) => size / peakBytes!);
  const sentence =
    `${program} ${habit}, so at ${limitOf(program, row.size)}${where(row, evidence)} it grows to ` +
    `${formatBytes(row.peakBytes!)}. ` +
    (isNeverTrimmed(row)
      ? 'The log ends before it first does, so it cannot show what that size hits: record for longer'
      : `The ${device} needs that room, and some of its hits are owed to it`);
  return [finding('overshoot', rows.map(cellOf), sentence)];
}

function layout({ policy }: CountedRow, othersNameOne: boolean): Finding {
  const version = othersNameOne
    ? 'Where a policy names no server, its sizes are for Redis 7.0'
    : `These sizes are for Redis 7.0; for another server, write ${policy}:server=redis8 or :server=valkey`;
  const sentence = `${version}. The machine needs more than maxmemory, which leaves out fragmentation and replication buffers`;
  return finding('server-model', [{}], sentence);
}
