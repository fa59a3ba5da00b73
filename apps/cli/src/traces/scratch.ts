import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TraceStore } from '@cachesweep/traces';

/** A store that lasts while `use` runs. What that opens stays readable. */
export async function withScratchStore<T>(use: (store: TraceStore) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'cachesweep-'));
  const tidy = (): void => rmSync(folder, { recursive: true, force: true });
  // A closed pipe ends the process at once.
  process.once('exit', tidy);
  try {
    return await use(new TraceStore(folder));
  } finally {
    tidy();
  }
}
