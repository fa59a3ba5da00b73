import { constants, createGunzip, type Gunzip } from 'node:zlib';
import { codeOf } from '../files';
import type { Bytes } from './bytes';
import { corrupt, cutShort } from './damage';

const PIECE = 2 ** 18;

/**
 * What Node's own `gunzipSync` is made of. Its streams make a buffer for every piece, and collecting those takes
 * twice as long as inflating does. They also work on other threads, which a worker's `--threads` does not count.
 */
interface Inflater extends Gunzip {
  readonly _handle: {
    writeSync(
      flush: number,
      input: Uint8Array,
      from: number,
      length: number,
      output: Uint8Array,
      to: number,
      room: number,
    ): void;
  };
  /** After a write: the room left in the output, and the input that was not taken. */
  readonly _writeState: Uint32Array;
}

export async function* gunzip(bytes: Bytes): Bytes {
  // An error is taken from `errored`.
  const inflater = createGunzip().on('error', () => {}) as Inflater;
  const output = new Uint8Array(PIECE);
  let taken = 0;
  let hasEnded = false;

  function* inflate(input: Uint8Array, flush: number): Generator<Uint8Array> {
    let from = 0;
    for (let room = 0; room === 0 && !hasEnded;) {
      inflater._handle.writeSync(flush, input, from, input.length - from, output, 0, PIECE);
      if (inflater.errored)
        throw (codeOf(inflater.errored) === 'Z_BUF_ERROR' ? cutShort : corrupt)('gzip', taken);
      room = inflater._writeState[0];
      const end = input.length - inflater._writeState[1];
      [taken, from] = [taken + end - from, end];
      hasEnded = room > 0 && from < input.length;
      if (room < PIECE) yield output.subarray(0, PIECE - room);
    }
    // After a member, zlib takes a zero byte for padding and drops whatever follows it.
    if (input.subarray(from).some(Boolean)) throw corrupt('gzip', taken);
  }

  try {
    for await (const piece of bytes) yield* inflate(piece, constants.Z_SYNC_FLUSH);
    yield* inflate(new Uint8Array(), constants.Z_FINISH);
  } finally {
    inflater.destroy();
  }
}
