import { type Progress, UNWATCHED } from '../main/jobs/control.ts';
import { type Outcome, outcomeOf } from '../main/jobs/outcome.ts';
import { withWorkspace } from '../main/project/workspace.ts';
import type { PointTask } from '../main/sweep/local.ts';
import { type PointResult, runPoint } from '../main/sweep/point.ts';

export default function runSweepPoint({ point, fraction, ...request }: PointTask): Promise<Outcome<PointResult>> {
  const report = (progress: Progress): void => void (fraction[0] = progress.fraction);
  return outcomeOf(() => withWorkspace(request, (workspace) => runPoint(workspace, point, { ...UNWATCHED, report })));
}
