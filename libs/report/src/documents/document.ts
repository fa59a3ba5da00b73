// What Markdown and LaTeX say of a result, before either has escaped it.
import { entryOf } from '@cachesweep/base';
import { Digest } from '@cachesweep/findings';
import { formatCount, formatCountOf, type ResultStream, type Row, type SummaryLine } from '@cachesweep/model';
import { gainGrid, measureGrids, topicsOf, type Grid } from '../layout/grids';
import { searchList } from '../layout/lists';
import { parameterTable } from '../layout/parameter-table';
import { isCounted, placeColumns, type Context } from '../layout/places';
import type { Cell, Column } from '../text/table';

/** A document is for people to read. */
const MOST_ROWS = 20_000;
/** This much of a hash tells contents apart. */
const HASH_DIGITS = 12;

export interface DocumentTable {
  readonly title: string;
  readonly columns: readonly Column[];
  readonly lines: readonly (readonly Cell[])[];
  readonly notes: readonly string[];
}

export interface Document {
  readonly title?: string;
  readonly findings: readonly string[];
  readonly tables: readonly DocumentTable[];
  /** What the numbers were made from. */
  readonly record: readonly string[];
}

export async function documentOf(stream: ResultStream): Promise<Document> {
  const { traces, run } = stream;
  const digest = new Digest(stream);
  const byTrace = new Map<string, Row[]>();
  let count = 0;
  for await (const row of stream.rows) {
    digest.add(row);
    if (count++ >= MOST_ROWS) continue;
    entryOf(byTrace, row.trace, () => []).push(
      isCounted(row) ? { ...row, timeline: undefined, groups: undefined } : row,
    );
  }

  const context = { run, swept: digest.swept.names };
  const gains: SummaryLine[] = [];
  for (const line of traces.length > 1 && count <= MOST_ROWS ? digest.summaryLines() : [])
    if (line.policy !== line.baseline) gains.push(line);
  const tables = [
    ...(gains.length > 0 ? [tableOf(gainGrid(gains, context, digest), context)] : []),
    ...digest.parameterGrids().flatMap((grid) => {
      const table = parameterTable(grid, context);
      return table ? { ...table, notes: ['Bold: highest.'] } : [];
    }),
    ...rowTables([...byTrace.values()], context),
  ];
  const cut = `The tables show the first ${formatCount(MOST_ROWS)} of ${formatCount(count)} rows; CSV has them all.`;
  return {
    title: run.spec.name,
    findings: [...digest.findings().map(({ message }) => message), ...(count > MOST_ROWS ? [cut] : [])],
    tables,
    record: recordOf(stream),
  };
}

function tableOf({ title, best, notes, policies, places, cellOf }: Grid, context: Context): DocumentTable {
  const keys = placeColumns(context, places);
  return {
    title,
    columns: [...keys, ...policies.map((policy): Column => ({ title: policy, align: 'right' }))],
    lines: places.map((place) => [
      ...keys.map(({ text }) => text(place)),
      ...policies
        .map((policy) => cellOf(policy, place))
        .map(({ text, isBest = false }) => ({ text, bold: isBest })),
    ]),
    notes: [...(best ? [`Bold: ${best}.`] : []), ...notes],
  };
}

/** The searches, and then a table for each measure. */
function rowTables(byTrace: readonly Row[][], context: Context): DocumentTable[] {
  const counted = byTrace.filter((rows) => rows.some(isCounted));
  const only = (isSearch: boolean): Row[][] =>
    counted
      .map((rows) => rows.filter(({ target }) => (target !== undefined) === isSearch))
      .filter((rows) => rows.length > 0);
  const [searches, sweeps] = [only(true), only(false)];
  const measures = sweeps.length > 0 ? topicsOf(sweeps.flat().filter(isCounted), context) : [];
  const grids = sweeps.map((rows) => measureGrids(rows, measures, context));
  const isEstimate = counted.some((rows) => rows.some((row) => isCounted(row) && row.estimate));
  return [
    ...stack(searches.map((rows) => [rows[0].trace, searchList(rows, context)])),
    ...measures.flatMap((_, at) =>
      stack(sweeps.map((rows, trace) => [rows[0].trace, tableOf(grids[trace][at], context)])),
    ),
  ].map((table) =>
    isEstimate
      ? { ...table, notes: [...table.notes, '~ marks an estimate and ± its 95% interval, in points.'] }
      : table,
  );
}

/** Traces' tables that have the same columns become one, with a column for the trace. */
function stack(tables: readonly (readonly [string, DocumentTable])[]): DocumentTable[] {
  const byColumns = new Map<string, (readonly [string, DocumentTable])[]>();
  for (const entry of tables)
    entryOf(byColumns, JSON.stringify(entry[1].columns.map(({ title }) => title)), () => []).push(entry);
  return Array.from(byColumns.values(), (alike) => {
    const [[trace, first]] = alike;
    if (alike.length === 1) return { ...first, title: `${first.title} on ${trace}` };
    return {
      title: first.title,
      columns: [{ title: 'trace', key: true }, ...first.columns],
      lines: alike.flatMap(([name, { lines }]) => lines.map((line) => [name, ...line])),
      notes: [...new Set(alike.flatMap(([, { notes }]) => notes))],
    };
  });
}

function recordOf({ traces, run }: ResultStream): string[] {
  const { version, engine, spec, plugins = {} } = run;
  const settings = Object.entries(spec).filter(([name]) => name !== 'traces' && name !== 'name');
  return [
    `cachesweep ${version}, engine ${engine}: ${JSON.stringify({ seed: 1, ...Object.fromEntries(settings) })}`,
    ...Object.entries(plugins).map(
      ([name, hash]) => `Plug-in ${name}: SHA-256 ${hash.slice(0, HASH_DIGITS)}`,
    ),
    ...traces.map(({ name, error, id, reading, requests = 0 }) =>
      error === undefined
        ? `${name}: ${reading ?? formatCountOf(requests, 'request')}${id ? `; id ${id.slice(0, HASH_DIGITS)}` : ''}`
        : `${name}: left out. ${error}`,
    ),
  ];
}
