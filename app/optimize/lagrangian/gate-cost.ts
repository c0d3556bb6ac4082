import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { pinX, pinY } from '../../design/queries.ts';
import { DelayCalculator } from '../../timing/models/delay-calculator.ts';
import { givenLimit } from '../../timing/reports/limits.ts';
import { Arc, ArcRole, timingOf } from '../../timing/state.ts';
import { LIMIT_MARGIN } from '../plans/net-problem.ts';
import type { Size } from '../library/toolkit.ts';
import { cellDynamic } from '../power/dynamic.ts';
import { areaPriceAt, overLimitCost, type PricedState } from './prices.ts';

/** Cells with more pins are macros, which have one size. */
export const MOST_PINS = 24;

/** What an output sees of its net. */
export class OutputLoad {
  readonly load = new Float64Array(2);
  readonly slewPrice = new Float64Array(2);
  farShare = 0.5;
  farTime = 0.5;
  slewRoom = 0.5;
}

/**
 * The relaxed objective's terms that depend on one gate: its arcs' delays, its output slews, its input loads, its area
 * and its limits. `look` takes in the gate's surroundings, after which any size and order of inputs can be costed.
 */
export class GateCost {
  /** `order[pin]` is the pin whose present signal that pin would get. */
  readonly order = new Int32Array(MOST_PINS);
  /** Left by `outputCost`, by edge: the slew, the price of load, and the least slack with the delays so far. */
  readonly slew = new Float64Array(2);
  readonly loadPrice = new Float64Array(2);
  readonly slack = new Float64Array(2);
  /** Left by `bodyCost`: by how much the inputs' loads overrun the headroom of the other loads on their nets. */
  harm = 0.5;
  /** By output edge: the share of the gate's flow that passes through it, which is below 1 where it has a twin. */
  readonly flowShare = new Float64Array(2);
  cell = NONE;
  pinCount = 0;
  private readonly state: PricedState;
  private readonly delays: DelayCalculator;
  private readonly resistancePerDbu: number;
  private firstPin = 0;
  private areaPrice = 0.5;
  // By pin and edge.
  private readonly inputSlew = new Float64Array(MOST_PINS * 2);
  private readonly wireDelay = new Float64Array(MOST_PINS * 2);
  private readonly inputPrice = new Float64Array(MOST_PINS * 2);
  private readonly inputShift = new Float64Array(MOST_PINS * 2);
  /** The present capacitance, the delay that a fF more adds at the net, and the headroom of the net's other loads. */
  private readonly inputLoad = new Float64Array(MOST_PINS * 2);
  private readonly inputResistance = new Float64Array(MOST_PINS * 2);
  private readonly othersHeadroom = new Float64Array(MOST_PINS * 2);
  /** By pin: the most capacitance that its net has room for there, and the net's load. */
  private readonly inputRoom = new Float64Array(MOST_PINS);
  private readonly netLoad = new Float64Array(MOST_PINS);
  // By output, input, input edge and output edge. `budget` is the step's headroom plus its present gate delay.
  private readonly flow = new Float64Array(MOST_PINS * MOST_PINS * 4);
  private readonly budget = new Float64Array(MOST_PINS * MOST_PINS * 4);

  constructor(state: PricedState) {
    this.state = state;
    this.resistancePerDbu = state.design.wire.ohmPerUm / (1000 * state.design.floorplan.dbuPerUm);
    this.delays = new DelayCalculator(timingOf(state));
  }

