/** What an edit has changed of a layout, so that showing it costs little on a design of any size. */
import type { Layout, LayoutPatch } from './layout.ts';

export const GEOMETRY = ['left', 'bottom', 'width', 'height', 'shape', 'change'] as const;

function withLength<T extends Int32Array | Uint8Array | Float32Array>(column: T, length: number): T {
  if (column.length === length) return column;
  const longer = new (column.constructor as new (length: number) => T)(length);
  longer.set(column);
  return longer;
}

const successors = new WeakMap<Layout, { layout: Layout; cells: number[] }>();

/** The cells in which two layouts differ, if one patch made the second of the first. */
export function cellsPatched(old: Layout, layout: Layout): number[] | null {
  const successor = successors.get(old);
  return successor?.layout === layout ? successor.cells : null;
}

/** The old layout is spent: the new one takes over its columns where it can. */
export function patched<T extends Layout>(layout: T, { cellCount, cells, slackCells, slacks }: LayoutPatch): T {
  const next = { ...layout, slack: withLength(layout.slack, cellCount) };
  GEOMETRY.forEach((name, index) => {
    const column = withLength(layout[name], cellCount);
    for (const values of cells) column[values[0]] = values[index + 1];
    Object.assign(next, { [name]: column });
  });
  slackCells.forEach((cell, index) => (next.slack[cell] = slacks[index]));
  successors.set(layout, { layout: next, cells: [...cells.map(([cell]) => cell), ...slackCells] });
  return next;
}
