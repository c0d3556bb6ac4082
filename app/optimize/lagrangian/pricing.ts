// One backward sweep: each endpoint's multiplier grows or shrinks with its slack, and is shared out among the arcs
// into each node by preferences that drift towards the more critical ones. The same sweep differentiates the weighted
// delay by every slew and load.
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/corners.ts';
import { DRIVES, LOADS } from '../../design/design.ts';
import { netCount } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import { DelayCalculator } from '../../timing/delay-calculator.ts';
import { limitAt } from '../../timing/limits.ts';
import { Arc, ArcRole, NetFlag, rowOf, Value } from '../../timing/state.ts';
import { LIMIT_MARGIN } from '../net-problem.ts';
import { PREFERENCES_A_PIN, type PricedState, unitPrice } from './prices.ts';
import { SLEW_DELAY } from './tree-cost.ts';
import { tune } from './tuning.ts';

export interface PricingJob extends PricedState {
  /** By how much a ps of slack changes the logarithm of a multiplier. 0 only refreshes the flows. */
  pace: number;
  /** The slack that endpoints aim for. */
  margin: number;
  worstSlack: number;
  isFirst: boolean;
}

/** No arc's share falls below e to this power, so that one that turns critical soon counts again. */
const LEAST_PREFERENCE = tune('LP', -7);
const LEAST_MULTIPLIER = tune('LM', 1e-4);
const LARGEST_STEP = tune('LS', 0.7);
const BUMP = tune('BUMP', 0.15);
const WB = tune('WB', 20);
const ARC = tune('ARC', 1);
const FAINT = tune('FAINT', 0.1);
const M0 = tune('M0', 0.1);
/** A setup time grows by about this much for each ps of slew at the data pin. */
const SETUP_PER_SLEW = 0.2;
/** The step, as a share of the slew, of the finite differences. */
const SLEW_STEP = 0.1;

class Pricer {
  private readonly job: PricingJob;
  private readonly delays: DelayCalculator;
  /** Below this, a flow is not worth the table lookups that differentiate it exactly. */
  private readonly faintFlow: number;
  /** By step of the cell at hand. */
  private readonly shares: number[] = [];

  constructor(job: PricingJob) {
    this.job = job;
    this.delays = new DelayCalculator(job);
    this.faintFlow = (FAINT * unitPrice(job)) / job.kit.repeaters.stageDelay;
  }

  price(net: number): void {
    const { job } = this;
    const { design, prices } = job;
    const { pins } = design;
    const driver = design.nets.firstPin[net];
    for (let node = net * 2; node < net * 2 + 2; node++) {
      prices.nodeFlow[node] = prices.nodeSlewPrice[node] = prices.loadPrice[node] = 0;
      prices.nodeHeadroom[node] = prices.secondHeadroom[node] = Infinity;
    }
    prices.slewRoom[net] = prices.loadRoom[net] = Infinity;
    if (driver === NONE || job.nets.value[net] !== Value.unknown) return;
    const isIdeal = (job.nets.flags[net] & NetFlag.ideal) !== 0;
    let slewRoom = Infinity;
    for (let pin = driver; pin !== NONE; pin = pins.next[pin]) {
      this.gather(net, pin);
      if (isIdeal || !(pins.role[pin] & LOADS)) continue;
      const limit = LIMIT_MARGIN * limitAt(job, job.kit.limits, 'slew', pin);
      const wire = 1.4 * this.delays.slewPerSpread * job.pins.spread[pin];
      slewRoom = Math.min(slewRoom, Math.sqrt(Math.max(limit * limit - wire * wire, 0.04 * limit * limit)));
    }
    prices.slewRoom[net] = slewRoom;
    for (let pin = driver; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) {
      if (pins.cell[pin] === NONE) this.pricePort(net, pin);
      else for (let edge = RISE; edge <= FALL; edge++) this.shareOut(net, pin, edge);
    }
    if (isIdeal || !(pins.role[driver] & DRIVES)) return;
    const load = Math.max(job.nets.load[net * 4], job.nets.load[net * 4 + 1]);
    const slew = Math.max(job.nets.slew[net * 4], job.nets.slew[net * 4 + 1]);
    const maxSlew = Math.min(slewRoom, LIMIT_MARGIN * limitAt(job, job.kit.limits, 'slew', driver));
    prices.loadRoom[net] = Math.min(
      LIMIT_MARGIN * limitAt(job, job.kit.limits, 'capacitance', driver) - load,
      load * (maxSlew / (slew + 1e-9) - 1),
    );
  }

