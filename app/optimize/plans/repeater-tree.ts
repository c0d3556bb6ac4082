import { NONE } from '../../common/columns.ts';
import { DRIVES } from '../../design/design.ts';
import { driverOf, masterOf, pinsOfCell } from '../../design/queries.ts';
import { equivalentsOf, type RepeaterPins } from '../../design/equivalents.ts';
import { Ban, isAnchored, isBanned, isFrozen } from '../rules/permissions.ts';
import type { ToolState } from '../library/toolkit.ts';
import { type PlannedRepeater, ROOT, type TreePlan } from './tree-plan.ts';

/** Beyond this many spare cells, trying each for each new repeater takes too long. */
const MOST_MATCHED_BLINDLY = 32;

/** A driver with all the buffers and inverters behind it, as they stand. */
export interface RepeaterTree extends TreePlan {
  /** For each sink, 1 if it gets the driver's signal inverted. */
  inverted: number[];
}

/** Whether the net must live on, for the sake of a port or of a pin that may not leave it. */
function mustLast({ design, kit }: ToolState, net: number): boolean {
  if (isAnchored(kit.permissions, net)) return true;
  for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin])
    if (design.pins.cell[pin] === NONE) return true;
  return false;
}

/** The net at the output of a repeater that may be taken out, or NONE. */
function outputOfLoose({ design, kit }: ToolState, cell: number): number {
  const pins = cell === NONE ? null : kit.repeaterPins[design.cells.master[cell]];
  if (!pins || isBanned(kit.permissions, cell, Ban.remove | Ban.move)) return NONE;
  const input = design.pins.net[design.cells.firstPin[cell] + pins.input];
  const output = design.pins.net[design.cells.firstPin[cell] + pins.output];
  if (input === NONE || output === NONE || isFrozen(kit.permissions, input) || isFrozen(kit.permissions, output))
    return NONE;
  return design.nets.pinCount[output] < 2 ? NONE : output;
}

/** Whether a net other than this one, in the same tree, must live on. */
function hasLastingKin(state: ToolState, lasting: number): boolean {
  const { design } = state;
  const reached = new Set([lasting]);
  for (const net of reached) {
    if (net !== lasting && mustLast(state, net)) return true;
    for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) {
      const cell = design.pins.cell[pin];
      if (outputOfLoose(state, cell) !== NONE)
        for (const own of pinsOfCell(design, cell)) reached.add(design.pins.net[own]);
    }
  }
  return false;
}

/**
 * The net that a repeater drives, if the repeater belongs to the tree before it. Where a tree has several nets that must
 * live on, the repeaters that drive them can be sized but stay, so that no two of them become one.
 */
export function netBehind(state: ToolState, cell: number): number {
  const output = outputOfLoose(state, cell);
  return output === NONE || (mustLast(state, output) && hasLastingKin(state, output)) ? NONE : output;
}

export function isRoot(state: ToolState, net: number): boolean {
  const { design, kit } = state;
  const driver = driverOf(design, net);
  if (driver === NONE || design.nets.pinCount[net] < 2 || isFrozen(kit.permissions, net)) return false;
  return netBehind(state, design.pins.cell[driver]) === NONE;
}

export function treeAt(state: ToolState, net: number): RepeaterTree {
  const { design, kit } = state;
  const { pins, cells } = design;
  const tree: RepeaterTree = {
    net,
    driverMaster: NONE,
    oldCells: [],
    repeaters: [],
    sinks: [],
    feeds: [],
    inverted: [],
  };
  const stages = [{ net, inverted: 0 }];
  for (let stage = 0; stage < stages.length; stage++) {
    const { inverted } = stages[stage];
    for (let pin = design.nets.firstPin[stages[stage].net]; pin !== NONE; pin = pins.next[pin]) {
      if (pins.role[pin] & DRIVES) continue;
      const cell = pins.cell[pin];
      const next = netBehind(state, cell);
      if (next === NONE) {
        tree.sinks.push(pin);
        tree.feeds.push(stage + ROOT);
        tree.inverted.push(inverted);
        continue;
      }
      const master = cells.master[cell];
      const { width, height } = masterOf(design, cell);
      tree.oldCells.push(cell);
      tree.repeaters.push({
        master,
        x: cells.x[cell] + (width >> 1),
        y: cells.y[cell] + (height >> 1),
        parent: stage + ROOT,
        cell,
      });
      stages.push({ net: next, inverted: inverted ^ Number((kit.repeaterPins[master] as RepeaterPins).inverts) });
    }
  }
  return tree;
}

/** The tree without its buffers, or null if it has none. Inverters stay. */
export function withoutBuffers({ kit }: ToolState, tree: RepeaterTree): TreePlan | null {
  const plan: TreePlan = { ...tree, repeaters: [] };
  const stageOf = [ROOT];
  for (const repeater of tree.repeaters) {
    const parent = stageOf[repeater.parent + 1];
    stageOf.push(
      kit.repeaterPins[repeater.master]?.inverts ? plan.repeaters.push({ ...repeater, parent }) - 1 : parent,
    );
  }
  return plan.repeaters.length === tree.repeaters.length
    ? null
    : { ...plan, feeds: tree.feeds.map((feed) => stageOf[feed + 1]) };
}

/**
 * Lets the plan's new repeaters take over the cells of old ones that it would remove, first those that fed the same sinks.
 * The result is the same, with a shorter list of changes and more of the user's names.
 */
export function reuseRepeaters({ design }: ToolState, old: RepeaterTree, plan: TreePlan): void {
  const spare = new Set(old.oldCells);
  for (const { cell } of plan.repeaters) spare.delete(cell);
  const offer = (repeater: PlannedRepeater, cell: number): void => {
    if (repeater.cell !== NONE || !spare.has(cell)) return;
    if (!equivalentsOf(design.library, design.cells.master[cell]).includes(repeater.master)) return;
    spare.delete(cell);
    repeater.cell = cell;
    repeater.isMoved = true;
  };
  const sharedSinks = new Map<number, number>();
  for (let sink = 0; spare.size > 0 && sink < plan.sinks.length; sink++) {
    if (plan.feeds[sink] === ROOT || old.feeds[sink] === ROOT) continue;
    const pair = plan.feeds[sink] * old.oldCells.length + old.feeds[sink];
    sharedSinks.set(pair, (sharedSinks.get(pair) ?? 0) + 1);
  }
  for (const [pair] of [...sharedSinks].sort((a, b) => b[1] - a[1]))
    offer(plan.repeaters[Math.floor(pair / old.oldCells.length)], old.oldCells[pair % old.oldCells.length]);
  if (spare.size > MOST_MATCHED_BLINDLY) return;
  for (const repeater of plan.repeaters) for (const cell of spare) offer(repeater, cell);
}
