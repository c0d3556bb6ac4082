import { NONE } from '../../common/columns.ts';
import type { Design } from '../design.ts';
import { applyEdits, type CellRecord, type Edit, invertEdits, placementOf, samePlacement } from '../edits.ts';
import type { Rect } from '../floorplan.ts';
import { findMaster, isFill } from '../library.ts';
import { findCell, masterOf, outlineOf } from '../queries.ts';
import { cellsByLane, cellsPlacedBy, type FillRules, givesWay, outlineAt, spansByLane } from './fillers.ts';
import { GapRules } from './gap-rules.ts';
import { Lanes, sitesUnder } from './lanes.ts';
import { Legalizer, type LegalizerRules, NoRoomError } from './legalizer.ts';
import { formerOutlines, refillEdits } from './refill.ts';
import { meets, spansOf, type Stretches, stretchesOf } from './stretches.ts';

/** A design, or a timer that follows one. */
export interface Editable {
  design: Design;
  apply(edits: readonly Edit[]): void;
}

export const editable = (design: Design): Editable => ({ design, apply: (edits) => applyEdits(design, edits) });

type FillEdit = Edit & CellRecord;

/** Whether an edit adds or removes a filler or a decap. */
export function isFillEdit({ library }: Design, edit: Edit): boolean {
  const master = 'master' in edit ? findMaster(library, edit.master) : NONE;
  return master !== NONE && isFill(library.masters[master]);
}

function canRemove(design: Design, { cell: name, master, at }: CellRecord, rules: FillRules): boolean {
  const cell = findCell(design, name);
  if (cell === NONE || !givesWay(design, cell, rules)) return false;
  return masterOf(design, cell).name === master && samePlacement(placementOf(design, cell), at);
}

const outlineOfRecord = ({ library }: Design, { master, at }: CellRecord): Rect | null =>
  at && outlineAt(library.masters[findMaster(library, master)], at);

/** The fill that has a free name and free sites, and the outlines of the rest. */
function sortOut(design: Design, additions: FillEdit[]): [fitting: Edit[], left: Rect[]] {
  const lanes = new Lanes(design);
  const { floorplan } = design;
  const outlines = additions.map((edit) => outlineOfRecord(design, edit));
  const homes = outlines.map((outline) => (outline ? lanes.holding(outline) : NONE));
  const blocked = spansByLane(
    lanes,
    floorplan.blockages.filter(({ isHard }) => isHard),
  );
  const taken = new Map<number, Stretches>();
  for (const [lane, cells] of cellsByLane(
    design,
    lanes,
    homes.filter((lane) => lane !== NONE),
  )) {
    const spans = cells.map((cell) => sitesUnder(lanes.list[lane], outlineOf(design, cell)));
    taken.set(lane, stretchesOf(spans.concat(blocked.get(lane) ?? [])));
  }
  const [fitting, left]: [Edit[], Rect[]] = [[], []];
  additions.forEach((edit, index) => {
    const [outline, stretches] = [outlines[index], taken.get(homes[index])];
    if (!outline || !stretches) return;
    const span = sitesUnder(lanes.list[homes[index]], outline);
    if (meets(stretches, ...span) || findCell(design, edit.cell) !== NONE) return void left.push(outline);
    fitting.push(edit);
    taken.set(homes[index], stretchesOf([...spansOf(stretches), span]));
  });
  return [fitting, left];
}

/** The moves that close the illegal gaps left by cells that applied edits have taken away. Most libraries need none. */
export function gapClosers(design: Design, edits: readonly Edit[], rules: LegalizerRules): Edit[] {
  const gapRules = new GapRules(design);
  if (!new Lanes(design).list.some((lane) => gapRules.in(lane))) return [];
  return new Legalizer(design, rules).closeGaps(formerOutlines(design, edits));
}

/**
 * Applies edits that put cells roughly where they are wanted, then the moves and the changes of fill that make them
 * legal. Edits of fill are advice: they are made where they still fit. Returns all that it applied. If there is no
 * room it throws `NoRoomError` and changes nothing.
 */
export function applyLegally(target: Editable, edits: readonly Edit[], rules: LegalizerRules = {}): Edit[] {
  const { design } = target;
  if (design.floorplan.rows.length === 0) {
    if (design.floorplan.isFrozen && edits.some(({ kind }) => ['addCell', 'resize', 'move'].includes(kind))) {
      throw new NoRoomError('The placement has no rows, so no cell can be added, resized or moved.');
    }
    target.apply(edits);
    return [...edits];
  }
  const isAdvice = (edit: Edit): edit is FillEdit => isFillEdit(design, edit);
  let applied: Edit[] = [];
  const apply = (more: Edit[]): void => {
    target.apply(more);
    applied = applied.concat(more);
  };
  apply(
    edits.filter((edit) => !isFillEdit(design, edit) || (edit.kind === 'removeCell' && canRemove(design, edit, rules))),
  );
  const changed = cellsPlacedBy(design, applied);
  try {
    apply(new Legalizer(design, rules, changed).settle(changed));
  } catch (error) {
    target.apply(invertEdits(applied));
    throw error;
  }
  apply(gapClosers(design, applied, rules));
  const additions = edits.filter(isAdvice).filter(({ kind }) => kind === 'addCell');
  const [fitting, left] = additions.length > 0 ? sortOut(design, additions) : [[], []];
  // Fill that the list removed for a cell is wanted back if the cell has landed elsewhere.
  const removed =
    changed.length > 0 ? applied.filter(isAdvice).flatMap((edit) => outlineOfRecord(design, edit) ?? []) : [];
  apply(fitting);
  apply(refillEdits(design, applied, rules, left.concat(removed)));
  return applied;
}
