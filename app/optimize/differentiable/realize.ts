import { NONE } from '../../common/columns.ts';
import { cellCount } from '../../design/queries.ts';
import type { Campaign } from '../campaign/campaign.ts';
import { resizeEdit, ROOT, type TreePlan } from '../plans/tree-plan.ts';
import type { Model } from './model.ts';

/** Edits the design to the model's variables, which must be whole. The model is of no more use after that. */
export function realize(campaign: Campaign, model: Model): void {
  const { design } = campaign;
  const { gates, ladders, trees } = model;
  for (let cell = 0; cell < cellCount(design); cell++) {
    const master = gates.size[cell] === NONE ? NONE : ladders.master[gates.size[cell]];
    if (master !== NONE && master !== design.cells.master[cell]) campaign.apply([resizeEdit(design, cell, master)]);
  }
  for (let tree = 0; tree < trees.count; tree++) {
    if (hasOtherBuffers(model, tree, design.cells.master)) campaign.applyPlan(planOf(model, tree));
  }
}

function hasOtherBuffers({ trees, nodes, ladders }: Model, tree: number, masters: Int32Array): boolean {
  for (let node = trees.firstNode[tree]; node < trees.firstNode[tree + 1]; node++) {
    const wanted = nodes.presence[node] === 0 ? NONE : ladders.master[nodes.size[node]];
    if (wanted !== (nodes.cell[node] === NONE ? NONE : masters[nodes.cell[node]])) return true;
  }
  return false;
}

function planOf({ trees, nodes, pins, ladders }: Model, tree: number): TreePlan {
  const plan: TreePlan = {
    net: trees.net[tree],
    driverMaster: NONE,
    oldCells: [],
    repeaters: [],
    sinks: [],
    feeds: [],
  };
  const feedAt = [ROOT];
  for (let node = trees.firstNode[tree] + 1; node < trees.firstNode[tree + 1]; node++) {
    const cell = nodes.cell[node];
    let feed = feedAt[nodes.parent[node]];
    if (cell !== NONE) plan.oldCells.push(cell);
    if (nodes.presence[node] !== 0) {
      const master = ladders.master[nodes.size[node]];
      feed = plan.repeaters.push({ master, x: nodes.x[node], y: nodes.y[node], parent: feed, cell }) - 1;
    }
    feedAt.push(feed);
    if (nodes.pin[node] === NONE) continue;
    plan.sinks.push(pins.original[nodes.pin[node]]);
    plan.feeds.push(feed);
  }
  return plan;
}
