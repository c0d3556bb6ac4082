import { NONE } from '../common/columns.ts';
import type { Extraction } from '../design/design.ts';

/** Keeps the conductance of a short finite. */
const LEAST_RESISTANCE = 1e-9;

/**
 * One net's wire as a tree rooted at its driver, parents first, plus the resistors that close loops.
 * Capacitances are the wire's alone. It reuses its memory from net to net.
 */
export class RcColumns {
  count = 0;
  parent = new Int32Array(0);
  pin = new Int32Array(0);
  resistance = new Float64Array(0);
  capacitance = new Float64Array(0);
  links: { from: number; to: number; resistance: number }[] = [];
  // For `addExtracted`. Resistor r has the ends 2r and 2r + 1, which are listed by node.
  private firstEnd = new Int32Array(0);
  private nextEnd = new Int32Array(0);
  private isUsed = new Uint8Array(0);
  private treeNode = new Int32Array(0);
  private queue = new Int32Array(0);

  /** Empties it, with room for this many nodes. */
  start(capacity: number): void {
    this.count = 0;
    if (this.links.length > 0) this.links = [];
    if (capacity <= this.parent.length) return;
    this.parent = new Int32Array(capacity * 2);
    this.pin = new Int32Array(capacity * 2);
    this.resistance = new Float64Array(capacity * 2);
    this.capacitance = new Float64Array(capacity * 2);
    this.firstEnd = new Int32Array(capacity * 2);
    this.treeNode = new Int32Array(capacity * 2);
    this.queue = new Int32Array(capacity * 2);
  }

  addNode(parent: number, pin: number, resistance: number, capacitance: number): number {
    const node = this.count++;
    this.parent[node] = parent;
    this.pin[node] = pin;
    this.resistance[node] = Math.max(resistance, LEAST_RESISTANCE);
    this.capacitance[node] = capacitance;
    return node;
  }

  /** Adds a node at the end of a wire, which has half of its capacitance at either end. */
  addEdge(parent: number, pin: number, resistance: number, capacitance: number): void {
    this.addNode(parent, pin, resistance, capacitance / 2);
    if (parent !== NONE) this.capacitance[parent] += capacitance / 2;
  }

  /** Makes the wire that was added last end at another node, and so close a loop. */
  joinLastTo(node: number): void {
    const last = --this.count;
    this.capacitance[node] += this.capacitance[last];
    this.links.push({ from: this.parent[last], to: node, resistance: this.resistance[last] });
  }

  /** Adds the network of a net of the extraction, from `driver`. It hangs from the last node, if there is one. */
  addExtracted(extraction: Extraction, net: number, driver: number): void {
    const { nodePin, nodeCapacitance, resistorFrom, resistorTo, resistance } = extraction;
    const firstNode = extraction.firstNode[net];
    const nodeCount = extraction.nodeCount[net];
    const firstResistor = extraction.firstResistor[net];
    const resistorCount = extraction.resistorCount[net];
    if (resistorCount > this.isUsed.length) {
      this.isUsed = new Uint8Array(resistorCount * 2);
      this.nextEnd = new Int32Array(resistorCount * 4);
    }
    const { firstEnd, nextEnd, isUsed, treeNode, queue } = this;
    let start = 0;
    for (let node = 0; node < nodeCount; node++) {
      firstEnd[node] = treeNode[node] = NONE;
      if (driver !== NONE && nodePin[firstNode + node] === driver) start = node;
    }
    for (let end = 0; end < resistorCount * 2; end++) {
      const node = (end & 1 ? resistorTo : resistorFrom)[firstResistor + (end >> 1)];
      nextEnd[end] = firstEnd[node];
      firstEnd[node] = end;
      isUsed[end >> 1] = 0;
    }

    const root = this.count;
    for (let index = root, stray = 0; index < root + nodeCount; index++) {
      if (index === this.count) {
        // A part that no resistor joins to the driver still loads it.
        while (index > root && treeNode[stray] !== NONE) stray++;
        const node = (queue[index] = index > root ? stray : start);
        const parent = index > root ? root : root - 1;
        treeNode[node] = this.addNode(parent, nodePin[firstNode + node], 0, nodeCapacitance[firstNode + node]);
      }
      for (let end = firstEnd[queue[index]]; end !== NONE; end = nextEnd[end]) {
        if (isUsed[end >> 1]) continue;
        isUsed[end >> 1] = 1;
        const other = (end & 1 ? resistorFrom : resistorTo)[firstResistor + (end >> 1)];
        const value = resistance[firstResistor + (end >> 1)];
        if (treeNode[other] === NONE) {
          queue[this.count] = other;
          treeNode[other] = this.addNode(index, nodePin[firstNode + other], value, nodeCapacitance[firstNode + other]);
        } else this.links.push({ from: index, to: treeNode[other], resistance: Math.max(value, LEAST_RESISTANCE) });
      }
    }
  }

  totalCapacitance(): number {
    let total = 0;
    for (let node = 0; node < this.count; node++) total += this.capacitance[node];
    return total;
  }

  scale(ofResistance: number, ofCapacitance: number): void {
    for (let node = 0; node < this.count; node++) {
      this.resistance[node] = Math.max(this.resistance[node] * ofResistance, LEAST_RESISTANCE);
      this.capacitance[node] *= ofCapacitance;
    }
    for (const link of this.links) link.resistance = Math.max(link.resistance * ofResistance, LEAST_RESISTANCE);
  }

  /**
   * Turns the currents drawn at the nodes into the voltage drops there, in place. With capacitances for
   * currents, those are the Elmore delays.
   */
  solve(values: Float64Array): void {
    if (this.links.length === 0) this.solveTree(values);
    else this.solveWithLoops(values);
  }

  private solveTree(values: Float64Array): void {
    const { count, parent, resistance } = this;
    for (let node = count - 1; node > 0; node--) values[parent[node]] += values[node];
    values[0] = 0;
    for (let node = 1; node < count; node++) values[node] = values[parent[node]] + resistance[node] * values[node];
  }

  /** Conjugate gradients with the tree as preconditioner, which needs at most one step more than there are loops. */
  private solveWithLoops(values: Float64Array): void {
    const { count, links } = this;
    const residual = values.slice(0, count);
    const direction = new Float64Array(count);
    // The currents that `direction` would draw through the tree alone.
    const treeCurrent = new Float64Array(count);
    const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, node) => sum + value * b[node], 0);
    values.fill(0, 0, count);
    for (let step = 0, first = 0, last = Infinity; step <= 2 * links.length + 2; step++) {
      const estimate = residual.slice();
      this.solveTree(estimate);
      const error = dot(estimate, residual);
      first ||= error;
      if (error <= first * 1e-18) return;
      for (let node = 0; node < count; node++) {
        direction[node] = estimate[node] + (error / last) * direction[node];
        treeCurrent[node] = residual[node] + (error / last) * treeCurrent[node];
      }
      const current = treeCurrent.slice();
      for (const { from, to, resistance } of links) {
        const flow = (direction[from] - direction[to]) / resistance;
        current[from] += flow;
        current[to] -= flow;
      }
      const stride = error / dot(direction, current);
      for (let node = 0; node < count; node++) {
        values[node] += stride * direction[node];
        residual[node] -= stride * current[node];
      }
      last = error;
    }
  }
}
