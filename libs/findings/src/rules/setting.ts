import { entryOf } from '@cachesweep/base';
import { formatPercent, type CellName } from '@cachesweep/model';
import { practicalCurves, type Curve, type Panel } from '../curve';
import { formatSettings, settingsOf, type SettingName } from '../settings';
import { fewOf, leastBy, type Candidate, type Evidence, type Rule } from './rule';
import { onTrace, sizeText } from './wording';

const MOST_FINDINGS = 6;
/** More traces than this are taken together. */
const FEW_TRACES = 3;
/** Of more values than this, only the best and the worst are described. */
const FEW_VALUES = 3;
/** A change below this share is none. */
const SLIGHT = 0.005;
/** The first two are given, not chosen. The finding on thrashing compares the cures for overload. */
const NOT_COMPARED: readonly SettingName[] = ['copies', 'device', 'overload'];
/** Others are measured against the value that turns a setting off, or else against its first. */
const OFF: readonly (string | number)[] = ['all', 'none', 0];

/** What a swept setting changes, with all else equal: the misses, or on a machine the time. The most comes first. */
export const setting: Rule = {
  find(evidence) {
    const byTrace = new Map<string, Panel[]>();
    for (const panel of evidence.panels)
      entryOf(byTrace, evidence.traces.size > FEW_TRACES ? '' : panel.trace, () => []).push(panel);
    const names = evidence.swept.filter((name) => !NOT_COMPARED.includes(name));
    const candidates = names.flatMap((name) =>
      [...byTrace.values()].flatMap((panels) => compare(name, panels, evidence)),
    );
    const hasTimes = evidence.run.spec.machine !== undefined && names.length > 0;
    const policies = hasTimes
      ? [...byTrace.values()].flatMap((panels) => comparePolicies(panels, evidence))
      : [];
    return fewOf('setting', [...policies, ...candidates], MOST_FINDINGS);
  },
};

interface Change {
  /** As a share of the reference's; below 0 is better. */
  readonly amount: number;
  readonly cell: CellName;
}

/** How one value of a setting did against the reference, in pairs of cells that differ in nothing else. */
class Effect {
  pairs = 0;
  sum = 0;
  lowest?: Change;
  highest?: Change;
  hasNoise = false;
  readonly written = { own: 0, reference: 0 };

  constructor(readonly label: string) {}

  get isSlight(): boolean {
    return this.lowest!.amount >= -SLIGHT && this.highest!.amount <= SLIGHT;
  }

  /** Halving counts as much as doubling. */
  get greatestFactor(): number {
    return Math.max(1 + this.highest!.amount, 1 / (1 + this.lowest!.amount));
  }

  add(curve: Curve, reference: Curve): void {
    for (let at = 0; at < curve.length; at++) {
      const other = reference.pointAt(curve.size(at));
      if (other === undefined) continue;
      const noise = curve.noise(at) + reference.noise(other);
      const [own, before] = [costOf(curve, at), costOf(reference, other)];
      if (noise === Infinity || before === 0) continue;
      const isNoise = noise > 0 && Math.abs(curve.misses(at) - reference.misses(other)) <= noise;
      const amount = isNoise ? 0 : own / before - 1;
      this.hasNoise ||= isNoise;
      this.pairs++;
      this.sum += amount;
      if (amount < (this.lowest?.amount ?? Infinity)) this.lowest = { amount, cell: curve.cell(at) };
      if (amount > (this.highest?.amount ?? -Infinity)) this.highest = { amount, cell: curve.cell(at) };
      this.written.own += curve.extra('bytesWritten', at) ?? 0;
      this.written.reference += reference.extra('bytesWritten', other) ?? 0;
    }
  }
}

const costOf = (curve: Curve, at: number): number => curve.extra('elapsedNs', at) ?? curve.misses(at);

function compare(name: SettingName, panels: readonly Panel[], evidence: Evidence): Candidate[] {
  const valueOf = (panel: Panel): string | number => settingsOf(panel)[name]!;
  const restOf = (panel: Panel): string =>
    JSON.stringify([panel.trace, panel.unit, { ...settingsOf(panel), [name]: null }]);
  const reference = valueOf(panels.find((panel) => OFF.includes(valueOf(panel))) ?? panels[0]);
  const references = new Map(
    panels.filter((panel) => valueOf(panel) === reference).map((panel) => [restOf(panel), panel]),
  );
  const byValue = new Map<string | number, Effect>();
  for (const panel of panels.filter((other) => valueOf(other) !== reference)) {
    for (const curve of practicalCurves(panel)) {
      const other = references.get(restOf(panel))?.curves.get(curve.policy);
      if (other)
        entryOf(byValue, valueOf(panel), () => new Effect(`${name}=${valueOf(panel)}`)).add(
          curve,
          other.rising(),
        );
    }
  }
  return report(`${name}=${reference}`, name, [...byValue.values()], panels, evidence);
}

