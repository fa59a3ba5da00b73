import { settingsOf, type Conditions, type SettingName } from '@cachesweep/findings';
import { formatSize, type CellName, type CountedRow, type Row, type RunInfo } from '@cachesweep/model';
import type { Column } from '../text/table';

/** What a table needs to know of the whole result. */
export interface Context {
  readonly run: RunInfo;
  /** The settings that have several values. */
  readonly swept: readonly SettingName[];
}

/** What tells the cells of one policy on one trace apart. */
export type Place = Pick<CellName, 'unit' | 'share'> &
  Conditions &
  Partial<Pick<CountedRow, 'size' | 'targetReached' | 'estimate'>>;

export const keyOf = (place: Place): string =>
  JSON.stringify([place.share ?? place.size, place.unit, settingsOf(place)]);

/** A search that failed has the size of a cache that holds everything, which must not pass for an answer. */
export const sizeText = (place: Place): string =>
  place.targetReached === false
    ? 'out of reach'
    : (place.targetReached && place.estimate ? '~' : '') + formatSize(place);

/** `64 MiB`, or on a machine `250 frames`. */
export const sizeWithUnit = (place: Place): string => sizeText(place) + (place.machine ? ' frames' : '');

export const atSize = (place: Place): string =>
  place.targetReached === false ? 'with room for everything' : `at ${sizeWithUnit(place)}`;

/** The columns that name a place, and their texts. */
export function placeColumns(
  { run, swept }: Context,
  places: readonly Place[],
): (Column & { text(place: Place): string })[] {
  return [
    { title: run.spec.machine ? 'frames' : 'size', key: true, align: 'right', text: sizeText },
    ...swept.map((setting) => ({
      title: setting,
      key: true,
      align: places.every((place) => typeof settingsOf(place)[setting] === 'number')
        ? ('right' as const)
        : undefined,
      text: (place: Place) => String(settingsOf(place)[setting] ?? ''),
    })),
  ];
}

export const isCounted = (row: Row | undefined): row is CountedRow =>
  row !== undefined && row.error === undefined;
