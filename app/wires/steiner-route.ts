import { NONE } from '../common/columns.ts';
import { type Design, DRIVES } from '../design/design.ts';
import { driverOf, findPin, isPinPlaced, pinX, pinY } from '../design/queries.ts';
import { SteinerBuilder, type SteinerTree } from './steiner.ts';

/** The edge to a node runs horizontally from its parent, then vertically. `width` is that edge's, in default widths. */
export interface RouteNode {
  x: number;
  y: number;
  parent: number;
  width: number;
  /** NONE at a Steiner point. */
  pin: number;
}

/** Builds the Steiner trees of a design's nets, reusing its memory. */
export class NetRouter {
  private readonly builder = new SteinerBuilder();
  private pins = new Int32Array(0);
  private xs = new Int32Array(0);
  private ys = new Int32Array(0);

  /** A tree over the net's placed pins, whose `point` holds pin ids. Null without a placed driver. */
  steinerTree(design: Design, net: number, pathWeight?: number): SteinerTree | null {
    const driver = driverOf(design, net);
    if (driver === NONE || !isPinPlaced(design, driver)) return null;
    const capacity = design.nets.pinCount[net];
    if (capacity > this.pins.length) {
      this.pins = new Int32Array(capacity * 2);
      this.xs = new Int32Array(capacity * 2);
      this.ys = new Int32Array(capacity * 2);
    }
    const { pins, xs, ys } = this;
    let count = 0;
    for (let pin = driver; pin !== NONE; pin = design.pins.next[pin]) {
      if (!isPinPlaced(design, pin)) continue;
      pins[count] = pin;
      xs[count] = pinX(design, pin);
      ys[count++] = pinY(design, pin);
    }
    const tree = this.builder.build(xs, ys, count, pathWeight);
    for (let node = 0; node < tree.count; node++)
      if (tree.point[node] !== NONE) tree.point[node] = pins[tree.point[node]];
    return tree;
  }
}

/** The route that an edit gave the net, for as long as it holds exactly the net's pins. */
export function chosenRoute(design: Design, net: number): RouteNode[] | null {
  const route = design.routes[net];
  if (!route) return null;
  const nodes: RouteNode[] = [];
  let pinCount = 0;
  for (const node of route.nodes) {
    const pin = node.pin ? findPin(design, node.pin) : NONE;
    if (node.pin && (pin === NONE || design.pins.net[pin] !== net)) return null;
    if (node.pin) pinCount++;
    nodes.push(node.pin ? { ...node, x: pinX(design, pin), y: pinY(design, pin), pin } : { ...node, pin });
  }
  const root = nodes[0]?.pin ?? NONE;
  const isDriven = root !== NONE && (root === driverOf(design, net) || design.pins.role[root] === DRIVES);
  return pinCount === design.nets.pinCount[net] && isDriven ? nodes : null;
}

const router = new NetRouter();

/** A net's Steiner tree, parents first. Empty without a placed driver. */
export function steinerRoute(design: Design, net: number): RouteNode[] {
  const tree = router.steinerTree(design, net);
  if (!tree) return [];
  const { x, y, parent, point } = tree;
  return Array.from({ length: tree.count }, (_, n) => ({
    x: x[n],
    y: y[n],
    parent: parent[n],
    width: 1,
    pin: point[n],
  }));
}

export function lengthOfTree({ count, x, y, parent }: SteinerTree): number {
  let length = 0;
  for (let node = 1; node < count; node++) {
    length += Math.abs(x[node] - x[parent[node]]) + Math.abs(y[node] - y[parent[node]]);
  }
  return length;
}

/** The length of the edge to a node. */
export function lengthAbove(route: readonly RouteNode[], node: number): number {
  const { x, y, parent } = route[node];
  return parent === NONE ? 0 : Math.abs(x - route[parent].x) + Math.abs(y - route[parent].y);
}

export function lengthOfRoute(route: readonly RouteNode[]): number {
  let length = 0;
  for (let node = 1; node < route.length; node++) length += lengthAbove(route, node);
  return length;
}

export function isWhollyPlaced(design: Design, net: number): boolean {
  for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) {
    if (!isPinPlaced(design, pin)) return false;
  }
  return true;
}
