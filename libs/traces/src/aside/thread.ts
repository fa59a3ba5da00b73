// What a thread aside runs. It is built on its own, to start quickly.
import { parentPort, workerData } from 'node:worker_threads';
import { serveDecoding } from './decoding';
import { serveHashing } from './hashing';
import type { AsideJob } from './start';

const job = workerData as AsideJob;
if ('fd' in job) serveHashing(job);
else void serveDecoding(job, parentPort!);
