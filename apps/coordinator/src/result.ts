import { VERSION } from '@cachesweep/engine';
import type { ResultStream, Row } from '@cachesweep/model';
import { mergeRows, runPluginsOf } from '@cachesweep/sweep';
import type { Parts } from './parts';
import { UnreadableFileError } from './store/files';
import { tracesIn } from './store/results';
import type { StoredSweep } from './store/sweep-records';
import { yielder } from './turns';

/** A sweep's result, or as much as there is so far. One that is damaged is refused before its first row. */
export async function resultOf(
  stored: StoredSweep,
  parts: Parts,
): Promise<ResultStream & { policies: readonly string[] }> {
  const { id, engine, createdAt } = stored;
  const { sweep, ending, plugins, sections } = await parts.results.open(stored);
  async function* rows(): AsyncGenerator<Row> {
    const pause = yielder();
    let count = 0;
    try {
      for (const section of sections) {
        const { schedule, load } = await section.open();
        for await (const row of mergeRows(schedule, load)) {
          yield row;
          if (++count % 16 === 0) await pause();
        }
      }
    } catch (error) {
      await parts.sweeps.mustHave(id);
      // A sweep that is running mends its journal.
      if (ending && error instanceof UnreadableFileError) parts.results.noteDamage(id, error);
      throw error;
    }
  }
  // Two coordinators' clocks may differ.
  const elapsedMs = ending && Math.max(0, Date.parse(ending.finishedAt) - Date.parse(createdAt));
  return {
    rows: rows(),
    policies: sweep.policies.map(({ label }) => label),
    traces: await tracesIn(sections),
    run: {
      ...{ version: VERSION, engine, spec: sweep.spec, startedAt: createdAt, elapsedMs },
      ...runPluginsOf(sweep, plugins),
    },
  };
}
