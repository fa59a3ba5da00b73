import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import type { FastifyBaseLogger, FastifyInstance, RawServerDefault } from 'fastify';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { Type } from 'typebox';
import type { Page, PageQuery } from '@cachesweep/model';
import type { Parts } from '../parts';
import type { StoredSweep } from '../store/sweep-records';
import { noSweep } from '../store/sweep-store';

export type Routes = FastifyInstance<
  RawServerDefault,
  IncomingMessage,
  ServerResponse,
  FastifyBaseLogger,
  TypeBoxTypeProvider
>;

/** An unknown parameter is an error. */
export const CLOSED = { additionalProperties: false };

export const params = Type.Object({ id: Type.String() });

export const PAGING = {
  limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 1000, default: 100 })),
  cursor: Type.Optional(Type.String({ description: 'The `next` of the page before' })),
};

/** The page of `ids` that follows the cursor, which is an id, so that pages hold while items come and go. */
export async function pageOf<Item>(
  ids: readonly string[],
  order: 'rising' | 'falling',
  { limit = 100, cursor }: PageQuery,
  read: (id: string) => Promise<Item | undefined>,
): Promise<Page<Item>> {
  const rest = ids.filter((id) => cursor === undefined || (order === 'rising' ? id > cursor : id < cursor));
  const items: Item[] = [];
  for (const id of rest.slice(0, limit)) {
    const item = await read(id);
    if (item) items.push(item);
  }
  return { items, ...(rest.length > limit && { next: rest[limit - 1] }) };
}

export async function sweepWith(id: string, { sweeps }: Parts): Promise<StoredSweep> {
  const stored = await sweeps.find(id);
  if (stored) return stored;
  throw noSweep(id);
}
