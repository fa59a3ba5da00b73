import bytes from '../compiled/lines.js';
import { ifPossible, loader } from './load';

interface Exports {
  readonly memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  setUp(steps: number, stepCount: number, text: number, starts: number, ends: number, numbers: number): void;
  match(lineStart: number, lineEnd: number): number;
}

/** A fixed text, and the value that follows it. */
export interface TemplateStep {
  readonly literal: Uint8Array;
  /** Up to four ASCII characters, any of which ends the value. Without them the step has no value. */
  readonly stops?: string;
  /** Up to four with which the value may not start. It may then not be empty either. */
  readonly badStarts?: string;
  readonly column?: number;
}

/** Where each field of a line starts and ends, and its value if it is a whole number, or else −1. */
export interface FieldArrays {
  starts: Int32Array;
  ends: Int32Array;
  numbers: Float64Array;
}

const instantiate = loader<Exports>(bytes);
const STEP_FIELDS = 5;
const LONGEST_TEXT = 2 ** 21;

const packed = (characters = ''): number =>
  characters === '' ? 0 : Buffer.from(characters.padEnd(4, characters[0]), 'latin1').readInt32LE();

/** Takes apart the lines that have one usual form. Whoever uses it must be able to read the others too. */
export class LineTemplate {
  private readonly window: Uint8Array;
  private text: Uint8Array | undefined;

  private constructor(
    private readonly wasm: Exports,
    steps: readonly TemplateStep[],
    row: FieldArrays,
  ) {
    const width = row.starts.length;
    const sizes = [4 * STEP_FIELDS * steps.length, LONGEST_TEXT, 4 * width, 4 * width, 8 * width];
    const [stepsAt, text, starts, ends, numbers] = sizes.map((size) => wasm.allocate(size));
    const literals = steps.map(({ literal }) => wasm.allocate(literal.length));
    // The memory grows no more, so views of it last.
    const { buffer } = wasm.memory;
    steps.forEach(({ literal, column = -1, stops, badStarts }, at) => {
      new Uint8Array(buffer).set(literal, literals[at]);
      const fields = [literals[at], literal.length, column, packed(stops), packed(badStarts)];
      new Int32Array(buffer, stepsAt).set(fields, STEP_FIELDS * at);
    });
    wasm.setUp(stepsAt, steps.length, text, starts, ends, numbers);
    this.window = new Uint8Array(buffer, text, LONGEST_TEXT);
    row.starts = new Int32Array(buffer, starts, width);
    row.ends = new Int32Array(buffer, ends, width);
    row.numbers = new Float64Array(buffer, numbers, width).fill(-1);
  }

  /** Gives `row` empty arrays of the same length, which `match` fills. Undefined where WebAssembly cannot be had. */
  static open(steps: readonly TemplateStep[], row: FieldArrays): LineTemplate | undefined {
    return ifPossible(() => new LineTemplate(instantiate(), steps, row));
  }

  /** Where the match ends, or −1. The text is copied when it is first seen, so pass another array for another text. */
  match(text: Uint8Array, start: number, end: number): number {
    if (text !== this.text) {
      if (text.length > LONGEST_TEXT) return -1;
      this.window.set((this.text = text));
    }
    return this.wasm.match(start, end);
  }
}
