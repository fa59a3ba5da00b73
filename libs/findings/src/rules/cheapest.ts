import { entryOf, parseDecimal } from '@cachesweep/base';
import {
  formatMoney,
  programOf,
  type CountedRow,
  type Finding,
  type Row,
  type RunInfo,
} from '@cachesweep/model';
import { freshnessKey } from '../leaders';
import { fullCostOf, isChoosable, isYardstick } from '../roles';
import { cellOf, fewOf, type Candidate, type Evidence, type Rule } from './rule';
import { configurationOf } from './server-settings';
import { asideOf, hitRatioText, rowText, where } from './wording';

const MOST_FINDINGS = 8;

/** The priced rows of one trace and TTL. */
class Offers {
  cheapest?: CountedRow;
  /** Of those that reach the target. */
  cheapestReaching?: CountedRow;
  dearest = 0;
  smallest = Infinity;
  largest = 0;
  readonly yardsticks = new Set<string>();

  constructor(private readonly run: RunInfo) {}

  add(row: CountedRow, target: number | undefined): void {
    const cost = fullCostOf(row, this.run);
    const cheaper = (other?: CountedRow): CountedRow =>
      other && (fullCostOf(other, this.run) - cost || other.misses - row.misses) <= 0 ? other : row;
    this.cheapest = cheaper(this.cheapest);
    if (target !== undefined && row.hitRatio >= target)
      this.cheapestReaching = cheaper(this.cheapestReaching);
    this.dearest = Math.max(this.dearest, cost);
    if (row.target !== undefined) return;
    this.smallest = Math.min(this.smallest, row.size);
    this.largest = Math.max(this.largest, row.size);
  }
}

/** The cell that costs least in a month, among all policies, sizes, admission rules and tiers. */
export class Cheapest implements Rule {
  private readonly offers = new Map<string, Offers>();
  private readonly target?: number;

  constructor(private readonly run: RunInfo) {
    this.target = parseDecimal(String(run.spec.target ?? ''));
  }

  see(row: Row): void {
    if (row.error !== undefined || row.monthlyCost === undefined || row.targetReached === false) return;
    const offers = entryOf(this.offers, freshnessKey(row), () => new Offers(this.run));

    if (isYardstick(row.policy, this.run)) offers.yardsticks.add(row.policy);
    else if (isChoosable(row, this.run)) offers.add(row, this.target);
  }

  find(evidence: Evidence): Finding[] {
    const candidates = [...this.offers.values()].flatMap((offers) => describe(offers, evidence));
    return fewOf('cheapest', candidates, MOST_FINDINGS);
  }
}

function describe(offers: Offers, evidence: Evidence): Candidate[] {
  const { cheapest: row, cheapestReaching, dearest, yardsticks } = offers;
  if (row === undefined) return [];
  const cost = fullCostOf(row, evidence.run);
  const range = dearest > cost ? `, where the dearest costs ${formatMoney(dearest)}` : '';
  const reaching = cheapestReaching !== row && cheapestReaching;
  const sentence =
    `The cheapest${asideOf(yardsticks).replace(/.+/, '$&,')} is ${choiceText(row, evidence)}: it hits ${hitRatioText(row)} and costs ` +
    `${row.estimate ? 'about ' : ''}${formatMoney(cost)} a month${cost > row.monthlyCost! ? ' with that room' : ''}${range}${caveat(row, offers, evidence)}` +
    (reaching
      ? `. The cheapest that reaches the target is ${choiceText(reaching, evidence)}, for ${formatMoney(fullCostOf(reaching, evidence.run))}`
      : '');
  return [{ weight: 0, cells: [row, ...(reaching ? [reaching] : [])].map(cellOf), sentence }];
}

function choiceText(row: CountedRow, evidence: Evidence): string {
  const program = programOf(row.policy, evidence.run);
  return program
    ? `${program} at ${configurationOf(program, row)}${where(row, evidence)}`
    : rowText(row, evidence);
}

/** The least cost may lie outside the sizes that were swept. */
function caveat(
  { size, target, evictions, estimate }: CountedRow,
  { smallest, largest }: Offers,
  { run }: Evidence,
): string {
  const { gbMonth, missGb, millionMisses } = run.spec.prices ?? {};
  if (target !== undefined || smallest === largest) return '';
  if (!missGb && !millionMisses) return '. Misses have no price here, so the smallest size always wins';
  if (!gbMonth) return '. Memory has no price here, so a larger size never costs more';
  if (size === smallest) return '. That is the smallest size of the sweep, and a smaller one may cost less';
  if (size === largest && evictions > 0)
    return '. That is the largest size of the sweep, and a larger one may cost less';
  return estimate ? '. Within that interval, another size may cost less' : '';
}
