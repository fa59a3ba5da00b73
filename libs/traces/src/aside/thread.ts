// What a thread aside runs. It is built on its own, to start quickly.
import { parentPort, workerData } from 'node:worker_threads';
import { serveDecoding, type DecodingJob } from './decoding';
import { serveHashing, type HashingJob } from './hashing';

export type AsideJob = DecodingJob | HashingJob;

const job = workerData as AsideJob;
if ('fd' in job) serveHashing(job);
else void serveDecoding(job, parentPort!);
