import type { Trial } from '@cachesweep/mmu';
import type { Counts, Period, Sums } from '@cachesweep/model';
import { checkWindowCount } from '../../observed/windows';

const FIELDS = ['requests', 'misses', 'frameRequests'] as const;
/** More lines than these cannot be told apart in a chart, and each is as long as the machine's own. */
const MOST_PROCESS_TIMELINES = 8;

/** The windows of some processes together. */
class Timeline {
  readonly windows: [number, Sums][] = [];
  private before = FIELDS.map(() => 0);

  constructor(private readonly processes: Trial['processes']) {}

  total(field: (typeof FIELDS)[number]): number {
    return this.processes.reduce((sum, { counts }) => sum + counts[field], 0);
  }

  /** Ends a window with all that was counted since the last. */
  close(start: number): void {
    const totals = FIELDS.map((field) => this.total(field));
    const sums = Object.fromEntries(FIELDS.map((field, at) => [field, totals[at] - this.before[at]]));
    if (sums.requests > 0) checkWindowCount(this.windows.push([start, sums]));
    this.before = totals;
  }
}

/** Advances a trial window by window: of requests, or of the machine's own time from 0. */
export class MachineTimeline {
  private readonly whole: Timeline;
  private readonly each: Timeline[];
  private window = 0;

  constructor(
    private readonly trial: Trial,
    private readonly period: Period,
    private readonly hitNs: number,
  ) {
    const { processes } = trial;
    const hasFew = processes.length > 1 && processes.length <= MOST_PROCESS_TIMELINES;
    this.whole = new Timeline(processes);
    this.each = hasFew ? processes.map((process) => new Timeline([process])) : [];
  }

  /** As the trial's own. */
  advance(most: number): boolean {
    const { trial, period } = this;
    for (let left = most; left > 0;) {
      // A step never passes a window's end: time moves on by a turn's hits, or between turns.
      const done = 'requests' in period ? this.whole.total('requests') : trial.nextRequestNs();
      const length = 'requests' in period ? period.requests : Math.round(period.seconds * 1e9);
      if (Math.floor(done / length) > this.window) this.close(Math.floor(done / length));
      const room = (this.window + 1) * length - done;
      const step = Math.min(
        left,
        'requests' in period ? room : Math.max(1, Math.floor(room / (2 * this.hitNs))),
      );
      const served = 'requests' in period ? (trial.advance(step), step) : trial.advanceTurn(step);
      if (!trial.isRunning) return false;
      left -= served;
    }
    return true;
  }

  /** When the trial is over. */
  finish(): Pick<Counts, 'timeline' | 'processTimelines'> {
    this.close(this.window);
    const processTimelines = this.each.length > 0 ? this.each.map(({ windows }) => windows) : undefined;
    return { timeline: this.whole.windows, processTimelines };
  }

  private close(next: number): void {
    const { period, window } = this;
    const start =
      'requests' in period ? window * period.requests : (window * Math.round(period.seconds * 1e6)) / 1e6;
    for (const timeline of [this.whole, ...this.each]) timeline.close(start);
    this.window = next;
  }
}
