import { Type } from 'typebox';
import { InputError } from '@cachesweep/base';
import { traceIdsOf } from '@cachesweep/engine';
import { specSchema, type SweepStatus } from '@cachesweep/model';
import type { Drivers } from '../driving/drivers';
import { finish, release } from '../driving/finish';
import type { Parts } from '../parts';
import { NO_PROGRESS, statusOf, summaryWith } from '../status';
import { unlessUnreadable } from '../store/files';
import type { StoredSweep } from '../store/sweep-records';
import { noSweep } from '../store/sweep-store';
import { CLOSED, pageOf, PAGING, params, sweepWith, type Routes } from './common';

const tags = ['sweeps'];

export function sweepRoutes(app: Routes, parts: Parts, drivers: Drivers): void {
  const { sweeps, settings } = parts;

  // A spec is JSON whatever type curl gives it, and a call with no body may still name a type. The planner parses it.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    '*',
    { parseAs: 'string', bodyLimit: settings.maxBody },
    async (_: unknown, body: string) => body,
  );

  const headers = Type.Object({ 'idempotency-key': Type.Optional(Type.String()) });
  app.post(
    '/sweeps',
    {
      schema: { tags, summary: 'Start a sweep', body: specSchema, headers },
      bodyLimit: settings.maxBody,
      // The body's schema only documents. The planner checks, with the same messages as the command.
      validatorCompiler: () => () => true,
    },
    async (request, reply) => {
      const stored = await submit(String(request.body ?? ''), request.headers['idempotency-key'], parts);
      drivers.claim(stored.id).catch(() => {});
      // It is on disk now and will run, so the answer must say so even if Redis has just gone.
      const status = await statusOf(stored, parts).catch(async (): Promise<SweepStatus> => {
        const { id, name, cells, createdAt } = stored;
        const { spec } = (await sweeps.accepted(id)).sweep;
        return { id, name, cells, createdAt, state: 'queued', progress: NO_PROGRESS, spec };
      });
      return reply.status(202).header('location', `/v1/sweeps/${stored.id}`).send(status);
    },
  );

  const list = { tags, summary: 'List sweeps, the newest first', querystring: Type.Object(PAGING, CLOSED) };
  app.get('/sweeps', { schema: list }, async ({ query }) =>
    pageOf(await sweeps.ids(), 'falling', query, (id) => summaryWith(id, parts)),
  );

  const state = { tags, summary: "A sweep's state, progress and spec", params };
  app.get('/sweeps/:id', { schema: state }, async ({ params: { id } }): Promise<SweepStatus> => {
    const stored = await unlessUnreadable(sweeps.find(id));
    if (stored) return statusOf(stored, parts);
    const summary = await summaryWith(id, parts);
    if (summary) return { ...summary, spec: { traces: [] } };
    throw noSweep(id);
  });

  const stop = { tags, summary: 'Stop a sweep, and keep the rows that it has', params };
  app.post('/sweeps/:id/cancel', { schema: stop }, async ({ params: { id } }) => {
    const stored = await sweepWith(id, parts);
    if (!(await sweeps.isOver(id))) await finish(stored, parts, { state: 'cancelled' });
    return statusOf(stored, parts);
  });

  const removal = { tags, summary: 'Stop a sweep, and delete it and its results', params };
  app.delete('/sweeps/:id', { schema: removal }, async ({ params: { id } }, reply) => {
    await sweeps.mustHave(id);
    await remove(id, parts);
    return reply.status(204).send();
  });
}

async function submit(text: string, idempotencyKey: string | undefined, parts: Parts): Promise<StoredSweep> {
  const { sweeps, uploads, planner, packed, settings, log } = parts;
  const { maxBody, maxUpload, maxCells, maxTrials, maxWorkload, maxRate, allowSource = [] } = settings;
  const limits = { maxBody, maxUpload, maxCells, maxTrials, maxWorkload, maxRate };
  const submitted = await planner.accept(text, { ...limits, allowSource, folder: packed.folder });
  // A script whose variable is not set sends an empty key, and means none.
  const { stored, isNew } = await sweeps.create(submitted, idempotencyKey?.trim() || undefined);
  if (!isNew) return stored;
  for (const id of stored.uploadIds) {
    if (await uploads.has(id)) continue;
    await remove(stored.id, parts);
    throw new InputError(`The trace ${id} has just been deleted. Upload it again.`, 'traces');
  }
  log.info({ sweep: stored.id, cells: stored.cells }, 'A sweep was accepted.');
  return stored;
}

async function remove(id: string, parts: Parts): Promise<void> {
  const { sweeps, results } = parts;
  // Marks that are missed here go when another sweep comes upon them.
  const sections = await sweeps
    .find(id)
    .then(async (stored) => (stored ? (await results.open(stored)).sections : []))
    .catch(() => []);
  await sweeps.remove(id);
  for (const trace of sections.flatMap(({ traces }) => traces))
    if (trace.error === undefined) await sweeps.unmarkOnTrace(traceIdsOf(trace)[0], id);
  await release(id, parts);
}
