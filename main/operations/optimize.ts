import { UserError } from '../../app/common/errors.ts';
import type { Design } from '../../app/design/design.ts';
import type { Rect } from '../../app/design/floorplan.ts';
import { decapAreaUm2, type DecapLoss, decapLoss } from '../../app/design/legalize/fillers.ts';
import type { OptimizeOptions } from '../../app/optimize/optimizer.ts';
import { findOptimizer } from '../../app/optimize/registry.ts';
import { type Remaining, whatRemains } from '../../app/optimize/remaining/remaining.ts';
import { patternWarnings } from '../../app/optimize/rules/scope.ts';
import { readSettings } from '../../app/optimize/settings.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { extended, type Sample } from '../../app/view/curve.ts';
import { checkWritable } from '../files.ts';
import { enterStage, type JobControl, type Progress } from '../jobs/control.ts';
import { applyDontTouch } from '../project/dont-touch.ts';
import { withWorkspace, type Workspace, type WorkspaceRequest } from '../project/workspace.ts';
import { compilingSparingly } from '../threads/compiler.ts';
import { exhaustedBy, fixesOf } from '../../app/optimize/remaining/budgets.ts';

export interface OptimizeRequest extends WorkspaceRequest, Omit<OptimizeOptions, 'timeLimitSeconds' | 'region'> {
  algorithm: string;
  timeLimitSeconds?: number;
  regionUm?: Rect;
  /** Analyse power in full, before and after. A dynamic weight or given activity does so too. */
  reportPower?: boolean;
}

export type OptimizeChoices = Omit<OptimizeRequest, keyof WorkspaceRequest>;

export interface OptimizeResult {
  algorithm: string;
  /** The algorithm that did the work, which for `auto` may be `eco`. */
  ran: string;
  /** What it has decided for itself. */
  notes: string[];
  parent: number;
  /** Null when nothing better was found, and so nothing was saved. */
  revision: number | null;
  editCount: number;
  seconds: number;
  before: TimingSummary;
  after: TimingSummary;
  decap: DecapLoss;
  /** What still fails, by cause. */
  remaining: Remaining[];
  /** Of patterns that match nothing, and options that had no effect. */
  warnings: string[];
}

/** What the origin of an optimiser's revision keeps of the run, as `outcome`. */
export interface KeptOutcome extends Pick<OptimizeResult, 'seconds' | 'notes' | 'warnings' | 'decap' | 'remaining'> {
  curve: readonly Sample[];
}

function inDatabaseUnits({ floorplan }: Design, { left, bottom, right, top }: Rect): Rect {
  if (floorplan.rows.length === 0) throw new UserError('This design has no placement, so it has no regions.');
  const dbu = (um: number): number => Math.round(um * floorplan.dbuPerUm);
  return { left: dbu(left), bottom: dbu(bottom), right: dbu(right), top: dbu(top) };
}

/** Optimises an open project, whose dont_touch marks have been applied. */
export function optimizeIn(
  workspace: Workspace,
  choices: OptimizeChoices,
  control: JobControl,
  started = performance.now(),
): OptimizeResult {
  const { algorithm, timeLimitSeconds = Infinity, regionUm, reportPower, ...options } = choices;
  const elapsed = (): number => (performance.now() - started) / 1000;
  const optimizer = findOptimizer(algorithm);
  const { timer, revision: parent } = workspace;
  const region = regionUm && inDatabaseUnits(workspace.design, regionUm);
  const wantsPower = reportPower || Boolean(options.dynamicWeight);
  const before = workspace.summary(timer, wantsPower);
  const decapUm2 = decapAreaUm2(workspace.design);
  const full = { ...options, timeLimitSeconds, region };
  const ran = optimizer.standIn?.(workspace.design, full) ?? algorithm;
  if (options.maxChanges !== undefined && ran !== 'eco')
    throw new UserError('Only eco can limit the number of changes.');
  const notes: string[] = [];
  let curve: readonly Sample[] = [];
  const report = (progress: Progress): void => {
    const timed = { ...progress, seconds: elapsed() };
    curve = extended(curve, timed);
    control.report(timed);
  };
  const { worstSlackPs, tnsPs } = before.setup;
  report({ stage: 'Starting', fraction: 0, worstSlackPs, tnsPs, areaUm2: before.areaUm2 });
  const edits = optimizer.run({
    timer,
    options: ran === 'auto' ? full : { ...full, dynamicWeight: 0 },
    powerLibraries: workspace.powerLibraries(),
    onNote: (note) => notes.push(note),
    onProgress: report,
    isCancelled: () => control.isCancelled() || control.isStopped?.() === true,
  });
  control.beginCommit();
  const wasStopped = control.isStopped?.() === true || elapsed() >= timeLimitSeconds;
  const remaining = whatRemains(timer, {
    ...full,
    fix: fixesOf(ran, full),
    exhausted: wasStopped ? 'stopped' : exhaustedBy(timer.design, edits, before.areaUm2, full),
  });
  const unchanged = {
    algorithm,
    ran,
    notes,
    parent,
    revision: null,
    editCount: 0,
    seconds: elapsed(),
    before,
    after: before,
    decap: decapLoss(decapUm2, workspace.design),
    remaining,
    warnings: [
      ...patternWarnings(timer, options),
      ...(options.dynamicWeight && ran !== 'auto' ? [`Only auto weighs dynamic power, and ${ran} ran.`] : []),
    ],
  };
  if (edits.length === 0) return unchanged;
  control.report({ stage: 'Saving', fraction: 1 });
  const { seconds, decap, warnings } = unchanged;
  const outcome: KeptOutcome = { seconds, notes, warnings, decap, remaining, curve };
  const label = `Optimised ${options.fix ? `${options.fix.join(', ')} ` : ''}(${ran}, ${options.effort})`;
  const { id, figures } = workspace.commit(
    label,
    { command: 'optimize', ...choices, outcome },
    edits,
    workspace.summary(timer, wantsPower),
  );
  return { ...unchanged, revision: id, editCount: edits.length, seconds: elapsed(), after: figures };
}

export function optimizeProject(request: OptimizeRequest, control: JobControl): Promise<OptimizeResult> {
  const { project, revision, threads, ...choices } = request;
  const started = performance.now();
  readSettings(findOptimizer(choices.algorithm).settings ?? [], choices.settings);
  enterStage(control, 'Opening the project', 0);
  return withWorkspace({ project, revision, threads }, (workspace) => {
    checkWritable(project);
    applyDontTouch(workspace);
    return compilingSparingly(() => optimizeIn(workspace, choices, control, started));
  });
}
