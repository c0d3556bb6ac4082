import { NONE } from '../../common/columns.ts';
import type { Library } from '../../design/library.ts';
import { equivalentsOf } from '../../design/equivalents.ts';
import { ROOT, type TreePlan } from '../plans/tree-plan.ts';
import type { FittedCircuit } from './fit.ts';
import { sameChoice } from './option.ts';

/** A plan for each net whose choice has changed since the circuit was fitted. */
export function plansOf(library: Library, { assignment, trees, initial, masters }: FittedCircuit): TreePlan[] {
  return trees.flatMap((tree, net) => {
    const choice = assignment.options[net];
    if (sameChoice(choice, initial[net])) return [];
    const plan: TreePlan = {
      net: tree.net,
      driverMaster: tree.cellSizes[choice.size]?.master ?? NONE,
      oldCells: tree.standing.map(({ cell }) => cell),
      repeaters: [],
      sinks: tree.sinks.map(({ pin }) => pin),
      feeds: [],
    };
    const typeAt = new Map(choice.repeaters.map(({ node, type }) => [node, type]));
    const stoodAt = new Map(
      initial[net].repeaters.map(({ node, type }, at) => [node, { type, cell: plan.oldCells[at] }]),
    );
    const feedBelow = [ROOT];
    for (let node = 1; node < tree.parent.length; node++) {
      const [type, stood, parent] = [typeAt.get(node), stoodAt.get(node), feedBelow[tree.parent[node]]];
      feedBelow.push(type === undefined ? parent : plan.repeaters.length);
      if (type === undefined) continue;
      const keepsCell = stood && equivalentsOf(library, masters[stood.type]).includes(masters[type]);
      plan.repeaters.push({
        master: masters[type],
        x: tree.x[node],
        y: tree.y[node],
        parent,
        cell: keepsCell ? stood.cell : NONE,
      });
    }
    plan.feeds = tree.sinks.map(({ node }) => feedBelow[node]);
    return [plan];
  });
}
