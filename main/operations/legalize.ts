import { decapAreaUm2, type DecapLoss, decapLoss } from '../../app/design/legalize/fillers.ts';
import { type Legalization, legalizeAll } from '../../app/design/legalize/legalize-all.ts';
import { countFaults, findMisplaced } from '../../app/design/legalize/misplaced.ts';
import { Ban, isBanned, permissionsFor, whyBanned } from '../../app/optimize/rules/permissions.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import type { Timer } from '../../app/timing/timer.ts';
import { checkWritable } from '../files.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import { applyDontTouch } from '../project/dont-touch.ts';
import { withWorkspace, type WorkspaceRequest } from '../project/workspace.ts';

export interface LegalizeRequest extends WorkspaceRequest {
  /** Find the faults and the timing, and save nothing. */
  dryRun?: boolean;
  keepDecaps?: boolean;
}

export interface LegalizeResult extends Omit<Legalization, 'edits'> {
  parent: number;
  /** Null when nothing was saved: nothing could be mended, or it was a dry run. */
  revision: number | null;
  editCount: number;
  /** The faults of cells that may not move. */
  left: Legalization['faults'];
  before: TimingSummary;
  after: TimingSummary;
  decap: DecapLoss;
}

export const LEGALIZED = 'Legalised the placement';

/** Applies the edits to the timer's design. A cell on wiring that was drawn by hand stays on it, legal or not. */
export function legalizeIn(timer: Timer, keepDecaps?: boolean): Legalization {
  const permissions = permissionsFor(timer, { keepDecaps }, 'list');
  const legalization = legalizeAll(timer.design, {
    isPinned: (cell) => isBanned(permissions, cell, Ban.push),
    mustStay: (cell) => whyBanned(permissions, cell, Ban.move).includes('special-net'),
  });
  timer.apply(legalization.edits);
  return legalization;
}

export function legalizeProject(
  { dryRun, keepDecaps, ...request }: LegalizeRequest,
  control: JobControl,
): Promise<LegalizeResult> {
  enterStage(control, 'Opening the project', 0);
  return withWorkspace(request, (workspace) => {
    if (!dryRun) checkWritable(request.project);
    applyDontTouch(workspace);
    const { timer, design, revision: parent } = workspace;
    const [before, decapUm2] = [timingSummary(timer), decapAreaUm2(design)];
    enterStage(control, 'Legalising', 0.4);
    const { edits, ...outcome } = legalizeIn(timer, keepDecaps);
    const figures = {
      left: countFaults(findMisplaced(design)),
      before,
      after: timingSummary(timer),
      decap: decapLoss(decapUm2, design),
    };
    const result = { parent, revision: null, editCount: edits.length, ...outcome, ...figures };
    if (dryRun || edits.length === 0) return result;
    control.beginCommit();
    return { ...result, revision: workspace.commit(LEGALIZED, { command: 'legalize', keepDecaps }, edits).id };
  });
}
