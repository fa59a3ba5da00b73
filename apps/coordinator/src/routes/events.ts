import { Readable } from 'node:stream';
import type { FastifyRequest } from 'fastify';
import { topics } from '@cachesweep/cluster';
import type { Parts } from '../parts';
import { summaryOf } from '../status';
import type { StoredSweep } from '../store/sweep-records';
import { Bell, throttled } from '../turns';
import { params, sweepWith, type Routes } from './common';

const tags = ['sweeps'];
const [SHORTEST_PAUSE_MS, LONGEST_PAUSE_MS] = [100, 2000];
/** Proxies close a stream that stays quiet. */
const QUIET_MS = 10_000;

export function eventRoutes(app: Routes, parts: Parts): void {
  const events = { tags, summary: 'Server-sent events: `progress` at each change, then `end`', params };
  // Fastify would answer HEAD by reading the stream to its end.
  app.route({
    ...{ method: ['GET', 'HEAD'], url: '/sweeps/:id/events', schema: events },
    async handler({ method, params: { id } }: FastifyRequest<{ Params: { id: string } }>, reply) {
      const stored = await sweepWith(id, parts);
      reply.type('text/event-stream').headers({ 'cache-control': 'no-store', 'x-accel-buffering': 'no' });
      if (method === 'HEAD') return reply.send();
      const gone = new AbortController();
      reply.raw.once('close', () => gone.abort());
      return reply.send(Readable.from(eventsOf(stored, parts, gone.signal), { objectMode: false }));
    },
  });
}

async function* eventsOf(stored: StoredSweep, parts: Parts, gone: AbortSignal): AsyncGenerator<string> {
  let [sent, sentAt] = ['', 0];
  const bell = new Bell();
  const stopListening = parts.news.listen(
    topics.standing(stored.id),
    throttled(SHORTEST_PAUSE_MS, bell.ring),
  );
  try {
    // The stream ends early if the sweep is deleted or Redis goes. The caller learns which by asking again.
    while (!gone.aborted && (await parts.sweeps.has(stored.id))) {
      const summary = await summaryOf(stored, parts).catch(() => undefined);
      if (!summary) return;
      const data = JSON.stringify(summary);
      if (data !== sent || Date.now() - sentAt > QUIET_MS) {
        yield data === sent ? ':\n\n' : `event: progress\ndata: ${data}\n\n`;
        [sent, sentAt] = [data, Date.now()];
      }
      if (summary.finishedAt) return yield `event: end\ndata: ${data}\n\n`;
      await bell.wait(LONGEST_PAUSE_MS);
    }
  } finally {
    stopListening();
  }
}
