// What each route answers. Its summary and its parameters are declared with the route.
import type { PreviewRow, TracePreview } from '@cachesweep/traces';
import {
  choice,
  described,
  listOf,
  mapOf,
  objectOf,
  optional,
  ref,
  text,
  whole,
  type Schema,
} from './json-schema';

export interface Operation {
  /** What a generated client calls it. */
  readonly id: string;
  /** By media type. */
  readonly body?: Readonly<Record<string, { schema: Schema; example?: unknown; examples?: object }>>;
  readonly status?: number;
  readonly answer: string;
  /** By media type. A bare schema is JSON. */
  readonly gives?: Schema | readonly (readonly [type: string, Schema])[];
  /** By status, beside those that any route with a guard can give. */
  readonly refusals?: Readonly<Record<number, string>>;
  readonly isOpen?: true;
}

const file = { type: 'string', format: 'binary' };
const anyObject = { type: 'object' };
const pageOf = (name: string): Schema =>
  objectOf<object>({
    items: listOf(ref(name)),
    next: optional(described('The cursor of the next page, if there is one', text)),
  });
const status = (value: string): Schema => objectOf<object>({ status: choice(value) });

const NO_TRACE = { 404: 'There is no such upload' };
const NO_REDIS = { 503: 'Redis does not answer. No sweep is lost' };
const ONE_SWEEP = { 404: 'There is no such sweep', ...NO_REDIS };
const DISK_IS_FULL = { 507: "The server's disk is full" };
const SMALL_TRACE = 'key,size\na,100\nb,250\na,100\n';

const SPECS = {
  'A reference string': {
    traces: [{ refs: [7, 0, 1, 2, 0, 3, 0, 4] }],
    policies: ['fifo', 'lru', 'opt'],
    sizes: [3],
  },
  'A target, with a TTL': {
    ...{
      traces: [{ workload: 'zipf:keys=1000:requests=20000:size=1KB..100KB' }],
      policies: ['lru', 's3fifo'],
    },
    ...{ rate: 100, ttl: ['1m', '10m'], target: '60%' },
  },
  'Two tiers, with prices': {
    ...{
      traces: [{ workload: 'zipf:keys=1000:requests=20000:size=1KB..100KB' }],
      policies: ['lru'],
      sizes: ['5MB..20MBx2'],
    },
    ...{
      rate: 100,
      front: [{ policy: 'lru', size: '1MB' }],
      every: '1m',
      prices: { gbMonth: 5, missGb: 0.09 },
    },
  },
};

