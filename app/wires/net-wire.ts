// What reports, and optimisers that follow the real route, ask of a net's wire.
import { NONE } from '../common/columns.ts';
import { formerSelfOf, standsAsBefore } from '../design/baseline.ts';
import type { Design } from '../design/design.ts';
import { inheritanceOf } from './inheritance.ts';
import { type LaidWire, layAlong } from './lay.ts';
import { routeOfNet } from './net-route.ts';
import { RcTree } from './rc-tree.ts';
import { chosenRoute } from './steiner-route.ts';

/** As the SPEF has it, as edits have changed that, or from the placement alone. */
export type WireOrigin = 'extracted' | 'adjusted' | 'estimated';

export function wireOriginOf(design: Design, net: number): WireOrigin {
  const { extraction } = design;
  if (!extraction) return 'estimated';
  const former = formerSelfOf(design, extraction.baseline, net);
  if (former === NONE) return inheritanceOf(design, net) ? 'adjusted' : 'estimated';
  if (extraction.nodeCount[former] === 0) return 'estimated';
  return standsAsBefore(design, extraction.baseline, net) && !chosenRoute(design, net) ? 'extracted' : 'adjusted';
}

const tree = new RcTree();

/** `routeOfNet`, which is the same in every corner, with the capacitance and the delays that the timer sees in this one. */
export function laidWireOfNet(design: Design, net: number): LaidWire {
  tree.load(design, net);
  return layAlong(design, routeOfNet(design, net), tree);
}
