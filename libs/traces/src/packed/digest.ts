import { checksumOf } from './checksums';
import type { Additions, Content } from './layout';
import { TraceHash, type HashedPart } from './trace-hash';

/** What the ids cover beside a file's parts. */
export interface Ending {
  readonly content: Content;
  readonly added: Omit<Additions, 'seedId'> | undefined;
}

export interface Digested {
  readonly id: string;
  readonly additions: Additions | undefined;
  /** Of the columns inside chunks, in the order of the file. */
  readonly chunkChecksums: readonly number[];
}

export interface Digesting {
  /** Takes a chunk's column, or a piece of a table, that has been written at `position`. */
  add(part: HashedPart, bytes: Uint8Array, position: number): void;
  finish(ending: Ending): Digested;
}

/** Works out a file's id and its chunks' checksums. */
export class Digest implements Digesting {
  private readonly hash = new TraceHash();
  private readonly chunkChecksums: number[] = [];

  add(part: HashedPart, bytes: Uint8Array): void {
    this.hash.add(part, bytes);
    if (part !== 'keyTable' && part !== 'groupTable') this.chunkChecksums.push(checksumOf(bytes));
  }

  finish({ content, added }: Ending): Digested {
    const seedId = this.hash.seedId(content);
    const additions = added && { seedId, ...added };
    return {
      id: additions ? this.hash.idWith(additions) : seedId,
      additions,
      chunkChecksums: this.chunkChecksums,
    };
  }
}
