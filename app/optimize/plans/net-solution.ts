import type { NetSolution } from '../../buffering/problem.ts';
import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import type { Design, Route } from '../../design/design.ts';
import type { Edit } from '../../design/edits.ts';
import { applyLegally, type Editable } from '../../design/legalize/legal-edits.ts';
import { driverOf, pinRef } from '../../design/queries.ts';
import type { RepeaterPins } from '../../design/equivalents.ts';
import { keepTogether } from './mend-plan.ts';
import type { RealNetProblem } from './net-problem.ts';
import { enforceRules } from '../rules/guard.ts';
import { legalizerRules } from '../rules/placing.ts';
import type { Toolkit } from '../library/toolkit.ts';
import { ROOT, TreeEditor, type TreePlan } from './tree-plan.ts';

/** Also returns, for each node, the repeater that drives the edge above it. */
function trace(
  kit: Toolkit,
  { net, sites, driverMasters }: RealNetProblem,
  solution: NetSolution,
): [TreePlan, number[]] {
  const plan: TreePlan = {
    net,
    driverMaster: driverMasters[solution.driver],
    oldCells: [],
    repeaters: [],
    sinks: [],
    feeds: [],
  };
  const types = new Map(solution.repeaters.map(({ node, type }) => [node, type]));
  const fedBy: number[] = [];
  const feeds: number[] = [];
  for (let node = 0; node < sites.count; node++) {
    const parent = (fedBy[node] = node === 0 ? ROOT : feeds[sites.parent[node]]);
    const master = kit.repeaters.cells[types.get(node) ?? NONE]?.master;
    const [x, y] = [sites.x[node], sites.y[node]];
    feeds[node] = master === undefined ? parent : plan.repeaters.push({ master, x, y, parent, cell: NONE }) - 1;
    if (sites.sink[node] === NONE) continue;
    plan.sinks.push(sites.sink[node]);
    plan.feeds.push(fedBy[node]);
  }
  return [plan, fedBy];
}

export const planOf = (kit: Toolkit, real: RealNetProblem, solution: NetSolution): TreePlan =>
  trace(kit, real, solution)[0];

/** Applies a solution, wire widths included, and makes it legal. Returns the edits. */
export function applySolution(target: Editable, kit: Toolkit, real: RealNetProblem, solution: NetSolution): Edit[] {
  const [wanted, fedBy] = trace(kit, real, solution);
  const plan = keepTogether(target.design, kit.permissions, wanted);
  if (plan !== wanted && solution.widths.length > 0) {
    throw new UserError(
      'These wire widths are for a tree that would part a gate from its diode or a dont_touch cell from its net.',
    );
  }
  const { edits, nets, cells } = new TreeEditor(target.design, kit.permissions).edits(plan);
  const routes = sizedRoutes(target.design, kit, real, solution, plan, fedBy, cells);
  for (const [stage, route] of routes) edits.push({ kind: 'route', net: nets[stage + 1], from: null, to: route });
  const applied = applyLegally(target, edits, legalizerRules(target.design, kit.permissions));
  enforceRules(target, kit.permissions, applied);
  return applied;
}

/** The route of each stage that has a wire of another width. */
function sizedRoutes(
  design: Design,
  kit: Toolkit,
  { net, sites }: RealNetProblem,
  solution: NetSolution,
  plan: TreePlan,
  fedBy: number[],
  cells: string[],
): Map<number, Route> {
  const widths = new Map(solution.widths.map(({ node, width }) => [node, width]));
  const pinOf = (repeater: number, end: 'input' | 'output'): [string, string] => {
    const { master } = plan.repeaters[repeater];
    return [cells[repeater], design.library.masters[master].pins[(kit.repeaterPins[master] as RepeaterPins)[end]].name];
  };
  const routes = new Map<number, Route>();
  for (const stage of new Set([...widths.keys()].map((node) => fedBy[node]))) {
    const { x, y } = stage === ROOT ? { x: sites.x[0], y: sites.y[0] } : plan.repeaters[stage];
    const pin = stage === ROOT ? pinRef(design, driverOf(design, net)) : pinOf(stage, 'output');
    routes.set(stage, { nodes: [{ x, y, parent: NONE, width: 1, pin }] });
  }
  const placed = Map.groupBy(solution.repeaters.keys(), (index) => solution.repeaters[index].node);
  const indexOf: number[] = [0];
  for (let node = 1; node < sites.count; node++) {
    const nodes = routes.get(fedBy[node])?.nodes;
    if (!nodes) continue;
    const [x, y, above] = [sites.x[node], sites.y[node], sites.parent[node]];
    const parent = fedBy[above] === fedBy[node] ? indexOf[above] : 0;
    const pin = sites.sink[node] === NONE ? null : pinRef(design, sites.sink[node]);
    indexOf[node] = nodes.push({ x, y, parent, width: widths.get(node) ?? 1, pin }) - 1;
    for (const repeater of placed.get(node) ?? [])
      nodes.push({ x, y, parent: indexOf[node], width: 1, pin: pinOf(repeater, 'input') });
  }
  return routes;
}
