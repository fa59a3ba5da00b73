import { writeAt } from '../files';
import type { DeclaredFacts, Reading, SurveyedFacts } from '../types';
import { Checksums } from './checksums';
import { ADDED_COLUMNS, COLUMN_NAMES, type ColumnName, type Columns } from './columns';
import { Digest, type Digesting } from './digest';
import { writeFooter } from './footer';
import {
  CHUNK,
  Layout,
  MAGIC_BYTES,
  magicOf,
  type Content,
  type Facts,
  type Footer,
  type Outline,
} from './layout';
import type { MemoryBudget } from './memory-budget';
import type { OpenChunk } from './open-chunk';
import type { HashedPart } from './trace-hash';
import { writeUntilNext } from './until-next';

/** Longer than any column of a chunk, so only tables are cut. */
const LONGEST_PIECE = 2 ** 22;

/** An empty file to pack a trace into. */
export interface Draft {
  readonly fd: number;
  readonly memory: MemoryBudget;
  readonly skipsUntilNext?: boolean;
  /** A plain Digest unless given. */
  readonly digest?: Digesting;
  /** Hears of each chunk that has been written. */
  readonly onGrowth?: (outline: Outline) => void;
  /** The writer leaves them here. */
  checksums?: Checksums;
}

/** What is known of a trace once its last chunk is written. */
export interface Closing {
  readonly facts: Facts;
  readonly survey: SurveyedFacts;
  readonly declared: DeclaredFacts;
  readonly keyTable: Iterable<ArrayBufferView>;
  readonly groupCount: number;
  readonly groupTable: Iterable<ArrayBufferView>;
  readonly reading: Reading;
  readonly name: string;
}

/** Writes a packed trace from its start to its end, and hashes it on the way. */
export class PackedFile {
  private readonly digest: Digesting;
  private position = MAGIC_BYTES;
  private chunks = 0;
  private readonly wideFrom: Partial<Record<ColumnName, number>> = {};

  constructor(
    private readonly draft: Draft,
    private readonly columns: Columns,
  ) {
    this.digest = draft.digest ?? new Digest();
  }

  addChunk(chunk: OpenChunk, length: number, keyCount: number): void {
    this.append('keys', chunk.keys.subarray(0, length));
    for (const name of COLUMN_NAMES) {
      const values = chunk.valuesOf(name);
      if (values instanceof Float64Array) this.wideFrom[name] ??= this.chunks;
      if (values) this.append(name, values.subarray(0, length));
    }
    this.draft.onGrowth?.(this.outline(this.chunks * CHUNK + length, keyCount));
    this.chunks++;
  }

  finish({ facts, survey, declared, keyTable, groupCount, groupTable, reading, name }: Closing): Footer {
    const { fd } = this.draft;
    const outline = this.outline(facts.length, facts.keyCount);
    const content: Content = {
      ...outline.content,
      facts,
      keyTableBytes: this.appendTable('keyTable', keyTable),
    };
    const added = {
      columns: outline.additions.columns,
      wideTtlsFrom: outline.additions.wideTtlsFrom,
      groupCount,
      groupTableBytes: this.appendTable('groupTable', groupTable),
      facts: Object.fromEntries(Object.entries(declared).sort(([a], [b]) => (a < b ? -1 : 1))),
    };
    const hasAdditions = added.columns.length > 0 || Object.values(declared).some(Boolean);
    const { id, additions, chunkChecksums } = this.digest.finish({
      content,
      added: hasAdditions ? added : undefined,
    });
    const lacksUntilNext = this.draft.skipsUntilNext || undefined;
    const footer = { id, content, additions, survey, lacksUntilNext, reading, name };
    writeAt(fd, 0, Buffer.from(magicOf(additions ? 2 : 1)));
    const checksums = (this.draft.checksums = new Checksums(footer));
    checksums.setChunks(chunkChecksums);
    checksums.readTables(fd);
    if (!lacksUntilNext) {
      this.draft.memory.take(facts.keyCount * new Layout(footer).Positions.BYTES_PER_ELEMENT);
      writeUntilNext(fd, footer, checksums);
    }
    writeFooter(fd, footer);
    return footer;
  }

  /** The id covers the order of the content's fields. */
  private outline(length: number, keyCount: number): Required<Outline> {
    const { wideFrom } = this;
    const { sizes = false, fixedSize, ops = false, times = false, processes = false } = this.columns;
    const added = ADDED_COLUMNS.filter((column) => this.columns[column]);
    return {
      content: {
        facts: { length, keyCount },
        columns: { sizes, fixedSize, ops, times, processes },
        wideSizesFrom: wideFrom.sizes,
        wideTimesFrom: wideFrom.times,
        keyTableBytes: 0,
      },
      additions: { columns: added, wideTtlsFrom: wideFrom.ttls, groupTableBytes: 0 },
    };
  }

  private appendTable(part: HashedPart, pieces: Iterable<ArrayBufferView>): number {
    const start = this.position;
    for (const piece of pieces) this.append(part, piece);
    return this.position - start;
  }

  private append(part: HashedPart, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
    for (let done = 0; done < byteLength; done += LONGEST_PIECE) {
      const piece = new Uint8Array(buffer, byteOffset + done, Math.min(byteLength - done, LONGEST_PIECE));
      writeAt(this.draft.fd, this.position, piece);
      this.digest.add(part, piece, this.position);
      this.position += piece.length;
    }
  }
}
