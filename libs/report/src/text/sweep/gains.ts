import { entryOf } from '@cachesweep/base';
import type { Digest } from '@cachesweep/findings';
import { formatCount, type SummaryLine } from '@cachesweep/model';
import { gainGrid, gainNotes, gainText, marksOf } from '../../layout/grids';
import { parameterTable } from '../../layout/parameter-table';
import { placeColumns } from '../../layout/places';
import { table, type Column } from '../table';
import { drawGrid, marked, valueColumn } from './grid';
import { heading, note, notes, type Page } from './page';
import { Sample, thin } from './sample';
import { MOST_LINES } from './sheet';

/** The most lines of the summary that a list has. */
const LONGEST_LIST = 1000;
const MOST_PARAMETER_TABLES = 4;

/** A sample of each policy's lines. The baseline's gain over itself says nothing. */
function sampleSummary(digest: Digest): { samples: Sample<SummaryLine>[]; policyCount: number } {
  const samples = new Map<string, Sample<SummaryLine>>();
  const policies = new Set<string>();
  for (const line of digest.summaryLines()) {
    if (line.policy === line.baseline) continue;
    if (policies.add(line.policy).size > MOST_LINES) continue;
    entryOf(samples, line.policy, () => new Sample()).add(line);
  }
  return { samples: [...samples.values()], policyCount: policies.size };
}

const noSummary = (page: Page): string =>
  note(`There is no summary: it needs rows of ${page.baseline} and of another policy to compare.`, page);

/** The mean gain of each policy at each size. */
export function meanGains(digest: Digest, page: Page): string {
  const { samples, policyCount } = sampleSummary(digest);
  if (samples.length === 0) return noSummary(page);
  const grid = gainGrid(
    samples.flatMap((sample) => sample.items()),
    page,
    digest,
  );
  const placeCount = Math.max(...samples.map(({ count }) => count));
  return (
    drawGrid(grid, { policyCount, placeCount }, MOST_LINES, page) +
    note('--output summary adds its median and percentiles.', page)
  );
}

/** Every field of the summary. */
export function gainList(digest: Digest, page: Page): string {
  const { samples, policyCount } = sampleSummary(digest);
  if (samples.length === 0) return noSummary(page);
  const lines = samples.flatMap((sample) => thin(sample.items(), LONGEST_LIST / samples.length));
  const keys = placeColumns(page, lines);
  const fields = ['mean', 'median', 'p10', 'p90'] as const;
  const columns: Column[] = [
    { title: 'policy', key: true },
    ...keys,
    ...['traces', ...fields].map((title): Column => ({ title, align: 'right' })),
  ];
  const cells = lines.map((line) => [
    line.policy,
    ...keys.map(({ text }) => text(line)),
    marksOf(line, digest) + formatCount(line.traces),
    ...fields.map((field) => gainText(line, line[field])),
  ]);
  const isWhole =
    policyCount === samples.length && lines.length === samples.reduce((sum, { count }) => sum + count, 0);
  const remarks = [
    ...gainNotes(lines, digest),
    ...(isWhole ? [] : ['Some lines are left out; --output json has them all.']),
  ];
  return heading(`Gain over ${page.baseline}`, page) + table(columns, cells, page) + notes(remarks, page);
}

/** A table for each policy that was swept over two parameters. */
export function parameterTables(digest: Digest, page: Page): string[] {
  const tables = digest.parameterGrids().flatMap((grid) => parameterTable(grid, page) ?? []);
  return tables.slice(0, MOST_PARAMETER_TABLES).map(({ title, columns: [key, ...values], lines }) => {
    const cells = thin(lines, MOST_LINES).map(([name, ...gains]) => [
      name,
      ...gains.map((cell) =>
        marked(typeof cell === 'string' ? { text: cell } : { ...cell, isBest: cell.bold }),
      ),
    ]);
    const columns = [key, ...values.map((column) => valueColumn(column.title))];
    return heading(`${title} (* highest)`, page) + table(columns, cells, page);
  });
}
