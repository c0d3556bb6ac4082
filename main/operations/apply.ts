import { basename } from 'node:path';
import { decapAreaUm2, type DecapLoss, decapLoss } from '../../app/design/legalize/fillers.ts';
import { type Application, applyList } from '../../app/eco/apply.ts';
import { readEcoList } from '../../app/eco/read.ts';
import { textOf } from '../../app/formats/source.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import { checkWritable } from '../files.ts';
import { readInput } from '../inputs/read.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import { applyDontTouch } from '../project/dont-touch.ts';
import { withWorkspace, type Workspace, type WorkspaceRequest } from '../project/workspace.ts';

export interface ApplyRequest extends WorkspaceRequest {
  /** The path of a list from the `json` or the `csv` export. */
  list: string;
  /** Find the conflicts and the timing, and save nothing. */
  dryRun?: boolean;
  keepDecaps?: boolean;
  freeSitesOnly?: boolean;
}

export interface ApplyResult extends Omit<Application, 'edits'> {
  parent: number;
  /** Null when nothing was saved: there were conflicts, the list was empty, or it was a dry run. */
  revision: number | null;
  editCount: number;
  before: TimingSummary;
  after: TimingSummary;
  decap: DecapLoss;
}

/** Applies a list to an open project, whose dont_touch marks have been applied. */
export function applyIn(workspace: Workspace, request: ApplyRequest, control: JobControl): ApplyResult {
  const { list: path, dryRun, keepDecaps, freeSitesOnly } = request;
  const text = textOf(readInput(path));
  const { timer, revision: parent } = workspace;
  const before = timingSummary(timer);
  enterStage(control, 'Applying the list', 0.4);
  const { design } = timer;
  const decapUm2 = decapAreaUm2(design);
  const { edits, ...outcome } = applyList(timer, readEcoList(path, text, design), { keepDecaps, freeSitesOnly });
  const figures = { before, after: timingSummary(timer), decap: decapLoss(decapUm2, design) };
  const result = { parent, revision: null, editCount: edits.length, ...outcome, ...figures };
  if (dryRun || edits.length === 0) return result;
  control.beginCommit();
  const { id } = workspace.commit(`Applied ${basename(path)}`, { command: 'apply', list: path }, edits);
  return { ...result, revision: id };
}

export function applyToProject(request: ApplyRequest, control: JobControl): Promise<ApplyResult> {
  enterStage(control, 'Opening the project', 0);
  return withWorkspace(request, (workspace) => {
    if (!request.dryRun) checkWritable(request.project);
    applyDontTouch(workspace);
    return applyIn(workspace, request, control);
  });
}
