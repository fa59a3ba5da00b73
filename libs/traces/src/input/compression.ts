import { BadContent, peek, type Bytes } from './bytes';

interface Compression {
  readonly name: string;
  readonly magic: RegExp;
  /** Without it the compression is only recognised, to say so. */
  readonly load?: () => Promise<(bytes: Bytes) => Bytes>;
}

// The magic numbers are matched against the file's start in hex.
const compressions: readonly Compression[] = [
  { name: 'gzip', magic: /^1f8b08[01]/, load: async () => (await import('./gzip')).gunzip },
  // The second form is a skippable frame, which pzstd starts with.
  { name: 'zstd', magic: /^(28b52ffd|5.2a4d18)/, load: async () => (await import('./zstd')).unzstd },
  { name: 'xz', magic: /^fd377a585a00/, load: async () => (await import('./xz')).unxz },
  { name: 'bzip2', magic: /^425a683.314159265359/ },
  { name: 'lz4', magic: /^04224d18/ },
  { name: 'zip', magic: /^504b0304/ },
  { name: '7z', magic: /^377abcaf271c/ },
];

export type Decoding = (compression: string, bytes: Bytes) => Bytes;

/** On the calling thread. */
export async function* decodedHere(compression: string, bytes: Bytes): Bytes {
  const decode = await compressions.find(({ name }) => name === compression)!.load!();
  yield* decode(bytes);
}

/** The plain bytes of a file that may be compressed. */
export async function decompress(
  file: Bytes,
  decode: Decoding = decodedHere,
): Promise<{ bytes: Bytes; compression?: string }> {
  const { head, bytes } = await peek(file, 10);
  const found = compressions.find(({ magic }) => magic.test(head.toString('hex')));
  if (!found) return { bytes };
  if (found.load) return { bytes: decode(found.name, bytes), compression: found.name };
  throw new BadContent(`it is a ${found.name} file. Unpack it first; gzip, zstd and xz are read as they are`);
}
