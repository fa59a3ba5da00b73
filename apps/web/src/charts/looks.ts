import { nameOf } from '@cachesweep/findings';

/** How a line is drawn. Its dashes and its marker tell it from the others even where its colour does not. */
export interface Look {
  readonly color: string;
  readonly dash: string;
  readonly marker: readonly (readonly [number, number])[];
}

/** From Okabe and Ito's and Paul Tol's palettes, at a lightness that shows on white and on black. */
const COLORS = [
  '#e69f00',
  '#2b7fd0',
  '#009e73',
  '#cc79a7',
  '#d55e00',
  '#56b4e9',
  '#999933',
  '#8d6fd8',
  '#8b95a1',
  '#b0785a',
];
const DASHES = ['none', '9 3', '2 3', '9 3 2 3'];

/** A polygon around (0, 0). Its corners take the radii in turn, so two radii make a star. */
const polygon = (corners: number, turn: number, ...radii: number[]): Look['marker'] =>
  Array.from({ length: corners }, (_, at) => {
    const [angle, radius] = [2 * Math.PI * (at / corners + turn), radii[at % radii.length]];
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  });

const MARKERS = [
  polygon(12, 0, 3.6),
  polygon(4, 1 / 8, 4.4),
  polygon(3, 0, 5),
  polygon(4, 0, 4.6),
  polygon(3, 1 / 2, 5),
  polygon(10, 0, 5.6, 2.4),
  polygon(8, 1 / 8, 5.8, 2),
];

/** These are swept together most often, so no two of them share a colour. */
const USUAL = ['fifo', 'lru', 'arc', 'sieve', 's3fifo', 'lfu', 'clock', 'random', 'fifo-reinsertion', 'lirs'];

/** Past the palette, hues that are a golden angle apart. */
const colorAt = (at: number): string => COLORS[at] ?? `hsl(${Math.round(at * 137.5) % 360} 60% 50%)`;

export const lookAt = (at: number): Look => ({
  color: colorAt(at),
  dash: DASHES[Math.floor(at / MARKERS.length) % DASHES.length],
  marker: MARKERS[at % MARKERS.length],
});

/** The lines of one policy, numbered by `variant`, share their colour and differ in the rest. */
export type Looks = (policy: string, variant?: number) => Look;

/** The usual policies have the same colour in every result. Each other one takes a colour that the result leaves free. */
export function looksOf(policies: Iterable<string>): Looks {
  const names = [...new Set(Array.from(policies, nameOf))];
  const places = new Map(
    names.flatMap((name) => (USUAL.includes(name) ? [[name, USUAL.indexOf(name)]] : [])),
  );
  const isLimit = (name: string): boolean => name === 'opt' || name === 'bound';
  const taken = new Set(places.values());
  let free = 0;
  for (const name of names.filter((one) => !places.has(one) && !isLimit(one))) {
    while (taken.has(free)) free++;
    places.set(name, free++);
  }
  return (policy, variant = 0) => {
    const name = nameOf(policy);
    const at = places.get(name) ?? MARKERS.length - 1;
    return {
      color: isLimit(name) ? 'currentColor' : colorAt(at),
      dash: name === 'bound' ? '1 3' : DASHES[variant % DASHES.length],
      marker: name === 'bound' ? [] : MARKERS[(at + variant) % MARKERS.length],
    };
  };
}
