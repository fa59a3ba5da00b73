import type { SingleBar } from 'cli-progress';

/** Work that is over sooner than this shows no bar. */
const QUIET_MS = 300;

export interface BarState {
  readonly stage: string;
  /** From 0 to 1. */
  readonly share: number;
  /** Without it, the time left follows from the stage's time so far. */
  readonly secondsLeft?: number;
  readonly note?: string;
}

/** A bar with the time left, on standard error, and only where that is a terminal. */
export class ProgressBar {
  private stage: string | undefined;
  private stageStart = 0;
  private isDrawn = false;

  private constructor(private readonly bar: SingleBar | undefined) {}

  static async create(): Promise<ProgressBar> {
    if (!process.stderr.isTTY) return new ProgressBar(undefined);
    const { default: bars } = await import('cli-progress');
    const options = {
      format: '{stage} {bar} {percentage}%  {left}  {note}',
      barsize: 30,
      clearOnComplete: true,
      linewrap: true,
    };
    return new ProgressBar(new bars.SingleBar(options, bars.Presets.shades_classic));
  }

  readonly show = ({ stage, share, secondsLeft, note = '' }: BarState): void => {
    if (stage !== this.stage) [this.stage, this.stageStart] = [stage, Date.now()];
    const elapsed = Date.now() - this.stageStart;
    if (!this.bar || (!this.isDrawn && elapsed < QUIET_MS)) return;
    const leftMs = secondsLeft === undefined ? (elapsed * (1 - share)) / share : 1000 * secondsLeft;
    const fields = { stage, note, left: Number.isFinite(leftMs) ? `${clock(leftMs)} left` : '' };
    if (this.isDrawn) this.bar.update(share, fields);
    else this.bar.start(1, share, fields);
    this.isDrawn = true;
  };

  /** Takes the bar off the screen, until the next `show`. */
  readonly clear = (): void => {
    if (this.isDrawn) this.bar?.stop();
    this.isDrawn = false;
  };
}

/** Such as 0:07 or 1:02:03. */
function clock(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const two = (value: number): string => String(value).padStart(2, '0');
  return `${hours > 0 ? `${hours}:${two(minutes)}` : minutes}:${two(seconds % 60)}`;
}
