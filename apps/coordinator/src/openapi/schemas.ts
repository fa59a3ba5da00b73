// The API's answers as JSON Schema. Each must name every field of its type, so a new field cannot go undocumented.
import {
  MEASURES,
  SETTINGS,
  SWEPT_SETTINGS,
  type CellName,
  type CountedRow,
  type Estimate,
  type FailedRow,
  type Finding,
  type FormatInfo,
  type IntervalSoFar,
  type MeasureName,
  type ParameterInfo,
  type PartCounts,
  type PolicyInfo,
  type Problem,
  type Result,
  type RunInfo,
  type SummaryLine,
  type SweepProgress,
  type SweepStatus,
  type SweepSummary,
  type SweptSetting,
  type TraceSummary,
  type TrialStatistics,
  type UploadedTrace,
  type WorkerInfo,
  type WorkloadInfo,
} from '@cachesweep/model';
import {
  choice,
  described,
  flag,
  listOf,
  mapOf,
  moment,
  number,
  objectOf,
  optional,
  ref,
  text,
  whole,
  type Fields,
  type Schema,
} from './json-schema';

const unit = choice('objects', 'bytes');
const numberOrText = { type: ['number', 'string'] };
const hashes = mapOf(text);

const variant = Object.fromEntries(
  SWEPT_SETTINGS.map((name) => [name, optional(described(`This row's value. ${SETTINGS[name].help}`, text))]),
) as Fields<Partial<Record<SweptSetting, string>>>;

const cellName: Fields<CellName> = {
  ...{ trace: text, policy: text, size: whole, unit },
  share: optional(described('The size as it was asked for, such as 1%', text)),
  target: optional(described('On the row that a search for this hit ratio found', number)),
  machine: optional(mapOf(numberOrText)),
  ...variant,
};

const ALWAYS_THERE = [
  'requests',
  'hits',
  'misses',
  'coldMisses',
  'evictions',
  'writeBacks',
  'hitRatio',
  'missRatio',
  'amatNs',
];
const measures = Object.fromEntries(
  Object.entries(MEASURES).map(([name, { help }]) => {
    const schema = described(help, number);
    return [name, ALWAYS_THERE.includes(name) ? schema : optional(schema)];
  }),
) as Fields<Pick<CountedRow, MeasureName>>;

const { requests, misses, bytes, missBytes, bytesWritten, expiredMisses, rejected } = measures;
const partCounts: Fields<PartCounts> = {
  ...{ requests, misses, bytes, missBytes, bytesWritten, expiredMisses, rejected },
  frames: optional(described('On a machine: the frames that were held', number)),
};

const traceSummary: Fields<TraceSummary> = {
  name: text,
  error: optional(described('Why it could not be used. It then has nothing else', text)),
  id: optional(described('A hash of its content', text)),
  processIds: optional(listOf(text)),
  ...{ format: optional(text), compression: optional(text), columns: optional(text), units: optional(text) },
  ...{ where: optional(listOf(text)), ignoredColumns: optional(listOf(text)), pageSize: optional(whole) },
  ...{
    requests: optional(number),
    writes: optional(number),
    deletes: optional(number),
    distinctKeys: optional(number),
  },
  ...{ bytes: optional(number), distinctBytes: optional(number) },
  objectSize: optional(described('The size of every object, where all have one', whole)),
  seconds: optional(described('The time that it covers', number)),
  mode: optional(choice('look-aside')),
  ...{ refills: optional(number), recordedMisses: optional(number), absentReads: optional(number) },
  longestTtl: optional(described('In seconds', number)),
  skipped: optional(described('Lines that were left out, by reason', mapOf(whole))),
  warnings: optional(listOf(text)),
  reading: optional(described('How it was read, in one line', text)),
};

const sweepSummary: Fields<SweepSummary> = {
  id: text,
  name: optional(text),
  about: optional(described('Its traces and policies, in a few words', text)),
  state: described(
    'failed means that nothing could run. A sweep with some error rows is done',
    choice('queued', 'running', 'done', 'failed', 'cancelled'),
  ),
  progress: objectOf<SweepProgress>({
    done: described('Shards', whole),
    total: described('It grows as traces are packed', whole),
    share: described('From 0 to 1, by estimated work', number),
    ...{ failed: whole, reused: whole, tracesLeft: optional(whole) },
    secondsLeft: optional(described("At the speed seen so far, with all of the cluster's threads", number)),
    threadSecondsLeft: optional(described('The same on one thread', number)),
    interval: optional(
      objectOf<IntervalSoFar>({
        trace: text,
        policy: text,
        size: whole,
        trials: whole,
        hitRatio: number,
        low: number,
        high: number,
      }),
    ),
  }),
  cells: described('The most rows that it can have', whole),
  ...{ createdAt: moment, finishedAt: optional(moment) },
  waitingFor: optional(described('Why it is not moving', text)),
  error: optional(described('Why it failed', text)),
  inputError: optional(described('It failed through its input', flag)),
};

