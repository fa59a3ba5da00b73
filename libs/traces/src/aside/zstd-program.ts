// The zstd program, where there is one, decodes in under half the time of WebAssembly, and on a core of its own.
import type { Bytes } from '../input/bytes';
import type { Decoding } from '../input/compression';

/**
 * The plain bytes of a zstd file. If the program fails, for whatever reason, our `own` decoder takes over where it
 * stopped, so that one alone says what is wrong with a file.
 */
export async function* unzstdByProgram(bytes: Bytes, readAgain: () => Bytes, own: Decoding): Bytes {
  const { PipedProgram } = await import('./piped-program');
  const program = await PipedProgram.start('zstd', ['--decompress', '--stdout']);
  if (!program) return yield* own('zstd', bytes);
  let given = 0;
  for await (const piece of program.through(bytes)) {
    given += piece.length;
    yield piece;
  }
  if (program.hasSucceeded) return;
  const again = readAgain();
  try {
    for await (const piece of own('zstd', again)) {
      if (piece.length > given) yield piece.subarray(given);
      given = Math.max(0, given - piece.length);
    }
  } finally {
    await again.return();
  }
}
