// Both ends of hashing on another thread, which reads each part from the file once it has been written.
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { readAt } from '../files';
import { Digest, type Digested, type Digesting, type Ending } from '../packed/digest';
import type { Extent } from '../packed/layout';
import type { HashedPart } from '../packed/trace-hash';
import { startAside, type HashingJob } from './start';

type Piece = Extent & { readonly part: HashedPart };

/** A smaller file is hashed sooner than a thread starts. */
const FEWEST_BYTES = 2 ** 25;
/** A thread that does nothing for this long has failed. */
const SILENCE_MS = 10_000;

/** A Digest of pieces that are in a file. */
class FileDigest {
  private readonly digest = new Digest();
  private buffer = new Uint8Array(0);

  constructor(private readonly fd: number) {}

  add({ part, position, bytes }: Piece): void {
    if (this.buffer.length < bytes) this.buffer = new Uint8Array(bytes);
    readAt(this.fd, position, this.buffer, bytes);
    this.digest.add(part, this.buffer.subarray(0, bytes));
  }

  finish(ending: Ending): Digested {
    return this.digest.finish(ending);
  }
}

export class DigestAside implements Digesting {
  private readonly pieces: Piece[] = [];
  private readonly done = new Int32Array(new SharedArrayBuffer(4));
  private port: MessagePort | undefined;

  /** @param sourceBytes A large source mostly gives a large file, so the thread starts at once. */
  constructor(
    private readonly fd: number,
    private readonly sourceBytes = 0,
  ) {}

  add(part: HashedPart, { length: bytes }: Uint8Array, position: number): void {
    this.pieces.push({ part, position, bytes });
    if (this.port) this.port.postMessage(this.pieces.at(-1));
    else if (Math.max(position, this.sourceBytes) >= FEWEST_BYTES) this.start();
  }

  finish(ending: Ending): Digested {
    const digested = this.port && this.answerOf(this.port, ending);
    this.close();
    if (digested) return digested;
    const here = new FileDigest(this.fd);
    for (const piece of this.pieces) here.add(piece);
    return here.finish(ending);
  }

  /** The thread ends with its port. */
  close(): void {
    this.port?.close();
  }

  private start(): void {
    const { port1, port2: port } = new MessageChannel();
    // Whatever goes wrong there goes wrong again in `finish`, where it can be told.
    startAside({ fd: this.fd, port, done: this.done }, [port])
      .on('error', () => {})
      .unref();
    for (const piece of this.pieces) port1.postMessage(piece);
    this.port = port1;
  }

  private answerOf(port: MessagePort, ending: Ending): Digested | undefined {
    port.postMessage(ending);
    for (let done; (done = Atomics.load(this.done, 0)) <= this.pieces.length;)
      if (Atomics.wait(this.done, 0, done, SILENCE_MS) === 'timed-out') return undefined;
    return receiveMessageOnPort(port)?.message;
  }
}

export function serveHashing({ fd, port, done }: HashingJob): void {
  const digest = new FileDigest(fd);
  port.on('message', (message: Piece | Ending) => {
    if ('part' in message) digest.add(message);
    else port.postMessage(digest.finish(message));
    Atomics.add(done, 0, 1);
    Atomics.notify(done, 0);
  });
}
