import { evaluate } from '../../app/buffering/evaluate.ts';
import { countSinks, countSites } from '../../app/buffering/model.ts';
import type { NetSolution } from '../../app/buffering/problem.ts';
import { solveNet, type NetResult } from '../../app/buffering/solve.ts';
import { UserError } from '../../app/common/errors.ts';
import { plainName } from '../../app/design/names.ts';
import { wireFactsOf } from '../../app/wires/net-wire.ts';
import { applyDontTouch } from '../project/dont-touch.ts';
import { withWorkspace, type Workspace } from '../project/workspace.ts';
import { applyPoint } from './net/apply.ts';
import { studyBoosters } from './net/boosters.ts';
import { NetStudy } from './net/study.ts';
import type { NetFindings, NetReport, NetRequest } from './net/types.ts';

export interface SolvedNet {
  study: NetStudy;
  report: NetReport;
  /** One for each point of the curve. Boosters have none. */
  solutions: NetSolution[];
}

export function studyNet({ timer, revision }: Workspace, request: NetRequest): SolvedNet {
  const study = new NetStudy(timer, request);
  const { algorithm, maxCandidates, resolution, approximations } = request;
  if (algorithm === 'booster')
    return { study, report: reportOf(study, revision, studyBoosters(study, request)), solutions: [] };
  const goal = request.fastestOnly ? 'fastest' : 'curve';
  const result = solveNet(study.problem, { algorithm, goal, maxCandidates, resolution, approximations });
  const solutions = result.points.map((point) => point.solution());
  return { study, report: reportOf(study, revision, findingsOf(study, request, result, solutions)), solutions };
}

/** Solves one net, and commits a point of its curve if the request names one. */
export function solveNetIn(workspace: Workspace, request: NetRequest): NetReport {
  const { algorithm, apply } = request;
  if (algorithm === 'booster' && apply !== undefined)
    throw new UserError('Boosters cannot be applied, since the library has no such cell.');
  const { study, report, solutions } = studyNet(workspace, request);
  return apply === undefined ? report : { ...report, applied: applyPoint(workspace, study, report, solutions, apply) };
}

export const solveOneNet = (request: NetRequest): Promise<NetReport> =>
  withWorkspace(request, (workspace) => {
    applyDontTouch(workspace);
    return solveNetIn(workspace, request);
  });

function findingsOf(study: NetStudy, request: NetRequest, result: NetResult, solutions: NetSolution[]): NetFindings {
  const { algorithm, exact, thinnedTo = null, violation, handedOver } = result;
  const notes = [];
  if (handedOver) notes.push(`The answer is from min-cost: ${algorithm}'s own broke a limit or did not fit in memory.`);
  if (thinnedTo !== null) notes.push(`Approximate: the candidates were thinned to ${thinnedTo} at a node.`);
  else if (!exact) notes.push('Approximate: a better solution may exist.');
  if (violation > 0) notes.push('No solution was found within the limits. These miss them by the least.');
  const curve = result.points.map(({ cost, requiredTime }, index) =>
    study.describe(solutions[index], cost, requiredTime),
  );
  return { algorithm, costKind: request.cost ?? 'area', exact, thinnedTo, violation, notes, curve };
}

function reportOf(study: NetStudy, revision: number, { notes, curve, ...findings }: NetFindings): NetReport {
  const { problem, real, design } = study;
  const positions = countSites(problem.tree);
  if (!real.isTimed) notes.push('No timed path crosses the net, so every sink is taken as required at 0 ps.');
  notes.push(...study.warnings);
  if (positions === 0) notes.push('The net has no free position for a buffer.');
  return {
    net: plainName(design.nets.names, real.net),
    corner: study.corner,
    revision,
    ...wireFactsOf(design, real.net),
    sinks: countSinks(problem.tree),
    positions,
    library: problem.repeaters.map((_, type) => study.cellName(type)),
    ...findings,
    currentRequiredTimePs: evaluate(problem, study.unchanged).requiredTime,
    bestRequiredTimePs: curve[curve.length - 1].requiredTimePs,
    notes,
    curve,
  };
}
