import { SPACES } from '../reading/fields';
import { fixedColumns } from '../table/delimited';
import { DELIMITED_OPTIONS, type TextFormat } from './format';

const SHAPE = /^\d+(\.\d+)? \d{1,3} \d+ [1-9]\d{0,4} [01]$/;

const open = (timeUnit: string): TextFormat['openText'] =>
  fixedColumns(SHAPE, {
    names: ['time', 'device', 'sector', 'sectors', 'op'],
    preset: {
      columns: 'time=time,key=device+sector,size=sectors,op=op',
      units: `key=512,size=512,time=${timeUnit}`,
      ops: 'read=1,write=0',
      disks: 'named',
    },
  });

export const disksim: TextFormat = {
  name: 'disksim',
  aliases: ['mqsim'],
  description: 'The traces of DiskSim and MQSim: time, device, sector, sectors, and 1 for a read.',
  example: '1000 0 8000 16 1',
  key: 'device and sector',
  size: 'sectors × 512',
  takes: [...DELIMITED_OPTIONS, 'pageSize'],
  shape: SHAPE,

  recognizes(excerpt) {
    if (excerpt.separator !== SPACES || !excerpt.fits(SHAPE)) return false;
    const rows = excerpt.rowsOf(SHAPE);
    const distinct = (column: number): number => new Set(rows.map((row) => row[column])).size;
    const span = Number(rows.at(-1)?.[0]) - Number(rows[0]?.[0]);
    return span > 0 && distinct(2) >= 2 * distinct(1);
  },

  /** Some replay tools have the same columns in bytes. */
  doubt: (excerpt) =>
    excerpt.rowsOf(SHAPE).every((row) => Number(row[3]) % 512 === 0)
      ? 'its fourth column could be sizes in sectors or in bytes'
      : undefined,

  openText(excerpt, options, notes) {
    if (!options.format)
      notes.warn(
        'Only its shape says that this is disksim: time, device, sector, sectors, and 1 for a read. --format disksim confirms that.',
      );
    // DiskSim counts milliseconds, with a fraction. MQSim counts whole nanoseconds.
    const hasFractions = excerpt.lines.some(({ words }) => /^\d+\.\d/.test(words));
    return open(hasFractions ? 'ms' : 'ns')(excerpt, options, notes);
  },
};