  /** With `followsSweep`, the inputs are taken as the sizing sweep has left them. Returns false for a macro. */
  look(cell: number, followsSweep: boolean): boolean {
    const { state, delays } = this;
    const { design, models, prices, nets } = state;
    const pinCount = design.library.masters[design.cells.master[cell]].pins.length;
    if (pinCount > MOST_PINS) return false;
    this.cell = cell;
    this.flowShare[RISE] = this.flowShare[FALL] = 1;
    this.pinCount = pinCount;
    const firstPin = (this.firstPin = design.cells.firstPin[cell]);
    const firstRow = models.firstRow[state.cells.model[cell]];
    const sweptBelow = followsSweep ? this.leastOutputLevel() : 0;
    this.areaPrice = areaPriceAt(state, design.cells.x[cell], design.cells.y[cell]);
    for (let index = 0; index < pinCount; index++) {
      const pin = firstPin + index;
      const net = design.pins.net[pin];
      this.order[index] = index;
      this.inputRoom[index] = Infinity;
      const isLoad = !(design.pins.role[pin] & DRIVES);
      const isWired = isLoad && net !== NONE && state.pins.elmore[pin] > 0;
      const resistance = isWired ? this.distanceFromDriver(net, pin) * this.resistancePerDbu : 0;
      for (let edge = RISE; edge <= FALL; edge++) {
        const at = index * 2 + edge;
        this.inputSlew[at] = this.inputPrice[at] = this.inputShift[at] = this.inputResistance[at] = 0;
        this.othersHeadroom[at] = Infinity;
        if (net === NONE) continue;
        delays.crossClockWire(net, pin, edge);
        this.inputSlew[at] = delays.pinSlew;
        this.wireDelay[at] = delays.wireDelay;
        if (!isLoad) continue;
        const isSwept = nets.level[net] < sweptBelow;
        const node = net * 2 + edge;
        // A load at the end of a wire delays its own paths by the wire's resistance, and the others by what they share.
        const shared = state.pins.elmore[pin] / (nets.load[net * 4 + edge] + 1e-9);
        this.inputPrice[at] =
          (isSwept ? prices.nextLoadPrice : prices.loadPrice)[node] +
          prices.pinFlow[pin * 2 + edge] * Math.max(resistance - shared, 0) +
          prices.nodeFlow[node] * shared;
        const isLeast = prices.pinHeadroom[pin * 2 + edge] <= prices.nodeHeadroom[node];
        this.othersHeadroom[at] = isLeast ? prices.secondHeadroom[node] : prices.nodeHeadroom[node];
        this.inputLoad[at] = models.capacitance[(firstRow + index) * 4 + edge];
        this.inputResistance[at] = prices.nodeFlow[node] > 0 ? this.inputPrice[at] / prices.nodeFlow[node] : 0;
        if (!isSwept) continue;
        this.othersHeadroom[at] = Math.max(this.othersHeadroom[at] - prices.arrivalShift[node], 0);
        this.inputSlew[at] = Math.max(delays.pinSlew + prices.slewShift[net * 2 + edge], 0);
        this.inputShift[at] = prices.arrivalShift[net * 2 + edge];
      }
      if (net === NONE || !isLoad) continue;
      // The room is shared with the other loads, which may all grow at once.
      const room = prices.loadRoom[net];
      this.inputRoom[index] =
        models.capacitance[(firstRow + index) * 4] + (room > 0 ? room / Math.sqrt(design.nets.pinCount[net] - 1) : 0);
      this.netLoad[index] = nets.load[net * 4];
    }
    // Another size may have arcs that this one lacks.
    for (let output = 0; output < pinCount; output++) {
      if (!(design.pins.role[firstPin + output] & DRIVES)) continue;
      for (let key = output * pinCount * 4; key < (output + 1) * pinCount * 4; key++) {
        this.flow[key] = 0;
        this.budget[key] = Infinity;
      }
    }
    for (let arc = models.firstArcInto[firstRow]; arc < models.firstArcInto[firstRow + pinCount]; arc++) {
      const at = arc * Arc.size;
      const key = this.keyOf(at, models.arcs[at + Arc.from]);
      const output = firstPin + models.arcs[at + Arc.to];
      const input = firstPin + models.arcs[at + Arc.from];
      const role = models.arcs[at + Arc.role];
      const step = state.cells.stepBase[cell] + arc;
      const isTimed = design.pins.net[output] !== NONE && design.pins.net[input] !== NONE && role !== ArcRole.latchData;
      if (!isTimed) continue;
      this.flow[key] = prices.stepFlow[step];
      const wireDelay = this.wireDelay[(input - firstPin) * 2 + models.arcs[at + Arc.inEdge]];
      this.budget[key] = prices.stepHeadroom[step] + state.steps.delay[step * 2] - wireDelay;
    }
    return true;
  }

  /** A register's data input may come later in the sweep than its output, and must not be read while it is written. */
  private leastOutputLevel(): number {
    const { design, nets } = this.state;
    let least = Infinity;
    for (let pin = this.firstPin; pin < this.firstPin + this.pinCount; pin++) {
      if (design.pins.role[pin] & DRIVES && design.pins.net[pin] !== NONE)
        least = Math.min(least, nets.level[design.pins.net[pin]]);
    }
    return least;
  }

  private distanceFromDriver(net: number, pin: number): number {
    const { design } = this.state;
    const driver = design.nets.firstPin[net];
    return Math.abs(pinX(design, pin) - pinX(design, driver)) + Math.abs(pinY(design, pin) - pinY(design, driver));
  }

  private keyOf(at: number, from: number): number {
    const { arcs } = this.state.models;
    return (arcs[at + Arc.to] * this.pinCount + from) * 4 + arcs[at + Arc.inEdge] * 2 + arcs[at + Arc.outEdge];
  }

  /** The most by which one more gate of this size would delay the inputs' nets, and overrun their other loads' headroom. */
  loading({ model }: Size): [delay: number, harm: number] {
    const { capacitance, firstRow } = this.state.models;
    let [most, harm] = [0, 0];
    for (let at = 0; at < this.pinCount * 2; at++) {
      const delay = this.inputResistance[at] * capacitance[(firstRow[model] + (at >> 1)) * 4 + (at & 1)];
      most = Math.max(most, delay);
      harm = Math.max(harm, delay - this.othersHeadroom[at]);
    }
    return [most, harm];
  }

