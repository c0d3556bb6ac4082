// Fits former wires to a net's present pins. The wires of several nets are joined where the repeaters between them
// stood, a new pin taps the nearest point, and what leads to no pin is cut away.
import { NONE } from '../common/columns.ts';
import { feedOf } from '../design/baseline.ts';
import type { Design } from '../design/design.ts';
import { driverOf, isPinPlaced, masterOf, pinsOfCell, pinsOfNet, pinX, pinY } from '../design/queries.ts';
import type { RouteNode } from './steiner-route.ts';

/** A pin that has moved by up to this many heights of its cell stays on its own branch. */
const NEAR_HEIGHTS = 3;
/** Former wire that is this much longer than it need be, beside its own detours, is no guide to the new route. */
const MOST_EXCESS = 1.3;

/** A node, with what the edge to it is made of. */
export interface CutNode extends RouteNode {
  /** The former wire, by its place in the list, and the node of it to which the edge led. NONE for new wire. */
  wire: number;
  edge: number;
  /** The part of that edge. */
  share: number;
  /** The length of new wire. */
  added: number;
}

export interface Cut {
  /** The driver comes first, and a parent before its children. */
  nodes: CutNode[];
  /** The length of the former wires, of what is left of them, and of the new wire. */
  whole: number;
  kept: number;
  added: number;
}

const newNode = (x: number, y: number, parent: number, added: number): CutNode => ({
  x,
  y,
  parent,
  width: 1,
  pin: NONE,
  wire: NONE,
  edge: NONE,
  share: 0,
  added,
});

const distance = (from: RouteNode, x: number, y: number): number => Math.abs(from.x - x) + Math.abs(from.y - y);
const between = (value: number, a: number, b: number): number =>
  Math.max(Math.min(a, b), Math.min(value, Math.max(a, b)));

/**
 * `wires` are those of `origins` in `past`. Without `isPlaced` their positions mean nothing, and new pins are at the
 * former driver. The net must have a driver.
 */
export function cutWires(
  design: Design,
  past: Design,
  net: number,
  origins: readonly number[],
  wires: readonly (readonly RouteNode[])[],
  isPlaced: boolean,
): Cut {
  const nodes: CutNode[] = [];
  const anchors = new Map<number, number>();
  wires.forEach((wire, index) => {
    const first = nodes.length;
    const joint = index === 0 ? NONE : (anchors.get(feedOf(past, origins[index])) ?? 0);
    wire.forEach(({ x, y, parent, pin }, edge) => {
      if (pin !== NONE) anchors.set(pin, nodes.length);
      if (edge === 0) nodes.push(newNode(x, y, joint, joint === NONE || !isPlaced ? 0 : distance(nodes[joint], x, y)));
      else nodes.push({ x, y, parent: first + parent, width: 1, pin: NONE, wire: index, edge, share: 1, added: 0 });
    });
  });
  const lengthOf = (node: CutNode, all: CutNode[]): number =>
    node.wire === NONE ? 0 : distance(all[node.parent], node.x, node.y);
  const whole = nodes.reduce((sum, node) => sum + lengthOf(node, nodes), 0);

  const ends = attachPins(design, net, nodes, anchors, isPlaced);
  const driver = driverOf(design, net);
  const cut = pathsTo(nodes, ends.find((end) => nodes[end].pin === driver) as number, ends);
  let [kept, added] = [0, 0];
  for (const node of cut) [kept, added] = [kept + lengthOf(node, cut), added + node.added];
  return { nodes: cut, whole, kept, added };
}

/** Whether a cut is near enough to what a router would draw. `span` is the Steiner length now, and `formerSpan` then. */
export const isGuide = ({ whole, kept, added }: Cut, span: number, formerSpan: number, leeway: number): boolean =>
  kept + added <= MOST_EXCESS * span * Math.max(whole / (formerSpan + 1), 1) + leeway;

/** Gives each pin a leaf, in an order that does not depend on how the net lists them. Returns those leaves. */
function attachPins(
  design: Design,
  net: number,
  nodes: CutNode[],
  anchors: Map<number, number>,
  isPlaced: boolean,
): number[] {
  const pins = pinsOfNet(design, net).map((pin) => {
    const cell = design.pins.cell[pin];
    let anchor = anchors.get(pin) ?? NONE;
    if (!isPlaced || !isPinPlaced(design, pin)) {
      // A swapped pin is where its partner was.
      const partner = anchor === NONE && cell !== NONE && pinsOfCell(design, cell).find((own) => anchors.has(own));
      if (anchor === NONE) anchor = anchors.get(typeof partner === 'number' ? partner : NONE) ?? 0;
      return { pin, x: nodes[anchor].x, y: nodes[anchor].y, anchor };
    }
    const [x, y] = [pinX(design, pin), pinY(design, pin)];
    const isFar =
      anchor !== NONE && cell !== NONE && distance(nodes[anchor], x, y) > NEAR_HEIGHTS * masterOf(design, cell).height;
    return { pin, x, y, anchor: isFar ? NONE : anchor };
  });
  pins.sort((a, b) => b.anchor - a.anchor || a.x - b.x || a.y - b.y || a.pin - b.pin);
  return pins.map(({ pin, x, y, anchor }) => {
    const from = anchor === NONE ? tapNearest(nodes, x, y) : anchor;
    const leaf = newNode(x, y, from, distance(nodes[from], x, y));
    leaf.pin = pin;
    return nodes.push(leaf) - 1;
  });
}

/** Splits the edge that passes nearest to a point, and returns the node there. An edge may bend anywhere in its box. */
function tapNearest(nodes: CutNode[], toX: number, toY: number): number {
  let [best, least] = [0, distance(nodes[0], toX, toY)];
  for (let index = 1; index < nodes.length; index++) {
    const node = nodes[index];
    const above = nodes[node.parent];
    const gap = Math.abs(between(toX, node.x, above.x) - toX) + Math.abs(between(toY, node.y, above.y) - toY);
    if (gap >= least) continue;
    best = index;
    least = gap;
  }
  if (best === 0) return 0;
  const node = nodes[best];
  const above = nodes[node.parent];
  const [x, y] = [between(toX, node.x, above.x), between(toY, node.y, above.y)];
  if (distance(above, x, y) === 0) return node.parent;
  if (distance(node, x, y) === 0 && node.pin === NONE) return best;
  const part = distance(above, x, y) / distance(above, node.x, node.y);
  nodes.push({ ...node, x, y, pin: NONE, share: node.share * part, added: node.added * part });
  node.share *= 1 - part;
  node.added *= 1 - part;
  return (node.parent = nodes.length - 1);
}

/** The part of a tree that joins `ends`, hung from `root`. It takes the nodes over. */
function pathsTo(nodes: CutNode[], root: number, ends: number[]): CutNode[] {
  // The edges between the root and the former one turn round.
  for (let at = root, below = newNode(0, 0, NONE, 0); at !== NONE;) {
    const node = nodes[at];
    nodes[at] = { ...below, x: node.x, y: node.y, pin: node.pin };
    [at, node.parent, below] = [node.parent, at, node];
  }
  const kept = [nodes[root]];
  const placeOf = new Int32Array(nodes.length).fill(NONE);
  placeOf[root] = 0;
  const path: number[] = [];
  for (const end of ends) {
    for (let at = end; placeOf[at] === NONE; at = nodes[at].parent) path.push(at);
    for (let at = path.pop(); at !== undefined; at = path.pop()) {
      nodes[at].parent = placeOf[nodes[at].parent];
      placeOf[at] = kept.push(nodes[at]) - 1;
    }
  }
  return kept;
}
