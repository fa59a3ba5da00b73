// What the logs of Redis and Memcached share.
import { BadContent } from '../input/bytes';
import { Ascii } from '../reading/ascii';
import type { Line } from '../reading/line';
import type { Notes } from '../reading/notes';
import type { ReadOptions } from '../reading/read-options';
import { Stages } from '../stages/stages';
import { parseColumns } from '../table/columns';
import { planTable } from '../table/plan';
import type { Table } from '../table/table';
import type { Reader } from './format';

/** Sets the key, and the prefix, which is the key up to its first colon, if it has one. */
export function setKeyAndPrefix(row: Line, key: number, prefix: number, start: number, end: number): void {
  const colon = row.find(Ascii.Colon, start, end);
  row.set(key, start, end);
  row.set(prefix, start, colon === end ? start : colon);
}

/** Their commands say what is key, size and operation, so their columns serve only to filter and to group. */
export function openKeyValueLog(
  table: Table,
  /** The roles, as far as columns show them. */
  columns: string,
  hasSizes: boolean,
  options: ReadOptions,
  notes: Notes,
): { reader: Reader; stages: Stages } {
  const [fixed] = Object.keys(parseColumns(options.columns)).filter((role) => role !== 'group');
  if (fixed)
    throw new BadContent(`its format fixes the ${fixed}, so --columns takes only group, as in group=prefix`);
  const plan = planTable(table, { columns, isFixed: true }, options, notes);
  const groups = plan.roles.group.length > 0;
  return {
    stages: new Stages(plan, notes),
    reader: {
      plan,
      isLookAsideLog: true,
      columns: {
        sizes: hasSizes,
        ops: true,
        times: true,
        ttls: true,
        keyLengths: hasSizes,
        recorded: true,
        groups,
      },
    },
  };
}
