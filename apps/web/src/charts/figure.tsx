import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { save } from '../parts/save';
import { standaloneSvg } from './standalone';
import { Swatch, type LegendEntry } from './swatch';

interface FigureProps {
  readonly title: string;
  readonly legend?: readonly LegendEntry[];
  /** What a reader must know of how it is drawn. */
  readonly notes?: readonly string[];
  /** It is called again when it changes, so give one that stays the same while its data does. */
  draw(width: number, hidden: ReadonlySet<string>): Element;
}

/** A chart as wide as its place, with a legend that hides lines and a button that saves it. */
export function Figure({ title, legend = [], notes = [], draw }: FigureProps): JSX.Element {
  const place = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  const [hidden, setHidden] = useState<ReadonlySet<string>>(new Set());

  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setWidth(Math.floor(contentRect.width)));
    observer.observe(place.current!);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    if (width > 0) place.current!.replaceChildren(draw(width, hidden));
  }, [draw, width, hidden]);

  const toggle = (name: string): void =>
    setHidden(new Set(hidden.has(name) ? [...hidden].filter((other) => other !== name) : [...hidden, name]));
  const saveSvg = (): void => {
    const shown = legend.filter(({ name }) => !hidden.has(name));
    const svg = standaloneSvg(place.current!.querySelector('svg')!, { title, legend: shown, notes });
    save(title, 'svg', new Blob([svg], { type: 'image/svg+xml' }));
  };
  return (
    <figure>
      <figcaption>
        <span>{title}</span>
        <button type="button" onClick={saveSvg}>
          Save SVG
        </button>
      </figcaption>
      <div class="legend">
        {legend.map(({ name, ...swatch }) => (
          <button type="button" key={name} aria-pressed={!hidden.has(name)} onClick={() => toggle(name)}>
            <svg width="34" height="12" aria-hidden="true">
              <Swatch {...swatch} />
            </svg>
            {name}
          </button>
        ))}
      </div>
      <div class="plot" ref={place} role="img" aria-label={title} />
      {notes.map((note) => (
        <small class="quiet">{note} </small>
      ))}
    </figure>
  );
}
