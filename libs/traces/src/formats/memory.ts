// What the formats of memory addresses share.
import type { Columns } from '../packed/columns';
import { Pages } from '../reading/requests';
import type { ReadOptions } from '../types';

const USUAL_PAGE = 4096;

export const ONE_PAGE = 'one page';

export const HEX = '(0x)?[\\da-f]+';

export function openMemory({ pageSize = USUAL_PAGE }: ReadOptions): { pages: Pages; columns: Columns } {
  return { pages: new Pages(pageSize), columns: { fixedSize: pageSize, ops: true } };
}
