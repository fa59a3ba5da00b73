import type { Key } from '@cachesweep/policies';
import { commentOn } from '../log-facts';
import { Ascii } from '../reading/ascii';
import type { PackedTrace } from '../types';
import { EVERY_COLUMN } from '../packed/copy-line';
import type { Output } from './output';
import { numberWriter, TextBuffer } from './text-buffer';

/** By READ, WRITE, DELETE and FETCH, and by RECORDED_UNKNOWN, _HIT and _MISS. */
const OPERATIONS = ['read', 'write', 'delete', 'ifetch'];
const OUTCOMES = ['unknown', 'hit', 'miss'];
/** A spreadsheet would run a cell that starts so, and a reader would take # for a comment. */
const NEEDS_APOSTROPHE = /^[-=+@#'\s\xef]/;
// eslint-disable-next-line no-control-regex
const NEEDS_QUOTES = /[",;|\s\0-\x1f]/;

type Warn = (warning: string) => void;

function cellOf(bytes: Uint8Array, what: string, warn: Warn): string {
  // In Latin-1 each byte is one character, whatever the text's own encoding.
  let cell = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
  if (NEEDS_APOSTROPHE.test(cell)) {
    cell = `'${cell}`;
    warn(
      `${what} that start with a sign such as = or + get a ' before it, so that a spreadsheet shows them as text.`,
    );
  }
  return NEEDS_QUOTES.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

function keyWriter(trace: PackedTrace, text: TextBuffer, warn: Warn): (key: Key) => void {
  if (trace.info.keyKind === 'number') return numberWriter(trace, text);
  const textOf = trace.keyTexts();
  return (key) => text.ascii(cellOf(textOf(key), 'Keys', warn));
}

export const toCsv: Output = {
  name: 'csv',
  ending: /\.csv$/i,
  keepsDeletes: true,

  *write(trace, warn) {
    const { info } = trace;
    const text = new TextBuffer();
    const writeKey = keyWriter(trace, text, warn);
    const groupCells = info.hasGroups ? trace.groupTexts().map((name) => cellOf(name, 'Groups', warn)) : [];
    const header = [
      info.hasTimes && 'time',
      'key',
      info.bytes !== undefined && 'size',
      info.hasOps && 'op',
      info.processes && 'pid',
      info.hasTtls && 'ttl',
      info.hasGroups && 'group',
      info.hasKeyLengths && 'keyLength',
      info.hasRecorded && 'recorded',
    ];
    const comment = commentOn(info);
    if (comment) text.ascii(`${comment}\n`);
    text.ascii(`${header.filter(Boolean).join(',')}\n`);
    const number = (value: number): void => {
      text.byte(Ascii.Comma);
      text.number(value);
    };
    const word = (value: string): void => {
      text.byte(Ascii.Comma);
      text.ascii(value);
    };
    for (const chunk of trace.chunks(EVERY_COLUMN)) {
      const { keys, sizes, ops, times, processes, ttls, groups, keyLengths, recorded } = chunk;
      for (let at = 0; at < chunk.length; at++) {
        if (times) {
          text.number(times[at]);
          text.byte(Ascii.Comma);
        }
        writeKey(keys[at]);
        if (sizes) number(sizes[at]);
        if (ops) word(OPERATIONS[ops[at]]);
        if (processes) number(processes[at]);
        if (ttls) number(ttls[at]);
        if (groups) word(groupCells[groups[at]]);
        if (keyLengths) number(keyLengths[at]);
        if (recorded) word(OUTCOMES[recorded[at]]);
        text.byte(Ascii.Newline);
        if (text.isFull) yield text.take();
      }
    }
    yield text.take();
  },
};
