import { setImmediate as pause } from 'node:timers/promises';
import { InputError } from '@cachesweep/base';
import { logFactsOf } from '../log-facts';
import type { Derivation } from '../packed/derivation';
import { readingOf } from '../packed/footer';
import { EVERY_COLUMN, setFields } from '../packed/copy-line';
import { SampleWriter } from './sample-writer';

/** The very trace that sampling the source while it was read would have given. */
export const sampleOfPacked: Derivation<'sample'> = {
  field: 'sample',
  revision: 1,

  async derive(source, rate, target, name, onProgress) {
    const { info } = source;
    if (info.sample || info.lookAside)
      throw new InputError(`${name} can only be sampled as it was read.`, 'sample');
    const trace = new SampleWriter(target, source.columns, rate);
    for (const group of source.groupTexts()) trace.groupOf(group, 0, group.length);
    for (let process = 0; process < (info.processes ?? 0); process++) trace.processOfNumber(process);
    Object.assign(trace.declared, logFactsOf(info));
    const halves = info.keyKind === 'number' ? new Int32Array(source.keyNumbers().buffer) : undefined;
    const textOf = halves ? undefined : source.keyTexts();
    for (const chunk of source.chunks(EVERY_COLUMN)) {
      onProgress(chunk.start / info.length);
      for (let at = 0; at < chunk.length; at++) {
        const key = chunk.keys[at];
        setFields(trace, chunk, at);
        if (halves) trace.addNumber(halves[2 * key + 1], halves[2 * key]);
        else {
          const text = textOf!(key);
          trace.addText(text, 0, text.length);
        }
      }
      await pause();
    }
    return trace.finish(readingOf(info), name);
  },
};