  /** Area, power and input loads. */
  bodyCost({ master, model }: Size): number {
    const { design, models, rates } = this.state;
    const { pins } = design.library.masters[master];
    let cost = this.areaPrice * this.state.kit.bulk[master];
    const { dynamic } = this.state.kit;
    if (dynamic) cost += rates.perUm2 * cellDynamic(design, dynamic, this.cell, master, this.order);
    this.harm = 0;
    for (let index = 0, row = models.firstRow[model]; index < this.pinCount; index++, row++) {
      const signal = this.order[index];
      const rising = models.capacitance[row * 4];
      cost += this.inputPrice[signal * 2] * rising + this.inputPrice[signal * 2 + 1] * models.capacitance[row * 4 + 1];
      if (rising > this.inputRoom[signal])
        cost += 0.1 * overLimitCost(1 + (rising - this.inputRoom[signal]) / (this.netLoad[signal] + 1e-9), rates);
      for (let at = signal * 2; at < signal * 2 + 2; at++) {
        const delay = this.inputResistance[at] * (models.capacitance[row * 4 + (at & 1)] - this.inputLoad[at]);
        if (delay - this.othersHeadroom[at] > this.harm) this.harm = delay - this.othersHeadroom[at];
      }
      const slew = Math.max(this.inputSlew[signal * 2], this.inputSlew[signal * 2 + 1]);
      if (slew > pins[index].safeSlew && pins[index].direction === 'input') cost += 0.1 * rates.perViolation;
    }
    return cost;
  }

  /** The delays into one output, its slew and its limits. `output` is an index among the cell's pins. */
  outputCost({ master, model }: Size, output: number, seen: OutputLoad): number {
    const { state, delays, slew, slack, loadPrice } = this;
    const { arcs, tables, firstArcInto, firstRow, capacitance } = state.models;
    slew[0] = slew[1] = loadPrice[0] = loadPrice[1] = 0;
    slack[0] = slack[1] = Infinity;
    let weightedDelay = 0;
    let risingSlope = 0;
    let fallingSlope = 0;
    delays.farShare = seen.farShare;
    delays.farTime = seen.farTime;
    const row = firstRow[model] + output;
    for (let at = firstArcInto[row] * Arc.size, end = firstArcInto[row + 1] * Arc.size; at < end; at += Arc.size) {
      if (arcs[at + Arc.role] === ArcRole.latchData) continue;
      const signal = this.order[arcs[at + Arc.from]];
      const key = this.keyOf(at, signal);
      const edge = arcs[at + Arc.outEdge];
      delays.inputSlew = this.inputSlew[signal * 2 + arcs[at + Arc.inEdge]];
      delays.load = seen.load[edge];
      delays.drive(tables, arcs[at + Arc.lateTable]);
      const flow = this.flowShare[edge] * this.flow[key];
      weightedDelay += flow * delays.delay;
      loadPrice[edge] += flow * delays.resistance;
      const input = signal * 2 + arcs[at + Arc.inEdge];
      const added =
        capacitance[(firstRow[model] + arcs[at + Arc.from]) * 4 + arcs[at + Arc.inEdge]] - this.inputLoad[input];
      const left = this.budget[key] - delays.delay - this.inputShift[input] - this.inputResistance[input] * added;
      if (left < slack[edge]) slack[edge] = left;
      if (delays.slew <= slew[edge]) continue;
      slew[edge] = delays.slew;
      if (edge === RISE) risingSlope = delays.slewResistance;
      else fallingSlope = delays.slewResistance;
    }
    loadPrice[0] += seen.slewPrice[0] * risingSlope;
    loadPrice[1] += seen.slewPrice[1] * fallingSlope;
    const pin = state.design.library.masters[master].pins[output];
    const { limits } = state.kit;
    const maxLoad =
      LIMIT_MARGIN * Math.min(pin.maxCapacitance, givenLimit(state, limits, 'capacitance', this.firstPin + output));
    const maxSlew = Math.min(seen.slewRoom, LIMIT_MARGIN * Math.min(pin.maxSlew, limits.slew.design));
    const overshoot = Math.max(Math.max(slew[0], slew[1]) / maxSlew, Math.max(seen.load[0], seen.load[1]) / maxLoad);
    return (
      weightedDelay + seen.slewPrice[0] * slew[0] + seen.slewPrice[1] * slew[1] + overLimitCost(overshoot, state.rates)
    );
  }

  /** Fills `seen` with a net as it is. */
  see(net: number, seen: OutputLoad): OutputLoad {
    const { nets, prices } = this.state;
    for (let edge = RISE; edge <= FALL; edge++) {
      seen.load[edge] = nets.load[net * 4 + edge];
      seen.slewPrice[edge] = prices.nodeSlewPrice[net * 2 + edge];
    }
    seen.farShare = nets.farShare[net];
    seen.farTime = nets.farTime[net];
    seen.slewRoom = prices.slewRoom[net];
    return seen;
  }
}
