import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { pinX, pinY } from '../../design/queries.ts';
import { StageModel } from '../../timing/models/stage-model.ts';
import { pinCapacitance } from '../../timing/state.ts';
import { inheritanceOf } from '../../wires/inheritance.ts';
import { Moments } from '../../wires/moments.ts';
import { RcTree } from '../../wires/rc-tree.ts';
import { SteinerBuilder } from '../../wires/steiner.ts';
import { wireDynamic } from '../power/dynamic.ts';
import type { PricedState } from './prices.ts';

export const MOST_COSTED_PINS = 16;

/** What a small net's wire costs at the present prices: its load on the driver, and its delay and slew at each pin. */
export class WireCost {
  private readonly state: PricedState;
  private readonly stage: StageModel;
  private readonly builder = new SteinerBuilder();
  private readonly wire = new RcTree();
  private readonly moments = new Moments();
  private readonly pins = new Int32Array(MOST_COSTED_PINS);
  private readonly xs = new Int32Array(MOST_COSTED_PINS);
  private readonly ys = new Int32Array(MOST_COSTED_PINS);

  constructor(state: PricedState) {
    this.state = state;
    this.stage = new StageModel(state.slewSpan);
  }

  /** With one of its cells shifted. */
  of(net: number, cell: number, dx: number, dy: number): number {
    const { state, stage, wire, moments, pins, xs, ys } = this;
    const { design, prices, nets } = state;
    let count = 0;
    for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) {
      const isShifted = design.pins.cell[pin] === cell;
      pins[count] = pin;
      xs[count] = pinX(design, pin) + (isShifted ? dx : 0);
      ys[count++] = pinY(design, pin) + (isShifted ? dy : 0);
    }
    wire.loadSteiner(design, this.builder.build(xs, ys, count), inheritanceOf(design, net));
    const { dynamic } = state.kit;
    let cost = dynamic ? state.rates.perUm2 * wireDynamic(dynamic, net) * wire.totalCapacitance() : 0;
    for (let node = 0; node < wire.count; node++) {
      cost += (prices.loadPrice[net * 2] + prices.loadPrice[net * 2 + 1]) * wire.capacitance[node];
      if (wire.pin[node] !== NONE) wire.capacitance[node] += pinCapacitance(state, pins[wire.pin[node]], RISE);
    }
    moments.match(wire);
    for (let node = 1; node < wire.count; node++) {
      if (wire.pin[node] === NONE) continue;
      stage.elmore = moments.elmore[node];
      stage.spread = moments.spread[node];
      for (let edge = RISE; edge <= FALL; edge++) {
        const at = pins[wire.pin[node]] * 2 + edge;
        stage.driverSlew = nets.slew[net * 4 + edge];
        stage.travel();
        cost += prices.pinFlow[at] * stage.wireDelay + prices.pinSlewPrice[at] * stage.pinSlew;
      }
    }
    return cost;
  }
}
