import { InvalidArgumentError, Option } from 'commander';
import { messageOf, parseBytes } from '@cachesweep/base';
import { parseWholeNumber } from '@cachesweep/model';

// Parsers for flags' values, and flags that several commands have.

/** Makes what a parser throws an error about its flag. */
export function asArgument<Value, Earlier>(
  parse: (text: string, earlier?: Earlier) => Value,
): (text: string, earlier?: Earlier) => Value {
  return (text, earlier) => {
    try {
      return parse(text, earlier);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

export const wholeNumber = (least: number, most?: number): ((text: string) => number) =>
  asArgument((text) => parseWholeNumber(text, least, most));

/** Takes `4096`, `64MiB` and `1.5GB`. */
export const bytes: (text: string) => number = asArgument(parseBytes);

/** One value each time that the flag is given. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function pluginFlag(): Option {
  return new Option(
    '--plugin <file>',
    'add the policies and admission rules that a JavaScript file defines',
  ).argParser(repeated);
}

export const dataDirFlag = (): Option =>
  new Option('--data-dir <folder>', 'where packed traces are kept').env('CACHESWEEP_DATA_DIR');

export interface OutputFlag {
  readonly output: 'table' | 'json';
}

export const textOrJsonFlag = (): Option =>
  new Option('--output <form>', 'what to print').choices(['table', 'json']).default('table');

/** Of `cachesweep traces`. */
export interface KeptFlags extends OutputFlag {
  readonly dataDir?: string;
}
