import { ObjectMissing } from '../errors';
import type { GetOptions, NetworkOptions } from '../types';
import type { Answer } from './exchange';
import { Failure, Patience } from './patience';

/** Sends a GET with these headers. Gives a 200, a 206 or a 416, or undefined where there is no such object. */
export type Ask = (headers: Record<string, string>) => Promise<Answer | undefined>;

/** The size of the whole object, where the answer tells it. */
export function sizeOf({ status, headers }: Answer): number | undefined {
  const size = status === 200 ? headers['content-length'] : headers['content-range']?.match(/\/(\d+)$/)?.[1];
  return size === undefined ? undefined : Number(size);
}

export function versionOf(answer: Answer): string | undefined {
  const { etag, 'last-modified': modified } = answer.headers;
  // A weak tag promises the same meaning, but not the same bytes.
  if (etag && !etag.startsWith('W/')) return etag.replaceAll('"', '');
  return modified && `${modified}, ${sizeOf(answer) ?? 'unknown'} bytes`;
}

/** Streams an object, and after a cut or a stall goes on from the byte that it had reached. */
export async function* download(
  place: string,
  ask: Ask,
  options: GetOptions & NetworkOptions,
): AsyncGenerator<Uint8Array, void, void> {
  const patience = new Patience(`read ${place}`, options);
  let position = 0;
  let size: number | undefined;
  let version: string | undefined;
  for (;;) {
    let answer: Answer | undefined;
    try {
      answer = await ask(position > 0 ? { range: `bytes=${position}-` } : {});
      if (!answer) throw new ObjectMissing(place);
      if (position === 0) {
        version = versionOf(answer);
        options.onVersion?.(version);
      } else checkSameVersion(version, answer);
      size = sizeOf(answer) ?? (position > 0 ? size : undefined);
      // The cut came after the last byte of an object whose size was not told.
      if (answer.status === 416 && position >= (size ?? 0)) return;

      // A server may ignore the range and start from the top.
      let offset = answer.status === 200 ? 0 : Number(answer.headers['content-range']?.match(/(\d+)-/)?.[1]);
      if (!(offset <= position))
        throw new Failure('the server sent another part than was asked for', 'lasting');
      for await (const piece of answer.body()) {
        const wanted = piece.subarray(position - offset);
        offset += piece.length;
        if (wanted.length === 0) continue;
        position += wanted.length;
        patience.renew();
        yield wanted;
      }
      if (position >= (size ?? 0)) return;
      throw new Failure('the server sent only a part of it', 'passing');
    } catch (error) {
      if (position > 0 && position === size && error instanceof Failure) return;
      await patience.bear(error);
    } finally {
      answer?.discard();
    }
  }
}

function checkSameVersion(version: string | undefined, answer: Answer): void {
  if (version === undefined)
    throw new Failure('the connection was cut, and the server gives no ETag or date to resume by', 'outage');
  if (versionOf(answer) !== version) throw new Failure('it changed while it was being read', 'outage');
}
