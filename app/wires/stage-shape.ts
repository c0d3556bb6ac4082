// A net's wire in the form that suits several drivers: node 0 is the ground, and a tie leads from it to each driver.
import { NONE } from '../common/columns.ts';
import { type Design, DRIVES } from '../design/design.ts';
import { masterPinOf, pinsOfNet } from '../design/queries.ts';
import { type Elimination, eliminationOf } from './elimination.ts';
import { RcTree } from './rc-tree.ts';

/** Plain data. Node `n + 1` is node `n` of the net's `RcTree`, and wire `n - 1` leads to it. Then come its loops. */
export interface StageShape {
  /** The wires, and after them one tie for each driver. */
  from: Int32Array;
  to: Int32Array;
  /** Of the wires alone. */
  resistance: Float64Array;
  /** By node, without the pins. */
  capacitance: Float64Array;
  /** Drivers first. */
  pins: Int32Array;
  pinNode: Int32Array;
  drivers: number;
  elimination: Elimination;
}

/** Whether the net's drivers are several outputs of cells that are always on. */
export function hasParallelDrivers(design: Design, net: number): boolean {
  const { pins } = design;
  let count = 0;
  for (let pin = design.nets.firstPin[net]; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin], count++) {
    if (pins.role[pin] !== DRIVES || pins.cell[pin] === NONE || masterPinOf(design, pin).threeState) return false;
  }
  return count > 1;
}

const tree = new RcTree();

/** A `givenLoad` above 0 replaces the wire. A pin that the wire leaves out stands at its root. */
export function shapeOfNet(design: Design, net: number, givenLoad: number): StageShape {
  tree.load(design, net);
  if (givenLoad > 0 || tree.count === 0) {
    tree.start(1);
    tree.addNode(NONE, NONE, 0, givenLoad);
  }
  const { count, parent, links } = tree;
  const nodeOfPin = new Map<number, number>();
  for (let node = 0; node < count; node++) nodeOfPin.set(tree.pin[node], node + 1);
  const pins = Int32Array.from(pinsOfNet(design, net));
  const pinNode = pins.map((pin) => nodeOfPin.get(pin) ?? 1);
  const drivers = hasParallelDrivers(design, net) ? pins.filter((pin) => design.pins.role[pin] & DRIVES).length : 1;

  const wires = count - 1 + links.length;
  const [from, to] = [new Int32Array(wires + drivers), new Int32Array(wires + drivers)];
  const resistance = new Float64Array(wires);
  let wire = 0;
  const add = (a: number, b: number, kOhm: number): void => {
    from[wire] = a + 1;
    to[wire] = b + 1;
    resistance[wire++] = kOhm;
  };
  for (let node = 1; node < count; node++) add(parent[node], node, tree.resistance[node]);
  for (const link of links) if (link.from !== link.to) add(link.from, link.to, link.resistance);
  to.set(pinNode.subarray(0, drivers), wire);
  const capacitance = new Float64Array(count + 1);
  capacitance.set(tree.capacitance.subarray(0, count), 1);
  const ends = { from: from.slice(0, wire + drivers), to: to.slice(0, wire + drivers) };
  const elimination = eliminationOf(count + 1, ends.from, ends.to);
  return { ...ends, resistance: resistance.slice(0, wire), capacitance, pins, pinNode, drivers, elimination };
}
