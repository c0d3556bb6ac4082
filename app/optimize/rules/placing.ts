import type { Design } from '../../design/design.ts';
import { type Edit, resizeEdit } from '../../design/edits.ts';
import type { Editable } from '../../design/legalize/legal-edits.ts';
import { type Legalizer, type LegalizerRules, NoRoomError } from '../../design/legalize/legalizer.ts';
import { tetherOf } from './diodes.ts';
import { Ban, isBanned, type Permissions } from './permissions.ts';

/** What the legaliser must know of the permissions. */
export const legalizerRules = (design: Design, permissions: Permissions): LegalizerRules => ({
  isPinned: (cell) => isBanned(permissions, cell, Ban.push),
  boundsOf: (cell) => tetherOf(design, permissions.guards, cell),
  region: permissions.region ?? undefined,
});

/**
 * Settles changed cells, and returns what it applied for that. A gate that finds no room beside its diode takes its size
 * in `original` again and keeps it, so that one crowded spot does not end a run.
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
  const queue = cells.filter(isGuarded).concat(cells.filter((cell) => !isGuarded(cell)));
  for (const shrunk: Edit[] = []; ;) {
    try {
      const moves = legalizer.settle(queue);
      target.apply(moves);
      return shrunk.concat(moves);
    } catch (error) {
      if (!(error instanceof NoRoomError) || !isGuarded(error.cell)) throw error;
      const { cell } = error;
      if (design.cells.master[cell] === original.cells.master[cell]) throw error;
      shrunk.push(resizeEdit(design, cell, original.cells.master[cell]));
      target.apply(shrunk.slice(-1));
      permissions.cellBans[cell] |= Ban.resize;
    }
  }
}
