// Both ends of decoding on another thread. Buffers go to and fro, so that neither side runs far ahead.
import { on } from 'node:events';
import type { MessagePort } from 'node:worker_threads';
import { BadContent, type Bytes } from '../input/bytes';
import { decodedHere } from '../input/compression';
import { startAside, type DecodingJob } from './start';

/** A piece of the file, its end, or a buffer that has been read. */
type ToDecoder = { readonly input: Uint8Array | undefined } | { readonly free: ArrayBuffer };
type FromDecoder =
  | { readonly kind: 'hungry' | 'done' }
  | { readonly kind: 'output'; readonly output: Uint8Array<ArrayBuffer> }
  | { readonly kind: 'bad'; readonly cause: string };

/** How many pieces are under way in each direction. */
const AHEAD = 8;
const PIECE = 2 ** 19;

/** The plain bytes of a file, from a thread that runs `serveDecoding`. */
export async function* decodedAside(compression: string, bytes: Bytes): Bytes {
  const thread = startAside({ compression });
  const messages = on(thread, 'message') as AsyncIterableIterator<[FromDecoder]>;
  const send = (message: ToDecoder, ...moved: ArrayBuffer[]): void => thread.postMessage(message, moved);
  try {
    for await (const [message] of messages) {
      if (message.kind === 'output') {
        yield message.output;
        send({ free: message.output.buffer }, message.output.buffer);
      } else if (message.kind === 'hungry') {
        const next = await bytes.next();
        const input = next.done ? undefined : new Uint8Array(next.value);
        send({ input }, ...(input ? [input.buffer] : []));
      } else if (message.kind === 'bad') throw new BadContent(message.cause);
      else return;
    }
  } finally {
    void thread.terminate();
  }
}

export async function serveDecoding({ compression }: DecodingJob, port: MessagePort): Promise<void> {
  const send = (message: FromDecoder, ...moved: ArrayBuffer[]): void => port.postMessage(message, moved);
  const inputs: (Uint8Array | undefined)[] = [];
  const free = Array.from({ length: AHEAD }, () => new ArrayBuffer(PIECE));
  let wake = (): void => {};
  port.on('message', (message: ToDecoder) => {
    if ('free' in message) free.push(message.free);
    else inputs.push(message.input);
    wake();
  });
  const take = async <T>(queue: T[]): Promise<T> => {
    while (queue.length === 0) await new Promise<void>((resolve) => (wake = resolve));
    return queue.shift()!;
  };
  async function* file(): Bytes {
    for (let input; (input = await take(inputs)); yield input) send({ kind: 'hungry' });
  }

  let output = new Uint8Array(await take(free));
  let filled = 0;
  const flush = (): void => send({ kind: 'output', output: output.subarray(0, filled) }, output.buffer);
  let ending: FromDecoder = { kind: 'done' };
  for (let asked = 0; asked < AHEAD; asked++) send({ kind: 'hungry' });
  try {
    for await (let plain of decodedHere(compression, file())) {
      while (plain.length > 0) {
        if (filled === PIECE) {
          flush();
          [output, filled] = [new Uint8Array(await take(free)), 0];
        }
        const part = plain.subarray(0, PIECE - filled);
        output.set(part, filled);
        filled += part.length;
        plain = plain.subarray(part.length);
      }
    }
  } catch (error) {
    if (!(error instanceof BadContent)) throw error;
    ending = { kind: 'bad', cause: error.message };
  }
  // What came before the damage may be all that `limit` asks for.
  if (filled > 0) flush();
  send(ending);
}
