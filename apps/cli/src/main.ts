import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '@cachesweep/base';
import { version } from '../../../package.json';
import { commands } from './commands';
import { EXIT_FAILED, EXIT_WRONG_CALL, warn } from './terminal';

export async function main(): Promise<void> {
const program = new Command('cachesweep')
  .description('Which eviction policy, and how big a cache?')
  .version(version)
  .showSuggestionAfterError()
  .exitOverride();
for (const declare of commands) declare(program);

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') warn(`error: cannot write the output: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? 0 : EXIT_FAILED);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_WRONG_CALL;
  } else {
    warn(`error: ${messageOf(error)}`);
    if (process.env.CACHESWEEP_DEBUG) console.error(error);
    process.exitCode = error instanceof InputError ? EXIT_WRONG_CALL : EXIT_FAILED;
  }
}
}
