import type { Design } from '../design.ts';
import { applyEdits, type Edit, invertEdits } from '../edits.ts';
import { cellsPlacedBy, displacedFillers } from './fillers.ts';
import { Legalizer, type LegalizerRules } from './legalizer.ts';

/** A design, or a timer that follows one. */
export interface Editable {
  design: Design;
  apply(edits: readonly Edit[]): void;
}

export const editable = (design: Design): Editable => ({ design, apply: (edits) => applyEdits(design, edits) });

/**
 * Applies edits that put cells roughly where they are wanted, then the moves and filler removals that make them
 * legal. Returns all that it applied. If there is no room it throws `NoRoomError` and changes nothing.
 */
export function applyLegally(target: Editable, edits: readonly Edit[], rules?: LegalizerRules): Edit[] {
  const { design } = target;
  target.apply(edits);
  if (design.floorplan.rows.length === 0) return [...edits];
  const changed = cellsPlacedBy(design, edits);
  let moves: Edit[];
  try {
    moves = new Legalizer(design, rules, changed).settle(changed);
  } catch (error) {
    target.apply(invertEdits(edits));
    throw error;
  }
  target.apply(moves);
  const removals = displacedFillers(design, [...new Set([...changed, ...cellsPlacedBy(design, moves)])]);
  target.apply(removals);
  return [...edits, ...moves, ...removals];
}
