import { EVERY_COLUMN, setFields } from '../packed/copy-line';
import { readingOf } from '../packed/footer';
import type { Footer } from '../packed/layout';
import type { Draft } from '../packed/packed-file';
import { TraceWriter } from '../packed/writer';
import type { PackedTrace, TraceChunk } from '../types';
import { boundOf, placeOf, TextHasher } from './key-hash';

const LEFT_OUT = { processes: false, groups: false, recorded: false };

/** Divides a sample by key into smaller samples, one in each draft. Each is drawn as the sample itself was. */
export function writeSubsamples(sample: PackedTrace, drafts: readonly Draft[]): Footer[] {
  const { info } = sample;
  const subsampleOf = subsamplesOfKeys(sample, drafts.length);
  const columns = { ...sample.columns, ...LEFT_OUT };
  const isLookAside = info.lookAside !== undefined;
  const writers = drafts.map((draft) => new TraceWriter(draft, columns, Infinity, { isLookAside }));
  // On its own, so that V8 does not compile the writers' ending into it.
  const copy = (chunk: TraceChunk): void => {
    for (let at = 0; at < chunk.length; at++) {
      const key = chunk.keys[at];
      const writer = writers[subsampleOf[key]];
      setFields(writer, chunk, at);
      writer.addNumber(0, key);
    }
  };
  for (const chunk of sample.chunks({ ...EVERY_COLUMN, ...LEFT_OUT })) copy(chunk);
  return writers.map((writer) => {
    if (info.lookAside) writer.declared.lookAside = info.lookAside;
    return writer.finish(readingOf(info), 'a subsample');
  });
}

function subsamplesOfKeys(sample: PackedTrace, count: number): Uint8Array {
  const { keyCount, keyKind, sample: facts } = sample.info;
  const width = boundOf(facts!.rate) / count;
  const subsampleOf = new Uint8Array(keyCount);
  if (keyKind === 'number') {
    const halves = new Int32Array(sample.keyNumbers().buffer);
    return subsampleOf.map((_, key) => placeOf(halves[2 * key + 1], halves[2 * key]) / width);
  }
  const [textOf, hasher] = [sample.keyTexts(), new TextHasher()];
  return subsampleOf.map((_, key) => {
    const text = textOf(key);
    hasher.read(text, 0, text.length);
    return placeOf(hasher.high, hasher.low) / width;
  });
}
