import { entryOf, quote } from '@cachesweep/base';
import { formatCountOf, formatList, type Finding, type Row } from '@cachesweep/model';
import { finding, type Evidence, type Rule } from './rule';

const MOST_NAMES = 10;

/** Names what the summary and the other findings do not cover, because it failed. */
export class LeftOut implements Rule {
  private readonly failedPolicies = new Map<string, Set<string>>();
  private readonly counted = new Set<string>();

  see({ trace, policy, error }: Row): void {
    if (error === undefined) this.counted.add(trace);
    else entryOf(this.failedPolicies, trace, () => new Set()).add(policy);
  }

  find({ traces }: Evidence): Finding[] {
    const unread = [...traces.values()].filter(({ error }) => error !== undefined).map(({ name }) => name);
    const whole = unread.filter((trace) => !this.counted.has(trace));
    const partly = [...this.failedPolicies.keys()].filter((trace) => !whole.includes(trace));
    const names = (listed: string[]): string => formatList(listed.map(quote), MOST_NAMES);
    const findings: Finding[] = [];
    if (whole.length > 0) {
      const cells = whole.map((trace) => ({ trace }));
      const count = formatCountOf(whole.length, 'trace with an error is', 'traces with errors are');
      findings.push(finding('left-out', cells, `${count} left out of the summary: ${names(whole)}`));
    }
    if (partly.length > 0) {
      const cells = partly.flatMap((trace) =>
        Array.from(this.failedPolicies.get(trace)!, (policy) => ({ trace, policy })),
      );
      const policies = formatList([...new Set(cells.map(({ policy }) => policy))]);
      const sentence = `Cells of ${policies} failed on ${names(partly)}, and are left out of the summary`;
      findings.push(finding('left-out', cells, sentence));
    }
    return findings;
  }
}
