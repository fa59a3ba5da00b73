import { InputError, messageOf, withoutUndefined } from '@cachesweep/base';
import { explainTask, orderOf, type Plugins } from '@cachesweep/engine';
import { pickFields, SETTINGS, type Spec } from '@cachesweep/model';
import { worstString } from '@cachesweep/policies';
import { checkOneCell, firstTaskOf, prepare, summarizeTraces } from '@cachesweep/sweep';
import { machineOfFlags } from '../machine-flags';
import { pluginsOf } from '../plugins';
import { print } from '../terminal';
import { tellReading, traceEntries, withPacker } from '../trace-input';
import type { ExplainFlags } from './flags';
import { explanationJson } from './json';
import { machineText } from './machine-text';
import { explanationText } from './text';

/** How many requests of a file or a workload are shown unless --count says otherwise. */
const USUAL_COUNT = 100;
/** What a quiz shows of a step. */
const QUESTIONS = {
  cache: ['number', 'time', 'key', 'op', 'bytes'],
  machine: ['number', 'process', 'op', 'address', 'page'],
};

export async function explain(paths: string[], flags: ExplainFlags): Promise<void> {
  const plugins = await pluginsOf(flags);
  const cell = withoutUndefined({
    ...pickFields(SETTINGS, { ...flags, cache: undefined }),
    ...{ policies: [flags.policy], sizes: [flags.size], machine: machineOfFlags(flags) },
  });
  try {
    const refs = flags.worst === undefined ? undefined : worstRefs(paths, cell, flags.worst, plugins);
    const source = refs ? { ...flags, refs: [refs.join(',')] } : flags;
    const entries = traceEntries(paths, source);
    // Several traces are a machine's processes.
    const sweep = checkOneCell(
      { ...cell, traces: cell.machine && entries.length > 1 ? [{ processes: entries }] : entries },
      plugins,
    );
    const { from, listLength, count = source.refs ? Infinity : USUAL_COUNT } = flags;
    const { prepared, explanation, close } = await withPacker(flags, async (packer) => {
      const prepared = await prepare(sweep, packer, plugins);
      return {
        prepared,
        ...explainTask(firstTaskOf(prepared, plugins), packer.store, plugins, { from, count, listLength }),
      };
    });
    try {
      tellReading(summarizeTraces(prepared));
      const [trace, isQuiz] = [prepared.traces[0].name, flags.quiz === true];
      const questions = isQuiz ? QUESTIONS[explanation.machine ? 'machine' : 'cache'] : undefined;
      const shown = { trace, refs, ...explanation };
      if (flags.output === 'json') await print(explanationJson(shown, questions));
      else await print(shown.machine ? machineText(shown, isQuiz) : explanationText(shown, isQuiz));
    } finally {
      close();
    }
  } catch (error) {
    if (error instanceof InputError || (error as NodeJS.ErrnoException)?.syscall) throw error;
    throw new Error(`The policy ${flags.policy} failed: ${messageOf(error)}`, { cause: error });
  }
}

function worstRefs(paths: string[], cell: Omit<Spec, 'traces'>, length: number, plugins: Plugins): number[] {
  if (paths.length > 0) throw new InputError('--worst makes its own string, so name no trace with it.');
  const { policies, sizes } = checkOneCell({ ...cell, traces: [{ refs: [0] }] }, plugins);
  const [{ unit, isShare, first }] = sizes;
  if (unit === 'bytes' || isShare)
    throw new InputError('--worst needs a size in objects, such as 5.', 'size');
  return worstString(orderOf(policies[0], plugins), first, length);
}
