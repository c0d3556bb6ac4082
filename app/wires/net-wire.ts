// What reports, and optimisers that follow the real route, ask of a net's wire.
import { NONE } from '../common/columns.ts';
import { formerSelfOf, standsAsBefore } from '../design/baseline.ts';
import { type Design, NetUse } from '../design/design.ts';
import { driverOf, netCount } from '../design/queries.ts';
import { countNetsToRoute, needsRouting, routedLength } from '../design/rerouting.ts';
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

export interface WireCounts extends Record<WireOrigin, number> {
  /** The nets that edits have left without wires that fit. Null in a design that was not routed. */
  toRoute: number | null;
  /** The length of the DEF's signal wires that still fit their nets. */
  routedUm: number;
}

/** Counts the nets that carry a signal between pins. Null in a design with neither SPEF nor routes. */
export function countWires(design: Design): WireCounts | null {
  const isRouted = design.routing?.isRouted ?? false;
  if (!design.extraction && !isRouted) return null;
  const counts = { extracted: 0, adjusted: 0, estimated: 0 };
  let length = 0;
  for (let net = 0; net < netCount(design); net++) {
    if (design.nets.pinCount[net] < 2 || driverOf(design, net) === NONE) continue;
    if (design.nets.use[net] !== NetUse.signal && design.nets.use[net] !== NetUse.clock) continue;
    counts[wireOriginOf(design, net)]++;
    length += routedLength(design, net) ?? 0;
  }
  return {
    ...counts,
    toRoute: isRouted ? countNetsToRoute(design) : null,
    routedUm: length / design.floorplan.dbuPerUm,
  };
}

/** One net's wire, for the inspector and the net lab. */
export interface WireFacts {
  wire: WireOrigin;
  /** The length of its wires in the DEF, or null if it has none that still fit. */
  routedUm: number | null;
  needsRouting: boolean;
}

export function wireFactsOf(design: Design, net: number): WireFacts {
  const length = routedLength(design, net);
  const routedUm = length === null ? null : length / design.floorplan.dbuPerUm;
  return { wire: wireOriginOf(design, net), routedUm, needsRouting: needsRouting(design, net) };
}

const tree = new RcTree();

/** `routeOfNet`, which is the same in every corner, with the capacitance and the delays that the timer sees in this one. */
export function laidWireOfNet(design: Design, net: number): LaidWire {
  tree.load(design, net);
  return layAlong(design, routeOfNet(design, net), tree);
}
