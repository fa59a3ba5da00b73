// Prints a result, and writes the files that flags ask for.
import { extname, resolve } from 'node:path';
import { InputError, messageOf } from '@cachesweep/base';
import type { ResultStream, Row, Spec } from '@cachesweep/model';
import { checkPart, render, renderOutput, type Output, type Part } from '@cachesweep/report';
import { EXIT_FAILED, print, warn } from '../terminal';
import { checkWritable, writeWhole } from '../write-whole';
import type { OutputFlags } from './output-flags';

const STDOUT = '-';

interface Destination {
  readonly path: string;
  readonly form: Output | 'html';
}

const FORMS: Readonly<Record<string, Destination['form']>> = {
  '.json': 'json',
  '.csv': 'csv',
  '.md': 'markdown',
  '.tex': 'latex',
  '.parquet': 'parquet',
  '.txt': 'table',
  '.html': 'html',
};

const formOf = (path: string): Destination['form'] | undefined => FORMS[extname(path).toLowerCase()];

/** Any text may go to a `.txt`, but `--out result.json --output summary` must not put the summary in the record's place. */
const canHold = (path: string, output: Output): boolean =>
  [undefined, 'table', output].includes(formOf(path));

/** Files come first: a reader of standard output, such as `head`, may end the command. */
function destinationsOf({ output, out = [], report }: OutputFlags): Destination[] {
  const reports: Destination[] = report === undefined ? [] : [{ path: report, form: 'html' }];
  if (out.length === 1 && (out[0] === STDOUT || (output && canHold(out[0], output))))
    return [...reports, { path: out[0], form: output ?? 'table' }];
  const files = out.map((path) => {
    const form = formOf(path);
    if (form) return { path, form };
    const advice = out.length === 1 ? 'Give --output, or' : 'Where there are several, give each';
    throw new InputError(
      `Nothing says what to write to ${path}. ${advice} one of the endings ${Object.keys(FORMS).join(', ')}.`,
      'out',
    );
  });
  return [...files, ...reports, { path: STDOUT, form: output ?? 'table' }];
}

/** Refuses, before any work, what could not be written. @param inputs The files that are read, by what they are. */
export async function checkDestinations(
  flags: OutputFlags,
  spec: Spec,
  inputs: Readonly<Record<string, readonly string[]>>,
): Promise<void> {
  if (flags.report === STDOUT) throw new InputError('--report needs the name of a file.', 'report');
  const destinations = destinationsOf(flags);
  const taken = new Set<string>();
  for (const { path, form } of destinations) {
    if (taken.has(resolve(path))) throw new InputError(`${path} is named for two outputs.`, 'out');
    taken.add(resolve(path));
    for (const [noun, paths] of Object.entries(inputs)) checkWritable(path, paths, noun);
    if (form === 'html') (await import('../report')).checkReportSize(spec);
    checkTerminal({ path, form });
  }
  if (flags.per === undefined) return;
  if (!destinations.some(({ form }) => form === 'csv' || form === 'parquet'))
    throw new InputError('--per says what a line of CSV or Parquet is. Add --output csv.', 'per');
  checkPart(flags.per, spec);
}

function checkTerminal({ path, form }: Destination): void {
  if (form === 'parquet' && path === STDOUT && process.stdout.isTTY)
    throw new InputError('Parquet is no text. Send it to a file, as with --out rows.parquet.', 'output');
}

/** A file that cannot be written does not stop the others. That, or a cell that failed, sets the exit status. */
export async function deliver(given: ResultStream, flags: OutputFlags): Promise<void> {
  const failures = { count: 0, first: '' };
  async function* watch(): AsyncGenerator<Row> {
    for await (const row of given.rows) {
      if (row.error !== undefined && failures.count++ === 0) failures.first = row.error;
      yield row;
    }
  }
  const destinations = destinationsOf(flags);
  // Rows come once. A single destination takes them as they come, so that their number is no limit.
  const rows = destinations.length === 1 ? watch() : await held(watch());
  for (const destination of destinations) {
    await write({ ...given, rows }, destination, flags.per).catch((error) => {
      if (destination.path === STDOUT) throw error;
      fail(`Cannot write ${destination.path}: ${messageOf(error)}`);
    });
  }
  if (failures.count > 0)
    fail(`${failures.count} ${failures.count === 1 ? 'cell' : 'cells'} failed. ${failures.first}`);
}

async function held(stream: ResultStream['rows']): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const row of stream) rows.push(row);
  return rows;
}

function fail(message: string): void {
  warn(`error: ${message}`);
  process.exitCode = EXIT_FAILED;
}

async function write(result: ResultStream, { path, form }: Destination, per?: Part): Promise<void> {
  if (form === 'html')
    return (await import('../report')).writeSweepReport(path, { ...result, rows: await held(result.rows) });
  if (path !== STDOUT || form === 'parquet') {
    await writeWhole(path, renderOutput(result, form, { per }));
    return path === STDOUT ? undefined : warn(`Wrote ${path}`);
  }
  const { isTTY, columns } = process.stdout;
  await print(render(result, form, { per, width: columns, color: isTTY && process.stdout.hasColors() }));
}
