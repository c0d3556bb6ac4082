// A SPEF's nodes have no positions, so to cut a network it is first laid along its route. Its capacitance is spread by
// length, and the resistances are those that give every load its Elmore delay again.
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

function delaysOf(design: Design, network: RcColumns): Map<number, number> {
  const values = network.capacitance.slice(0, network.count);
  for (let node = 1; node < network.count; node++) values[node] += loadAt(design, network.pin[node]);
  network.solve(values);
  const delays = new Map<number, number>();
  values.forEach((delay, node) => network.pin[node] !== NONE && delays.set(network.pin[node], delay));
  return delays;
}

/** The route and the network must have the same pins. */
export function layAlong(design: Design, route: readonly RouteNode[], network: RcColumns): LaidWire {
  const count = route.length;
  const delays = delaysOf(design, network);
  // No edge is without length, so that a pin always has one of its own to make up its delay.
  const lengths = Float64Array.from(route, (_, node) => (node === 0 ? 0 : lengthAbove(route, node) + 1));
  const perLength = network.totalCapacitance() / (lengths.reduce((sum, length) => sum + length, 0) || 1);
  const capacitance = lengths.map((length) => length * perLength);

  // By node: what the edge to it charges, and the node below it whose pin is reached first.
  const charged = new Float64Array(count);
  const soonest = new Int32Array(count).fill(NONE);
  const delayAt = (node: number): number => (node === NONE ? Infinity : (delays.get(route[node].pin) ?? Infinity));
  for (let node = count - 1; node > 0; node--) {
    const { parent, pin } = route[node];
    if (delayAt(node) < delayAt(soonest[node])) soonest[node] = node;
    if (delayAt(soonest[node]) < delayAt(soonest[parent])) soonest[parent] = soonest[node];
    charged[node] += loadAt(design, pin) + capacitance[node] / 2;
    charged[parent] += charged[node] + capacitance[node] / 2;
  }
  // The delay up to that pin is shared out as an even wire would have it.
  const even = new Float64Array(count);
  for (let node = 1; node < count; node++) even[node] = even[route[node].parent] + lengths[node] * charged[node];
  let most = 0;
  for (let node = 1; node < network.count; node++) most += network.resistance[node];
  const reached = new Float64Array(count);
  const resistance = new Float64Array(count);
  for (let node = 1; node < count; node++) {
    const [parent, goal] = [route[node].parent, soonest[node]];
    if (goal !== NONE && even[goal] > even[parent]) {
      const perEvenDelay = Math.max(delayAt(goal) - reached[parent], 0) / (even[goal] - even[parent]);
      resistance[node] = Math.min(perEvenDelay * lengths[node], most);
    }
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
