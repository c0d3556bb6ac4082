import { NONE } from '../common/columns.ts';
import { asItWas, originsOf } from '../design/baseline.ts';
import type { Design } from '../design/design.ts';
import { driverOf } from '../design/queries.ts';
import { routedAs } from '../design/rerouting.ts';
import { wasRouted } from '../design/routing.ts';
import { cutWires, isGuide } from './cut.ts';
import { drawnRoute } from './drawn-route.ts';
import { NetCache } from './net-cache.ts';
import { chosenRoute, isWhollyPlaced, lengthOfRoute, type RouteNode, steinerRoute } from './steiner-route.ts';

export { chosenRoute, NetRouter, type RouteNode } from './steiner-route.ts';

/** Matching pins to wires takes time with the square of their number. */
const MOST_TRACED_PINS = 2000;
/** What a cut may exceed a Steiner tree by in any case, for the stubs at its pins. */
export const LEEWAY_UM = 5;

const traced = new NetCache<{ route: RouteNode[]; span: number } | null>();

/**
 * Where a net's wire runs, parents first: its chosen route, or else its wire in the DEF as edits have cut, joined and
 * extended it, or else its Steiner tree. Empty without a placed driver. The caller must not change it.
 */
export function routeOfNet(design: Design, net: number): RouteNode[] {
  return chosenRoute(design, net) ?? realRoute(design, net) ?? steinerRoute(design, net);
}

const isTraceable = (design: Design, net: number): boolean =>
  driverOf(design, net) !== NONE && design.nets.pinCount[net] <= MOST_TRACED_PINS && isWhollyPlaced(design, net);

function realRoute(design: Design, net: number): RouteNode[] | null {
  const { routing } = design;
  if (!routing?.baseline || !isTraceable(design, net)) return null;
  const past = asItWas(design, routing.baseline);
  const origins = originsOf(design, routing.baseline, net);
  const wires: RouteNode[][] = [];
  let formerSpan = 0;
  for (const origin of origins) {
    const wire = traced.get(routing, origin, () =>
      wasRouted(past, origin) && isTraceable(past, origin)
        ? { route: drawnRoute(past, routing.segments, origin), span: lengthOfRoute(steinerRoute(past, origin)) }
        : null,
    );
    if (!wire) return null;
    wires.push(wire.route);
    formerSpan += wire.span;
  }
  if (wires.length === 0) return null;
  if (routedAs(design, net) !== NONE) return wires[0];
  const cut = cutWires(design, past, net, origins, wires, true);
  const span = lengthOfRoute(steinerRoute(design, net));
  if (!isGuide(cut, span, formerSpan, LEEWAY_UM * design.floorplan.dbuPerUm)) return null;
  return cut.nodes.map(({ x, y, parent, width, pin }) => ({ x, y, parent, width, pin }));
}
