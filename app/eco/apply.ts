/** Applies changes that were made on another revision, or in another project. */
import { NONE } from '../common/columns.ts';
import { UserError } from '../common/errors.ts';
import { CellStatus, cloneDesign, type Design } from '../design/design.ts';
import { applyEdits, type Edit } from '../design/edits.ts';
import { applyLegally, type Editable, editable, isFillEdit } from '../design/legalize/legal-edits.ts';
import { findCell } from '../design/queries.ts';
import { breachesOf } from '../optimize/rules/guard.ts';
import { type Permissions, permissionsFor } from '../optimize/rules/permissions.ts';
import { cellsMovedBy, followingDiodes, legalizerRules } from '../optimize/rules/placing.ts';
import { Timer } from '../timing/timer.ts';
import type { EcoList } from './json.ts';
import { logicFaults } from './logic-check.ts';
import { type Renaming, withFreeNames } from './rename.ts';
import { repeaterOf, Signals } from '../design/signals.ts';

export interface Conflict {
  /** The index of the edit that does not fit, or null if the fault is in the result as a whole. */
  step: number | null;
  message: string;
}

export interface Application {
  conflicts: Conflict[];
  /** What was applied, with new names and the legaliser's moves. Empty if there are conflicts. */
  edits: Edit[];
  renamed: Renaming[];
}

const refused = (conflicts: Conflict[]): Application => ({ conflicts, edits: [], renamed: [] });

function reasonOf(error: unknown): string {
  if (!(error instanceof UserError)) throw error;
  return error.message.replace(/^The change does not fit the design: |\.$/g, '');
}

/** Goes on past an edit that does not fit, so that every conflict is reported at once. */
function conflictsOf(design: Design, edits: readonly Edit[]): Conflict[] {
  const trial = cloneDesign(design);
  const conflicts: Conflict[] = [];
  edits.forEach((edit, step) => {
    try {
      applyEdits(trial, [edit]);
    } catch (error) {
      // Fill differs between any two revisions, and is made to fit afterwards.
      const isFixed = 'cell' in edit && trial.cells.status[findCell(trial, edit.cell)] === CellStatus.fixed;
      if (isFixed || !isFillEdit(design, edit)) conflicts.push({ step, message: reasonOf(error) });
    }
  });
  return conflicts.length > 0 ? conflicts : logicFaults(design, trial).map((message) => ({ step: null, message }));
}

export interface ApplyOptions {
  keepDecaps?: boolean;
  freeSitesOnly?: boolean;
}

/** The rules that the edits break, by their places in the list. What the legaliser added has none. */
function breachesAfter(design: Design, permissions: Permissions, edits: Edit[], legal: Edit[]): Conflict[] {
  const steps = new Map(edits.map((edit, step) => [edit, step]));
  return breachesOf(design, permissions, legal).map(({ step, message }) => ({
    step: step === null ? null : (steps.get(legal[step]) ?? null),
    message,
  }));
}

/**
 * All of the edits, or none. They must keep the logic as it is, and whatever they place is made legal. A timer brings
 * constraints with it, and then they must also leave alone what is protected.
 */
export function applyChanges(target: Editable, changes: readonly Edit[], options: ApplyOptions = {}): Application {
  const { design } = target;
  const { edits, renamed } = withFreeNames(design, changes);
  const conflicts = conflictsOf(design, edits);
  if (conflicts.length > 0) return refused(conflicts);
  const permissions = target instanceof Timer ? permissionsFor(target, options, 'list') : null;
  const trial = cloneDesign(design);
  const rules = permissions && legalizerRules(trial, permissions, cellsMovedBy(design, edits));
  const wanted = permissions ? edits.concat(followingDiodes(design, permissions, edits)) : edits;
  let legal: Edit[];
  try {
    legal = applyLegally(editable(trial), wanted, { ...rules, freeSitesOnly: options.freeSitesOnly });
  } catch (error) {
    return refused([{ step: null, message: reasonOf(error) }]);
  }
  const breaches = permissions ? breachesAfter(trial, permissions, edits, legal) : [];
  if (breaches.length > 0) return refused(breaches);
  target.apply(legal);
  return { conflicts, edits: legal, renamed };
}

const hasCoordinates = (edit: Edit): boolean =>
  edit.kind === 'move' || edit.kind === 'route' || Boolean('at' in edit && edit.at);

/** Where the design is not what the list takes it for, in ways that its edits would not show. */
function falseAssumptions(design: Design, { dbuPerUm, repeaters, edits }: EcoList): string[] {
  const { floorplan } = design;
  if (edits.some(hasCoordinates)) {
    if (floorplan.rows.length === 0) return ['the list places cells, and this design has no placement'];
    if (dbuPerUm !== floorplan.dbuPerUm) {
      return [`the list has ${dbuPerUm} database units to a µm, and this design ${floorplan.dbuPerUm}`];
    }
  }
  if (floorplan.rows.length > 0 && edits.some((edit) => edit.kind === 'addCell' && !edit.at)) {
    return ['the list adds cells without a place, and this design is placed'];
  }
  const signals = new Signals(design);
  return repeaters.flatMap(([name, source]) => {
    const cell = findCell(design, name);
    if (cell === NONE || !repeaterOf(design, cell) || signals.sourceOf(cell) === source) return [];
    return [`${name} is another cell here: it is fed by ${signals.sourceOf(cell)}, not ${source}`];
  });
}

export function applyList(target: Editable, list: EcoList, options?: ApplyOptions): Application {
  const conflicts = falseAssumptions(target.design, list).map((message) => ({ step: null, message }));
  return conflicts.length > 0 ? refused(conflicts) : applyChanges(target, list.edits, options);
}
