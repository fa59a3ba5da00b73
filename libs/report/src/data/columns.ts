// The columns of CSV and Parquet. They are known before the first row is, so that rows can stream.
import { InputError } from '@cachesweep/base';
import {
  measuresFor,
  programOf,
  SWEPT_SETTINGS,
  type ResultStream,
  type Row,
  type Spec,
} from '@cachesweep/model';

/** What a line can stand for instead of a row, and the field that holds those. */
const PART_FIELDS = { window: 'timeline', group: 'groups', tier: 'tiers', process: 'processes' } as const;
export type Part = keyof typeof PART_FIELDS;
export const PARTS = Object.keys(PART_FIELDS) as Part[];

export interface DataColumn {
  /** A field, or a field within one: `trials.mean`. */
  readonly name: string;
  /** `mixed` is a number or a text. A list or a histogram is a text, in JSON. */
  readonly type: 'text' | 'number' | 'boolean' | 'mixed';
}

export type DataValue = string | number | boolean | undefined;

export interface DataTable {
  readonly columns: readonly DataColumn[];
  readonly lines: AsyncIterable<DataValue[]>;
}

type Description = Pick<ResultStream, 'traces' | 'run'>;

const columnsOf =
  (type: DataColumn['type']) =>
  (applies: unknown, ...names: readonly string[]): DataColumn[] =>
    applies ? names.map((name) => ({ name, type })) : [];
const [texts, numbers, booleans, mixed] = (['text', 'number', 'boolean', 'mixed'] as const).map(columnsOf);

/** The first release's columns after a cell's name. Scripts count on their places, so all others follow `error`. */
const RELEASED = [
  ...['requests', 'hits', 'misses', 'coldMisses', 'evictions', 'writeBacks', 'dirtyAtEnd'],
  ...['hitRatio', 'missRatio', 'warmHitRatio', 'bytes', 'missBytes', 'byteMissRatio', 'amatNs'],
  ...['capacityMisses', 'conflictMisses', 'pageIns', 'writeOps', 'prefetched', 'prefetchHits', 'tlbMisses'],
  ...['bytesWritten', 'elapsedNs', 'utilization', 'thrashingRatio', 'killed', 'optMisses', 'heuristic'],
  ...['targetReached', 'monotone', 'trials', 'processes', 'error'],
];

/** The spec has policies as they were typed. */
const typedPolicies = ({ policies = [] }: Spec): string[][] =>
  policies.map((typed) => typed.split(':').map((part) => part.trim()));

function nameColumns({ sizes = [], target, machine, ...spec }: Spec): DataColumn[] {
  return [
    ...[...texts(true, 'trace', 'policy'), ...numbers(true, 'size'), ...texts(true, 'unit')],
    ...texts(
      sizes.some((size) => String(size).includes('%')),
      'share',
    ),
    ...numbers(target, 'target'),
    ...mixed(true, ...Object.keys(machine ?? {}).map((setting) => `machine.${setting}`)),
    ...texts(true, ...SWEPT_SETTINGS.filter((setting) => spec[setting] !== undefined)),
  ];
}

function measureNames({ traces, run }: Description): string[] {
  const { spec } = run;
  return measuresFor({
    spec,
    hasBytes: traces.some((trace) => trace.bytes !== undefined),
    hasWrites: traces.some((trace) => trace.writes),
    isLookAside: traces.some((trace) => trace.mode),
    hasServer: (spec.policies ?? []).some((policy) => programOf(policy, run)),
  });
}

const estimateColumns = ({ sample }: Spec): DataColumn[] =>
  numbers(sample, 'estimate.rate', 'estimate.missRatioLow', 'estimate.missRatioHigh');

