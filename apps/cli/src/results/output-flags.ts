import { Option, type Command } from 'commander';
import type { RowFilter } from '@cachesweep/findings';
import { OUTPUTS, PARTS, type Output, type Part } from '@cachesweep/report';
import { repeated } from '../flags';

/** Where a result goes, and in what form. */
export interface OutputFlags {
  readonly output?: Output;
  readonly out?: readonly string[];
  readonly per?: Part;
  readonly report?: string;
}

export interface ShowFlags extends OutputFlags, RowFilter {
  readonly baseline?: string;
}

export function addOutputFlags(command: Command): Command {
  return command
    .addOption(new Option('--output <form>', 'what to print or write; table unless given').choices(OUTPUTS))
    .option(
      '--out <file>',
      'write to a file: by its ending (.json, .csv, .md, .tex, .parquet), or else as --output says; repeatable',
      repeated,
    )
    .addOption(new Option('--per <part>', 'in CSV and Parquet, a line for each part of a row').choices(PARTS))
    .option('--report <file.html>', 'also write a report that opens offline');
}
