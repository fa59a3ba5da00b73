import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance } from 'fastify';
import { InputError, quote } from '@cachesweep/base';
import { REDIS_IS_AWAY, redisTroubleOf } from '@cachesweep/cluster';
import { Refusal } from '@cachesweep/service';
import type { Drivers } from '../driving/drivers';
import { documentApi } from '../openapi';
import type { Parts } from '../parts';
import { catalogueRoutes } from './catalogues';
import type { Routes } from './common';
import { eventRoutes } from './events';
import { explainRoutes } from './explain';
import { packedRoutes } from './packed';
import { pageRoutes } from './page';
import { previewRoutes } from './preview';
import { resultRoutes } from './results';
import { sweepRoutes } from './sweeps';
import { traceRoutes } from './traces';

const refusalFor = (trouble: string): Refusal =>
  new Refusal(503, `${trouble} No sweep is lost; try again when it is back.`);

export async function addRoutes(app: FastifyInstance, parts: Parts, drivers: Drivers): Promise<void> {
  await documentApi(app);
  // An unknown query parameter is an error, also on a route that takes none.
  app.addHook('preValidation', async ({ query, routeOptions: { url = '', schema } }) => {
    const [name] = Object.keys(query as object);
    if (name === undefined || schema?.querystring || !url.startsWith('/v1/')) return;
    throw new InputError(`Unknown query parameter ${quote(name)}. This route takes none.`, name);
  });
  await app.register(rateLimit, {
    max: parts.settings.maxRate,
    timeWindow: 60_000,
    allowList: ({ routeOptions: { url = '' } }) => !url.startsWith('/v1/'),
    errorResponseBuilder: (_request, { max, after }) =>
      new Refusal(429, `That is more than ${max} calls in a minute (--max-rate). Try again in ${after}.`),
  });

  const group = async (prefix: string, declare: (routes: Routes) => void): Promise<void> =>
    void (await app.register(async (routes) => declare(routes as Routes), { prefix }));
  await group('', pageRoutes);
  await group('/v1', (routes) => catalogueRoutes(routes, parts));
  await group('/v1', (routes) => traceRoutes(routes, parts));
  await group('/v1', (routes) => previewRoutes(routes, parts));
  await group('/v1', (routes) => explainRoutes(routes, parts));
  await group('/v1', (routes) => packedRoutes(routes, parts));
  await group('/v1', (routes) => {
    needRedis(routes, parts);
    sweepRoutes(routes, parts, drivers);
    resultRoutes(routes, parts);
    eventRoutes(routes, parts);
  });
  await group('', (routes) => {
    needRedis(routes, parts);
    workerRoutes(routes, parts);
  });
}

function needRedis(routes: Routes, parts: Parts): void {
  routes.addHook('preHandler', async () => {
    await parts.redis
      .ping()
      .catch((error) => Promise.reject(refusalFor(redisTroubleOf(error) ?? REDIS_IS_AWAY)));
  });
  routes.setErrorHandler((error: Error) => {
    const trouble = redisTroubleOf(error);
    throw trouble ? refusalFor(trouble) : error;
  });
}

function workerRoutes(routes: Routes, { roster }: Parts): void {
  routes.get(
    '/v1/workers',
    { schema: { tags: ['workers'], summary: 'List the workers that are alive' } },
    async () => ({
      items: (await roster.list()).map((worker) => ({ ...worker, underway: undefined })),
    }),
  );
  const targets = { tags: ['health'], summary: "The workers, for Prometheus's HTTP discovery" };
  routes.get('/metrics/targets', { schema: targets }, async () =>
    (await roster.list()).map(({ url }) => ({ targets: [new URL(url).host] })),
  );
}
