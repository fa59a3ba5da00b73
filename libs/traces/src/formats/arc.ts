import { isMostly } from '../reading/is-mostly';
import { BadLine } from '../reading/line';
import { checkRun } from '../reading/requests';
import { TWO_32 } from '../numbers';
import { neverFalls } from '../table/guess';
import type { TextFormat } from './format';

const SHAPE = /^\d+ \d+ \d+ \d+$/;

export const arc: TextFormat = {
  name: 'arc',
  aliases: ['lis'],
  description: 'The traces of the ARC paper: first block, number of blocks, and two fields to ignore.',
  example: '230027 8 0 0',
  key: 'each block of the run',
  shape: SHAPE,

  /** In the paper's traces the third field is always 0, and the fourth counts the lines or is 0 too. */
  doubt(excerpt) {
    const rows = excerpt.rowsOf(SHAPE);
    const isUsual =
      isMostly(rows, (row) => row[2] === '0') || (rows.length > 4 && neverFalls(rows.map((row) => row[3])));
    return isUsual
      ? undefined
      : 'it has four numbers on a line, but its last two columns are not those of an arc trace';
  },

  openText: (_excerpt, _options, notes) => ({
    columns: {},
    read(line, trace) {
      line.expectFields(4);
      const blocks = checkRun(line.whole(1, 'number of blocks'));
      line.number64(0, 'first block');
      if (line.high === -1 && (line.low >>> 0) + blocks > TWO_32)
        throw new BadLine('it runs past block 2^64');
      if (blocks === 0) notes.skip('runs of no blocks');
      trace.addRun(line.high, line.low, blocks);
    },
  }),
};