  /** Sums what flows through a pin: its own multiplier, and the flows of the steps that leave it. */
  private gather(net: number, pin: number): void {
    const { job, delays } = this;
    const { design, models, prices } = job;
    const cell = design.pins.cell[pin];
    const isEndpoint = job.pins.plan[pin] !== 0;
    for (let edge = RISE; edge <= FALL; edge++) {
      const own = isEndpoint ? this.updateMultiplier(pin, edge) : 0;
      const { checkSlack } = job.pins;
      const worst = Math.min(checkSlack[pin * 4], checkSlack[pin * 4 + 1], job.margin);
      prices.pinHeadroom[pin * 2 + edge] = isEndpoint ? checkSlack[pin * 4 + edge] - worst : Infinity;
      prices.pinFlow[pin * 2 + edge] = own;
      prices.pinSlewPrice[pin * 2 + edge] = cell === NONE ? 0 : SETUP_PER_SLEW * own;
    }
    const row = cell === NONE ? NONE : rowOf(job, pin);
    for (
      let index = row === NONE ? 0 : models.firstArcOut[row];
      row !== NONE && index < models.firstArcOut[row + 1];
      index++
    ) {
      const arc = models.arcsOut[index];
      const at = arc * Arc.size;
      const outNet = design.pins.net[design.cells.firstPin[cell] + models.arcs[at + Arc.to]];
      if (outNet === NONE || models.arcs[at + Arc.role] !== ArcRole.through) continue;
      const inEdge = models.arcs[at + Arc.inEdge];
      const outEdge = models.arcs[at + Arc.outEdge];
      if (prices.nodeFlow[outNet * 2 + outEdge] === 0) continue;
      const flow = prices.stepFlow[job.cells.stepBase[cell] + arc];
      const headroom = prices.stepHeadroom[job.cells.stepBase[cell] + arc];
      if (headroom < prices.pinHeadroom[pin * 2 + inEdge]) prices.pinHeadroom[pin * 2 + inEdge] = headroom;
      if (prices.nodeFlow[outNet * 2 + outEdge] < this.faintFlow) {
        prices.pinFlow[pin * 2 + inEdge] += flow;
        prices.pinSlewPrice[pin * 2 + inEdge] += SLEW_DELAY * flow;
        continue;
      }
      delays.crossWire(net, pin, inEdge);
      delays.crossGate(models.arcs[at + Arc.lateTable], outNet, outEdge);
      const { delay, slew } = delays;
      const step = SLEW_STEP * (delays.pinSlew + job.kit.repeaters.typicalSlew);
      delays.inputSlew += step;
      delays.drive(models.tables, models.arcs[at + Arc.lateTable]);
      // Only the slowest arc sets the output's slew, but one that is close behind will when that improves.
      const closeness = slew / (job.nets.slew[outNet * 4 + outEdge] + 1e-9);
      const say = closeness > 0.999 ? 1 : Math.max(0, (closeness - 0.9) * 5);
      const passedOn = say * prices.nodeSlewPrice[outNet * 2 + outEdge] * Math.max(delays.slew - slew, 0);
      prices.pinFlow[pin * 2 + inEdge] += flow;
      prices.pinSlewPrice[pin * 2 + inEdge] += (flow * Math.max(delays.delay - delay, 0) + passedOn) / step;
    }
    for (let edge = RISE; edge <= FALL; edge++) {
      const headroom = prices.pinHeadroom[pin * 2 + edge];
      const least = prices.nodeHeadroom[net * 2 + edge];
      prices.secondHeadroom[net * 2 + edge] = Math.min(
        prices.secondHeadroom[net * 2 + edge],
        Math.max(headroom, least),
      );
      prices.nodeHeadroom[net * 2 + edge] = Math.min(headroom, least);
      prices.nodeFlow[net * 2 + edge] += prices.pinFlow[pin * 2 + edge];
      prices.nodeSlewPrice[net * 2 + edge] += prices.pinSlewPrice[pin * 2 + edge];
    }
  }

  private updateMultiplier(pin: number, edge: number): number {
    const { pace, margin, worstSlack, isFirst, prices, pins } = this.job;
    const slack = pins.checkSlack[pin * 4 + edge] - margin;
    if (slack === Infinity) return (prices.multiplier[pin * 2 + edge] = 0);
    const old = prices.multiplier[pin * 2 + edge];
    if (pace === 0) return old;
    // An endpoint's slack is the worse of its edges', so the better edge fades even while it fails.
    const other = Math.min(pins.checkSlack[pin * 4 + 1 - edge] - margin, 0);
    const need = other < slack && other < 0 ? other - slack : -slack;
    const step = Math.min(Math.max(pace * need + (need > 0 ? BUMP : 0), -LARGEST_STEP), LARGEST_STEP);
    const ceiling = slack < 0 && worstSlack < margin ? 1 + WB * Math.min(slack / (worstSlack - margin), 1) ** 6 : 1;
    const next = isFirst || old === 0 ? M0 * Math.exp(-Math.max(slack, 0) * pace * 2) : old * Math.exp(step);
    return (prices.multiplier[pin * 2 + edge] = Math.min(Math.max(next, LEAST_MULTIPLIER), ceiling));
  }

