import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { CountedRow, GroupRow } from '@cachesweep/model';
import { measureColumn, SHOWN_MEASURES } from '@cachesweep/report';
import { BarChart, type Bars } from '../charts/bar-chart';
import { useChoice } from '../parts/choice';
import { Table } from '../parts/table';
import { estimateNotes, measuredPart, pointOf, quantitiesOf } from './quantities';
import { cellName, leaderAmong, type Sheet } from './sheet';

const MOST_BARS = 12;

interface BreakdownProps {
  readonly heading: string;
  /** What one part is called. */
  readonly part: string;
  readonly note?: string;
  readonly rows: readonly CountedRow[];
  readonly sheet: Sheet;
  partsOf(row: CountedRow): readonly GroupRow[];
}

/** The groups, tiers or processes of one cell. */
export function Breakdown({ heading, part, note, rows, sheet, partsOf }: BreakdownProps): JSX.Element {
  const leader = useMemo(() => leaderAmong(rows, sheet), [rows]);
  const [row, cellMenu] = useChoice('Cell', rows, (one) => cellName(one, sheet), leader);
  const parts = useMemo(() => partsOf(row).map(measuredPart), [row]);
  const quantities = useMemo(() => quantitiesOf(parts, 'hitRatio'), [parts]);
  const [y, quantityMenu] = useChoice('Show', quantities, ({ label }) => label);
  const chart = useMemo((): Bars => {
    const points = parts.slice(0, MOST_BARS).flatMap((one, at) => pointOf(one, at, y));
    const more = parts.length > MOST_BARS ? [`These are the first ${MOST_BARS} of ${parts.length}.`] : [];
    return {
      ...{ title: `${cellName(row, sheet)}: ${y.label} of each ${part}`, y },
      categories: parts.slice(0, MOST_BARS),
      series: [{ name: y.label, look: sheet.looks(row.policy), points }],
      notes: [...(note ? [note] : []), ...estimateNotes(row), ...more],
    };
  }, [parts, y]);
  return (
    <section>
      <h2>{heading}</h2>
      <div class="row">
        {cellMenu}
        {quantityMenu}
      </div>
      <BarChart chart={chart} />
      <Table<(typeof parts)[number]>
        label={heading}
        items={parts}
        perPage={MOST_BARS}
        columns={[
          { title: part, text: ({ name }) => name },
          ...quantities.map(({ name }) => measureColumn(SHOWN_MEASURES[name], parts)),
        ]}
      />
    </section>
  );
}
