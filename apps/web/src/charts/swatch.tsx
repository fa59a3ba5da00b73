import type { JSX } from 'preact';
import type { Look } from './looks';

export interface LegendEntry {
  readonly name: string;
  readonly look: Look;
  readonly isBar?: boolean;
}

/** A piece of a line or of a bar, 34 by 12. */
export const Swatch = ({ look: { color, dash, marker }, isBar }: Omit<LegendEntry, 'name'>): JSX.Element =>
  isBar ? (
    <rect x="10" width="24" height="12" fill={color} />
  ) : (
    <g transform="translate(17,6)">
      <path d="M-17,0h34" stroke={color} stroke-width="2" stroke-dasharray={dash} />
      <polygon points={marker.join(' ')} fill={color} />
    </g>
  );
