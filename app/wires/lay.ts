// A SPEF's nodes have no positions, so to cut a network it is first laid along its route. Its capacitance is spread by
// length, and the resistances are those that give every fork and load its Elmore delay again.
import { NONE } from '../common/columns.ts';
import { LATE, RISE } from '../common/lanes.ts';
import type { Design } from '../design/design.ts';
import type { RcColumns } from './rc-columns.ts';
import { lengthAbove, type RouteNode } from './steiner-route.ts';

/** Stands in for what a port drives, which only the constraints know. */
const PORT_FF = 5;

/** A route with the kΩ and fF of the edge to each node. */
export interface LaidWire {
  route: readonly RouteNode[];
  resistance: Float64Array;
  capacitance: Float64Array;
}

/** The first corner's, since corners may share one extraction. */
function loadAt({ pins, cells, corners }: Design, pin: number): number {
  if (pin === NONE) return 0;
  const cell = pins.cell[pin];
  if (cell === NONE) return PORT_FF;
  return corners[0].library.masters[cells.master[cell]].pins[pin - cells.firstPin[cell]].capacitance[LATE + RISE];
}

function delaysOf(design: Design, network: RcColumns): Float64Array {
  const delays = network.capacitance.slice(0, network.count);
  for (let node = 1; node < network.count; node++) delays[node] += loadAt(design, network.pin[node]);
  network.solve(delays);
  return delays;
}

/** By node of the route: the node of the network at which the ways to the pins beyond it part. */
function imagesOf(route: readonly RouteNode[], network: RcColumns): Int32Array {
  const nodeOfPin = new Map<number, number>();
  for (let node = 0; node < network.count; node++)
    if (network.pin[node] !== NONE) nodeOfPin.set(network.pin[node], node);
  const images = Int32Array.from(route, ({ pin }) => nodeOfPin.get(pin) ?? NONE);
  for (let node = route.length - 1; node > 0; node--) {
    let [own, other] = [images[node], images[route[node].parent]];
    while (own !== other && own !== NONE && other !== NONE) {
      if (own > other) own = network.parent[own];
      else other = network.parent[other];
    }
    images[route[node].parent] = Math.max(own, other);
  }
  return images;
}

/** The route and the network must have the same pins. */
export function layAlong(design: Design, route: readonly RouteNode[], network: RcColumns): LaidWire {
  const count = route.length;
  const [delays, images] = [delaysOf(design, network), imagesOf(route, network)];
  // No edge is without length, so that a pin always has one of its own to make up its delay.
  const lengths = Float64Array.from(route, (_, node) => (node === 0 ? 0 : lengthAbove(route, node) + 1));
  const perLength = network.totalCapacitance() / (lengths.reduce((sum, length) => sum + length, 0) || 1);
  const capacitance = lengths.map((length) => length * perLength);

  // By node: what the edge to it charges, and the sum of length times that from there to the next fork or pin.
  const charged = new Float64Array(count);
  const ahead = new Float64Array(count);
  const children = new Int32Array(count);
  for (let node = 1; node < count; node++) children[route[node].parent]++;
  for (let node = count - 1; node > 0; node--) {
    const { parent, pin } = route[node];
    charged[node] += loadAt(design, pin) + capacitance[node] / 2;
    charged[parent] += charged[node] + capacitance[node] / 2;
    ahead[node] += lengths[node] * charged[node];
    if (children[parent] === 1 && route[parent].pin === NONE) ahead[parent] = ahead[node];
  }
  let most = 0;
  for (let node = 1; node < network.count; node++) most += network.resistance[node];
  const reached = new Float64Array(count);
  const resistance = new Float64Array(count);
  for (let node = 1; node < count; node++) {
    const { parent } = route[node];
    const left = images[node] === NONE ? 0 : delays[images[node]] - reached[parent];
    if (left > 0 && ahead[node] > 0) resistance[node] = Math.min((left * lengths[node]) / ahead[node], most);
    reached[node] = reached[parent] + resistance[node] * charged[node];
  }
  return { route, resistance, capacitance };
}

/** Without a placement, the network's own tree is the route. */
export function layAsItIs(network: RcColumns): LaidWire {
  // The driver gets a node of its own, so that the capacitance at the root has an edge too.
  const route: RouteNode[] = [{ x: 0, y: 0, parent: NONE, width: 1, pin: network.pin[0] }];
  for (let node = 0; node < network.count; node++) {
    route.push({ x: 0, y: 0, parent: network.parent[node] + 1, width: 1, pin: node === 0 ? NONE : network.pin[node] });
  }
  const shifted = (values: Float64Array): Float64Array => Float64Array.from(route, (_, node) => values[node - 1] ?? 0);
  return { route, resistance: shifted(network.resistance), capacitance: shifted(network.capacitance) };
}
