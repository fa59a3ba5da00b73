import { entryOf } from '@cachesweep/base';
import {
  formatCount,
  formatList,
  formatPercent,
  type CellName,
  type CountedRow,
  type Finding,
  type Row,
} from '@cachesweep/model';
import { settingsOf, type SettingName } from '../settings';
import { cellOf, fewOf, leastBy, MOST_CELLS, type Evidence, type Rule } from './rule';
import { onTrace, sizeText, where } from './wording';

/** Among cells whose shares of the time are this close, none is the worst. */
const ALIKE = 0.05;

interface Count {
  cells: number;
  thrashing: number;
  readonly listed: CellName[];
  mildestRatio: number;
  worst?: CountedRow;
}

/** A machine that spent most of its time overloaded and waiting for the device. */
export class Thrashing implements Rule {
  private readonly byTrace = new Map<string, Count>();

  see(row: Row): void {
    if (row.error !== undefined || row.thrashingRatio === undefined) return;
    const count = entryOf(this.byTrace, row.trace, (): Count => ({
      cells: 0,
      thrashing: 0,
      listed: [],
      mildestRatio: 1,
    }));
    count.cells++;
    count.mildestRatio = Math.min(count.mildestRatio, row.thrashingRatio);
    if (row.thrashingRatio <= 0.5) return;
    if (count.thrashing++ < MOST_CELLS) count.listed.push(cellOf(row));
    if (row.thrashingRatio > (count.worst?.thrashingRatio ?? 0)) count.worst = row;
  }

  find(evidence: Evidence): Finding[] {
    const candidates = [...this.byTrace.values()].flatMap(
      ({ cells, thrashing, listed, mildestRatio, worst }) => {
        if (worst === undefined) return [];
        const { policy, thrashingRatio = 0, utilization = 0 } = worst;
        const ways = collapse(worst, evidence) + cures(worst, evidence);
        if (cells > 1 && thrashing === cells && thrashingRatio - mildestRatio < ALIKE) {
          const sentence =
            `The machine thrashes in all ${formatCount(cells)} cells${onTrace(worst.trace, evidence)}: it is overloaded ` +
            `and waits for the device at least ${formatPercent(mildestRatio)} of the time${ways}`;
          return [{ weight: thrashingRatio, cells: listed, sentence }];
        }
        const often =
          thrashing > 1 ? `in ${formatCount(thrashing)} of ${formatCount(cells)} cells, worst ` : '';
        const sentence =
          `The machine thrashes ${often}under ${policy} at ${sizeText(worst, evidence)}${where(worst, evidence)}: it is overloaded ` +
          `and waits for the device ${formatPercent(thrashingRatio)} of the time, and utilization is ${formatPercent(utilization, 2)}${ways}`;
        return [{ weight: thrashingRatio, cells: listed, sentence }];
      },
    );
    return fewOf('thrashing', candidates);
  }
}

interface Neighbour {
  readonly value: string | number;
  readonly utilization: number;
  readonly hasKilled: boolean;
}

/** The cells that differ from a row in one setting alone, and its own. */
function neighboursOf(row: CountedRow, setting: SettingName, { panels, swept }: Evidence): Neighbour[] {
  const own = settingsOf(row);
  return panels.flatMap((panel) => {
    const values = settingsOf(panel);
    const isAlike =
      panel.trace === row.trace && swept.every((name) => name === setting || values[name] === own[name]);
    const curve = isAlike && swept.includes(setting) ? panel.curves.get(row.policy)?.rising() : undefined;
    const at = curve?.pointAt(row.size);
    if (curve === undefined || at === undefined) return [];
    return {
      value: values[setting]!,
      utilization: curve.extra('utilization', at)!,
      hasKilled: curve.noise(at) === Infinity,
    };
  });
}

/** The step in the number of processes at which utilization falls the most. */
function collapse(worst: CountedRow, evidence: Evidence): string {
  const series = neighboursOf(worst, 'copies', evidence).sort((a, b) => Number(a.value) - Number(b.value));
  const steps = series.slice(1).map((after, at) => [series[at], after]);
  if (steps.length === 0) return '';
  const [before, after] = leastBy(steps, ([a, b]) => b.utilization / a.utilization);
  if (after.utilization > before.utilization / 2) return '';
  const [high, low] = [before, after].map(
    ({ value, utilization }) => `${formatPercent(utilization, 2)} with copies=${value}`,
  );
  return `. It collapses from ${high} to ${low}`;
}

function cures(worst: CountedRow, evidence: Evidence): string {
  const others = neighboursOf(worst, 'overload', evidence)
    .filter(({ value }) => value !== worst.machine?.overload)
    .map(
      ({ value, utilization, hasKilled }) =>
        `${formatPercent(utilization, 2)} with overload=${value}${hasKilled ? ' (which kills processes)' : ''}`,
    );
  return others.length === 0 ? '' : `. In the worst cell it would be ${formatList(others)}`;
}