/** By method and path. */
export const OPERATIONS: Readonly<Record<string, Operation>> = {
  'post /v1/traces': {
    id: 'uploadTrace',
    body: {
      'text/plain': { schema: text, example: SMALL_TRACE },
      'application/octet-stream': { schema: file },
    },
    ...{ status: 201, answer: 'The upload, and how it was read', gives: ref('Upload') },
    refusals: {
      413: 'The file is over --max-upload',
      415: 'The body is a form, and not the file',
      503: 'The store does not answer',
      ...DISK_IS_FULL,
    },
  },
  'post /v1/preview': {
    id: 'previewTrace',
    body: {
      'text/plain': { schema: text, example: SMALL_TRACE },
      'application/octet-stream': { schema: file },
    },
    answer: 'Its first rows and requests, or why it cannot be read so',
    gives: objectOf<TracePreview>({
      reading: optional(described('The fields of an upload that say how it was read', anyObject)),
      names: described("The columns' names", listOf(text)),
      rows: listOf(
        objectOf<PreviewRow>({
          cells: listOf(text),
          droppedBy: optional(described('The condition that leaves it out', text)),
        }),
      ),
      roles: described('By role, the places in `names` of its columns', mapOf(listOf(whole))),
      requests: described('Each has a `key`, and may have `size`, `op`, `time` and `ttl`', listOf(anyObject)),
      error: optional(text),
      rivals: optional(
        described(
          'Readings that work: each has a `description`, `options` and `requests`',
          listOf(anyObject),
        ),
      ),
    }),
    refusals: { 413: 'The body is over 256 KiB' },
  },
  'post /v1/explain': {
    id: 'explain',
    answer: 'Every step, as `cachesweep explain --output json` prints them',
    gives: objectOf<object>({
      ...{ policy: text, size: whole, unit: text, from: whole, to: whole, length: whole },
      ...{ before: anyObject, steps: listOf(anyObject), totals: mapOf(whole) },
    }),
    refusals: { 413: 'The body is over 16 KiB' },
  },
  'get /v1/traces': { id: 'listTraces', answer: 'A page of uploads', gives: pageOf('Upload') },
  'get /v1/traces/{id}': { id: 'getTrace', answer: 'The upload', gives: ref('Upload'), refusals: NO_TRACE },
  'delete /v1/traces/{id}': {
    ...{ id: 'deleteTrace', status: 204, answer: 'It is gone' },
    refusals: { ...NO_TRACE, 409: 'An unfinished sweep needs it' },
  },
  'get /v1/traces/{id}/packed': {
    ...{ id: 'getPackedTrace', answer: 'The packed trace', gives: [['application/octet-stream', file]] },
    refusals: { 410: 'There is no such packed trace', 503: 'The store does not answer' },
  },
  'put /v1/traces/{id}/packed': {
    ...{
      id: 'putPackedTrace',
      body: { 'application/octet-stream': { schema: file } },
      status: 204,
      answer: 'It is kept',
    },
    refusals: { 503: 'The store does not answer', ...DISK_IS_FULL },
  },
  'post /v1/sweeps': {
    id: 'submitSweep',
    body: {
      'application/json': {
        schema: ref('Spec'),
        examples: Object.fromEntries(Object.entries(SPECS).map(([name, value]) => [name, { value }])),
      },
    },
    ...{ status: 202, answer: 'It is accepted, and will run whatever fails', gives: ref('Sweep') },
    refusals: {
      413: 'The spec is over --max-body',
      422: 'That Idempotency-Key came with another spec',
      ...NO_REDIS,
      ...DISK_IS_FULL,
    },
  },
  'get /v1/sweeps': {
    id: 'listSweeps',
    answer: 'A page of sweeps',
    gives: pageOf('SweepSummary'),
    refusals: NO_REDIS,
  },
  'get /v1/sweeps/{id}': { id: 'getSweep', answer: 'The sweep', gives: ref('Sweep'), refusals: ONE_SWEEP },
  'post /v1/sweeps/{id}/cancel': {
    id: 'cancelSweep',
    answer: 'The sweep, which has ended',
    gives: ref('Sweep'),
    refusals: ONE_SWEEP,
  },
  'delete /v1/sweeps/{id}': { id: 'deleteSweep', status: 204, answer: 'It is gone', refusals: ONE_SWEEP },
  'get /v1/sweeps/{id}/results': {
    id: 'getResults',
    answer: 'The result, in the form that `output` asks for',
    gives: [
      ['application/json', ref('Result')],
      ...['text/csv', 'text/plain', 'text/markdown', 'text/html', 'application/x-latex'].map(
        (type) => [type, text] as const,
      ),
      ['application/vnd.apache.parquet', file],
    ],
    refusals: { ...ONE_SWEEP, 500: "One of the sweep's files is damaged" },
  },
  'get /v1/sweeps/{id}/events': {
    ...{
      id: 'followSweep',
      answer: 'Each event has a SweepSummary as its data',
      gives: [['text/event-stream', text]],
    },
    refusals: ONE_SWEEP,
  },
  'get /v1/policies': { id: 'listPolicies', answer: 'All of them', gives: pageOf('Policy') },
  'get /v1/admissions': { id: 'listAdmissions', answer: 'All of them', gives: pageOf('Policy') },
  'get /v1/workloads': { id: 'listWorkloads', answer: 'All of them', gives: pageOf('Workload') },
  'get /v1/formats': { id: 'listFormats', answer: 'All of them', gives: pageOf('Format') },
  'get /v1/workers': {
    id: 'listWorkers',
    answer: 'All of them',
    gives: pageOf('Worker'),
    refusals: NO_REDIS,
  },
  'get /healthz': { id: 'isAlive', answer: 'It is alive', gives: status('alive'), isOpen: true },
  'get /readyz': {
    ...{ id: 'isReady', answer: 'It can work', gives: status('ready'), isOpen: true },
    refusals: { 503: 'It cannot, and says why' },
  },
  'get /metrics': { id: 'getMetrics', answer: "Prometheus's text format", gives: [['text/plain', text]] },
  'get /metrics/targets': {
    ...{ id: 'listTargets', answer: 'One entry for each worker', refusals: NO_REDIS },
    gives: listOf(objectOf<object>({ targets: listOf(text) })),
  },
};
