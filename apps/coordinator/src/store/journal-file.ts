// A journal's files only grow. Each line is a checksum, a header as JSON, a tab and a payload.
import { mkdir, open, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Batch, BatchCounts } from '@cachesweep/cluster';
import type { PreparedTrace } from '@cachesweep/sweep';
import { CHECKSUM_LENGTH, checksumOf, hasCode, newId, syncFolder } from './files';

/** The plan of one trace. Its payload is the list of shardings. */
export interface PlanHeader {
  /** A hash of the plan. Counts name it, so they can never be taken for those of another. */
  readonly id: string;
  /** The trace's position in the sweep. */
  readonly at: number;
  readonly trace: PreparedTrace;
  /** Where the trace has an error: whether that is the input's fault. */
  readonly isInputError?: boolean;
  readonly shards: number;
  /** Their estimated time on one thread. */
  readonly seconds: number;
}

/** The counts of a batch. Its payload has each shard's result. */
export type CountsHeader = Batch & Omit<BatchCounts, 'payload' | 'hasGaps'>;

export interface Entry<Header = PlanHeader | CountsHeader> {
  readonly header: Header;
  readonly payload: string;
}

const TAB = 9;

function lineOf({ header, payload }: Entry): string {
  const text = `${JSON.stringify(header)}\t${payload}`;
  return `${checksumOf(text)}${text}\n`;
}

/** Undefined where the line is damaged. */
export function parseLine(line: Buffer): { header: Entry['header']; payload: Buffer } | undefined {
  const text = line.subarray(CHECKSUM_LENGTH);
  if (checksumOf(text) !== line.toString('latin1', 0, CHECKSUM_LENGTH)) return undefined;
  const tab = text.indexOf(TAB);
  return { header: JSON.parse(text.toString('utf8', 0, tab)), payload: text.subarray(tab + 1) };
}

/** Appends to a file that nobody else writes, so a coordinator that wakes from a freeze can spoil nothing. */
export class JournalWriter {
  private path: string | undefined;
  private length = 0;

  constructor(private readonly folder: string) {}

  /** They are on the disk when it returns. */
  async append(entries: readonly Entry[]): Promise<void> {
    if (entries.length === 0) return;
    // What follows half a line, as a full disk leaves one, would be lost with it.
    const isAsLeft = this.path !== undefined && (await stat(this.path).catch(() => {}))?.size === this.length;
    if (!isAsLeft) await this.startFile();
    const bytes = Buffer.from(entries.map(lineOf).join(''));
    const file = await open(this.path!, 'a');
    try {
      await file.appendFile(bytes);
      await file.datasync();
    } finally {
      await file.close();
    }
    if (this.length === 0) await Promise.all([this.folder, dirname(this.folder)].map(syncFolder));
    this.length += bytes.length;
  }

  private async startFile(): Promise<void> {
    // Not recursive, which would bring back the folder of a sweep that was deleted.
    await mkdir(this.folder).catch((error) => hasCode(error, 'EEXIST') || Promise.reject(error));
    this.path = join(this.folder, newId());
    this.length = 0;
  }
}
