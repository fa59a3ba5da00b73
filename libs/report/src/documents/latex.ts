import type { ResultStream } from '@cachesweep/model';
import { printable } from '../text/safe';
import type { Cell, Column } from '../text/table';
import { documentOf, type DocumentTable } from './document';

/** A table that is too wide is scaled down. A float cannot break across pages, so a longer table becomes several. */
const LINES_PER_PAGE = 40;

const COMMANDS: Readonly<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '"': "''",
  '`': '\\textasciigrave{}',
  // After the end of a line or a rule, a bracket or a star would be read as its argument.
  '[': '{[}',
  ']': '{]}',
  '*': '{*}',
  '±': '$\\pm$',
  '†': '\\dag{}',
  '‡': '\\ddag{}',
  µ: '$\\mu$',
};

const escape = (text: string): string =>
  printable(text)
    .replace(/[\\~^<>|"`[\]*±†‡µ{}$&#%_]/g, (sign) => COMMANDS[sign] ?? `\\${sign}`)
    .replace(/-(?=-)/g, '-{}');

const cellOf = (cell: Cell = ''): string =>
  typeof cell === 'string' ? escape(cell) : cell.bold ? `\\textbf{${escape(cell.text)}}` : escape(cell.text);

/** A policy's parameters go below its name. */
function headOf({ title, align }: Column): string {
  const parts = title.split(':').map(escape);
  return parts.length > 1
    ? `\\shortstack[${align === 'right' ? 'r' : 'l'}]{${parts.join('\\\\')}}`
    : parts[0];
}

function floatsOf({ title, columns, lines, notes }: DocumentTable): string[] {
  const lineOf = (cells: readonly Cell[]): string =>
    `${columns.map((_, at) => cellOf(cells[at])).join(' & ')} \\\\`;
  return Array.from({ length: Math.ceil(lines.length / LINES_PER_PAGE) }, (_, page) =>
    [
      '\\begin{table}[htbp]',
      '\\centering',
      `\\caption{${escape(page === 0 ? [`${title}.`, ...notes].join(' ') : `${title}, continued.`)}}`,
      '\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%',
      `\\begin{tabular}{${columns.map(({ align }) => (align === 'right' ? 'r' : 'l')).join('')}}`,
      '\\toprule',
      `${columns.map(headOf).join(' & ')} \\\\`,
      '\\midrule',
      ...lines.slice(page * LINES_PER_PAGE, (page + 1) * LINES_PER_PAGE).map(lineOf),
      '\\bottomrule',
      '\\end{tabular}}',
      '\\end{table}\n',
    ].join('\n'),
  );
}

/** A comment ends with its line, and printable text has no line break. */
const commentOf = (lines: readonly string[]): string =>
  lines.map((line) => `% ${printable(line)}\n`).join('');

/** Tables to `\input`. The findings and what they were made from are comments. */
export async function* renderLatex(stream: ResultStream): AsyncGenerator<string> {
  const { title, findings, tables, record } = await documentOf(stream);
  const opening = commentOf([
    ...(title ? [title] : []),
    'These tables need \\usepackage{booktabs,graphicx}.',
    ...findings,
  ]);
  yield [opening, ...tables.flatMap(floatsOf), commentOf(record)].join('\n');
}
