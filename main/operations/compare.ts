/** Two revisions side by side. Everything is matched by name, so they may have different inputs. */
import { UserError } from '../../app/common/errors.ts';
import { diffDesigns, differencesBeyondEdits } from '../../app/design/diff.ts';
import { type Change, groupChanges } from '../../app/eco/groups.ts';
import { hasGivenActivity } from '../../app/power/report.ts';
import type { Check, TimingSummary } from '../../app/timing/report-types.ts';
import { endpointSlacks } from '../../app/timing/reports/summary.ts';
import { type ShiftSummary, type SlackShift, slackShifts, summariseShifts } from '../../app/view/slack-shifts.ts';
import { type InputChange, inputChanges } from '../project/input-changes.ts';
import type { ProjectFile } from '../project/project-file.ts';
import { withWorkspace } from '../project/workspace.ts';

export interface CompareRequest {
  project: string;
  /** The parent of `to` if left out. */
  from?: number;
  /** The current revision if left out. */
  to?: number;
  scenario?: string;
  /** How many endpoints to list for each check, from the worst. */
  endpoints: number;
  /** Analyse power in full. */
  power?: boolean;
  threads?: number;
}

export interface CompareResult extends Record<Check, ShiftSummary & { endpoints: SlackShift[] }> {
  from: number;
  to: number;
  before: TimingSummary;
  after: TimingSummary;
  inputs: InputChange[];
  changes: Omit<Change, 'steps'>[];
  /** What `changes` cannot tell. */
  otherChanges: string[];
}

export function inputChangesBetween(file: ProjectFile, from: number, to: number): InputChange[] {
  const [before, after] = [from, to].map((id) => ({ inputs: file.inputList(id), settings: file.settings(id) }));
  return inputChanges(before, after);
}

export function compareRevisions(request: CompareRequest): Promise<CompareResult> {
  const { project, scenario, threads } = request;
  return withWorkspace({ project, revision: request.to, threads }, (workspace) => {
    const { file, revision: to } = workspace;
    const from = request.from ?? file.revision(to).parent;
    if (from === null) throw new UserError('Revision 0 has no parent. Say which revision to compare it with.');
    const [before, after] = [workspace.timerAt(from), workspace.timer].map((timer) =>
      scenario === undefined ? timer : timer.only(scenario),
    );
    const shiftsOf = (check: Check): CompareResult[Check] => {
      const shifts = slackShifts(endpointSlacks(before, check), endpointSlacks(after, check));
      return { ...summariseShifts(shifts), endpoints: shifts.slice(0, request.endpoints) };
    };
    const wantsPower = request.power || [before, after].some(hasGivenActivity);
    const changes = groupChanges(after.design.library, diffDesigns(before.design, after.design));
    return {
      from,
      to,
      before: workspace.summary(before, wantsPower, from),
      after: workspace.summary(after, wantsPower),
      inputs: inputChangesBetween(file, from, to),
      changes: changes.map(({ kind, subject, detail }) => ({ kind, subject, detail })),
      otherChanges: differencesBeyondEdits(before.design, after.design),
      setup: shiftsOf('setup'),
      hold: shiftsOf('hold'),
    };
  });
}
