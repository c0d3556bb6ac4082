import { NONE } from '../common/columns.ts';
import type { Design, Extraction } from '../design/design.ts';
import { driverOf, netSignature } from '../design/queries.ts';
import { chosenRoute, NetRouter } from './net-route.ts';
import type { SteinerTree } from './steiner.ts';

/** Keeps the conductance of a short finite. */
const LEAST_RESISTANCE = 1e-9;

/** Whether the net is still the one that the SPEF file described. */
export function hasExtraction(design: Design, net: number): boolean {
  const { extraction } = design;
  if (!extraction || net >= extraction.nodeCount.length || extraction.nodeCount[net] === 0) return false;
  return extraction.signature[net] === netSignature(design, net);
}

/**
 * One net's wire as a tree rooted at its driver, parents first, plus the resistors that close loops.
 * Capacitances are the wire's alone. It reuses its memory from net to net.
 */
export class RcTree {
  count = 0;
  /** In database units, and 0 for an extracted net without placement. */
  length = 0;
  parent = new Int32Array(0);
  pin = new Int32Array(0);
  resistance = new Float64Array(0);
  capacitance = new Float64Array(0);
  links: { from: number; to: number; resistance: number }[] = [];
  private readonly router = new NetRouter();

  /** Takes a chosen route first, then extracted parasitics, then the Steiner estimate. */
  load(design: Design, net: number): void {
    this.count = this.length = 0;
    if (this.links.length > 0) this.links = [];
    const route = chosenRoute(design, net);
    if (route) {
      this.reserve(route.length);
      for (const { x, y, parent, width, pin } of route) {
        const span = parent === NONE ? 0 : Math.abs(x - route[parent].x) + Math.abs(y - route[parent].y);
        this.addWire(design, parent, pin, span, width);
      }
      return;
    }
    const tree = this.router.steinerTree(design, net);
    if (tree) this.loadSteiner(design, tree);
    if (design.extraction && hasExtraction(design, net))
      this.loadExtracted(design.extraction, net, driverOf(design, net));
  }

  /** `pin` takes the tree's points. */
  loadSteiner(design: Design, { count, x, y, parent, point }: SteinerTree): void {
    this.count = this.length = 0;
    this.reserve(count);
    this.addWire(design, NONE, point[0], 0, 1);
    for (let node = 1; node < count; node++) {
      const above = parent[node];
      this.addWire(design, above, point[node], Math.abs(x[node] - x[above]) + Math.abs(y[node] - y[above]), 1);
    }
  }

  private reserve(count: number): void {
    if (count <= this.parent.length) return;
    this.parent = new Int32Array(count * 2);
    this.pin = new Int32Array(count * 2);
    this.resistance = new Float64Array(count * 2);
    this.capacitance = new Float64Array(count * 2);
  }

  private addNode(parent: number, pin: number, resistance: number, capacitance: number): number {
    const node = this.count++;
    this.parent[node] = parent;
    this.pin[node] = pin;
    this.resistance[node] = Math.max(resistance, LEAST_RESISTANCE);
    this.capacitance[node] = capacitance;
    return node;
  }

  private addWire({ wire, floorplan }: Design, parent: number, pin: number, span: number, width: number): void {
    const um = span / floorplan.dbuPerUm;
    const half = 0.5 * um * wire.fFPerUm * (1 + wire.areaShare * (width - 1));
    this.addNode(parent, pin, (um * wire.ohmPerUm) / (1000 * width), half);
    if (parent !== NONE) this.capacitance[parent] += half;
    this.length += span;
  }

  private loadExtracted(extraction: Extraction, net: number, driver: number): void {
    const { nodePin, nodeCapacitance, resistorFrom, resistorTo, resistance } = extraction;
    const [firstNode, nodeCount] = [extraction.firstNode[net], extraction.nodeCount[net]];
    const [firstResistor, resistorCount] = [extraction.firstResistor[net], extraction.resistorCount[net]];
    // Resistor r has the ends 2r and 2r + 1, listed by node.
    const firstEnd = new Array<number>(nodeCount).fill(NONE);
    const nextEnd: number[] = [];
    const nodeAt = (end: number): number => (end & 1 ? resistorTo : resistorFrom)[firstResistor + (end >> 1)];
    for (let end = 0; end < resistorCount * 2; end++) {
      nextEnd.push(firstEnd[nodeAt(end)]);
      firstEnd[nodeAt(end)] = end;
    }

    this.count = 0;
    this.reserve(nodeCount);
    const treeNode = new Array<number>(nodeCount).fill(NONE);
    const isUsed = new Array<boolean>(resistorCount).fill(false);
    const queue: number[] = [];
    const reach = (node: number, parent: number, through: number): void => {
      treeNode[node] = this.addNode(parent, nodePin[firstNode + node], through, nodeCapacitance[firstNode + node]);
      queue.push(node);
    };
    reach(Math.max(nodePin.subarray(firstNode, firstNode + nodeCount).indexOf(driver), 0), NONE, 0);
    for (let index = 0, stray = 0; index < nodeCount; index++) {
      // A part that no resistor joins to the driver still loads it.
      while (index === queue.length) if (treeNode[stray++] === NONE) reach(stray - 1, 0, 0);
      for (let end = firstEnd[queue[index]]; end !== NONE; end = nextEnd[end]) {
        if (isUsed[end >> 1]) continue;
        isUsed[end >> 1] = true;
        const [other, value] = [nodeAt(end ^ 1), resistance[firstResistor + (end >> 1)]];
        if (treeNode[other] === NONE) reach(other, index, value);
        else this.links.push({ from: index, to: treeNode[other], resistance: Math.max(value, LEAST_RESISTANCE) });
      }
    }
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
