import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { formatSettings, gainOf, type ParameterGrid } from '@cachesweep/findings';
import { formatCount, formatSize, type CountedRow, type SummaryLine } from '@cachesweep/model';
import { gainGrid, placeColumns, thin } from '@cachesweep/report';
import { HeatMap, type Heat } from '../charts/heat-map';
import { SpreadChart, type Spread } from '../charts/spread-chart';
import { useChoice } from '../parts/choice';
import { Switch } from '../parts/controls';
import { groupBy } from '../parts/group';
import { Table, type Column } from '../parts/table';
import { joined, type Sheet } from './sheet';

const MOST_COLUMNS = 40;
const LINES_SHOWN = 12;

/** Each policy's gain over the baseline. There is at least one line, and none of the baseline itself. */
export function Summary({ lines, sheet }: { lines: readonly SummaryLine[]; sheet: Sheet }): JSX.Element {
  const grid = useMemo(() => gainGrid(lines, sheet, sheet.digest), [lines]);
  const [{ baseline }] = lines;
  const [showsAll, setShowsAll] = useState(false);
  // Equal steps through the places of several settings could skip one of them.
  const spaced = sheet.swept.length > 0 ? grid.places : thin(grid.places, LINES_SHOWN - 1);
  const gains = grid.policies.slice(0, MOST_COLUMNS).map((policy): Column<(typeof grid.places)[number]> => ({
    title: policy,
    align: 'right',
    text(place) {
      const { text, isBest } = grid.cellOf(policy, place);
      return isBest ? <b>{text}</b> : text;
    },
  }));
  const notes = [
    ...grid.notes,
    baseline !== 'fifo' &&
      !sheet.run.spec.baseline &&
      `The sweep has no fifo, so the baseline is its first policy.`,
    grid.best && `Bold: ${grid.best}.`,
    grid.policies.length > MOST_COLUMNS && `These are the first ${MOST_COLUMNS} policies.`,
  ];
  return (
    <section>
      <h2>{grid.title}</h2>
      <p class="quiet">{notes.filter(Boolean).join(' ')}</p>
      {spaced.length < grid.places.length && (
        <Switch
          label={`Show all ${formatCount(grid.places.length)} sizes`}
          isOn={showsAll}
          onSwitch={setShowsAll}
        />
      )}
      <Table
        label="Summary"
        items={showsAll ? grid.places : spaced}
        perPage={LINES_SHOWN}
        columns={[...placeColumns(sheet, grid.places), ...gains]}
      />
      {sheet.hasSeveralTraces && <Gains baseline={baseline} sheet={sheet} />}
    </section>
  );
}

function Gains({ baseline, sheet }: { baseline: string; sheet: Sheet }): JSX.Element {
  const places = useMemo(() => {
    const placeOf = (row: CountedRow): string =>
      joined(row.share ?? formatSize(row), formatSettings(row, sheet.swept));
    const swept = sheet.rows.filter(({ target }) => target === undefined);
    return [...groupBy(swept, placeOf)];
  }, [sheet]);
  const [[place, rows], menu] = useChoice('Size', places, ([name]) => name, places[places.length >> 1]);
  const chart = useMemo((): Spread => {
    const base = new Map(rows.flatMap((row) => (row.policy === baseline ? [[row.trace, row.misses]] : [])));
    const values = rows.flatMap(({ policy, trace, misses }) => {
      const value = policy === baseline ? undefined : gainOf(misses, base.get(trace));
      return value === undefined
        ? []
        : { group: policy, color: sheet.looks(policy).color, name: trace, value };
    });
    const x = { label: `share of ${baseline}'s misses saved`, unit: 'ratio' } as const;
    return { title: `Gain over ${baseline} at ${place}, a dot for each trace`, x, values };
  }, [rows, baseline]);
  return (
    <>
      <div class="row">{menu}</div>
      {chart.values.length > 0 && <SpreadChart chart={chart} />}
    </>
  );
}

/** Every grid must have two parameters. */
export function Parameters({ grids, sheet }: { grids: readonly ParameterGrid[]; sheet: Sheet }): JSX.Element {
  const nameOf = (grid: ParameterGrid): string =>
    joined(`${grid.name} by ${grid.unit}`, formatSettings(grid, sheet.swept));
  const [grid, menu] = useChoice('Grid', grids, nameOf);
  const chart = useMemo((): Heat => {
    const [down, across] = grid.axes.map(({ parameter, values }) => ({
      label: parameter,
      values: values.map(String),
    }));
    return {
      title: joined(
        `Mean gain of ${grid.name} over ${grid.baseline}`,
        'across traces and sizes',
        formatSettings(grid, sheet.swept),
      ),
      ...{ down, across },
      cells: grid.combinations.flatMap(({ parameters: { [across.label]: x, [down.label]: y }, gain }) =>
        x === undefined || y === undefined ? [] : { x: String(x), y: String(y), ratio: gain },
      ),
    };
  }, [grid]);
  return (
    <section>
      <h2>Parameters</h2>
      {menu}
      <HeatMap chart={chart} />
    </section>
  );
}
