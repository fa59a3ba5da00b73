import { InputError, parseDecimal, quote } from '@cachesweep/base';
import { countSizes, formatCountOf, parseSizes } from '@cachesweep/model';
import { loadPlugins } from '@cachesweep/runtime';
import { missesOf } from '@cachesweep/sweep';
import {
  afterFirst,
  expandPaths,
  isUrl,
  loadConverter,
  sampleOfKeys,
  type Selection,
} from '@cachesweep/traces';
import type { ConvertFlags } from './flags';
import { withScratchStore } from './scratch';
import { untilInterrupted } from '../interrupt';
import { warn } from '../terminal';
import { withOneTrace } from '../trace-input';
import { checkWritable, writeWhole } from '../write-whole';

export async function convert(files: string[], flags: ConvertFlags): Promise<void> {
  const [inputs, out] = [files.slice(0, -1), files[files.length - 1]];
  if (inputs.length === 0 && !flags.workload && !flags.refs) {
    throw new InputError('Name what to read and then what to write: cachesweep convert IN OUT.');
  }
  if (isUrl(out)) throw new InputError('convert writes a file, or - for standard output, but no URL.');
  const converter = await loadConverter();
  const target = converter.targetOf(out, flags.to);
  checkWritable(out, expandPaths(inputs.filter((input) => !isUrl(input))));
  const selections = await selectionsOf(flags);
  const limit = flags.limit && flags.limit + (flags.skip ?? 0);

  await withOneTrace(inputs, { ...flags, limit }, (source) =>
    untilInterrupted(async (signal) => {
      if (flags.missesOf !== undefined && source.info.isLookAsideLog)
        warn(
          'warning: This is a look-aside log, and --misses-of keeps what `run --mode read-through` misses in it.',
        );
      await withScratchStore(async (scratch) => {
        const { trace, bytes, warnings } = await converter.convert(
          source,
          selections,
          target,
          scratch,
          signal,
        );
        await writeWhole(out, bytes, signal).finally(() => trace.close());
        for (const warning of warnings) warn(`warning: ${warning}`);
        const { requests, distinctKeys } = trace.info;
        const counts = `${formatCountOf(requests, 'request')}, ${formatCountOf(distinctKeys, 'distinct key')}`;
        warn(`Wrote ${out === '-' ? 'standard output' : out}: ${target.output.name}; ${counts}`);
      });
    }),
  );
}

async function selectionsOf(flags: ConvertFlags): Promise<Selection[]> {
  const { skip, sample, seed = 1 } = flags;
  return [
    ...(skip ? [afterFirst(skip)] : []),
    ...(sample === undefined ? [] : [sampleOfKeys(parseShare(sample), seed)]),
    ...(flags.missesOf === undefined && flags.size === undefined ? [] : [await missesOfFlags(flags)]),
  ];
}

function parseShare(text: string): number {
  const share = parseDecimal(text);
  if (share !== undefined && share > 0 && share <= 1) return share;
  throw new InputError(
    `--sample takes a share above 0 and up to 100%, such as 1% or 0.01; not ${quote(text)}.`,
  );
}

async function missesOfFlags({
  missesOf: name,
  size: typedSize,
  plugin = [],
  seed = 1,
}: ConvertFlags): Promise<Selection> {
  if (name === undefined || typedSize === undefined) {
    throw new InputError('--misses-of and --size go together, as in --misses-of lru --size 1000.');
  }
  if (countSizes([parseSizes(typedSize)]) > 1)
    throw new InputError(`--size takes one size, not the range ${quote(typedSize)}.`);
  return missesOf({ policies: [name], sizes: [typedSize], seed }, await loadPlugins(plugin));
}
