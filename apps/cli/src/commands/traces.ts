import type { Command } from 'commander';
import { dataDirFlag, textOrJsonFlag, type KeptFlags } from '../flags';

export function declareTraces(program: Command): void {
  const traces = program
    .command('traces')
    .description('list or clear the packed traces that are kept on this machine');
  traces
    .command('list', { isDefault: true })
    .description('show what is kept, the most recently used first')
    .addOption(dataDirFlag())
    .addOption(textOrJsonFlag())
    .action(async (flags: KeptFlags) => (await import('../traces/kept')).listKept(flags));
  traces
    .command('clear')
    .description('remove packed traces; their sources stay')
    .argument('[id...]', 'ids, or their first digits (default: all)')
    .addOption(dataDirFlag())
    .action(async (ids: string[], flags: KeptFlags) =>
      (await import('../traces/kept')).clearKept(ids, flags),
    );
}
