import { Digest, formatSettings, nameOf, type SettingName } from '@cachesweep/findings';
import type { CountedRow, Result, RunInfo } from '@cachesweep/model';
import { atSize } from '@cachesweep/report';
import { lookAt, looksOf, type Look, type Looks } from '../charts/looks';

/** What all sections of a result draw on. */
export interface Sheet {
  readonly run: RunInfo;
  readonly rows: readonly CountedRow[];
  /** The settings that have several values. */
  readonly swept: readonly SettingName[];
  /** The rows that the findings describe. */
  readonly leaders: readonly CountedRow[];
  readonly hasSeveralTraces: boolean;
  readonly digest: Digest;
  readonly looks: Looks;
}

export function sheetOf(result: Result): Sheet {
  const digest = Digest.of(result);
  return {
    run: result.run,
    rows: result.rows.filter((row) => row.error === undefined),
    swept: digest.swept.names,
    leaders: digest.leadingRows(),
    hasSeveralTraces: result.traces.length > 1,
    digest,
    looks: looksOf([...(result.run.spec.policies ?? []), ...result.rows.map(({ policy }) => policy)]),
  };
}

export const leaderAmong = (rows: readonly CountedRow[], { leaders }: Sheet): CountedRow =>
  leaders.find((row) => rows.includes(row)) ?? rows[0];

export const joined = (...parts: unknown[]): string => parts.filter(Boolean).join(', ');

/** `web.csv: lru at 64 MiB, ttl=10m`. */
export const cellName = (row: CountedRow, { swept }: Sheet): string =>
  joined(`${row.trace}: ${row.policy} ${atSize(row)}`, formatSettings(row, swept));

/** A look for each of a chart's series, from its policy. Bars have nothing but their colour to tell them apart. */
export function looksFor(policies: readonly string[], { looks }: Sheet, kind: 'lines' | 'bars'): Look[] {
  const names = policies.map(nameOf);
  // With one policy there is none to tell it from, so colour is free to show what else differs.
  const distinct = new Set(names).size;
  if (distinct < names.length && (distinct === 1 || kind === 'bars')) return names.map((_, at) => lookAt(at));
  return names.map((name, at) => looks(name, names.slice(0, at).filter((other) => other === name).length));
}
