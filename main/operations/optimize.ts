import type { Effort } from '../../app/optimize/optimizer.ts';
import { findOptimizer } from '../../app/optimize/registry.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { timingSummary } from '../../app/timing/reports.ts';
import { checkWritable } from '../files.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import { withWorkspace, type WorkspaceRequest } from '../project/workspace.ts';

export interface OptimizeRequest extends WorkspaceRequest {
  algorithm: string;
  effort: Effort;
  timeLimitSeconds?: number;
  seed: number;
}

export interface OptimizeResult {
  algorithm: string;
  parent: number;
  /** Null when nothing better was found, and so nothing was saved. */
  revision: number | null;
  editCount: number;
  seconds: number;
  before: TimingSummary;
  after: TimingSummary;
}

export function optimizeProject(request: OptimizeRequest, control: JobControl): Promise<OptimizeResult> {
  const { algorithm, effort, timeLimitSeconds, seed } = request;
  const started = performance.now();
  const elapsed = (): number => (performance.now() - started) / 1000;
  const optimizer = findOptimizer(algorithm);
  enterStage(control, 'Opening the project', 0);
  return withWorkspace(request, (workspace) => {
    checkWritable(request.project);
    const { timer, revision: parent } = workspace;
    const before = timingSummary(timer);
    const edits = optimizer.run({
      timer,
      options: { effort, timeLimitSeconds: timeLimitSeconds ?? Infinity, seed },
      onProgress: control.report,
      isCancelled: control.isCancelled,
    });
    control.beginCommit();
    const unchanged = { algorithm, parent, revision: null, editCount: 0, seconds: elapsed(), before, after: before };
    if (edits.length === 0) return unchanged;
    control.report({ stage: 'Saving', fraction: 1 });
    const origin = { command: 'optimize', algorithm, effort, timeLimitSeconds: timeLimitSeconds ?? null, seed };
    const { id, figures } = workspace.commit(`Optimised (${algorithm}, ${effort})`, origin, edits);
    return { ...unchanged, revision: id, editCount: edits.length, seconds: elapsed(), after: figures };
  });
}
