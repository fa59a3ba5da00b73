import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { formatCountOf, formatSize, type CountedRow, type GroupRow, type Result } from '@cachesweep/model';
import { Problem, Quiet, Warnings } from '../parts/controls';
import { Breakdown } from './breakdown';
import { Curves } from './curves';
import { Processes, Timeline } from './rivals';
import { Rows } from './rows';
import { Searches } from './searches';
import { sheetOf, type Sheet } from './sheet';
import { Parameters, Summary } from './summary';
import { Trials } from './trials';

const tiersOf = ({ tiers }: CountedRow): GroupRow[] =>
  tiers!.map((tier, at) => ({ ...tier, name: `${at + 1}: ${tier.policy} at ${formatSize(tier)}` }));

const copiesOf = ({ processes }: CountedRow): GroupRow[] =>
  processes!.map((one) => ({ ...one, name: `process ${one.process}` }));

/** Those that the result has something for, the likeliest answer first. One named twice has its first place. */
function sectionsOf(result: Result, sheet: Sheet): Record<string, JSX.Element | false> {
  const { machine, traces } = result.run.spec;
  // Copies of one process say less than their totals do.
  const hasNeighbours = traces.some((entry) => entry.processes);
  const section = <Item,>(items: Item[], draw: (items: Item[]) => JSX.Element): JSX.Element | false =>
    items.length > 0 && draw(items);
  const rowsWith = (has: (row: CountedRow) => unknown): CountedRow[] => sheet.rows.filter(has);
  const sized = rowsWith(({ target }) => target === undefined);
  const compared = sized.length > 1 ? sized : [];

  const timeline = section(
    rowsWith((row) => row.timeline?.length),
    (rows) => <Timeline rows={rows} sheet={sheet} />,
  );
  const processes = section(
    rowsWith(({ processes = [] }) => processes.length > 1),
    (rows) =>
      hasNeighbours ? (
        <Processes rows={rows} sheet={sheet} />
      ) : (
        <Breakdown heading="Processes" part="process" rows={rows} sheet={sheet} partsOf={copiesOf} />
      ),
  );
  const summary = section(
    result.summary.filter(({ policy, baseline }) => policy !== baseline),
    (lines) => <Summary lines={lines} sheet={sheet} />,
  );
  return {
    searches: section(
      result.rows.filter(({ target }) => target !== undefined),
      (rows) => <Searches rows={rows} sheet={sheet} />,
    ),
    ...(machine && { timeline }),
    ...(hasNeighbours && { processes }),
    cost: section(
      compared.filter(({ monthlyCost }) => monthlyCost !== undefined),
      (rows) => <Curves heading="Cost" only="monthlyCost" rows={rows} sheet={sheet} />,
    ),
    ...(sheet.hasSeveralTraces && !machine && { summary }),
    parameters: section(
      sheet.digest.parameterGrids().filter(({ axes }) => axes.length === 2),
      (grids) => <Parameters grids={grids} sheet={sheet} />,
    ),
    curves: section(compared, (rows) => <Curves heading="Charts" rows={rows} sheet={sheet} />),
    tiers: section(
      rowsWith((row) => row.tiers),
      (rows) => (
        <Breakdown
          heading="Tiers"
          part="tier"
          note="A tier's requests are the misses of the one before it."
          rows={rows}
          sheet={sheet}
          partsOf={tiersOf}
        />
      ),
    ),
    ...{ timeline, processes },
    groups: section(
      rowsWith((row) => row.groups?.length && !machine),
      (rows) => (
        <Breakdown heading="Groups" part="group" rows={rows} sheet={sheet} partsOf={(row) => row.groups!} />
      ),
    ),
    summary,
    trials: section(
      rowsWith((row) => row.trials),
      (rows) => <Trials rows={rows} sheet={sheet} />,
    ),
  };
}

/** A sweep's result, for the page and the report alike. Findings are left out until all rows are there. */
export function ResultView({ result, isWhole }: { result: Result; isWhole: boolean }): JSX.Element {
  const { findings, traces, rows } = result;
  const sheet = useMemo(() => sheetOf(result), [result]);
  const sections = useMemo(() => sectionsOf(result, sheet), [sheet]);
  const failed = rows.filter(({ error }) => error !== undefined);
  return (
    <>
      {isWhole && findings.length > 0 && (
        <section>
          <h2>Findings</h2>
          <ul class="findings">
            {findings.map(({ message }) => (
              <li>{message}</li>
            ))}
          </ul>
        </section>
      )}
      {failed.length > 0 && (
        <Problem text={`${formatCountOf(failed.length, 'cell')} failed. ${failed[0].error}`} />
      )}
      <Warnings
        texts={traces.flatMap(({ name, warnings = [] }) => warnings.map((text) => `${name}: ${text}`))}
      />
      {Object.entries(sections).map(([name, section]) => (
        <div key={name}>{section}</div>
      ))}
      {rows.length > 0 ? (
        <Rows result={result} sheet={sheet} />
      ) : (
        <Quiet>There are no rows{isWhole ? '' : ' yet'}.</Quiet>
      )}
      {traces.length > 0 && <h2>How the traces were read</h2>}
      <dl>
        {traces.map(({ name, reading, error }) => (
          <>
            <dt>{name}</dt>
            <dd>{error ?? reading}</dd>
          </>
        ))}
      </dl>
    </>
  );
}
