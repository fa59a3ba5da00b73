import { withoutUndefined } from '@cachesweep/base';
import { programOf, type CellName, type CountedRow, type Program, type RunInfo } from '@cachesweep/model';
import { isOneTrial, noiseOf } from './noise';
import { isYardstick } from './roles';
import { conditionsOf, type Conditions } from './settings';

export type Place = Pick<CellName, 'trace' | 'unit'> & Conditions;

export const placeOf = (cell: Place): Place => ({
  trace: cell.trace,
  unit: cell.unit,
  ...conditionsOf(cell),
});

/** Curves that can be compared: one trace, one unit, and one value of every setting. */
export interface Panel extends Place {
  /** By policy, in the spec's order. */
  readonly curves: Map<string, Curve>;
  requests: number;
  coldMisses: number;
  isEstimate: boolean;
}

/** What a curve keeps of a row beside its misses, where the row has it. */
const EXTRAS = ['elapsedNs', 'utilization', 'bytesWritten', 'peakBytes'] as const;
type Extra = (typeof EXTRAS)[number];

const STRIDE = 3;

/** One policy's misses against size. It holds bare numbers, so that a million rows take little memory. */
export class Curve {
  readonly policy: string;
  readonly parameters: CountedRow['parameters'];
  /** The policy may use chance, and ran once. */
  readonly isOneTrial: boolean;
  readonly isYardstick: boolean;
  readonly isHeuristic: boolean;
  readonly program?: Program;
  private numbers: number[] = [];
  private shares?: (string | undefined)[];
  private extras: Partial<Record<Extra, number[]>> = {};
  private isRising = true;

  constructor(
    readonly panel: Panel,
    first: CountedRow,
    run: RunInfo,
  ) {
    this.policy = first.policy;
    this.parameters = first.parameters;
    this.isOneTrial = isOneTrial(first, run);
    this.isYardstick = isYardstick(first.policy, run);
    this.isHeuristic = first.heuristic === true;
    this.program = programOf(first.policy, run);
  }

  add(row: CountedRow): void {
    const at = this.length;
    if (at > 0 && row.size <= this.size(at - 1)) this.isRising = false;
    if (row.share !== undefined) (this.shares ??= [])[at] = row.share;
    for (const name of EXTRAS) if (row[name] !== undefined) (this.extras[name] ??= [])[at] = row[name];
    this.numbers.push(row.size, row.misses, noiseOf(row, this.isOneTrial));
  }

  get length(): number {
    return this.numbers.length / STRIDE;
  }

  size(at: number): number {
    return this.numbers[STRIDE * at];
  }

  share(at: number): string | undefined {
    return this.shares?.[at];
  }

  misses(at: number): number {
    return this.numbers[STRIDE * at + 1];
  }

  /** How far chance or sampling may have moved `misses`. It is infinite where they compare with nothing. */
  noise(at: number): number {
    return this.numbers[STRIDE * at + 2];
  }

  extra(name: Extra, at: number): number | undefined {
    return this.extras[name]?.[at];
  }

  missRatio(at: number): number {
    return this.misses(at) / this.panel.requests;
  }

  cell(at: number): CellName {
    const { trace, unit } = this.panel;
    const [size, share] = [this.size(at), this.share(at)];
    return withoutUndefined({ trace, policy: this.policy, size, unit, share, ...conditionsOf(this.panel) });
  }

  /** On a rising curve: the last point whose size is at most this, or -1. */
  lastUpTo(size: number): number {
    let [low, high] = [0, this.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.size(middle) <= size) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  /** On a rising curve. A cell that failed, or is not done yet, has none. */
  pointAt(size: number): number | undefined {
    const at = this.lastUpTo(size);
    return at >= 0 && this.size(at) === size ? at : undefined;
  }

  missesAtSize(size: number): number | undefined {
    const at = this.pointAt(size);
    return at === undefined ? undefined : this.misses(at);
  }

  /** The same points by rising size, with each size once. */
  rising(): Curve {
    if (this.isRising) return this;
    const order = Array.from({ length: this.length }, (_, at) => at)
      .sort((a, b) => this.size(a) - this.size(b))
      .filter((at, index, all) => index === 0 || this.size(at) > this.size(all[index - 1]));
    const reorder = <T>(values: readonly T[]): T[] => order.map((at) => values[at]);
    const sorted: Curve = Object.assign(Object.create(Curve.prototype), this);
    sorted.numbers = order.flatMap((at) => this.numbers.slice(STRIDE * at, STRIDE * (at + 1)));
    sorted.shares = this.shares && reorder(this.shares);
    sorted.extras = Object.fromEntries(
      Object.entries(this.extras).map(([name, all]) => [name, reorder(all)]),
    );
    sorted.isRising = true;
    return sorted;
  }
}

/** The curves of the policies that can be chosen, by rising size. */
export function practicalCurves({ curves }: Panel): Curve[] {
  return [...curves.values()].filter((curve) => !curve.isYardstick).map((curve) => curve.rising());
}

/** The curve that no policy can go below: `opt` where it is exact, or else `bound`. */
export function floorOf({ curves }: Panel): Curve | undefined {
  return [curves.get('opt'), curves.get('bound')].find((curve) => curve?.isYardstick && !curve.isHeuristic);
}
