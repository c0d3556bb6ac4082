import { worstPaths } from '../../app/timing/reports/paths.ts';
import type { Check, LimitViolation, SlackSummary, TimingPath, TimingSummary } from '../../app/timing/report-types.ts';
import { endpointSlacks, limitViolations } from '../../app/timing/reports/summary.ts';
import { withWorkspace, type WorkspaceRequest } from '../project/workspace.ts';
import { pinName } from '../../app/design/queries.ts';
import { strictGatingSlacks } from '../../app/timing/reports/gating.ts';

export interface TimingRequest extends WorkspaceRequest {
  /** Every figure takes the worst of all scenarios if left out. */
  scenario?: string;
  /** How many of the worst paths to report for each check. */
  paths: Record<Check, number>;
  endpoints: boolean;
  /** How many of the worst limit violations to list. */
  violations: number;
}

export interface CheckReport extends SlackSummary {
  paths?: TimingPath[];
  slacks?: Record<string, number>;
}

export interface TimingReport extends TimingSummary, Record<Check, CheckReport> {
  design: string;
  revision: number;
  setup: CheckReport;
  hold: CheckReport;
  gatingHold?: CheckReport;
  violations?: LimitViolation[];
}

export function reportTiming(request: TimingRequest): Promise<TimingReport> {
  return withWorkspace(request, (workspace) => {
    const { revision } = workspace;
    const timer = request.scenario === undefined ? workspace.timer : workspace.timer.only(request.scenario);
    const summary = workspace.summary(timer);
    const reportOf = (check: Check): CheckReport => ({
      ...summary[check],
      ...(request.paths[check] > 0 && { paths: worstPaths(timer, { check, count: request.paths[check] }) }),
      ...(request.endpoints && { slacks: endpointSlacks(timer, check) }),
    });
    const gatingSlacks = (): Record<string, number> =>
      Object.fromEntries([...strictGatingSlacks(timer)].map(([pin, slack]) => [pinName(timer.design, pin), slack]));
    return {
      design: timer.design.name,
      revision,
      ...summary,
      setup: reportOf('setup'),
      hold: reportOf('hold'),
      ...(summary.gatingHold && request.endpoints && { gatingHold: { ...summary.gatingHold, slacks: gatingSlacks() } }),
      ...(request.violations > 0 && { violations: limitViolations(timer).slice(0, request.violations) }),
    };
  });
}
