import { NONE } from '../../common/columns.ts';
import { CellStatus, type Design, DRIVES } from '../../design/design.ts';
import { type Edit, moveEdit, type Placement, placementOf, resizeEdit } from '../../design/edits.ts';
import type { Editable } from '../../design/legalize/legal-edits.ts';
import { type Legalizer, type LegalizerRules, NoRoomError } from '../../design/legalize/legalizer.ts';
import { cellCount, findCell, outlineOf, pinsOfCell } from '../../design/queries.ts';
import { regionOf } from '../../design/regions.ts';
import { diodesOf, tetherOf } from './diodes.ts';
import { Ban, isBanned, type Permissions } from './permissions.ts';

/** What the legaliser must know of the permissions. The `moved` cells were told where to go, so no diode holds them back. */
export const legalizerRules = (
  design: Design,
  permissions: Permissions,
  moved?: ReadonlySet<number>,
): LegalizerRules => ({
  isPinned: (cell) => isBanned(permissions, cell, Ban.push),
  boundsOf: (cell) => (moved?.has(cell) ? null : tetherOf(design, permissions.guards, cell)),
  region: permissions.region ?? undefined,
});

export const cellsMovedBy = (design: Design, edits: readonly Edit[]): Set<number> =>
  new Set(edits.flatMap((edit) => (edit.kind === 'move' ? findCell(design, edit.cell) : [])));

/** For edits that are yet to be applied: the moves that take diodes along with their gates, where those go far. */
export function followingDiodes(design: Design, permissions: Permissions, edits: readonly Edit[]): Edit[] {
  const moved = cellsMovedBy(design, edits);
  return edits.flatMap((edit) => {
    if (edit.kind !== 'move' || !edit.from || !edit.to) return [];
    const gate = findCell(design, edit.cell);
    const [dx, dy] = [edit.to.x - edit.from.x, edit.to.y - edit.from.y];
    const tether = tetherOf(design, permissions.guards, gate);
    if (!tether || Math.max(Math.abs(dx), Math.abs(dy)) <= permissions.guards.homeOf[gate].bottom - tether.bottom)
      return [];
    return diodesOf(permissions.guards, gate).flatMap((diode) => {
      const isFree = design.cells.status[diode] === CellStatus.placed && !isBanned(permissions, diode, Ban.move);
      if (!isFree || moved.has(diode)) return [];
      moved.add(diode);
      const at = placementOf(design, diode) as Placement;
      return moveEdit(design, diode, { ...at, x: at.x + dx, y: at.y + dy });
    });
  });
}

/**
 * Leaves the members of full regions alone from now on, so that the rest of the design can still grow. False if that
 * bans nothing new, or if the room ran out outside the regions.
 */
export function closeRegions(design: Design, permissions: Permissions, regions: number[]): boolean {
  const { cellBans, isNetFrozen } = permissions;
  const bans = Ban.resize | Ban.move | Ban.rewire | Ban.remove;
  let isNew = false;
  for (let cell = 0; !regions.includes(NONE) && regions.length > 0 && cell < cellBans.length; cell++) {
    if (design.cells.master[cell] === NONE || !regions.includes(regionOf(design, cell))) continue;
    isNew ||= (cellBans[cell] & bans) !== bans;
    cellBans[cell] |= bans;
    for (const pin of pinsOfCell(design, cell))
      if (design.pins.role[pin] & DRIVES) isNetFrozen[design.pins.net[pin]] = 1;
  }
  return isNew;
}

function cellsOver(design: Design, cell: number): number[] {
  const { cells, library } = design;
  const { left, right, bottom } = outlineOf(design, cell);
  const found: number[] = [];
  for (let other = 0; other < cellCount(design); other++) {
    const master = cells.y[other] === bottom ? library.masters[cells.master[other]] : undefined;
    if (master?.kind === 'core' && cells.x[other] < right && left < cells.x[other] + master.width) found.push(other);
  }
  return found;
}

/**
 * Settles changed cells, and returns what it applied for that. A gate that finds no room beside its diode takes its size
 * and place in `original` again and keeps them, so that one crowded spot does not end a run.
 */
export function settleOrShrink(
  target: Editable,
  legalizer: Legalizer,
  permissions: Permissions,
  changed: Iterable<number>,
  original: Design,
): Edit[] {
  const { design } = target;
  const cells = [...changed];
  const isGuarded = (cell: number): boolean => cell in permissions.guards.homeOf;
  // Among equals the first chooses first, and these have the least choice.
  let queue = cells.filter(isGuarded).concat(cells.filter((cell) => !isGuarded(cell)));
  const isAsItWas = (cell: number): boolean => design.cells.master[cell] === original.cells.master[cell];
  // A pinned cell has shifted only for the sake of another size.
  const applied = cells
    .filter((cell) => isBanned(permissions, cell, Ban.push) && isAsItWas(cell))
    .flatMap((cell) => moveEdit(design, cell, placementOf(original, cell) as Placement));
  target.apply(applied);
  for (const sentHome = new Set<number>(); ;) {
    try {
      const moves = legalizer.settle(queue);
      target.apply(moves);
      return applied.concat(moves);
    } catch (error) {
      if (!(error instanceof NoRoomError) || !isGuarded(error.cell)) throw error;
      const { cell } = error;
      if (sentHome.has(cell)) throw error;
      sentHome.add(cell);
      const home = moveEdit(design, cell, placementOf(original, cell) as Placement);
      const edits = isAsItWas(cell) ? home : [resizeEdit(design, cell, original.cells.master[cell]), ...home];
      target.apply(edits);
      applied.push(...edits);
      permissions.cellBans[cell] |= Ban.resize;
      queue = [...new Set([...sentHome, ...queue, ...cellsOver(design, cell)])];
    }
  }
}
