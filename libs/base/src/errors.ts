import { distance } from 'fastest-levenshtein';

/** The input or the call was wrong: exit status 2, or a 4xx problem. The message says what to change. */
export class InputError extends Error {
  override readonly name = 'InputError';

  /** @param field The spec field or option at fault, such as `sizes` or `traces[0].workload`. */
  constructor(
    message: string,
    readonly field?: string,
  ) {
    super(message);
  }
}

/** Runs `action`, and blames `field` for any input error that names none. */
export function inField<T>(field: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError && error.field === undefined) throw new InputError(error.message, field);
    throw error;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const LONGEST_QUOTE = 80;

/** Users' text inside a message: quoted, cut short, and with control characters escaped. */
export function quote(text: string): string {
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return JSON.stringify(shown).replace(/\p{Cc}/gu, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}

/** The error for a name that is none of `known`. It offers the nearest one, if that is near. */
export function unknownName(
  what: string,
  name: string,
  known: readonly string[],
  field?: string,
): InputError {
  const unknown = `Unknown ${what} ${quote(name)}`;
  if (known.length === 0) return new InputError(`${unknown}: there is none to set.`, field);
  const typed = name.slice(0, LONGEST_QUOTE).toLowerCase();
  const gap = (candidate: string): number => distance(typed, candidate.toLowerCase());
  const nearest = known.reduce((best, candidate) => (gap(candidate) < gap(best) ? candidate : best));
  const isNear = 3 * gap(nearest) <= 2 * Math.max(typed.length, nearest.length);
  const hint = isNear ? `. The nearest is "${nearest}"` : '';
  return new InputError(`${unknown}${hint}; choose from ${known.join(', ')}.`, field);
}
