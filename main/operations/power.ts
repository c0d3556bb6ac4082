import { figuresOf, type PowerOptions, type PowerReport, powerReports } from '../../app/power/report.ts';
import type { PowerFigures } from '../../app/timing/report-types.ts';
import { withWorkspace, type WorkspaceRequest } from '../project/workspace.ts';

export interface PowerRequest extends WorkspaceRequest, Omit<PowerOptions, 'cells'> {
  /** That of the highest total if left out. */
  scenario?: string;
}

export interface PowerResult extends PowerReport {
  design: string;
  revision: number;
  scenarios: Record<string, PowerFigures>;
}

export function reportPower(request: PowerRequest): Promise<PowerResult> {
  return withWorkspace(request, (workspace) => {
    const timer = request.scenario === undefined ? workspace.timer : workspace.timer.only(request.scenario);
    const reports = powerReports(timer, workspace.powerLibraries(), request);
    const scenarios = Object.fromEntries(reports.map((report) => [report.scenario, figuresOf(report)]));
    return { design: timer.design.name, revision: workspace.revision, ...reports[0], scenarios };
  });
}
