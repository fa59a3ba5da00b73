import { shareOf } from '@cachesweep/base';
import type { CacheRules, PolicyChoice, Unit } from '@cachesweep/policies';

/** What decides a kernel's memory and the columns that it reads. */
export interface Workload {
  readonly keyCount: number;
  /** How many lines it will be given. */
  readonly length: number;
  readonly smallestWeight?: number;
  readonly largestWeight?: number;
  /** Whether any line makes an object dirty. */
  readonly hasWrites: boolean;
  readonly hasDeletes: boolean;
  /** With these, even if none is set, each line has an outcome. */
  readonly rules?: Pick<CacheRules, 'isLookAside' | 'hasTtl' | 'idle' | 'isLazy' | 'overhead'>;
}

interface Kernel {
  /** For each log: how often a batch can move each member. See assembly/replay/structures/log.ts. */
  readonly logs?: readonly number[];
  /** Beside the logs. */
  readonly bytesPerKey?: number;
  readonly bytesPerEntry?: number;
  /** Nanoseconds for a request, roughly, where keys are scattered. Runs of blocks take a quarter of that. */
  readonly ns: number;
}

/** In the order of assembly/replay/index.ts. */
const KERNELS = {
  fifo: { logs: [1], ns: 6 },
  lru: { logs: [1], ns: 7 },
  clock: { logs: [1], ns: 9 },
  'fifo-reinsertion': { logs: [1], ns: 9 },
  lfu: { logs: [0], bytesPerKey: 16, bytesPerEntry: 12, ns: 7 },
  arc: { logs: [0, 0], ns: 11 },
  sieve: { logs: [1, 1], ns: 9 },
  s3fifo: { logs: [0, 3], ns: 10 },
  random: { bytesPerKey: 4, bytesPerEntry: 4, ns: 8 },
  opt: { bytesPerKey: 8, bytesPerEntry: 16, ns: 40 },
  'opt-positions': { ns: 10 },
} satisfies Record<string, Kernel>;
type Name = keyof typeof KERNELS;

export const KERNEL_POLICIES: readonly string[] = Object.keys(KERNELS).filter(
  (name) => name !== 'opt-positions',
);

const RULES_NS = 20;
/** `opt` keeps a bit for each position up to this length, which is 32 MiB, and then turns to a heap. */
const MOST_POSITIONS = 2 ** 28;
/** `lfu` ranks by a count and a hit's number, of 32 bits each, and `opt` reads distances of 32 bits. */
const LONGEST_RANKED = 2 ** 32 - 1;
/** The columns of a chunk, and the spare room of the logs. */
const FIXED_BYTES = 2 ** 22;
/** Addresses have 32 bits, and JavaScript sees them as signed. */
const MOST_BYTES = 2 ** 31;

/** One policy's kernel, at one capacity. */
export class KernelPlan {
  readonly name: Name;
  /** The most residents and ghosts or, for `opt-positions`, positions. */
  readonly entries: number;

  private constructor(
    readonly policy: PolicyChoice,
    readonly unit: Unit,
    readonly capacity: number,
    readonly workload: Workload,
  ) {
    const { keyCount, length, smallestWeight = 1, hasWrites, hasDeletes, rules } = workload;
    const needsNoKeys = unit === 'objects' && !hasWrites && !hasDeletes && !rules && length <= MOST_POSITIONS;
    const { name, ghosts } = policy.definition;
    this.name = name === 'opt' && needsNoKeys ? 'opt-positions' : (name as Name);
    const weight = capacity + (ghosts?.(capacity, policy.values) ?? 0);
    const lightest = unit === 'bytes' ? smallestWeight + (rules?.overhead ?? 0) : 1;
    const objects = Math.min(keyCount, Math.ceil(weight / lightest));
    this.entries = this.name === 'opt-positions' ? length : objects;
  }

  /** Undefined where the policy has no kernel, or the work is beyond its limits. */
  static of(policy: PolicyChoice, unit: Unit, capacity: number, workload: Workload): KernelPlan | undefined {
    const { name } = policy.definition;
    const heaviest = (workload.largestWeight ?? 0) + (workload.rules?.overhead ?? 0);
    if (!KERNEL_POLICIES.includes(name) || heaviest >= 2 ** 32) return undefined;
    if ((name === 'lfu' || name === 'opt') && workload.length > LONGEST_RANKED) return undefined;
    const plan = new KernelPlan(policy, unit, capacity, workload);
    return plan.memory <= MOST_BYTES ? plan : undefined;
  }

  get index(): number {
    return Object.keys(KERNELS).indexOf(this.name);
  }

  /** How many keys it keeps a place for. */
  get keyCount(): number {
    return this.name === 'opt-positions' ? 0 : this.workload.keyCount;
  }

  get secondsPerRequest(): number {
    return 1e-9 * (KERNELS[this.name].ns + (this.workload.rules ? RULES_NS : 0));
  }

  /** The bytes that it reserves, at most. It touches far fewer where the cache holds few of the keys. */
  get memory(): number {
    const { name, entries, keyCount } = this;
    if (name === 'opt-positions') return FIXED_BYTES + entries / 7;
    const { logs = [], bytesPerKey = 0, bytesPerEntry = 0 }: Kernel = KERNELS[name];
    const entryBytes = this.unit === 'bytes' ? 8 : 4;
    const ample = Math.min(entries * entryBytes + 6 * keyCount, 2 ** 23);
    const logged = logs.reduce(
      (sum, laps) => sum + ((2 + laps) * entries + keyCount / 4) * entryBytes + ample,
      0,
    );
    return FIXED_BYTES + (5 + bytesPerKey) * keyCount + bytesPerEntry * entries + logged + this.expiryBytes;
  }

  /** See assembly/replay/expiry.ts. A heap has 16 bytes for each key. */
  private get expiryBytes(): number {
    const { hasTtl, idle, isLazy } = this.workload.rules ?? {};
    if (!hasTtl && !idle) return 0;
    const count = (...parts: unknown[]): number => parts.filter(Boolean).length;
    const heaps = count(hasTtl, !isLazy && (this.name === 'random' || this.name === 'opt'));
    return (1 + 16 * heaps) * this.keyCount + count(hasTtl, idle) * (4 * this.keyCount + 32 * this.entries);
  }

  /** The arguments of `setS3FifoShares`. */
  get s3FifoShares(): [main: number, ghosts: number, promote: number] {
    const { small, ghost, promote } = this.policy.values as Record<string, number>;
    return [this.capacity - shareOf(this.capacity, small), shareOf(this.capacity, ghost), promote];
  }
}
