import { Option, type Command } from 'commander';
import { textOrJsonFlag } from '../flags';
import { addTraceFlags } from '../trace-flags';
import type { AnalyzeFlags } from '../traces/flags';

export function declareAnalyze(program: Command): void {
  const command = program
    .command('analyze')
    .alias('analyse')
    .description('show what a trace is like: popularity, sizes, reuse and working set')
    .argument('[trace...]', 'a file, or with --concat several or a folder; - is standard input');
  addTraceFlags(command)
    .addOption(
      new Option(
        '--mode <mode>',
        'look-aside counts only reads, as run does; by the format unless given',
      ).choices(['read-through', 'look-aside']),
    )
    .addOption(textOrJsonFlag())
    .option('--report <file.html>', 'also write a report that opens offline')
    .addHelpText('after', '\nExample:\n  cachesweep analyze trace.csv --report trace.html')
    .action(async (paths: string[], flags: AnalyzeFlags) =>
      (await import('../traces/analyze')).analyze(paths, flags),
    );
}
