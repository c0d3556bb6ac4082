import { NONE } from '../../common/columns.ts';
import type { RepeaterTree } from '../plans/repeater-tree.ts';
import { ROOT, type TreePlan } from '../plans/tree-plan.ts';
import { CRITICAL_SHARE, type TemperedState } from './prices.ts';

/** A repeater comes or goes with its net. */
const LINES_A_REPEATER = 2;

/** About how many lines the list of changes gains if a plan replaces a tree. What has changed already is free. */
function linesFor({ design, original }: TemperedState, old: RepeaterTree, plan: TreePlan): number {
  const isOriginal = (cell: number): boolean => (original.master[cell] ?? NONE) !== NONE;
  const cellAt = ({ repeaters }: TreePlan, feed: number): number => (feed === ROOT ? ROOT - 1 : repeaters[feed].cell);
  let lines = 0;
  for (const cell of old.oldCells) lines += isOriginal(cell) ? LINES_A_REPEATER : -LINES_A_REPEATER;
  for (const { cell, master, isMoved } of plan.repeaters) {
    if (!isOriginal(cell)) lines += LINES_A_REPEATER;
    else lines += Number(master !== original.master[cell]) + Number(isMoved === true) - LINES_A_REPEATER;
  }
  plan.sinks.forEach((pin, sink) => {
    const isUntouched = design.pins.net[pin] === original.net[pin];
    if (isUntouched && cellAt(plan, plan.feeds[sink]) !== cellAt(old, old.feeds[sink])) lines++;
  });
  return Math.max(lines, 0);
}

export function editCostOf(state: TemperedState, old: RepeaterTree, plan: TreePlan): number {
  const { slack } = state.pins;
  const driver = state.design.nets.firstPin[old.net];
  const share =
    Math.min(slack[driver * 4], slack[driver * 4 + 1]) < Math.min(state.criticalBelow, 0) ? CRITICAL_SHARE : 1;
  return share * state.editPrice * linesFor(state, old, plan);
}
