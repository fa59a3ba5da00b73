import { isMostly } from '../reading/is-mostly';
import { fixedColumns } from '../table/delimited';
import { DELIMITED_OPTIONS, type TextFormat } from './format';

const SHAPE = /^\d+ \d+ \d+ [01] \d+$/;
/** Its shape is common, so only its dates tell it: autumn 2018. */
export const isOfTencentsDays = ([time]: readonly string[]): boolean => /^153[89]\d{6}$/.test(time);

export const tencentBlock: TextFormat = {
  name: 'tencent-block',
  description: "Tencent's cloud block storage: time, sector, sectors, 1 for a write, and volume.",
  example: '1538323200,800,8,0,1001',
  key: 'volume and sector',
  size: 'sectors × 512',
  takes: [...DELIMITED_OPTIONS, 'pageSize'],
  shape: SHAPE,
  header: /^timestamp offset size iotype volume.?id$/,

  recognizes: (excerpt) =>
    excerpt.separator.length === 1 &&
    excerpt.fits(SHAPE) &&
    isMostly(excerpt.rowsOf(SHAPE), isOfTencentsDays),

  openText: fixedColumns(SHAPE, {
    names: ['time', 'sector', 'sectors', 'op', 'volume'],
    preset: {
      columns: 'time=time,key=volume+sector,size=sectors,op=op',
      units: 'key=512,size=512,time=s',
      ops: 'read=0,write=1',
      disks: 'named',
    },
  }),
};
