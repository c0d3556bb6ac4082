import { splitBranches } from '../../../app/buffering/evaluate.ts';
import { NO_SINK, type NetSolution } from '../../../app/buffering/problem.ts';
import { NONE } from '../../../app/common/columns.ts';
import { UserError } from '../../../app/common/errors.ts';
import type { Edit } from '../../../app/design/edits.ts';
import { plainName } from '../../../app/design/names.ts';
import type { RealNetProblem } from '../../../app/optimize/plans/net-problem.ts';
import { applySolution } from '../../../app/optimize/plans/net-solution.ts';
import { REASONS, whyFrozen } from '../../../app/optimize/rules/permissions.ts';
import { timingSummary } from '../../../app/timing/reports/summary.ts';
import type { Timer } from '../../../app/timing/timer.ts';
import { SiteTree } from '../../../app/wires/site-tree.ts';
import type { Workspace } from '../../project/workspace.ts';
import type { NetStudy } from './study.ts';
import type { AppliedPoint, NetPoint, NetReport, PointChoice } from './types.ts';
import { Baseline, describeRegressions } from '../../../app/optimize/campaign/baseline.ts';

function indexOf(curve: NetPoint[], choice: PointChoice): number {
  if (choice === 'fastest') return curve.length - 1;
  if (choice === 'meets') {
    const index = curve.findIndex(({ slackPs, meetsDesignLimits }) => (slackPs ?? 0) >= 0 && meetsDesignLimits);
    if (index < 0) throw new UserError("No point meets both timing and the design's limits. Nothing was changed.");
    return index;
  }
  if (choice >= curve.length)
    throw new UserError(`There is no point ${choice}: the curve has 0 to ${curve.length - 1}.`);
  return choice;
}

/** The same solution on a tree where each repeater has a node to itself. */
function withOwnNodes({ real, kit, problem }: NetStudy, solution: NetSolution): [RealNetProblem, NetSolution] {
  const split = splitBranches(problem, solution);
  const { tree } = split.problem;
  const sites = new SiteTree(kit.freeArea, Infinity);
  split.origin.forEach((old, node) => {
    sites.addNode(tree.parent[node], real.sites.x[old], real.sites.y[old], false);
    sites.sink[node] = tree.polarity[node] === NO_SINK ? NONE : real.sites.sink[old];
  });
  return [{ ...real, problem: split.problem, sites }, split.solution];
}

function requireChangeable({ kit, real, design }: NetStudy): void {
  const [reason] = whyFrozen(kit.permissions, real.net);
  if (!reason) return;
  const net = plainName(design.nets.names, real.net);
  throw new UserError(`Net ${net} may be studied but not changed: it is ${REASONS[reason].text}.`);
}

/** Applies it legally, and returns the edits. Nothing is saved. */
export function makeSolution(timer: Timer, study: NetStudy, solution: NetSolution): Edit[] {
  requireChangeable(study);
  return applySolution(timer, study.kit, ...withOwnNodes(study, solution));
}

export function applyPoint(
  workspace: Workspace,
  study: NetStudy,
  report: NetReport,
  solutions: NetSolution[],
  choice: PointChoice,
): AppliedPoint {
  const { net, algorithm, curve } = report;
  requireChangeable(study);
  const point = indexOf(curve, choice);
  const before = timingSummary(workspace.timer);
  const baseline = new Baseline(workspace.timer);
  const edits = makeSolution(workspace.timer, study, solutions[point]);
  if (edits.length === 0) return { point, revision: null, before, after: before };
  const revision = workspace.commit(`Net ${net} (${algorithm})`, { command: 'net', net, algorithm, point }, edits);
  return {
    point,
    revision: revision.id,
    before,
    after: timingSummary(workspace.timer),
    warning: describeRegressions(baseline.regressions()),
  };
}