function rowColumns(result: Description): DataColumn[] {
  const { spec } = result.run;
  const { trials = 1, precision, target, machine, front, every, by, ttl, idle, admit } = spec;
  const [measures, policies] = [measureNames(result), typedPolicies(spec)];
  const hasPolicy = (pattern: RegExp): boolean => policies.some(([name]) => pattern.test(name));
  const hasOpt = hasPolicy(/^(opt|belady|min|optimal)$/i);
  const hasTrials = trials > 1 || precision;
  const parameters = policies.flatMap(([, ...assignments]) =>
    assignments.map((one) => one.split('=')[0].trim()),
  );
  const values = [
    ...numbers(true, ...measures),
    ...numbers(hasOpt, 'optMisses'),
    ...booleans(
      hasOpt && (measures.includes('bytes') || measures.includes('writes') || ttl || idle || admit || front),
      'heuristic',
    ),
    ...booleans(target, 'targetReached', 'monotone'),
    ...numbers(hasTrials, ...['count', 'mean', 'stdDev', 'min', 'max'].map((name) => `trials.${name}`)),
    ...texts(hasTrials, 'trials.ci95', 'trials.histogram'),
    ...[...texts(machine, 'processes'), ...texts(true, 'error')],
    ...mixed(true, ...new Map(parameters.map((name) => [name.toLowerCase(), `parameters.${name}`])).values()),
    ...estimateColumns(spec),
    ...[...texts(front, 'tiers'), ...texts(every, 'timeline'), ...texts(by, 'groups')],
  ];
  // The first release had `bytesWritten` only for machines, and overlooked one of the names of `opt`.
  const added = [
    ...(machine ? [] : ['bytesWritten']),
    ...(hasPolicy(/^(opt|belady|min)$/i) ? [] : ['optMisses', 'heuristic']),
  ];
  const placeOf = ({ name }: DataColumn): number => {
    const at = added.includes(name) ? -1 : RELEASED.indexOf(name.split('.')[0]);
    return at < 0 ? RELEASED.length : at;
  };
  return [...nameColumns(spec), ...values.sort((a, b) => placeOf(a) - placeOf(b))];
}

/** Refuses a kind of part that the spec gives no row. */
export function checkPart(per: Part, { every, by, front, machine }: Partial<Spec>): void {
  const [setting, given] = Object.entries(
    { window: { every }, group: { by }, tier: { front }, process: { machine } }[per],
  )[0];
  if (!given)
    throw new InputError(
      `A line for each ${per} needs a sweep with ${setting}, and this one has none.`,
      'per',
    );
}

function partColumns(result: Description, per: Part): DataColumn[] {
  const { spec } = result.run;
  const measures = measureNames(result);
  const counts = ['requests', 'misses', 'bytes', 'missBytes', 'expiredMisses', 'rejected'].filter((name) =>
    measures.includes(name),
  );
  const frames = numbers(spec.machine, 'frames');
  const own = {
    window: [...numbers(true, 'start', ...counts), ...frames],
    group: [...texts(true, 'name'), ...numbers(true, ...counts), ...frames],
    tier: [
      ...[...texts(true, 'policy'), ...numbers(true, 'size'), ...texts(true, 'unit', 'admit')],
      ...numbers(true, ...counts, ...measures.filter((name) => name === 'bytesWritten')),
    ],
    process: [...numbers(true, 'process'), ...texts(true, 'name'), ...numbers(true, ...measures)],
  }[per];
  const prefixed = own.map(({ name, type }) => ({ name: `${per}.${name}`, type }));
  return [...nameColumns(spec), ...prefixed, ...estimateColumns(spec), ...texts(true, 'error')];
}

/** A line for each row, or for each of its parts. */
export function dataTable(stream: ResultStream, per?: Part): DataTable {
  if (per) checkPart(per, stream.run.spec);
  const columns = per ? partColumns(stream, per) : rowColumns(stream);
  const paths = columns.map(({ name }) => name.split('.'));
  async function* lines(): AsyncGenerator<DataValue[]> {
    for await (const row of stream.rows) {
      const parts: readonly object[] | undefined =
        per && row.error === undefined ? row[PART_FIELDS[per]] : undefined;
      for (const line of parts?.map((part) => ({ [per!]: part, ...row })) ?? [row])
        yield paths.map((path) => valueAt(line, path));
    }
  }
  return { columns, lines: lines() };
}

function valueAt(row: Row, [field, inner]: readonly string[]): DataValue {
  let value: unknown = row[field as keyof Row];
  if (inner !== undefined && value !== undefined) {
    // A parameter may have been typed in any letter case.
    const name = Object.keys(value as object).find((key) => key.toLowerCase() === inner.toLowerCase());
    value = name && (value as Record<string, unknown>)[name];
  }
  return typeof value === 'object' ? JSON.stringify(value) : (value as DataValue);
}
