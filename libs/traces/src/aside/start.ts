// Where a thread is spare, a large trace is unpacked and hashed on threads of their own, while its keys are numbered.
import { createRequire } from 'node:module';
import { Worker, type MessagePort, type TransferListItem } from 'node:worker_threads';

export interface DecodingJob {
  readonly compression: string;
}

export interface HashingJob {
  readonly fd: number;
  readonly port: MessagePort;
  /** In shared memory: how many messages the thread has dealt with. */
  readonly done: Int32Array;
}

export type AsideJob = DecodingJob | HashingJob;

export const startAside = (job: AsideJob, transferList: TransferListItem[] = []): Worker =>
  new Worker(createRequire(import.meta.url).resolve('#dist/aside.cjs'), { workerData: job, transferList });
