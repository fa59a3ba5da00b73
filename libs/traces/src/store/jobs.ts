// What the store must know of each kind of source.
import { InputError } from '@cachesweep/base';
import { STANDARD_INPUT, statOf } from '../input/bytes';
import { checkReadOptions } from '../reading/options';
import { nameOfPath, packFiles } from '../reading/read-files';
import { packRefs } from '../refs';
import { sampleOfPacked } from '../sample/derivation';
import { urlsJob } from '../sources/job';
import type {
  DerivationOptions,
  DerivedSource,
  OriginalSource,
  PackControl,
  PackedTrace,
  ReadOptions,
  TraceSource,
} from '../types';
import { packWorkload, parseWorkload } from '../workloads/generate';
import { derivations } from './derivations';
import { fingerprint, isSettled, keyOf, stampOf } from './fingerprint';
import type { Job } from './job';

/** A workload this short is generated faster than it is looked up. */
const SHORT_WORKLOAD = 10_000;
/** With a `limit` or a sample, hashing a file beyond this size would take longer than reading it again. */
const LARGE_FILE = 2 ** 28;

export function jobOf(source: TraceSource, control: PackControl, open: (id: string) => PackedTrace): Job {
  const sample = 'sample' in source ? source.sample : undefined;
  if (sample !== undefined && !(sample > 0 && sample <= 1))
    throw new InputError(`sample must be above 0 and at most 1, not ${sample}.`, 'sample');
  if ('from' in source) return derivedJob(source, control, open);
  const job = originalJob(source, control, sample !== undefined);
  return sample === undefined ? job : sampledJob(job, sample);
}

/** False for standard input and other pipes. */
export function canBeReadAgain(source: TraceSource): boolean {
  const isFile = (path: string): boolean => path !== STANDARD_INPUT && statOf(path).isFile();
  return !('paths' in source) || source.paths.every(isFile);
}

function sampledJob(job: Job, rate: number): Job {
  const keys = job.keys.map((keyOfWhole) => async () => {
    const key = await keyOfWhole();
    return key && keyOf('sample', sampleOfPacked.revision, rate, key);
  });
  return { ...job, keys, leastBytes: undefined };
}

function originalJob(source: OriginalSource, control: PackControl, isSampled: boolean): Job {
  if ('refs' in source)
    return { keys: [], write: (target) => packRefs(target, source.refs, control.name ?? 'refs') };
  if ('urls' in source) return urlsJob(source, control);
  if ('workload' in source) return workloadJob(source.workload, source.seed, control);
  return filesJob(source.paths, checkReadOptions(source.options), control, isSampled);
}

function derivedJob(
  source: DerivedSource,
  { name, signal, onProgress }: PackControl,
  open: (id: string) => PackedTrace,
): Job {
  const derivation = derivations.find(({ field }) => field in source);
  if (!derivation) throw new InputError(`Nothing says what to derive from the trace ${source.from}.`);
  const { field, revision } = derivation;
  const options = (source as Partial<DerivationOptions>)[field]!;
  const withSource = async <T>(use: (trace: PackedTrace) => T | Promise<T>): Promise<T> => {
    const trace = open(source.from);
    try {
      return await use(trace);
    } finally {
      trace.close();
    }
  };
  const report = (share: number): void => {
    signal?.throwIfAborted();
    onProgress?.(share, 1);
  };
  return {
    // The id does not cover how the source was read, which the derived trace repeats and may depend on.
    keys: [() => withSource(({ info }) => keyOf('derived', info, field, revision, options))],
    write: (target) =>
      withSource((trace) => derivation.derive(trace, options, target, name ?? source.from, report)),
  };
}

function workloadJob(text: string, sweepSeed: number, { name, signal, onProgress }: PackControl): Job {
  const { label, canonical, requests, seed = sweepSeed } = parseWorkload(text);
  const isShort = requests <= SHORT_WORKLOAD;
  return {
    keys: isShort ? [] : [() => keyOf('workload', canonical, seed)],
    leastBytes: isShort ? undefined : 8 * requests,
    write: (target) =>
      packWorkload(target, text, seed, name ?? label, (done) => {
        signal?.throwIfAborted();
        onProgress?.(done, requests);
      }),
  };
}

function filesJob(
  paths: readonly string[],
  options: ReadOptions,
  { name, signal, onProgress, hasSpareThread }: PackControl,
  isSampled: boolean,
): Job {
  if (paths.length === 0) throw new InputError('A trace needs at least one file.');
  const files = paths.filter((path) => path !== STANDARD_INPUT);
  const stats = files.map(statOf);
  // A pipe can be read only once.
  const areFiles = files.length === paths.length && stats.every((stat) => stat.isFile());
  const total = areFiles ? stats.reduce((sum, { size }) => sum + Number(size), 0) : 0;
  const byStamp = (): string => keyOf('stamp', stampOf(stats), options);
  const byBytes = (): Promise<string> => fingerprint(paths, options, signal);
  let bytesRead = 0;
  const onPiece = ({ length }: Uint8Array): void => {
    signal?.throwIfAborted();
    onProgress?.((bytesRead += length), total);
  };
  const shownName = name ?? nameOfPath(paths[0]) + (paths.length > 1 ? ` and ${paths.length - 1} more` : '');
  return {
    keys: areFiles
      ? [
          ...(stats.every(isSettled) ? [byStamp] : []),
          ...((options.limit || isSampled) && total > LARGE_FILE ? [] : [byBytes]),
        ]
      : [],
    write: (target) =>
      packFiles(target, { paths, options, alias: name, name: shownName, onPiece, hasSpareThread }),
    sourceBytes: options.limit ? undefined : total,
    hasChanged: () => areFiles && stampOf(files.map(statOf)) !== stampOf(stats),
  };
}
