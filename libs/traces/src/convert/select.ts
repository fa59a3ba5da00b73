import { setImmediate as pause } from 'node:timers/promises';
import { InputError } from '@cachesweep/base';
import { logFactsOf } from '../log-facts';
import { EVERY_COLUMN, setFields } from '../packed/copy-line';
import type { Footer } from '../packed/layout';
import type { PackTarget } from '../packed/writer';
import type { PackedTrace } from '../types';
import type { Selection } from './selections';

/** Packs a part of a trace as a trace of its own. */
export async function packSelection(
  target: PackTarget,
  source: PackedTrace,
  selection: Selection,
  signal?: AbortSignal,
): Promise<Footer> {
  const { keyKind, format } = source.info;
  const keeps = selection(source);
  // A chunk's times are the true ones, and a page's size is a size like any other.
  const { fixedSize, clock, ...columns } = source.columns;
  const trace = target.newWriter({
    ...columns,
    sizes: columns.sizes || fixedSize !== undefined,
    times: columns.times || clock,
  });
  Object.assign(trace.declared, logFactsOf(source.info));
  const groupNames = columns.groups ? source.groupTexts() : [];
  const halves = keyKind === 'number' ? new Int32Array(source.keyNumbers().buffer) : undefined;
  const textOf = keyKind === 'text' ? source.keyTexts() : undefined;
  for (const chunk of source.chunks({ ...EVERY_COLUMN, untilNext: true })) {
    const { keys, processes, groups } = chunk;
    for (let at = 0; at < chunk.length; at++) {
      if (!keeps(chunk, at)) continue;
      setFields(trace, chunk, at);
      // The part numbers its own.
      if (processes) trace.process = trace.processOfNumber(processes[at]);
      if (groups) trace.group = trace.groupOf(groupNames[groups[at]], 0, groupNames[groups[at]].length);
      if (halves) trace.addNumber(halves[2 * keys[at] + 1], halves[2 * keys[at]]);
      else if (textOf) {
        const text = textOf(keys[at]);
        trace.addText(text, 0, text.length);
      }
    }
    await pause(undefined, { signal });
  }
  if (trace.requests === 0) throw new InputError('No request is left to write.');
  return trace.finish({ format }, 'a part of a trace');
}
