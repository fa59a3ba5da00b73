import type { JSX } from 'preact';
import { formatPercent, type Result, type Row } from '@cachesweep/model';
import {
  isInformative,
  measureColumn,
  placeColumns,
  render,
  SHOWN_MEASURES,
  topicsOf,
} from '@cachesweep/report';
import { save } from '../parts/save';
import { Table, type Column } from '../parts/table';
import type { Sheet } from './sheet';

/** What tells the rows apart, then what the sweep is about, and then every other measure. */
function columnsOf(rows: readonly Row[], sheet: Sheet): Column<Row>[] {
  const counted = rows.filter((row) => row.error === undefined);
  const names: Column<Row>[] = [
    { title: 'trace', text: ({ trace }) => sheet.hasSeveralTraces && trace },
    { title: 'policy', text: ({ policy }) => policy },
    ...placeColumns(sheet, rows),
    { title: 'target', align: 'right', text: ({ target }) => target && formatPercent(target) },
    { title: 'error', text: ({ error }) => error },
  ];
  const { requests, hitRatio, misses } = SHOWN_MEASURES;
  const measures = [
    ...new Set([...topicsOf(counted, sheet), hitRatio, misses, ...Object.values(SHOWN_MEASURES)]),
  ]
    .filter((measure) => measure !== requests && isInformative(measure, counted))
    .map((measure) => measureColumn(measure, counted))
    .map((column): Column<Row> => ({
      ...column,
      text: (row) => row.error === undefined && column.text(row),
    }));
  return [...names.filter(({ text }) => rows.some(text)), ...measures];
}

export function Rows({ result, sheet }: { result: Result; sheet: Sheet }): JSX.Element {
  const saveCsv = async (): Promise<void> => {
    const lines = [];
    for await (const line of render(result, 'csv')) lines.push(line);
    save(result.run.spec.name ?? 'sweep', 'csv', new Blob([lines.join('')], { type: 'text/csv' }));
  };
  return (
    <section>
      <div class="heading">
        <h2>Rows</h2>
        <button type="button" onClick={saveCsv}>
          Save CSV
        </button>
      </div>
      <Table label="Rows" columns={(shown) => columnsOf(shown, sheet)} items={result.rows} />
    </section>
  );
}
