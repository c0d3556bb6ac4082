import { NONE } from '../../common/columns.ts';
import { append } from '../../common/maps.ts';
import { CellStatus, type Design } from '../design.ts';
import { cellRecord, type Edit } from '../edits.ts';
import type { Rect } from '../floorplan.ts';
import { cellCount, findCell, masterOf, outlineOf } from '../queries.ts';
import { Lanes, lowerBound } from './lanes.ts';

/** The cells that these edits add, resize or move, and that are in the design now. */
export function cellsPlacedBy(design: Design, edits: readonly Edit[]): number[] {
  const names = edits.flatMap((edit) =>
    ['addCell', 'resize', 'move'].includes(edit.kind) && 'cell' in edit ? [edit.cell] : [],
  );
  return [...new Set(names)].map((name) => findCell(design, name)).filter((cell) => cell !== NONE);
}

export function hasFillers({ library, cells }: Design): boolean {
  const isFiller = library.masters.map(({ kind }) => kind === 'filler');
  return cells.master.subarray(0, cells.names.count).some((id) => id !== NONE && isFiller[id]);
}

/** Removes the fillers that lie under these cells, which must be legal. The gaps are left for the user's flow to fill. */
export function displacedFillers(design: Design, cells: number[]): Edit[] {
  if (!design.library.masters.some(({ kind }) => kind === 'filler')) return [];
  const lanes = new Lanes(design);
  const byLane = new Map<number, Rect[]>();
  const outlines = cells.map((cell) => outlineOf(design, cell)).sort((a, b) => a.left - b.left);
  for (const outline of outlines) lanes.forEachUnder(outline, (lane) => append(byLane, lane, outline));
  const lefts = new Map([...byLane].map(([lane, list]) => [lane, list.map(({ left }) => left)]));
  const edits: Edit[] = [];
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (design.cells.master[cell] === NONE || design.cells.status[cell] !== CellStatus.placed) continue;
    if (masterOf(design, cell).kind !== 'filler') continue;
    const filler = outlineOf(design, cell);
    let isCovered = false;
    lanes.forEachUnder(filler, (lane) => {
      const before = byLane.get(lane)?.[lowerBound(lefts.get(lane) ?? [], filler.right) - 1];
      isCovered ||= before !== undefined && before.right > filler.left;
    });
    if (isCovered) edits.push({ kind: 'removeCell', ...cellRecord(design, cell) });
  }
  return edits;
}
