import { entryOf } from '@cachesweep/base';
import {
  SWEPT_SETTINGS,
  type CountedRow,
  type Finding,
  type Result,
  type ResultStream,
  type Row,
  type RunInfo,
  type SummaryLine,
  type TraceSummary,
} from '@cachesweep/model';
import { Curve, placeOf, type Panel } from './curve';
import { Leaders } from './leaders';
import { parameterGrids, type ParameterGrid } from './parameter-grids';
import { isComparable, isYardstick, nameOf, overshoots } from './roles';
import { createRules } from './rules';
import type { Rule } from './rules/rule';
import { conditionsOf, SweptSettings } from './settings';
import { summarize } from './summary';

/** Takes a result's rows one by one, and says what they show. It can be asked at any time. */
export class Digest {
  readonly swept = new SweptSettings();
  private readonly panels = new Map<string, Panel>();
  private readonly policies = new Set<string>();
  private readonly unfair = new Set<string>();
  private readonly traces: ReadonlyMap<string, TraceSummary>;
  private readonly run: RunInfo;
  private readonly leaders: Leaders;
  private readonly rules: readonly Rule[];
  private latest?: Curve;

  constructor({ traces, run }: Pick<ResultStream, 'traces' | 'run'>) {
    this.traces = new Map(traces.map((trace) => [trace.name, trace]));
    this.run = run;
    this.leaders = new Leaders(run);
    this.rules = createRules(run, this.traces);
  }

  /** For a result that is held whole. */
  static of(result: Pick<Result, 'rows' | 'traces' | 'run'>): Digest {
    const digest = new Digest(result);
    for (const row of result.rows) digest.add(row);
    return digest;
  }

  add(row: Row): void {
    for (const rule of this.rules) rule.see?.(row);
    if (row.error !== undefined) return;
    this.leaders.add(row);
    if (row.target !== undefined) return this.swept.add(row);
    const curve = this.curveOf(row);
    const { panel } = curve;
    panel.requests = Math.max(panel.requests, row.requests);
    panel.coldMisses = Math.min(panel.coldMisses, row.coldMisses);
    panel.isEstimate ||= row.estimate !== undefined;
    curve.add(row);
    if (!isComparable(row) || overshoots(curve.program, row)) this.unfair.add(lineKey(row));
  }

  /** The spec's, or `fifo` where that is swept, or else the first policy that can be chosen. */
  get baseline(): string {
    const { baseline, policies = [] } = this.run.spec;
    if (baseline !== undefined) return baseline;
    if (this.policies.has('fifo') || policies.some((typed) => nameOf(typed).trim().toLowerCase() === 'fifo'))
      return 'fifo';
    const seen = [...this.policies];
    return seen.find((policy) => !isYardstick(policy, this.run)) ?? seen.at(0) ?? 'fifo';
  }

  summary(): SummaryLine[] {
    return [...this.summaryLines()];
  }

  /** The summary line by line, since it can be as long as the rows. */
  summaryLines(): Iterable<SummaryLine> {
    return summarize([...this.panels.values()], this.baseline, this.traces);
  }

  /** Whether on some trace a line's cell passed its size, failed writes or killed a process. */
  isUnfair(line: SummaryLine): boolean {
    return this.unfair.size > 0 && this.unfair.has(lineKey(line));
  }

  /** For each policy that was swept over its parameters: how each combination did. */
  parameterGrids(): ParameterGrid[] {
    return parameterGrids([...this.panels.values()], this.baseline);
  }

  /** For each trace and TTL, the row that findings about a single row describe. */
  leadingRows(): CountedRow[] {
    return this.leaders.rows();
  }

  findings(): Finding[] {
    const { traces, run, baseline } = this;
    const panels = [...this.panels.values()].filter(({ requests }) => requests > 0);
    const leaders = this.leadingRows().filter(({ requests }) => requests > 0);
    const evidence = { panels, leaders, traces, run, baseline, swept: this.swept.names };
    return this.rules.flatMap((rule) => rule.find(evidence));
  }

  private curveOf(row: CountedRow): Curve {
    const { latest } = this;
    if (latest?.policy === row.policy && isOnPanel(row, latest.panel)) return latest;
    this.policies.add(row.policy);
    const place = placeOf(row);
    const panel = entryOf(this.panels, JSON.stringify(place), () => {
      this.swept.add(place);
      return { ...place, curves: new Map(), requests: 0, coldMisses: Infinity, isEstimate: false };
    });
    return (this.latest = entryOf(panel.curves, row.policy, () => new Curve(panel, row, this.run)));
  }
}

const lineKey = (cell: CountedRow | SummaryLine): string =>
  JSON.stringify([cell.policy, cell.share ?? cell.size, cell.unit, conditionsOf(cell)]);

/** A quick test, which never says yes of a machine. */
const isOnPanel = (row: CountedRow, panel: Panel): boolean =>
  !row.machine &&
  row.trace === panel.trace &&
  row.unit === panel.unit &&
  SWEPT_SETTINGS.every((name) => row[name] === panel[name]);

/** The whole result in memory. */
export async function collectResult({ rows: stream, traces, run }: ResultStream): Promise<Result> {
  const rows: Row[] = [];
  for await (const row of stream) rows.push(row);
  const digest = Digest.of({ rows, traces, run });
  return { rows, summary: digest.summary(), findings: digest.findings(), traces, run };
}
