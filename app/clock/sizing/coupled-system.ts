/**
 * Solves for the change in delays, d, and the multipliers of Kirchhoff's law, y, together:
 *
 *     P d + G y = a        G d − Q y = b
 *
 * G is the conductance matrix, P is diagonal, and Q has G's pattern. With a node's two unknowns as one 2×2 block the
 * whole has G's pattern too, so it factorises in the Elmore solver's order. At the source y is 0 and d is free, which
 * lets all delays move together.
 */
import { nodeCount, type RcGraph, SOURCE } from '../../design/clock/rc-graph.ts';
import type { Elimination } from '../../wires/elimination.ts';

export class CoupledSystem {
  private readonly graph: RcGraph;
  private readonly elimination: Elimination;
  /** By node, a symmetric block as its entries dd, dy and yy. Factorising inverts it. */
  private readonly diagonal: Float64Array;
  /** By slot, a block row by row. Its rows are the neighbour's, and its columns the eliminated node's. */
  private readonly blocks: Float64Array;

  constructor(graph: RcGraph, elimination: Elimination) {
    this.graph = graph;
    this.elimination = elimination;
    this.diagonal = new Float64Array(nodeCount(graph) * 3);
    this.blocks = new Float64Array(elimination.neighbour.length * 4);
  }

  clear(): void {
    this.diagonal.fill(0);
    this.blocks.fill(0);
  }

  addPenalty(node: number, weight: number): void {
    this.diagonal[node * 3] += weight;
  }

  /** The wire adds `freedom` · s sᵀ to Q, where s holds `atFrom` and `atTo`. */
  addWire(wire: number, conductance: number, atFrom: number, atTo: number, freedom: number): void {
    const { diagonal, blocks } = this;
    const a = this.graph.wires.from[wire] * 3;
    const b = this.graph.wires.to[wire] * 3;
    const at = this.elimination.slotOfWire[wire] * 4;
    diagonal[a + 1] += conductance;
    diagonal[b + 1] += conductance;
    diagonal[a + 2] -= freedom * atFrom * atFrom;
    diagonal[b + 2] -= freedom * atTo * atTo;
    blocks[at + 1] -= conductance;
    blocks[at + 2] -= conductance;
    blocks[at + 3] -= freedom * atFrom * atTo;
  }

  factorise(): void {
    const { diagonal, blocks } = this;
    const { order, first, neighbour } = this.elimination;
    for (const node of order) {
      const own = node * 3;
      const determinant = diagonal[own] * diagonal[own + 2] - diagonal[own + 1] ** 2;
      const dd = diagonal[own + 2] / determinant;
      const dy = -diagonal[own + 1] / determinant;
      const yy = diagonal[own] / determinant;
      diagonal[own] = dd;
      diagonal[own + 1] = dy;
      diagonal[own + 2] = yy;
      for (let slot = first[node], end = first[node + 1]; slot < end; slot++) {
        const at = slot * 4;
        const l0 = blocks[at] * dd + blocks[at + 1] * dy;
        const l1 = blocks[at] * dy + blocks[at + 1] * yy;
        const l2 = blocks[at + 2] * dd + blocks[at + 3] * dy;
        const l3 = blocks[at + 2] * dy + blocks[at + 3] * yy;
        const other = neighbour[slot] * 3;
        diagonal[other] -= l0 * blocks[at] + l1 * blocks[at + 1];
        diagonal[other + 1] -= l0 * blocks[at + 2] + l1 * blocks[at + 3];
        diagonal[other + 2] -= l2 * blocks[at + 2] + l3 * blocks[at + 3];
        for (let later = slot + 1, target = first[neighbour[slot]]; later < end; later++) {
          while (neighbour[target] !== neighbour[later]) target++;
          const row = later * 4;
          blocks[target * 4] -= blocks[row] * l0 + blocks[row + 1] * l1;
          blocks[target * 4 + 1] -= blocks[row] * l2 + blocks[row + 1] * l3;
          blocks[target * 4 + 2] -= blocks[row + 2] * l0 + blocks[row + 3] * l1;
          blocks[target * 4 + 3] -= blocks[row + 2] * l2 + blocks[row + 3] * l3;
        }
        blocks[at] = l0;
        blocks[at + 1] = l1;
        blocks[at + 2] = l2;
        blocks[at + 3] = l3;
      }
    }
  }

  /** Turns each node's pair a, b into its pair d, y. */
  solve(pairs: Float64Array): void {
    const { diagonal, blocks } = this;
    const { order, first, neighbour } = this.elimination;
    for (const node of order) {
      const a = pairs[node * 2];
      const b = pairs[node * 2 + 1];
      for (let slot = first[node]; slot < first[node + 1]; slot++) {
        pairs[neighbour[slot] * 2] -= blocks[slot * 4] * a + blocks[slot * 4 + 1] * b;
        pairs[neighbour[slot] * 2 + 1] -= blocks[slot * 4 + 2] * a + blocks[slot * 4 + 3] * b;
      }
    }
    pairs[SOURCE * 2] /= diagonal[SOURCE * 3];
    pairs[SOURCE * 2 + 1] = 0;
    for (let turn = order.length - 1; turn >= 0; turn--) {
      const node = order[turn];
      let d = diagonal[node * 3] * pairs[node * 2] + diagonal[node * 3 + 1] * pairs[node * 2 + 1];
      let y = diagonal[node * 3 + 1] * pairs[node * 2] + diagonal[node * 3 + 2] * pairs[node * 2 + 1];
      for (let slot = first[node]; slot < first[node + 1]; slot++) {
        const other = neighbour[slot] * 2;
        d -= blocks[slot * 4] * pairs[other] + blocks[slot * 4 + 2] * pairs[other + 1];
        y -= blocks[slot * 4 + 1] * pairs[other] + blocks[slot * 4 + 3] * pairs[other + 1];
      }
      pairs[node * 2] = d;
      pairs[node * 2 + 1] = y;
    }
  }
}
