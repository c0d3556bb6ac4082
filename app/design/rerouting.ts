// What a router must do after edits, and what it is told of the nets that they made.
import { NONE } from '../common/columns.ts';
import { formerSelfOf, originsOf, standsAsBefore } from './baseline.ts';
import { type Design, NetUse } from './design.ts';
import { diffDesigns } from './diff.ts';
import { findCell, findNet, netCount, pinsOfCell } from './queries.ts';
import { type NetRule, wasRouted, Wiring, wiringOf } from './routing.ts';

export const isSupply = ({ nets }: Design, net: number): boolean =>
  nets.use[net] === NetUse.power || nets.use[net] === NetUse.ground;

/** The imported net whose wires still fit this one, which is most often the net itself. NONE if there is none. */
export function routedAs(design: Design, net: number): number {
  const baseline = design.routing?.baseline;
  const former = baseline && !design.routes[net] ? formerSelfOf(design, baseline, net) : NONE;
  return baseline && former !== NONE && wasRouted(design, former) && standsAsBefore(design, baseline, net)
    ? former
    : NONE;
}

/** Whether edits have left a net without wires that fit it. Never so in a design that was not routed. */
export function needsRouting(design: Design, net: number): boolean {
  const baseline = design.routing?.baseline;
  if (!baseline || !design.routing?.isRouted || design.nets.pinCount[net] < 2 || isSupply(design, net)) return false;
  if (design.routes[net]) return true;
  return formerSelfOf(design, baseline, net) === NONE || !standsAsBefore(design, baseline, net);
}

export function countNetsToRoute(design: Design): number {
  let count = 0;
  for (let net = 0; net < netCount(design); net++) if (needsRouting(design, net)) count++;
  return count;
}

/** The length of a net's wires in the imported DEF, in database units, or null if it has none that still fit. */
export function routedLength(design: Design, net: number): number | null {
  const former = routedAs(design, net);
  if (!design.routing || former === NONE) return null;
  const { first, fromX, fromY, toX, toY } = design.routing.segments;
  let length = 0;
  for (let at = first[former]; at < first[former + 1]; at++) {
    length += Math.abs(toX[at] - fromX[at]) + Math.abs(toY[at] - fromY[at]);
  }
  return length;
}

/** A net's own rule, or else that of the imported net that it was split from or has taken in. */
export function ruleOfNet(design: Design, net: number): NetRule | null {
  const { routing } = design;
  if (!routing?.baseline) return null;
  const sources = routing.rules[net] ? [net] : originsOf(design, routing.baseline, net);
  return routing.rules[sources.find((source) => routing.rules[source]) ?? NONE] ?? null;
}

/** Whether no export may take any wire of the net away. Of a net with fixed wire, only that part stays. */
export const keepsAllWires = (design: Design, net: number): boolean =>
  isSupply(design, net) || (wiringOf(design, net) & (Wiring.special | Wiring.analog)) !== 0;

/** The signal nets that edits have disturbed although some of their wires must stay. */
export function netsWithMisfitWires(design: Design): number[] {
  const { wiring = [], baseline } = design.routing ?? {};
  const isDisturbed = (net: number): boolean =>
    !!baseline && (formerSelfOf(design, baseline, net) !== net || !standsAsBefore(design, baseline, net));
  return [...wiring.keys()].filter(
    (net) => wiring[net] !== 0 && design.nets.pinCount[net] > 0 && !isSupply(design, net) && isDisturbed(net),
  );
}

/** The nets of `after` that are not what they were in `before`, and whose wires may be ripped up. */
export function staleNets(before: Design, after: Design): number[] {
  const stale = new Set<number>();
  const add = (name: string | null): void => void (name !== null && stale.add(findNet(after, name)));
  for (const edit of diffDesigns(before, after)) {
    if (edit.kind === 'resize' || edit.kind === 'move') {
      for (const pin of pinsOfCell(after, findCell(after, edit.cell))) stale.add(after.pins.net[pin]);
    } else if (edit.kind === 'reconnect') [edit.from, edit.to].forEach(add);
    else if (edit.kind === 'addCell' || edit.kind === 'removeCell') for (const [, net] of edit.connections) add(net);
    else if (edit.kind === 'route') add(edit.net);
  }
  return [...stale].filter((net) => net !== NONE && !keepsAllWires(after, net)).sort((a, b) => a - b);
}
