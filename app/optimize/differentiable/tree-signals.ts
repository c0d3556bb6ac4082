import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { Field, valueAt } from './ladders.ts';
import type { Model } from './model.ts';
import { SizedLookup, strainAt } from './sized-lookup.ts';

/**
 * The loads, delays and slews in one tree at a time, by node from the tree's first. A buffer's presence blends what
 * the node is like with the buffer and without it.
 */
export class TreeSignals {
  /** What a buffer at the node would drive. */
  readonly load: Float64Array;
  /** The Elmore delay of the wire into the node, and of all the wire since the last driver, behind the node's buffer. */
  readonly drop: Float64Array;
  readonly elmore: Float64Array;
  /** By node and edge: the slew before the node's buffer, and the slew and the delay behind it. */
  readonly inputSlew: Float64Array;
  readonly slew: Float64Array;
  readonly delay: Float64Array;
  /** Of the tree's buffers. */
  strain = 0.5;
  readonly lookup: SizedLookup;
  private readonly model: Model;

  constructor(model: Model) {
    const { mostNodes } = model.trees;
    this.model = model;
    this.lookup = new SizedLookup(model);
    this.load = new Float64Array(mostNodes);
    this.drop = new Float64Array(mostNodes);
    this.elmore = new Float64Array(mostNodes);
    this.inputSlew = new Float64Array(mostNodes * 2);
    this.slew = new Float64Array(mostNodes * 2);
    this.delay = new Float64Array(mostNodes * 2);
  }

  gatherLoads(tree: number): void {
    const { load, drop } = this;
    const { trees, nodes, pins, gates, ladders } = this.model;
    const first = trees.firstNode[tree];
    const count = trees.firstNode[tree + 1] - first;
    for (let at = 0; at < count; at++) {
      const pin = nodes.pin[first + at];
      const pinLoad = pin === NONE ? 0 : valueAt(ladders, gates.size[pins.gate[pin]], pins.loadField[pin]);
      load[at] = nodes.ownLoad[first + at] + pinLoad;
    }
    for (let at = count - 1; at > 0; at--) {
      const node = first + at;
      const presence = nodes.presence[node];
      let seen = load[at];
      if (presence !== 0) seen += presence * (valueAt(ladders, nodes.size[node], Field.inputLoad) - seen);
      drop[at] = nodes.resistance[node] * (seen + 0.5 * nodes.wireLoad[node]);
      load[nodes.parent[node]] += seen + nodes.wireLoad[node];
    }
  }

  /** Follows `gatherLoads`, and starts from the slews in `trees.slew`. */
  spread(tree: number): void {
    const { drop, elmore, inputSlew, slew, delay } = this;
    const { trees, nodes, slewPerElmore } = this.model;
    const first = trees.firstNode[tree];
    const count = trees.firstNode[tree + 1] - first;
    this.strain = elmore[0] = delay[RISE] = delay[FALL] = 0;
    slew[RISE] = trees.slew[tree * 2 + RISE];
    slew[FALL] = trees.slew[tree * 2 + FALL];
    for (let at = 1; at < count; at++) {
      const parent = nodes.parent[first + at];
      elmore[at] = elmore[parent] + drop[at];
      // The growth of the whole wire's square, and not this piece's own, so that cutting a wire up changes nothing.
      const widening = slewPerElmore * slewPerElmore * drop[at] * (elmore[at] + elmore[parent]);
      for (let edge = RISE; edge <= FALL; edge++) {
        const before = slew[parent * 2 + edge];
        inputSlew[at * 2 + edge] = slew[at * 2 + edge] = Math.sqrt(before * before + widening);
        delay[at * 2 + edge] = delay[parent * 2 + edge] + drop[at];
      }
      if (nodes.presence[first + at] !== 0) this.crossBuffer(first + at, at);
    }
  }

  private crossBuffer(node: number, at: number): void {
    const { lookup, slew } = this;
    const { nodes, ladders } = this.model;
    const presence = nodes.presence[node];
    const perMaxSlew = valueAt(ladders, nodes.size[node], Field.perMaxSlew);
    lookup.size = nodes.size[node];
    lookup.load = this.load[at];
    lookup.readStrain();
    this.strain += presence * lookup.strain;
    this.elmore[at] *= 1 - presence;
    for (let edge = RISE; edge <= FALL; edge++) {
      lookup.inputSlew = slew[at * 2 + edge];
      lookup.read(Field.edgeTables + edge);
      this.delay[at * 2 + edge] += presence * lookup.delay;
      slew[at * 2 + edge] += presence * (lookup.slew - lookup.inputSlew);
      this.strain += presence * strainAt(lookup.inputSlew * perMaxSlew);
    }
  }
}
