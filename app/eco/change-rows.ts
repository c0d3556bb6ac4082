/** Where a change between two revisions is in the layout. */
import { NONE } from '../common/columns.ts';
import { CellStatus, type Design } from '../design/design.ts';
import type { Edit } from '../design/edits.ts';
import type { Rect } from '../design/floorplan.ts';
import { isFillEdit } from '../design/legalize/legal-edits.ts';
import { findCell, outlineOf } from '../design/queries.ts';
import type { Reason } from '../design/reason.ts';
import type { Change } from './groups.ts';

export const CHANGE_KINDS = ['added', 'removed', 'resized', 'moved'] as const;

export interface ChangedCell extends Rect {
  kind: (typeof CHANGE_KINDS)[number];
}

export interface ChangeRow extends Omit<Change, 'steps'> {
  /** Its place in the whole list, by which it is ticked. */
  row: number;
  /** Null unless `eco` made it. */
  reason: Reason | null;
  /** The box around its cells, if any is placed. */
  bounds: Rect | null;
}

const KINDS: Partial<Record<Edit['kind'], ChangedCell['kind']>> = {
  addCell: 'added',
  removeCell: 'removed',
  resize: 'resized',
  move: 'moved',
};

/** For the edits of one change. A resized cell that has also moved counts once, and fill not at all. */
export function changedCells(before: Design, after: Design, edits: Edit[]): ChangedCell[] {
  const isResized = edits.some(({ kind }) => kind === 'resize');
  return edits.flatMap((edit) => {
    const kind = KINDS[edit.kind];
    if (!kind || !('cell' in edit) || (kind === 'moved' && isResized)) return [];
    const design = kind === 'removed' ? before : after;
    if (isFillEdit(design, edit)) return [];
    const cell = findCell(design, edit.cell);
    return cell === NONE || design.cells.status[cell] === CellStatus.unplaced
      ? []
      : [{ kind, ...outlineOf(design, cell) }];
  });
}
