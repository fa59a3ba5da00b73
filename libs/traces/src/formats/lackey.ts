import { FETCH, READ, WRITE } from '@cachesweep/policies';
import { Ascii } from '../reading/ascii';
import type { ExcerptLine } from '../reading/excerpt';
import type { TextFormat } from './format';
import { ONE_PAGE, openMemory } from './memory';

export const lackey: TextFormat = {
  name: 'lackey',
  aliases: ['valgrind'],
  description: "Valgrind's --tool=lackey --trace-mem=yes: I fetches, L reads, S and M write.",
  example: ' S 1fff000518,8',
  key: 'each page that the access touches',
  size: ONE_PAGE,
  takes: ['pageSize'],
  shape: /^([ilsm] [\da-f]+ \d+$|==|--\d+--)/,

  /** The comma, Valgrind's messages, or an I or M tell it from load-store. */
  recognizes(excerpt) {
    const isSign = ({ text }: ExcerptLine): boolean => /^[\s"]*(==\d|[im]\b|[ls]\s+[\da-f]+,)/i.test(text);
    const isReadOrWrite = ({ words }: ExcerptLine): boolean => /^[rw] [\da-f]+ \d+$/.test(words);
    return excerpt.fits(this.shape!) && !excerpt.lines.some(isReadOrWrite) && excerpt.lines.some(isSign);
  },

  openText(_excerpt, options, notes) {
    const { pages, columns } = openMemory(options);
    return {
      columns,
      read(line, trace) {
        const kind = line.letter(0);
        if (kind !== Ascii.i && kind !== Ascii.l && kind !== Ascii.s && kind !== Ascii.m) {
          const mark = line.bytes[line.starts[0]];
          const isMessage =
            (mark === Ascii.Equals || mark === Ascii.Dash) && line.bytes[line.starts[0] + 1] === mark;
          if (isMessage) return notes.skip('messages of Valgrind');
          throw line.wrong(0, 'operation', 'I, L, S or M');
        }
        line.expectFields(3);
        const length = line.whole(2, 'length');
        line.address(1);
        trace.op = kind === Ascii.i ? FETCH : kind === Ascii.l ? READ : WRITE;
        pages.add(trace, line.high, line.low, length);
      },
    };
  },
};
