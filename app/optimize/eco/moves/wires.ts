import { NONE } from '../../../common/columns.ts';
import { remembered } from '../../../common/maps.ts';
import type { Placement } from '../../../design/changer.ts';
import type { Design } from '../../../design/design.ts';
import { pinX, pinY } from '../../../design/queries.ts';
import { pinCapacitance, type TimingState } from '../../../timing/state.ts';
import { SteinerBuilder } from '../../../wires/steiner.ts';
import { NetWire, type Tap } from './net-wire.ts';

/** Buffer positions are at least this many row heights apart. */
const LEAST_SPACING = 3;

const MOST_STEINER_PINS = 12;

const builder = new SteinerBuilder();
const [xs, ys] = [new Int32Array(MOST_STEINER_PINS), new Int32Array(MOST_STEINER_PINS)];

export const meanLoadAt = (state: TimingState, side: number, pin: number): number =>
  (pinCapacitance(state, pin, side) + pinCapacitance(state, pin, side + 1)) / 2;

/** The wires of the nets that moves are proposed on, and what changes of them add to a load. */
export class Wires {
  private readonly design: Design;
  private readonly spacing: number;
  private readonly stretches = new Map<Placement, Map<number, number>>();
  private readonly known = new Map<number, NetWire>();

  /** `spacing` is the longest stretch of wire without a position for a buffer. */
  constructor(design: Design, spacing: number) {
    this.design = design;
    this.spacing = spacing;
  }

  of(net: number): NetWire {
    const { design } = this;
    const least = LEAST_SPACING * (design.floorplan.rows[0]?.height ?? 0);
    return remembered(this.known, net, () => new NetWire(design, net, least, this.spacing));
  }

  forget(net: number): void {
    this.known.delete(net);
    this.stretches.clear();
  }

  /** Of new wire, in the corner that `design` is in. */
  loadPerLength({ wire, floorplan }: Design): number {
    return floorplan.rows.length > 0 ? wire.fFPerUm / floorplan.dbuPerUm : 0;
  }

  /** Of the wire that a net has. */
  ownLoadPerLength(state: TimingState, net: number): number {
    return state.nets.wireCapacitance[net] / Math.max(this.of(net).length, 1);
  }

  tapsOf(state: TimingState, side: number, net: number, sinks: readonly number[]): Tap[] {
    const { nodeOf } = this.of(net);
    return sinks.map((pin) => ({ node: nodeOf.get(pin) ?? 0, load: meanLoadAt(state, side, pin), delay: 0 }));
  }

  /** The load on the net's driver if it kept only these sinks, and the wire to them. */
  loadOf(state: TimingState, side: number, net: number, sinks: readonly number[]): number {
    const wire = this.of(net);
    const lost = wire.length - wire.span(0, this.tapsOf(state, side, net, sinks), 0);
    let load = Math.max(state.nets.load[net * 4 + side], state.nets.load[net * 4 + side + 1]);
    const kept = new Set(sinks);
    for (const pin of wire.sinks) if (!kept.has(pin)) load -= meanLoadAt(state, side, pin);
    return load - lost * this.ownLoadPerLength(state, net);
  }

  /** How much longer a pin's net gets, by its Steiner tree, if the pin's cell goes to `at`. */
  stretch(pin: number, at: Placement): number {
    const { design } = this;
    const [cell, net] = [design.pins.cell[pin], design.pins.net[pin]];
    const [dx, dy] = [at.x - design.cells.x[cell], at.y - design.cells.y[cell]];
    if (net === NONE || (dx === 0 && dy === 0)) return 0;
    if (design.nets.pinCount[net] > MOST_STEINER_PINS) return 0.5 * (Math.abs(dx) + Math.abs(dy));
    const lengthWith = (share: number): number => {
      let count = 0;
      for (let own = design.nets.firstPin[net]; own !== NONE; own = design.pins.next[own]) {
        xs[count] = pinX(design, own) + (own === pin ? share * dx : 0);
        ys[count++] = pinY(design, own) + (own === pin ? share * dy : 0);
      }
      const { x, y, parent, count: nodes } = builder.build(xs, ys, count);
      let length = 0;
      for (let node = 1; node < nodes; node++)
        length += Math.abs(x[node] - x[parent[node]]) + Math.abs(y[node] - y[parent[node]]);
      return length;
    };
    const byPin = remembered(this.stretches, at, () => new Map<number, number>());
    return remembered(byPin, pin, () => lengthWith(1) - lengthWith(0));
  }
}
