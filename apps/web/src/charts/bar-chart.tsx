import * as Plot from '@observablehq/plot';
import type { JSX } from 'preact';
import { useCallback } from 'preact/hooks';
import { printable } from '@cachesweep/report';
import { FORMATS, frameOf, levelScale, type Axis } from './axes';
import { Figure } from './figure';
import { hasIntervals, type Point, type Series } from './series';
import { widthOf, wrapped } from './text';

export interface Bars {
  readonly title: string;
  /** A point's x is a place in this list. */
  readonly categories: readonly { readonly name: string; readonly color?: string }[];
  readonly y: Axis;
  readonly series: readonly Series[];
  readonly notes?: readonly string[];
}

const MOST_BARS = 120;
const [BAR, LINE, GAP] = [17, 16, 9];
const FONT = '12px';
/** Where one category is this many times another, a shared scale would flatten the differences within the smaller. */
const WIDEST_RATIO = 10;

const endOf = ({ y, high = y }: Point): number => Math.max(high, 0);

/** Each category's longest bar, if the categories need scales of their own. */
function ownScalesOf({ categories, series }: Bars): number[] | undefined {
  const longest = categories.map(() => 0);
  for (const point of series.flatMap(({ points }) => points))
    longest[point.x] = Math.max(longest[point.x], endOf(point));
  const drawn = longest.filter(Boolean);
  return series.length > 1 && Math.max(...drawn) > WIDEST_RATIO * Math.min(...drawn) ? longest : undefined;
}

/** Level bars, with each category's name above its own, where it has the chart's whole width. */
export function BarChart({ chart }: { chart: Bars }): JSX.Element {
  const { title, categories, series, notes = [] } = chart;
  const fitting = Math.max(1, Math.floor(MOST_BARS / series.length));
  const scales = ownScalesOf(chart);
  const draw = useCallback(
    (width: number, hidden: ReadonlySet<string>) =>
      plot(
        {
          ...chart,
          categories: categories.slice(0, fitting),
          series: series.filter(({ name }) => !hidden.has(name)),
        },
        width,
        scales,
      ),
    [chart],
  );
  const all = [
    ...notes,
    ...(hasIntervals(series) ? ['A whisker is the 95% interval.'] : []),
    ...(categories.length > fitting ? [`These are the first ${fitting} of ${categories.length}.`] : []),
  ];
  const legend = series.length > 1 ? series.map(({ name, look }) => ({ name, look, isBar: true })) : [];
  return (
    <Figure
      title={scales ? `${title}, each group to its own scale` : title}
      legend={legend}
      notes={all}
      draw={draw}
    />
  );
}

function plot({ categories, y, series }: Bars, width: number, scales?: readonly number[]): Element {
  const names: { top: number; text: string }[] = [];
  const bars: (Point & { top: number; color: string; text: string; title: string })[] = [];
  let top = 0;
  categories.forEach((category, at) => {
    for (const text of wrapped(printable(category.name), width - 30, FONT))
      names.push({ top: (top += LINE) - LINE / 2, text });
    for (const { name, look, points } of series) {
      const point = points.find(({ x }) => x === at);
      if (!point) continue;
      const text = FORMATS[y.unit](point.y);
      const title = printable(`${category.name}, ${name}: ${text}`);
      const scaled = (value?: number): number | undefined => value && value / (scales?.[at] ?? 1);
      const lengths = { x: at, y: scaled(point.y)!, low: scaled(point.low), high: scaled(point.high) };
      bars.push({ ...lengths, top: (top += BAR) - BAR, color: category.color ?? look.color, text, title });
    }
    top += GAP;
  });

  const middleOf = (bar: { top: number }): number => bar.top + BAR / 2;
  const marginRight = bars.reduce((most, { text }) => Math.max(most, 10 + widthOf(text, FONT)), 28);
  const across = levelScale(
    { ...y, isLog: false },
    [0, ...bars.flatMap((bar) => [bar.y, endOf(bar)])],
    width,
  );
  return Plot.plot({
    ...frameOf(width),
    ...{ marginTop: 4, marginLeft: 14, marginRight },
    ...(scales ? { height: top + 4, marginBottom: 0 } : { height: top + 48 }),
    x: { ...across.scale, axis: null },
    y: { domain: [top, 0], axis: null },
    color: { type: 'identity' },
    marks: [
      scales ? null : across.marks,
      Plot.rect(bars, {
        ...{ x1: () => 0, x2: 'y', y1: 'top', y2: (bar) => bar.top + BAR - 2 },
        ...{ fill: 'color', title: 'title' },
      }),
      Plot.ruleY(
        bars.filter(({ low }) => low !== undefined),
        { x1: 'low', x2: 'high', y: middleOf, dy: -1, strokeWidth: 2, className: 'interval' },
      ),
      Plot.text(bars, { x: endOf, y: middleOf, text: 'text', textAnchor: 'start', dx: 5, dy: -1 }),
      Plot.text(names, { y: 'top', text: 'text', frameAnchor: 'left', className: 'category' }),
    ],
  });
}
