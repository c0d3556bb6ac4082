/**
 * Solves any connected network of resistors around node 0. Each node in turn is replaced by wires between its
 * neighbours. That is a sparse LDLᵀ factorisation without one subtraction, so a very short wire beside a long one
 * costs no accuracy.
 */
import { SOURCE } from '../design/clock/rc-graph.ts';
import type { Elimination } from './elimination.ts';

export class Conductances {
  readonly elimination: Elimination;
  /** By slot: a conductance while the factorisation runs, and then its share of its node's total. */
  protected readonly share: Float64Array;
  /** By node: one over that total. */
  private readonly resistance: Float64Array;

  constructor(elimination: Elimination) {
    this.elimination = elimination;
    this.resistance = new Float64Array(elimination.order.length + 1);
    this.share = new Float64Array(elimination.neighbour.length);
  }

  /** Takes each wire's conductance. */
  set(conductance: Float64Array): void {
    const { share } = this;
    const { slotOfWire } = this.elimination;
    share.fill(0);
    for (let wire = 0; wire < slotOfWire.length; wire++) share[slotOfWire[wire]] += conductance[wire];
    this.factorise();
  }

  /** Turns currents into the nodes into their voltages above the source, in place. Returns the total current. */
  solve(values: Float64Array): number {
    const { share, resistance } = this;
    const { order, first, neighbour } = this.elimination;
    for (let turn = 0; turn < order.length; turn++) {
      const node = order[turn];
      const current = values[node];
      for (let slot = first[node], end = first[node + 1]; slot < end; slot++) {
        values[neighbour[slot]] += share[slot] * current;
      }
    }
    const total = values[SOURCE];
    values[SOURCE] = 0;
    for (let turn = order.length - 1; turn >= 0; turn--) {
      const node = order[turn];
      let voltage = values[node] * resistance[node];
      for (let slot = first[node], end = first[node + 1]; slot < end; slot++) {
        voltage += share[slot] * values[neighbour[slot]];
      }
      values[node] = voltage;
    }
    return total;
  }

  protected factorise(): void {
    const { share, resistance } = this;
    const { order, first, neighbour } = this.elimination;
    for (let turn = 0; turn < order.length; turn++) {
      const node = order[turn];
      const end = first[node + 1];
      let total = 0;
      for (let slot = first[node]; slot < end; slot++) total += share[slot];
      const inverse = (resistance[node] = 1 / total);
      for (let slot = first[node]; slot < end; slot++) {
        const part = (share[slot] *= inverse);
        // The later neighbours are all among this neighbour's own, and in the same order.
        for (let later = slot + 1, target = first[neighbour[slot]]; later < end; later++) {
          while (neighbour[target] !== neighbour[later]) target++;
          share[target] += part * share[later];
        }
      }
    }
  }
}
