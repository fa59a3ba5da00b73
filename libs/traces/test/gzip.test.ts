import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { gunzip } from '../src/input/gzip';

async function inflated(file, pieceLength) {
  async function* pieces() {
    const buffer = Buffer.alloc(pieceLength);
    for (let at = 0; at < file.length; at += pieceLength) yield buffer.subarray(0, file.copy(buffer, 0, at));
  }
  let text = '';
  for await (const piece of gunzip(pieces())) text += Buffer.from(piece).toString();
  return text;
}

// The first fills the output exactly, twice.
const texts = ['a'.repeat(2 ** 19), '', Array.from({ length: 300 }, (_, at) => at * at).join()];
const members = texts.map((text) => gzipSync(text));
const file = Buffer.concat(members);
const LENGTHS = [1, 7, members[0].length, members[0].length + 1, 2 ** 16];

test.each(LENGTHS)('members and padding are read in pieces of %i bytes', async (length) => {
  expect(await inflated(file, length)).toBe(texts.join(''));
  expect(await inflated(Buffer.concat([file, Buffer.alloc(30)]), length)).toBe(texts.join(''));
});

test.each(LENGTHS)('nothing is dropped unnoticed in pieces of %i bytes', async (length) => {
  for (const lost of [1, 8, 100, members[2].length - 1]) {
    const cut = file.subarray(0, -lost);
    await expect(inflated(cut, length)).rejects.toThrow(`cut short at offset ${cut.length}`);
  }
  const changed = Buffer.from(file);
  changed[file.length - 6] ^= 1;
  for (const bad of [
    changed,
    Buffer.concat([file, Buffer.from('more')]),
    Buffer.concat([file, Buffer.alloc(9), file]),
  ])
    await expect(inflated(bad, length)).rejects.toThrow('corrupt');
});
