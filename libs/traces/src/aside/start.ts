// Where a thread is spare, a large trace is unpacked and hashed on threads of their own, while its keys are numbered.
import { createRequire } from 'node:module';
import { Worker, type TransferListItem } from 'node:worker_threads';
import type { AsideJob } from './thread';

export const startAside = (job: AsideJob, transferList: TransferListItem[] = []): Worker =>
  new Worker(createRequire(import.meta.url).resolve('#dist/aside.cjs'), { workerData: job, transferList });
