import { useLayoutEffect, useState } from 'preact/hooks';

/**
 * Takes files that are dropped anywhere on the page, since the browser would open one that misses its mark in the
 * page's place. Gives whether some are being dragged over it.
 */
export function useDrop(take: (file: File) => void): boolean {
  const [isDragging, setDragging] = useState(false);
  useLayoutEffect(() => {
    const leaving = new AbortController();
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setDragging(event.type === 'dragover');
      if (event.type === 'drop') for (const file of event.dataTransfer.files) take(file);
    };
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, onDrag, { signal: leaving.signal });
    return () => leaving.abort();
  }, [take]);
  return isDragging;
}
