// A look-aside application reads a key and, on a miss, writes it. Its log therefore shows the misses of the cache that
// was recorded. Tidying takes those writes out, and gives each read the size and TTL that a miss would store.
import { InputError } from '@cachesweep/base';
import { DELETE, READ, READ_ABSENT, WRITE } from '@cachesweep/policies';
import { logFactsOf } from '../log-facts';
import { RECORDED_MISS } from '../packed/columns';
import type { Derivation } from '../packed/derivation';
import { readingOf } from '../packed/footer';
import { TraceWriter } from '../packed/writer';
import type { PackedTrace, TraceChunk } from '../types';
import { LogClock } from './clock';
import type { LookAsideFacts } from './facts';
import { RefillFinder, showsNoReplies, UNWRITTEN } from './find-refills';
import { IS_REFILL, LineNotes, REFILLED_BEFORE } from './line-notes';
import { warningsOf } from './warnings';

const FOR_REFILLS = { sizes: true, ops: true, times: true, ttls: true, recorded: true };
const FOR_COPYING = { ...FOR_REFILLS, processes: true, groups: true, keyLengths: true };
/** The first pass's share of the work. */
const FIRST_PASS = 0.25;

export const lookAside: Derivation<'lookAside'> = {
  field: 'lookAside',
  revision: 5,
  derive(source, { refillWithin, rate }, target, name, onProgress) {
    const { info } = source;
    if (info.lookAside) throw new InputError(`${name} has been tidied for look-aside already.`);
    if (info.requests === info.writes)
      throw new InputError(`${name} has no reads, and in look-aside only reads are requests.`, 'mode');
    const hasClock = info.hasTimes || rate !== undefined;
    const ttls = hasClock && source.columns.ttls;
    const columns = { ...source.columns, ops: true, times: hasClock, clock: false, ttls, recorded: false };
    const notes = new LineNotes();
    try {
      const finder = new RefillFinder(source, { refillWithin, rate }, notes);
      for (const chunk of source.chunks(FOR_REFILLS)) {
        onProgress((FIRST_PASS * chunk.start) / info.length);
        finder.scan(chunk);
      }
      // Sizes that are all unknown would make any cache in bytes look large enough.
      columns.sizes &&= finder.hasAnySize;
      const trace = new TraceWriter(target, columns, Infinity, { numberedAs: source, isLookAside: true });
      const copier = new Copier(source, trace, finder, new LogClock(rate));
      for (const chunk of source.chunks(FOR_COPYING)) {
        onProgress(FIRST_PASS + ((1 - FIRST_PASS) * chunk.start) / info.length);
        copier.copy(chunk, notes.of(chunk.start, chunk.length));
      }
      const facts: LookAsideFacts = {
        refillWithin,
        ...(rate !== undefined && { rate }),
        refills: finder.refills,
        ...(info.hasRecorded && !showsNoReplies(source) && { recordedMisses: finder.recordedMisses }),
        absentReads: copier.absentReads,
        guessedReads: copier.guessedReads,
        heldAtStart: finder.heldAtStart,
      };
      trace.declared.lookAside = facts;
      Object.assign(trace.declared, logFactsOf({ ...info, isLookAsideLog: undefined }));
      const warnings = [...(info.warnings ?? []), ...warningsOf(info, facts, copier.guessedSize)];
      return trace.finish({ ...readingOf(info), ...(warnings.length > 0 && { warnings }) }, name);
    } finally {
      notes.close();
    }
  },
};

function medianOf(sizes: Float64Array): number {
  const written = sizes.filter((size) => size !== UNWRITTEN).sort();
  return written.length === 0 ? 0 : written[written.length >> 1];
}

/** The second pass. */
class Copier {
  absentReads = 0;
  guessedReads = 0;
  /** What a key that is never written takes, where it may be from before the log began. */
  readonly guessedSize: number | undefined;
  /** Of each key's latest write, and until its first, of that. */
  private readonly sizes: Float64Array;
  private readonly ttls: Float64Array;
  private readonly hasAnySize: boolean;

  constructor(
    source: PackedTrace,
    private readonly trace: TraceWriter,
    { sizes, ttls, hasAnySize }: RefillFinder,
    private readonly clock: LogClock,
  ) {
    [this.sizes, this.ttls, this.hasAnySize] = [sizes, ttls, hasAnySize];
    this.guessedSize = showsNoReplies(source) ? medianOf(sizes) : undefined;
  }

  copy(chunk: TraceChunk, notes: Float64Array): void {
    const { trace } = this;
    const { length, keys, ops, sizes, ttls, recorded, processes, groups, keyLengths } = chunk;
    for (let at = 0; at < length; at++) {
      const key = keys[at];
      const op = ops?.[at];
      const note = notes[2 * at];
      trace.time = this.clock.at(chunk, at) / 1e6;
      trace.size = sizes ? sizes[at] : 0;
      trace.ttl = ttls ? ttls[at] : 0;
      trace.op = op === WRITE || op === DELETE ? op : READ;
      if (op === WRITE) {
        this.sizes[key] = trace.size;
        this.ttls[key] = trace.ttl;
        if (note === IS_REFILL) continue;
      } else if (note >= 0) {
        trace.size = note;
        trace.ttl = notes[2 * at + 1];
      } else if (op !== DELETE) {
        // The size on a recorded miss is only its key's.
        if (recorded?.[at] === RECORDED_MISS) trace.size = 0;
        if (note === REFILLED_BEFORE) trace.ttl = 0;
        this.settleRead(key);
      }
      if (processes) trace.process = processes[at];
      if (groups) trace.group = groups[at];
      if (keyLengths) trace.keyLength = keyLengths[at];
      trace.addKey(key);
    }
  }

  /** Fills in the size and the TTL that a read lacks. */
  private settleRead(key: number): void {
    const { trace } = this;
    if (this.sizes[key] !== UNWRITTEN) {
      if (trace.size === 0) trace.size = this.sizes[key];
      if (trace.ttl === 0) trace.ttl = this.ttls[key];
    } else if (trace.size === 0 && this.guessedSize !== undefined) {
      trace.size = this.guessedSize;
      trace.ttl = 0;
      this.guessedReads++;
    } else if (trace.size === 0 && this.hasAnySize) {
      trace.op = READ_ABSENT;
      this.absentReads++;
    }
  }
}
