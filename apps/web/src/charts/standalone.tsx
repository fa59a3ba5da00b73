import { render, type JSX } from 'preact';
import { printable } from '@cachesweep/report';
import { Swatch, type LegendEntry } from './swatch';
import { FONT_FAMILY, widthOf, wrapped } from './text';

const [MARGIN, LINE, SWATCH] = [12, 20, 40];
const [TITLE_FONT, FONT] = ['600 15px', '13px'];
/** The file may be opened where the font is wider. */
const SLACK = 1.1;

export interface Caption {
  readonly title: string;
  readonly legend: readonly LegendEntry[];
  readonly notes: readonly string[];
}

/** A chart as a file of its own: dark on white, with its title, legend and notes drawn in. */
export function standaloneSvg(chart: SVGSVGElement, { title, legend, notes }: Caption): string {
  const { width, height } = chart.viewBox.baseVal;
  let [x, y] = [MARGIN, 4];
  const paragraph = (text: string, font: string, left = MARGIN): JSX.Element[] =>
    wrapped(printable(text), (width - left) / SLACK, font).map((line) => (
      <text x={left} y={(y += LINE)} style={`font: ${font} ${FONT_FAMILY}`}>
        {line}
      </text>
    ));

  const heading = paragraph(title, TITLE_FONT);
  const entries = legend.map(({ name, ...swatch }, at) => {
    const length = SWATCH + SLACK * widthOf(name, FONT) + MARGIN;
    if (at === 0 || x + length > width) x = MARGIN;
    else y -= LINE;
    const left = (x += length) - length;
    return (
      <>
        <g transform={`translate(${left},${y + LINE - 10})`}>
          <Swatch {...swatch} />
        </g>
        {paragraph(name, FONT, left + SWATCH)}
      </>
    );
  });
  const copy = chart.cloneNode(true) as SVGSVGElement;
  copy.setAttribute('y', String(y + MARGIN));
  copy.querySelector('[aria-label="tip"]')?.remove();
  y += MARGIN + height;
  const footing = notes.map((note) => paragraph(note, FONT));

  const holder = document.createElement('div');
  render(
    <svg width={width + MARGIN} height={y + MARGIN} style="color: #1a1f26" fill="currentColor">
      <rect width="100%" height="100%" fill="#fff" />
      {heading}
      {entries}
      {footing}
    </svg>,
    holder,
  );
  holder.firstElementChild!.append(copy);
  return new XMLSerializer().serializeToString(holder.firstElementChild!);
}
