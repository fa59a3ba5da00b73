import type { Command } from 'commander';
import { READING_OPTIONS, SETTINGS, type ReadingOptions } from '@cachesweep/model';
import { addFieldFlags, flagFor } from './field-flags';
import { dataDirFlag, repeated } from './flags';

/** The flags that name traces and say how to read them. */
export interface TraceFlags extends ReadingOptions {
  readonly workload?: string[];
  readonly refs?: string[];
  readonly concat?: boolean;
  readonly seed?: number;
  readonly cache: boolean;
  readonly dataDir?: string;
}

export function addTraceFlags(command: Command): Command {
  command
    .optionsGroup('Traces:')
    .option('--workload <workload>', 'a generated trace, such as zipf:keys=1000:requests=100000', repeated)
    .option('--refs <keys>', 'a reference string, such as 7,0,1,2,0', repeated);
  return addFieldFlags(command, READING_OPTIONS)
    .option('--concat', 'read all files as one trace')
    .addOption(flagFor('seed', SETTINGS.seed))
    .option('--no-cache', 'neither use nor keep packed traces; on a cluster, reuse no result')
    .addOption(dataDirFlag())
    .optionsGroup('Options:');
}
