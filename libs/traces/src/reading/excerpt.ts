import { SPACES } from './fields';

/** How much of a file's start decides how it is read. */
export const EXCERPT_BYTES = 2 ** 17;
const EXCERPT_LINES = 1000;
export const MOST_TITLES = 20;

/** A number with marks between its thousands, where quotes or semicolons show that it is one cell. */
const GROUPED =
  /(?<=")\d{1,3}(,\d{3}){1,6}(?=")|(?<=;)\d{1,3}([ \u00a0\u202f]\d{3}){1,6}(?=;|$)|^\d{1,3}([ \u00a0\u202f]\d{3}){1,6}(?=;)/g;
/** Marks of a log's lines, which no title has. */
const LOG_MARKS = [/ \[\d/, /" \d{3} /, /" "/, /\w=\w+ \w+=/];

export interface ExcerptLine {
  /** From 1. */
  readonly number: number;
  readonly text: string;
  /** In lower case, without quotes, and with one space for each run of separators. */
  readonly words: string;
  /** The same, with 512.0 as 512 and "1,024" as 1024. A format's shape is matched against it. */
  readonly values: string;
}

/** The first lines of a text, without the empty ones. */
export class Excerpt {
  readonly linesAndComments: ExcerptLine[] = [];
  readonly lines: ExcerptLine[] = [];
  /** Whether the text ends here. */
  readonly isWhole: boolean;
  readonly separator: string;

  /** @param givenSeparator The user's, as Fields takes it. */
  constructor(
    head: Buffer,
    readonly givenSeparator?: string,
  ) {
    this.isWhole = head.length < EXCERPT_BYTES;
    const whole = head.toString();
    const lineEnd = /\r\n?|\n/g;
    for (let number = 1; this.lines.length < EXCERPT_LINES; number++) {
      const start = lineEnd.lastIndex;
      const end = lineEnd.exec(whole)?.index;
      // The last line may be cut, so it counts only where there is no other.
      if (end !== undefined || this.isWhole || this.lines.length === 0)
        this.add(whole.slice(start, end), number);
      if (end === undefined) break;
    }
    this.separator = givenSeparator ?? separatorOf(this.lines);
  }

  /** The lines above the first that has `shape`, if they all read as titles. */
  titlesAbove(shape: RegExp): ExcerptLine[] {
    const first = this.lines.slice(0, MOST_TITLES + 1).findIndex(({ values }) => shape.test(values));
    const above = this.lines.slice(0, Math.max(first, 0));
    return above.every((line) => isTitle(line) && !isDamagedRow(line, this.lines[first])) ? above : [];
  }

  below(titles: readonly ExcerptLine[]): ExcerptLine[] {
    return this.lines.slice(titles.length);
  }

  /** The values of each line that has `shape`. */
  rowsOf(shape: RegExp): string[][] {
    return this.lines.filter(({ values }) => shape.test(values)).map(valuesOf);
  }

  /** Whether most lines below any titles have `shape`. The others will be errors that name their line. */
  fits(shape: RegExp): boolean {
    const body = this.below(this.titlesAbove(shape));
    let others = 0;
    // Every format asks this at the start of each run, so it is a plain loop that ends as soon as it can.
    for (let at = 0; at < body.length && 2 * others <= body.length; at++)
      if (!shape.test(body[at].values)) others++;
    return (
      2 * others < body.length || (2 * others === body.length && others > 0 && shape.test(body[0].values))
    );
  }

  private add(text: string, number: number): void {
    const words = this.wordsIn(text);
    if (words === '') return;
    const ungrouped = /[";]/.test(text) ? text.replace(GROUPED, (cell) => cell.replace(/\D/g, '')) : text;
    let values = ungrouped === text ? words : this.wordsIn(ungrouped);
    if (values.includes('.0')) values = values.replace(/(\d)\.00?(?= |$)/g, '$1');
    const line = { number, text: text.startsWith('\ufeff') ? text.slice(1) : text, words, values };
    this.linesAndComments.push(line);
    if (!words.startsWith('#')) this.lines.push(line);
  }

  private wordsIn(text: string): string {
    const { givenSeparator } = this;
    return (givenSeparator?.length === 1 ? text.replaceAll(givenSeparator, ' ') : text)
      .toLowerCase()
      .replace(/[\s,;|"]+/g, ' ')
      .trim();
  }
}

/** A title starts with a word, or is a rule. A damaged request seldom does. */
const isTitle = ({ words }: ExcerptLine): boolean => /^[^\p{L}\d]*\p{L}{3}|^[-=_*+ ]+$/u.test(words);

/** Whether a line is too like the row below it to be a title: it is mostly numbers, or starts or ends as rows do. */
export function isDamagedRow(line: ExcerptLine, row: ExcerptLine): boolean {
  if (LOG_MARKS.some((mark) => mark.test(row.text.slice(0, 2000)) && mark.test(line.text.slice(0, 2000))))
    return true;
  const values = valuesOf(line);
  const numbers = values.filter((value) => /^(\d+(\.\d+)?|0x[\da-f]+)$/.test(value)).length;
  if (numbers >= 2 && 2 * numbers >= values.length && values.length <= valuesOf(row).length + 1) return true;
  const [form, usual] = [line, row].map(({ text }) =>
    text
      .trim()
      .replace(/\p{L}+/gu, 'a')
      .replace(/\d+/g, '9'),
  );
  const part = Math.ceil(0.6 * form.length);
  const isAlike = usual.startsWith(form.slice(0, part)) || usual.endsWith(form.slice(-part));
  return part >= 3 && /[9[{]/.test(form) && isAlike;
}

export const valuesOf = ({ values }: ExcerptLine): string[] => values.split(' ');

/** The separator that most lines have. */
function separatorOf(lines: readonly ExcerptLine[]): string {
  const bare = lines.slice(0, 100).map(({ text }) => text.replace(/"[^"]*"/g, '""').trim());
  // Commas come last: they also turn up in numbers and text.
  return (
    ['\t', ';', '|', ','].find(
      (separator) => 2 * bare.filter((text) => text.includes(separator)).length >= Math.max(bare.length, 1),
    ) ?? SPACES
  );
}
