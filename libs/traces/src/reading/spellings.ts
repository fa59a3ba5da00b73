import { TextKeys } from '../packed/text-keys';
import type { Fields } from './fields';
import { LONGEST_SHORT, shortOf } from './words';

const MOST_SPELLINGS = 1000;

/** Looks up a field that has few different values, and makes a string only of one that it has not seen. */
export class Spellings<Meaning> {
  private spellings = new TextKeys();
  private meanings: Meaning[] = [];
  /** The last short spelling, such as GET. */
  private lastShort = -1;
  private lastMeaning: Meaning | undefined;

  constructor(private readonly interpret: (text: string) => Meaning) {}

  meaningOf(line: Fields, field: number): Meaning {
    const start = line.starts[field];
    const end = line.ends[field];
    if (end - start > LONGEST_SHORT) return this.lookUp(line, field);
    const short = shortOf(line.bytes, start, end);
    if (short !== this.lastShort) this.lastMeaning = this.lookUp(line, field);
    this.lastShort = short;
    return this.lastMeaning!;
  }

  private lookUp(line: Fields, field: number): Meaning {
    if (this.meanings.length > MOST_SPELLINGS) [this.spellings, this.meanings] = [new TextKeys(), []];
    const spelling = this.spellings.keyOf(line.bytes, line.starts[field], line.ends[field]);
    if (spelling === this.meanings.length) this.meanings.push(this.interpret(line.text(field)));
    return this.meanings[spelling];
  }
}
