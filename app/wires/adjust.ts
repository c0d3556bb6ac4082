// Carries extracted parasitics through edits. `inheritance.ts` gives a net's totals, and this says where they lie.
import { NONE } from '../common/columns.ts';
import { asItWas } from '../design/baseline.ts';
import type { Design, Extraction } from '../design/design.ts';
import { driverOf, pinX, pinY } from '../design/queries.ts';
import { type Cut, cutWires, isGuide } from './cut.ts';
import { type Inheritance, totalsOf } from './inheritance.ts';
import { type LaidWire, layAlong, layAsItIs } from './lay.ts';
import { NetCache } from './net-cache.ts';
import { LEEWAY_UM, routeOfNet } from './net-route.ts';
import { RcColumns } from './rc-columns.ts';
import type { RouteNode } from './steiner-route.ts';

/** By how much the lengths of two good trees for the same pins may differ. */
const STEINER_SCATTER = 0.05;

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(value, high));

/**
 * A net that has its old pins keeps its whole network, loops and all. It shrinks evenly, or grows at the pins that
 * moved. `span` is the length of its Steiner tree, or NaN if it is not placed.
 */
export function stretchNetwork(
  into: RcColumns,
  design: Design,
  net: number,
  inherited: Inheritance,
  span: number,
): void {
  const extraction = design.extraction as Extraction;
  const past = asItWas(design, extraction.baseline);
  const shiftOf = (pin: number): number =>
    Math.abs(pinX(design, pin) - pinX(past, pin)) + Math.abs(pinY(design, pin) - pinY(past, pin));
  const [former] = inherited.origins;
  const driver = driverOf(design, net);
  let shift = 0;
  for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) shift += shiftOf(pin);
  // Steiner trees are only near the shortest, and a small move must not win what another topology happens to save.
  const length = clamp(span, inherited.span - shift, inherited.span + shift);
  into.start(extraction.nodeCount[former] + design.nets.pinCount[net] + 1);
  if (Number.isNaN(length) || shift === 0) return into.addExtracted(extraction, former, driver);
  const { kOhm, fF } = totalsOf(design, inherited, length);
  if (length <= inherited.span) {
    into.addExtracted(extraction, former, driver);
    return into.scale(kOhm / inherited.kOhm || 0, fF / inherited.fF || 0);
  }
  const [perShiftKOhm, perShiftFF] = [(kOhm - inherited.kOhm) / shift, (fF - inherited.fF) / shift];
  into.addNode(NONE, driver, 0, (perShiftFF * shiftOf(driver)) / 2);
  into.addExtracted(extraction, former, driver);
  into.resistance[1] += perShiftKOhm * shiftOf(driver);
  into.capacitance[1] += into.capacitance[0];
  into.pin[1] = NONE;
  for (let node = 2, end = into.count; node < end; node++) {
    const pin = into.pin[node];
    if (pin === NONE || shiftOf(pin) === 0) continue;
    into.pin[node] = NONE;
    into.addEdge(node, pin, perShiftKOhm * shiftOf(pin), perShiftFF * shiftOf(pin));
  }
}

const formerRoutes = new NetCache<RouteNode[]>();
const laidWires = new NetCache<LaidWire>();
const network = new RcColumns();

function laidWire(design: Design, extraction: Extraction, net: number): LaidWire {
  return laidWires.get(extraction, net, () => {
    const { baseline } = extraction;
    const past = asItWas(design, baseline);
    network.start(extraction.nodeCount[net]);
    network.addExtracted(extraction, net, driverOf(past, net));
    if (Number.isNaN(extraction.span[net])) return layAsItIs(network);
    return layAlong(
      past,
      formerRoutes.get(baseline, net, () => routeOfNet(past, net)),
      network,
    );
  });
}

/** The wires that a net with other pins than before was cut from, and the cut. */
export interface CutWires {
  wires: LaidWire[];
  cut: Cut;
}

/** `other` is the same net's in another corner. Its cut is used again if the routes are the same. */
export function cutFormerWires(design: Design, net: number, inherited: Inheritance, other: CutWires | null): CutWires {
  const extraction = design.extraction as Extraction;
  const wires = inherited.origins.map((origin) => laidWire(design, extraction, origin));
  const routes = wires.map(({ route }) => route);
  if (other?.wires.length === wires.length && other.wires.every(({ route }, index) => route === routes[index])) {
    return { wires, cut: other.cut };
  }
  const past = asItWas(design, extraction.baseline);
  return { wires, cut: cutWires(design, past, net, inherited.origins, routes, !Number.isNaN(inherited.span)) };
}

/** The length to count for a cut net. Within a tree's scatter, it differs from before only by the wire that came or went. */
export function spanOfCut({ whole, kept, added }: Cut, inherited: Inheritance, span: number): number {
  const gone = (whole - kept) * Math.max(inherited.span / (whole + 1), 1);
  const steady = clamp(span, inherited.span - gone - added, inherited.span + added);
  return clamp(steady, (1 - STEINER_SCATTER) * span, (1 + STEINER_SCATTER) * span);
}

/** Whether the cut, and not a Steiner tree of this length, gives the net its shape. */
export const followsCut = ({ floorplan }: Design, cut: Cut, inherited: Inheritance, span: number): boolean =>
  Number.isNaN(span + inherited.span) || isGuide(cut, span, inherited.span, LEEWAY_UM * floorplan.dbuPerUm);

export function loadCut(into: RcColumns, { wire: typical, floorplan }: Design, { wires, cut }: CutWires): void {
  into.start(cut.nodes.length);
  for (const { parent, pin, wire, edge, share, added } of cut.nodes) {
    const um = added / floorplan.dbuPerUm;
    const kOhm = wire === NONE ? (um * typical.ohmPerUm) / 1000 : share * wires[wire].resistance[edge];
    into.addEdge(parent, pin, kOhm, wire === NONE ? um * typical.fFPerUm : share * wires[wire].capacitance[edge]);
  }
}
