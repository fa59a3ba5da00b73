import { Readable } from 'node:stream';
import { setImmediate as pause } from 'node:timers/promises';
import { Type } from 'typebox';
import { filterResult } from '@cachesweep/findings';
import { formatCount, type ResultStream } from '@cachesweep/model';
import {
  checkPart,
  MOST_REPORT_ROWS,
  OUTPUTS,
  PARTS,
  render,
  renderOutput,
  reportHtml,
  type Output,
} from '@cachesweep/report';
import { Refusal } from '@cachesweep/service';
import type { Parts } from '../parts';
import { resultOf } from '../result';
import { CLOSED, params, sweepWith, type Routes } from './common';
import { readWebFile } from './page';

const TEXT = 'text/plain; charset=utf-8';
const TYPES: Record<Output | 'html', string> = {
  json: 'application/json; charset=utf-8',
  csv: 'text/csv; charset=utf-8',
  summary: TEXT,
  table: TEXT,
  markdown: 'text/markdown; charset=utf-8',
  latex: 'application/x-latex; charset=utf-8',
  parquet: 'application/vnd.apache.parquet',
  html: 'text/html; charset=utf-8',
};
const PIECE = 2 ** 16;

const namesOf = (description: string): Type.TOptional<Type.TArray<Type.TString>> =>
  Type.Optional(Type.Array(Type.String(), { description }));

const querystring = Type.Object(
  {
    output: Type.Optional(
      Type.Enum([...new Set(['json', 'csv', ...OUTPUTS, 'html'] as const)], { default: 'json' }),
    ),
    per: Type.Optional(
      Type.Enum(PARTS, { description: 'In CSV and Parquet: a line for each of these, instead of each row' }),
    ),
    trace: namesOf('Only the rows of this trace. Repeat it for several'),
    policy: namesOf(
      'Only the rows of this policy, with any parameters unless they are given. Repeat it for several',
    ),
  },
  CLOSED,
);

export function resultRoutes(app: Routes, parts: Parts): void {
  const schema = {
    tags: ['sweeps'],
    summary: 'The result, or as much as there is so far',
    params,
    querystring,
  };
  app.get('/sweeps/:id/results', { schema }, async ({ params: { id }, query }, reply) => {
    const { output = 'json', per } = query;
    const stored = await sweepWith(id, parts);
    const { policies, ...whole } = await resultOf(stored, parts);
    const result = filterResult(whole, query, policies);
    if (per && output !== 'csv' && output !== 'parquet')
      throw new Refusal(400, '"per" goes with the outputs csv and parquet.');
    if (per) checkPart(per, result.run.spec);
    // Every trace and every policy has the same number of rows.
    const share =
      (result.traces.length / whole.traces.length || 1) *
      (query.policy ? result.run.spec.policies!.length / policies.length : 1);
    const body =
      output === 'html'
        ? await reportOf(result, share * stored.cells)
        : renderOutput(result, output, { per });
    return reply
      .type(TYPES[output])
      .headers({ 'content-security-policy': "frame-ancestors 'none'", 'x-content-type-options': 'nosniff' })
      .send(Readable.from(inPieces(body), { objectMode: false }));
  });
}

async function reportOf(result: ResultStream, rows: number): Promise<AsyncIterable<string>> {
  if (rows > MOST_REPORT_ROWS)
    throw new Refusal(
      400,
      `A report holds at most ${formatCount(MOST_REPORT_ROWS)} rows. Filter by trace or policy, or ask for csv.`,
    );
  return reportHtml('sweep', render(result, 'json'), {
    script: await readWebFile('report.js'),
    style: await readWebFile('page.css'),
  });
}

/** Other calls are answered between the pieces. */
async function* inPieces(body: AsyncIterable<string | Uint8Array>): AsyncGenerator<string | Uint8Array> {
  let pending = '';
  for await (const piece of body) {
    if (typeof piece !== 'string') yield piece;
    else if ((pending += piece).length >= PIECE) {
      yield pending;
      pending = '';
    } else continue;
    await pause();
  }
  yield pending;
}
