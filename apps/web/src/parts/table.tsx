import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount } from '@cachesweep/model';

export interface Column<Item> {
  readonly title: string;
  readonly align?: 'left' | 'right';
  text(item: Item): ComponentChildren;
}

interface TableProps<Item> {
  readonly label: string;
  /** A function gets the items that are in view. */
  readonly columns: readonly Column<Item>[] | ((shown: readonly Item[]) => readonly Column<Item>[]);
  readonly items: readonly Item[];
  readonly perPage?: number;
}

/** A policy's parameters may go below its name. */
const breakable = (title: string): ComponentChildren =>
  title.split(/(?<=:)/).map((part, at) => [at > 0 && <wbr />, part]);

export function Table<Item>({ label, items, perPage = 20, ...props }: TableProps<Item>): JSX.Element {
  const [wanted, setFirst] = useState(0);
  const first = wanted < items.length ? wanted : 0;
  const shown = items.slice(first, first + perPage);
  const columns = typeof props.columns === 'function' ? props.columns(shown) : props.columns;
  const classOf = ({ align }: Column<Item>): string | undefined => (align === 'right' ? 'number' : undefined);
  return (
    <>
      <div class="scroll" tabIndex={0} role="region" aria-label={label}>
        <table>
          <thead>
            <tr>
              {columns.map((column) => (
                <th class={classOf(column)}>{breakable(column.title)}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((item) => (
              <tr>
                {columns.map((column) => (
                  <td class={classOf(column)}>{column.text(item)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {items.length > perPage && (
        <div class="row">
          <button type="button" disabled={first === 0} onClick={() => setFirst(first - perPage)}>
            Earlier
          </button>
          <button
            type="button"
            disabled={first + perPage >= items.length}
            onClick={() => setFirst(first + perPage)}
          >
            Later
          </button>
          <span class="quiet">
            {formatCount(first + 1)} to {formatCount(first + shown.length)} of {formatCount(items.length)}
          </span>
        </div>
      )}
    </>
  );
}
