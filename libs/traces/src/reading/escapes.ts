import { Ascii } from './ascii';

/** By the byte after a backslash: the byte that the two stand for, or 0. */
export const ESCAPED = new Uint8Array(256);
for (const [letter, meaning] of Object.entries({
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  '"': '"',
  '\\': '\\',
  '/': '/',
}))
  ESCAPED[letter.charCodeAt(0)] = meaning.charCodeAt(0);

/** The value of `digits` hex digits, or −1. */
export function hexAt(bytes: Uint8Array, start: number, digits: number): number {
  let value = 0;
  for (let at = start; at < start + digits; at++) {
    const letter = (bytes[at] | Ascii.LowerCase) - Ascii.a;
    const digit = bytes[at] - Ascii.Zero;
    if (digit >= 0 && digit < 10) value = 16 * value + digit;
    else if (letter >= 0 && letter < 6) value = 16 * value + 10 + letter;
    else return -1;
  }
  return value;
}
