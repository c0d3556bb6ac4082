/** What leads from one revision to another, and a part of that made in a third. */
import { UserError } from '../../app/common/errors.ts';
import type { Design } from '../../app/design/design.ts';
import { diffDesigns } from '../../app/design/diff.ts';
import { applyEdits, type Edit, invertEdits } from '../../app/design/edits.ts';
import { type Application, applyChanges } from '../../app/eco/apply.ts';
import type { ChangeList } from '../../app/eco/change-list.ts';
import { type Change, groupChanges } from '../../app/eco/groups.ts';
import { fromPresentPlace, isMadeIn } from '../../app/eco/picking.ts';
import { withReasons } from '../../app/eco/reasons.ts';
import type { Timer } from '../../app/timing/timer.ts';
import { applyDontTouch } from './dont-touch.ts';
import type { ProjectFile } from './project-file.ts';
import type { Workspace } from './workspace.ts';

export interface Difference {
  edits: readonly Edit[];
  /** A change's place here is its row. */
  changes: Change[];
}

const LISTED_CONFLICTS = 3;

/** `diffDesigns`, with the reasons that the revisions between the two have stored. */
export function editsBetween(file: ProjectFile, { from, to, before, after }: Omit<ChangeList, 'edits'>): Edit[] {
  const shared = new Set(file.lineage(from));
  const history = file.lineage(to).flatMap((id) => (shared.has(id) ? [] : file.edits(id)));
  return withReasons(diffDesigns(before, after), history);
}

export function differenceBetween(file: ProjectFile, sides: Omit<ChangeList, 'edits'>): Difference {
  const edits = editsBetween(file, sides);
  return { edits, changes: groupChanges(sides.after.library, edits) };
}

export function refuseConflicts({ conflicts }: Application, outcome = 'Nothing was changed'): void {
  if (conflicts.length === 0) return;
  const reasons = conflicts.slice(0, LISTED_CONFLICTS).map(({ message }) => message);
  const rest = conflicts.length - reasons.length;
  throw new UserError(`${outcome}: ${reasons.join('; ')}.${rest > 0 ? ` There are ${rest} more conflicts.` : ''}`);
}

function checkedRows(changes: Change[], rows: number[]): number[] {
  if (rows.some((row) => !changes[row])) throw new UserError('These two revisions have no such change.');
  return [...new Set(rows)];
}

/** Of some rows, those that a design has yet to be given or, with `isRevert`, to be rid of. */
export function rowsToCarry(
  design: Design,
  { edits, changes }: Difference,
  rows: number[],
  isRevert: boolean,
): number[] {
  const chosen = checkedRows(changes, rows);
  const wanted = chosen.filter((row) => {
    const own = changes[row].steps.map((step) => edits[step]);
    return !isMadeIn(design, isRevert ? invertEdits(own) : own);
  });
  // Fill only follows the other changes.
  return chosen.length > 1 && wanted.every((row) => changes[row].kind === 'fillers') ? [] : wanted;
}

/** Makes those rows, legally, or none of them. A conflict names the change that it belongs to. */
export function carryRows(timer: Timer, { edits, changes }: Difference, rows: number[], isRevert = false): Application {
  const steps = rows.flatMap((row) => changes[row].steps.map((step) => ({ step, change: changes[row] })));
  steps.sort((a, b) => a.step - b.step);
  const chosen = steps.map(({ step }) => edits[step]);
  const wanted = (isRevert ? invertEdits(chosen) : chosen).map((edit) => fromPresentPlace(timer.design, edit));
  const outcome = applyChanges(timer, wanted);
  if (isRevert) steps.reverse();
  const byChange = Map.groupBy(outcome.conflicts, ({ step, message }) =>
    step === null ? message : steps[step].change,
  );
  // The later conflicts of a change only follow from its first.
  const conflicts = Array.from(byChange, ([change, [first]]) =>
    typeof change === 'string'
      ? first
      : { ...first, message: `the change of ${change.subject || change.kind} does not fit, as ${first.message}` },
  );
  return { ...outcome, conflicts };
}

/** Makes the design in memory what picking those rows into `from` would give. The workspace must not be saved then. */
export function keepOnly(workspace: Workspace, from: number, rows: number[]): void {
  const { file, revision: to, design: after } = workspace;
  workspace.goTo(from);
  const { design: part, timer } = workspace;
  const difference = differenceBetween(file, { from, to, before: part, after });
  applyDontTouch(workspace);
  refuseConflicts(carryRows(timer, difference, checkedRows(difference.changes, rows)), 'Nothing was exported');
  workspace.goTo(to);
  applyEdits(workspace.design, diffDesigns(workspace.design, part));
}