const named: Fields<WorkloadInfo> = {
  ...{ name: text, aliases: listOf(text), description: text },
  parameters: listOf(
    objectOf<ParameterInfo>({
      ...{ name: text, description: text, default: optional(numberOrText), required: optional(flag) },
      ...{
        min: optional(number),
        max: optional(number),
        integer: optional(flag),
        choices: optional(listOf(text)),
      },
    }),
  ),
};

const timeline = optional(
  listOf(objectOf<object>({ start: described('Seconds, or the requests before it', number), ...partCounts })),
);

export const SCHEMAS = {
  Problem: objectOf<Problem>({
    ...{ title: text, status: whole },
    detail: described('What to change', text),
    field: optional(described('The spec field or query parameter at fault', text)),
  }),
  CountedRow: objectOf<Omit<CountedRow, 'error'>>({
    ...cellName,
    ...measures,
    optMisses: optional(described('What opt missed in the same cell, where no policy can miss less', number)),
    heuristic: optional(described('On opt, where it is no bound', flag)),
    ...{ targetReached: optional(flag), monotone: optional(flag) },
    trials: optional(
      objectOf<TrialStatistics>({
        ...{ count: whole, mean: described('This and the next four are of hits', number), stdDev: number },
        ...{ min: whole, max: whole, ci95: listOf(number) },
        histogram: described('From a number of hits to a number of trials', mapOf(whole)),
      }),
    ),
    processes: optional(
      listOf(objectOf<object>({ process: whole, name: optional(text), ...measures, timeline })),
    ),
    parameters: optional(mapOf(numberOrText)),
    estimate: optional(objectOf<Estimate>({ rate: number, missRatioLow: number, missRatioHigh: number })),
    tiers: optional(
      listOf(
        objectOf<object>({
          policy: text,
          size: whole,
          unit,
          admit: optional(text),
          ...optionalAll(measures),
          ...partCounts,
        }),
      ),
    ),
    timeline,
    groups: optional(listOf(objectOf<object>({ name: text, ...partCounts }))),
  }),
  FailedRow: objectOf<FailedRow>({ ...cellName, size: optional(whole), error: text }),
  SummaryLine: objectOf<SummaryLine>({
    ...{
      policy: text,
      size: optional(whole),
      share: optional(text),
      unit,
      machine: cellName.machine,
      ...variant,
    },
    ...{ baseline: text, traces: whole },
    mean: described(
      "This and the next three are of the share of the baseline's misses that the policy saves",
      number,
    ),
    ...{ median: number, p10: number, p90: number, tinyCaches: optional(whole), estimated: optional(flag) },
  }),
  Finding: objectOf<Finding>({
    kind: text,
    cells: listOf(objectOf<object>(optionalAll(cellName))),
    message: text,
  }),
  TraceSummary: objectOf<TraceSummary>(traceSummary),
  Result: objectOf<Result>({
    rows: listOf({ oneOf: [ref('CountedRow'), ref('FailedRow')] }),
    ...{
      summary: listOf(ref('SummaryLine')),
      findings: listOf(ref('Finding')),
      traces: listOf(ref('TraceSummary')),
    },
    run: objectOf<RunInfo>({
      ...{ version: text, engine: whole, spec: ref('Spec'), plugins: optional(hashes), startedAt: moment },
      ...{ elapsedMs: optional(number), threads: optional(whole) },
      pluginsWithoutChance: optional(listOf(text)),
    }),
  }),
  Upload: objectOf<UploadedTrace>({
    ...traceSummary,
    id: text,
    fingerprint: described("Of the file's bytes and the reading options", text),
    uploadedAt: moment,
  }),
  SweepSummary: objectOf<SweepSummary>(sweepSummary),
  Sweep: objectOf<SweepStatus>({
    ...sweepSummary,
    spec: ref('Spec'),
    traces: optional(listOf(ref('TraceSummary'))),
  }),
  Worker: objectOf<WorkerInfo>({
    ...{
      id: text,
      host: text,
      url: text,
      version: text,
      engine: whole,
      planVersion: optional(whole),
      plugins: hashes,
    },
    ...{ threads: whole, busyThreads: whole, memory: whole, shardsDone: whole, startedAt: moment },
    ...{ sweeps: optional(listOf(text)), allowSource: optional(listOf(text)) },
    trouble: optional(described('Why it is not ready', text)),
  }),
  Workload: objectOf<WorkloadInfo>(named),
  Policy: objectOf<PolicyInfo>({
    ...{ ...named, source: optional(text), usesChance: flag, isPlugin: flag },
    isStandalone: optional(described('It is a whole server, or a bound', flag)),
  }),
  Format: objectOf<FormatInfo>({ name: text, aliases: listOf(text), description: text, example: text }),
};

function optionalAll(fields: Schema): Schema {
  return Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, optional(field as object)]));
}
