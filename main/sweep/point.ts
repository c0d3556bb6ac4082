import type { Design } from '../../app/design/design.ts';
import type { Edit } from '../../app/design/edits.ts';
import { findMaster } from '../../app/design/library.ts';
import { netCount } from '../../app/design/queries.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import type { JobControl } from '../jobs/control.ts';
import { optimizeIn } from '../operations/optimize.ts';
import { readWithSdc } from '../project/added-sdc.ts';
import { withoutSaving } from '../project/deferred.ts';
import { applyDontTouch } from '../project/dont-touch.ts';
import type { Workspace } from '../project/workspace.ts';
import type { Point } from './plan.ts';

export interface PointResult {
  edits: readonly Edit[];
  changes: number;
  after: TimingSummary;
  warnings: string[];
}

function changedCells({ library }: Design, edits: readonly Edit[]): number {
  const isFill = (master: string): boolean => /filler|decap/.test(library.masters[findMaster(library, master)].kind);
  const names = edits.flatMap((edit) => {
    if (edit.kind === 'reconnect') return edit.pin[0] ?? [];
    return 'cell' in edit && !('master' in edit && isFill(edit.master)) ? edit.cell : [];
  });
  return new Set(names).size;
}

/** Optimises a workspace that is at the sweep's parent, and saves nothing. */
export function runPoint(workspace: Workspace, { choices, sdc }: Point, control: JobControl): PointResult {
  const constrain = (): void => {
    if (sdc.length > 0) workspace.useModes(readWithSdc(workspace, sdc).modes);
    applyDontTouch(workspace);
  };
  let edits: readonly Edit[] = [];
  constrain();
  const result = optimizeIn(
    withoutSaving(workspace, (made) => (edits = made)),
    choices,
    control,
  );
  // A revision's new SDC is read against its own netlist, and its figures must be those that opening it gives.
  constrain();
  const after = sdc.length > 0 ? workspace.summary(workspace.timer, choices.reportPower) : result.after;
  return { edits, changes: changedCells(workspace.design, edits), after, warnings: result.warnings };
}

/** Two to four times the peak that `optimize` was measured to need, in MB. */
export function memoryFor({ design, modes }: Workspace): number {
  const scenarios = modes.length * design.corners.length;
  const bytes = design.pins.count * 1500 + netCount(design) * 2500 * scenarios;
  return Math.ceil((500 + 100 * design.corners.length + bytes / 2 ** 20) / 100) * 100;
}