/** Misses do not tell what a policy saves on a machine, where a dirty victim costs more than a clean one. */
function comparePolicies(panels: readonly Panel[], evidence: Evidence): Candidate[] {
  const byPolicy = new Map<string, Effect>();
  for (const panel of panels) {
    const curves = practicalCurves(panel);
    const reference = curves.find(({ policy }) => policy === evidence.baseline);
    for (const curve of curves.filter((other) => reference && other !== reference))
      entryOf(byPolicy, curve.policy, () => new Effect(curve.policy)).add(curve, reference!);
  }
  return report(evidence.baseline, undefined, [...byPolicy.values()], panels, evidence);
}

function report(
  reference: string,
  name: SettingName | undefined,
  all: readonly Effect[],
  panels: readonly Panel[],
  evidence: Evidence,
): Candidate[] {
  const effects = all.filter(({ pairs }) => pairs > 0);
  // An allocation moves misses between processes, and a level total would suggest that it does nothing.
  if (effects.every((effect) => name === 'allocation' && effect.isSlight)) return [];
  const [best, worst] = [1, -1].map((sign) => leastBy(effects, ({ sum, pairs }) => (sign * sum) / pairs));
  const shown = effects.length > FEW_VALUES ? [best, worst] : effects;
  const outcomeOf = (effect: Effect): string => describe(effect, name, evidence);
  const outcomes =
    shown === effects
      ? effects.map((effect) => `${effect.label} ${outcomeOf(effect)}`).join('; ')
      : best === worst
        ? `each of the others ${outcomeOf(best)}`
        : `the others range from ${best.label}, which ${outcomeOf(best)}, to ${worst.label}, which ${outcomeOf(worst)}`;
  const trace = panels.every((panel) => panel.trace === panels[0].trace)
    ? onTrace(panels[0].trace, evidence)
    : '';
  const cells = [...new Set(shown.flatMap(({ lowest, highest }) => [lowest!.cell, highest!.cell]))];
  const weight = Math.max(...shown.map(({ greatestFactor }) => greatestFactor));
  return [{ weight, cells, sentence: `Against ${reference}${trace}, ${outcomes}` }];
}

/** `3.5%`, or from double on `2.4 times`. */
const amountText = (amount: number): string =>
  amount >= 1 ? `${Number((1 + amount).toPrecision(3))} times` : formatPercent(Math.abs(amount));

function describe(effect: Effect, name: SettingName | undefined, evidence: Evidence): string {
  const [lowest, highest] = [effect.lowest!, effect.highest!];
  const isTime = lowest.cell.machine !== undefined;
  const change = ({ amount, cell }: Change, isExtreme: boolean): string => {
    const size = `${isExtreme ? 'up to ' : ''}${amountText(amount)}`;
    const [less, more, times] = isTime
      ? ['less time', 'more time', 'as long']
      : ['fewer misses', 'more misses', 'the misses'];
    const others = formatSettings(
      cell,
      evidence.swept.filter((other) => other !== name),
    );
    const place = `${name ? `${cell.policy} ` : ''}at ${sizeText(cell, evidence)}${others && `, ${others}`}`;
    return `${size} ${amount < 0 ? less : amount < 1 ? more : times}${isExtreme ? ` (${place})` : ''}`;
  };
  const varies =
    amountText(lowest.amount) !== amountText(highest.amount) || lowest.amount * highest.amount < 0;
  const parts = [
    ...(lowest.amount < -SLIGHT ? [change(lowest, varies)] : []),
    ...(highest.amount > SLIGHT ? [change(highest, varies)] : []),
  ];
  const outcome =
    parts.length > 0
      ? `${isTime ? 'takes' : 'has'} ${parts.join(' but also ')}`
      : effect.hasNoise
        ? 'makes no clear difference'
        : 'makes next to no difference';
  const { own, reference } = effect.written;
  const saved =
    name === 'admit' && own < (1 - SLIGHT) * reference
      ? `; it writes ${formatPercent(1 - own / reference)} fewer bytes`
      : '';
  return outcome + saved;
}