  private pricePort(net: number, port: number): void {
    const { job, delays } = this;
    delays.pinSlew = 0;
    for (let edge = RISE; edge <= FALL; edge++) {
      delays.crossGate(job.ports.driveTable[port * 4 + edge], net, edge);
      const node = net * 2 + edge;
      job.prices.loadPrice[node] +=
        job.prices.nodeFlow[node] * delays.resistance + job.prices.nodeSlewPrice[node] * delays.slewResistance;
    }
  }

  /** Divides the flow at one edge of an output among the steps into it. */
  private shareOut(net: number, output: number, edge: number): void {
    const { job, shares, delays } = this;
    const { design, models, prices, steps } = job;
    const { arcs } = models;
    const cell = design.pins.cell[output];
    const firstPin = design.cells.firstPin[cell];
    const row = rowOf(job, output);
    const first = models.firstArcInto[row];
    const end = models.firstArcInto[row + 1];
    const stepBase = job.cells.stepBase[cell];
    const node = net * 2 + edge;
    let ordinal = 0;
    for (let pin = firstPin; pin < output; pin++) if (design.pins.role[pin] & DRIVES) ordinal++;
    const remembers = ordinal * 4 < PREFERENCES_A_PIN;

    let leastSlack = Infinity;
    for (let arc = first; arc < end; arc++) {
      if (arcs[arc * Arc.size + Arc.outEdge] !== edge) continue;
      const role = arcs[arc * Arc.size + Arc.role];
      const isConnected = design.pins.net[firstPin + arcs[arc * Arc.size + Arc.from]] !== NONE;
      const slack = role === ArcRole.launch ? job.pins.slack[output * 4 + edge] : steps.setupSlack[stepBase + arc];
      shares[arc - first] = role === ArcRole.latchData || !isConnected ? Infinity : slack;
      leastSlack = Math.min(leastSlack, shares[arc - first]);
      prices.stepFlow[stepBase + arc] = 0;
      prices.stepHeadroom[stepBase + arc] = Infinity;
    }
    if (leastSlack === Infinity) return;
    let highest = -Infinity;
    for (let arc = first; arc < end; arc++) {
      if (arcs[arc * Arc.size + Arc.outEdge] !== edge) continue;
      const at =
        (firstPin + arcs[arc * Arc.size + Arc.from]) * PREFERENCES_A_PIN +
        ordinal * 4 +
        arcs[arc * Arc.size + Arc.inEdge] * 2 +
        edge;
      const lag = shares[arc - first] - leastSlack;
      prices.stepHeadroom[stepBase + arc] = lag + prices.nodeHeadroom[node];
      const drift = job.isFirst ? 2 * job.pace * lag : Math.min(ARC * job.pace * lag, LARGEST_STEP);
      shares[arc - first] =
        lag === Infinity ? -Infinity : remembers ? prices.preference[at] - drift : -lag / job.kit.repeaters.stageDelay;
      highest = Math.max(highest, shares[arc - first]);
    }
    let total = 0;
    for (let arc = first; arc < end; arc++) {
      if (arcs[arc * Arc.size + Arc.outEdge] !== edge) continue;
      const at =
        (firstPin + arcs[arc * Arc.size + Arc.from]) * PREFERENCES_A_PIN +
        ordinal * 4 +
        arcs[arc * Arc.size + Arc.inEdge] * 2 +
        edge;
      const preference = Math.max(shares[arc - first] - highest, LEAST_PREFERENCE);
      if (remembers) prices.preference[at] = preference;
      total += shares[arc - first] = shares[arc - first] === -Infinity ? 0 : Math.exp(preference);
    }
    let heaviest = NONE;
    for (let arc = first; arc < end; arc++) {
      if (arcs[arc * Arc.size + Arc.outEdge] !== edge) continue;
      prices.stepFlow[stepBase + arc] = (prices.nodeFlow[node] * shares[arc - first]) / total;
      if (heaviest === NONE || shares[arc - first] > shares[heaviest - first]) heaviest = arc;
    }
    const input = firstPin + arcs[heaviest * Arc.size + Arc.from];
    delays.crossClockWire(design.pins.net[input], input, arcs[heaviest * Arc.size + Arc.inEdge]);
    delays.crossGate(arcs[heaviest * Arc.size + Arc.lateTable], net, edge);
    prices.loadPrice[node] +=
      prices.nodeFlow[node] * delays.resistance + prices.nodeSlewPrice[node] * delays.slewResistance;
  }
}

/** Its items count from the last net of the order. */
export const pricingKernel: Kernel<PricingJob> = {
  name: 'pricing',
  grain: 128,
  prepare(job) {
    const pricer = new Pricer(job);
    const last = netCount(job.design) - 1;
    return (from, to) => {
      for (let index = from; index < to; index++) pricer.price(job.order[last - index]);
    };
  },
};
