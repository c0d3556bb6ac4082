// One backward sweep: each endpoint's multiplier grows or shrinks with its slack, and is shared out among the arcs
// into each node by preferences that drift towards the more critical ones. The same sweep differentiates the weighted
// delay by every slew and load.
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { DRIVES, LOADS } from '../../design/design.ts';
import { netCount } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import { DelayCalculator } from '../../timing/models/delay-calculator.ts';
import { limitAt, LimitChecker, type ViolationReport } from '../../timing/reports/limits.ts';
import { Arc, ArcRole, NetFlag, timingOf, Value } from '../../timing/state.ts';
import { LIMIT_MARGIN } from '../plans/net-problem.ts';
import { PREFERENCES_A_PIN, type PricedState, unitPrice } from './prices.ts';
import { SLEW_DELAY } from './tree-cost.ts';

export interface PricingJob extends PricedState {
  /** By how much a ps of slack changes the logarithm of a multiplier. */
  pace: number;
  /** The slack that endpoints aim for. */
  margin: number;
  worstSlack: number;
  /** What a ps of negative slack costs now. See `timingPrice`. */
  urgency: number;
  isFirst: boolean;
  /** Of an endpoint that fails, and has had none. */
  firstMultiplier: number;
}

/**
 * An arc that has turned critical counts at once, whatever its past: its preference is at least this, less FADE for each
 * stage's delay that it lags. Without that floor, flow gathers on ever fewer paths and long runs get worse.
 */
const CRITICAL_PREFERENCE = -1;
const FADE = 3;
/** No arc's share falls below e to this power. */
const LEAST_PREFERENCE = -7;
const LEAST_SHARE = Math.exp(LEAST_PREFERENCE);
/** Flows shrink at every gate, and arithmetic on subnormal floats is very slow. */
const LEAST_FLOW = 1e-12;
const LEAST_MULTIPLIER = 1e-4;
/** In the logarithm of a multiplier or a preference, in one round. */
const LARGEST_STEP = 0.9;
/** An endpoint that fails by however little grows by this step too. */
const FAILING_STEP = 0.25;
/** A multiplier of 1 minimises the total negative slack. The very worst endpoints, and those that must pass, may have this much more. */
const WORST_BONUS = 10;
/** A setup time grows by about this much for each ps of slew at the data pin. */
const SETUP_PER_SLEW = 0.2;

/** Quicker than `Math.max`, which must tell 0 from -0. */
const greater = (a: number, b: number): number => (a < b ? b : a);

class Pricer {
  private readonly job: PricingJob;
  private readonly delays: DelayCalculator;
  private readonly limits: LimitChecker;
  private readonly noteFanout: ViolationReport = (_, driver) => this.leaveNoRoom(this.job.design.pins.net[driver]);
  /** Below this, a flow is not worth the table lookups that differentiate it exactly. */
  private readonly faintFlow: number;
  /** By step of the cell at hand. */
  private shares = new Float64Array(64);
  /** By edge at the pin at hand. */
  private readonly flow = new Float64Array(2);
  private readonly slewPrice = new Float64Array(2);
  private readonly headroom = new Float64Array(2);
  /** By edge at the output at hand. */
  private readonly best = new Float64Array(2);
  private readonly total = new Float64Array(2);
  private readonly heaviest = new Int32Array(2);

  constructor(job: PricingJob) {
    this.job = job;
    this.delays = new DelayCalculator(timingOf(job));
    this.limits = new LimitChecker(timingOf(job), job.kit.limits);
    this.faintFlow = unitPrice(job) / job.kit.repeaters.stageDelay;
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
    let squareRoom = Infinity;
    let isTooLong = false;
    this.gather(net);
    for (let pin = driver; pin !== NONE && !isIdeal; pin = pins.next[pin]) {
      if (!(pins.role[pin] & LOADS)) continue;
      const limit = LIMIT_MARGIN * limitAt(job, job.kit.limits, 'slew', pin);
      const wire = 1.4 * this.delays.slewPerSpread * job.pins.spread[pin];
      isTooLong ||= wire > limit;
      const own = wire > 0.98 * limit ? 0.04 * limit * limit : limit * limit - wire * wire;
      if (own < squareRoom) squareRoom = own;
    }
    const slewRoom = (prices.slewRoom[net] = Math.sqrt(squareRoom));
    for (let pin = driver; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) {
      if (pins.cell[pin] === NONE) this.pricePort(net, pin);
      else this.shareOut(net, pin);
    }
    if (isIdeal || !(pins.role[driver] & DRIVES)) return;
    const load = Math.max(job.nets.load[net * 4], job.nets.load[net * 4 + 1]);
    const slew = Math.max(job.nets.slew[net * 4], job.nets.slew[net * 4 + 1]);
    const maxSlew = Math.min(slewRoom, LIMIT_MARGIN * limitAt(job, job.kit.limits, 'slew', driver));
    prices.loadRoom[net] = Math.min(
      LIMIT_MARGIN * limitAt(job, job.kit.limits, 'capacitance', driver) - load,
      load * (maxSlew / (slew + 1e-9) - 1),
    );
    if (isTooLong) this.leaveNoRoom(net);
    this.limits.checkFanout(net, this.noteFanout);
  }

  /** For a net that breaks a limit whatever drives it. */
  private leaveNoRoom(net: number): void {
    const { loadRoom } = this.job.prices;
    loadRoom[net] = Math.min(loadRoom[net], -LEAST_FLOW);
  }

  /** Sums what flows through each edge at each pin: its own multiplier, and the flows of the steps that leave it. */
  private gather(net: number): void {
    const { job, flow, slewPrice, headroom, faintFlow } = this;
    const { design, prices } = job;
    const { net: netOf, cell: cellOf, next } = design.pins;
    const { firstRow, firstArcOut, arcsOut, arcs } = job.models;
    const { model, stepBase } = job.cells;
    const { pinFlow, pinSlewPrice, pinHeadroom, stepFlow, stepHeadroom } = prices;
    const { nodeFlow, nodeSlewPrice, nodeHeadroom, secondHeadroom } = prices;
    for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = next[pin]) {
      flow[RISE] = flow[FALL] = slewPrice[RISE] = slewPrice[FALL] = 0;
      headroom[RISE] = headroom[FALL] = Infinity;
      if (job.pins.plan[pin] !== 0) this.startAt(pin);
      const cell = cellOf[pin];
      if (cell !== NONE) {
        const firstPin = design.cells.firstPin[cell];
        const row = firstRow[model[cell]] + pin - firstPin;
        for (let index = firstArcOut[row], end = firstArcOut[row + 1]; index < end; index++) {
          const at = arcsOut[index] * Arc.size;
          const outNet = netOf[firstPin + arcs[at + Arc.to]];
          if (outNet === NONE || arcs[at + Arc.role] !== ArcRole.through) continue;
          const onward = nodeFlow[outNet * 2 + arcs[at + Arc.outEdge]];
          if (onward === 0) continue;
          const [edge, step] = [arcs[at + Arc.inEdge], stepBase[cell] + arcsOut[index]];
          flow[edge] += stepFlow[step];
          if (stepHeadroom[step] < headroom[edge]) headroom[edge] = stepHeadroom[step];
          if (onward < faintFlow) slewPrice[edge] += SLEW_DELAY * stepFlow[step];
          else this.priceSlew(net, pin, outNet, at, step);
        }
      }
      for (let edge = RISE; edge <= FALL; edge++) {
        const [node, own] = [net * 2 + edge, headroom[edge]];
        pinFlow[pin * 2 + edge] = flow[edge];
        pinSlewPrice[pin * 2 + edge] = slewPrice[edge];
        pinHeadroom[pin * 2 + edge] = own;
        nodeFlow[node] += flow[edge];
        nodeSlewPrice[node] += slewPrice[edge];
        if (own < nodeHeadroom[node]) {
          secondHeadroom[node] = nodeHeadroom[node];
          nodeHeadroom[node] = own;
        } else if (own < secondHeadroom[node]) secondHeadroom[node] = own;
      }
    }
  }

  private startAt(endpoint: number): void {
    const { design, pins, margin } = this.job;
    const least = Math.min(pins.checkSlack[endpoint * 4], pins.checkSlack[endpoint * 4 + 1], margin);
    for (let edge = RISE; edge <= FALL; edge++) {
      this.flow[edge] = this.updateMultiplier(endpoint, edge);
      if (design.pins.cell[endpoint] !== NONE) this.slewPrice[edge] = SETUP_PER_SLEW * this.flow[edge];
      this.headroom[edge] = pins.checkSlack[endpoint * 4 + edge] - least;
    }
  }

  /** Adds what the slew at a pin costs through one step, whose arc's fields start at `at`. */
  private priceSlew(net: number, pin: number, outNet: number, at: number, step: number): void {
    const { delays } = this;
    const { models, prices, nets } = this.job;
    const { arcs } = models;
    const [edge, outEdge, table] = [arcs[at + Arc.inEdge], arcs[at + Arc.outEdge], arcs[at + Arc.lateTable]];
    delays.crossWire(net, pin, edge);
    delays.crossGate(table, outNet, outEdge);
    delays.readSlopes(models.tables, table);
    // Only the slowest arc sets the output's slew, but one that is close behind will when that improves.
    const closeness = delays.slew / (nets.slew[outNet * 4 + outEdge] + 1e-9);
    const say = closeness > 0.999 ? 1 : Math.max(0, (closeness - 0.9) * 5);
    this.slewPrice[edge] +=
      prices.stepFlow[step] * Math.max(delays.delayPerSlew, 0) +
      say * prices.nodeSlewPrice[outNet * 2 + outEdge] * Math.max(delays.slewPerSlew, 0);
  }

  private updateMultiplier(pin: number, edge: number): number {
    const { pace, margin, worstSlack, urgency, isFirst, prices, pins } = this.job;
    const slack = pins.checkSlack[pin * 4 + edge] - margin;
    if (slack === Infinity) return (prices.multiplier[pin * 2 + edge] = 0);
    const old = prices.multiplier[pin * 2 + edge];
    // An endpoint's slack is the worse of its edges', so the better edge fades even while it fails.
    const other = Math.min(pins.checkSlack[pin * 4 + 1 - edge] - margin, 0);
    const need = other < slack && other < 0 ? other - slack : -slack;
    const step = Math.min(Math.max(pace * need + (need > 0 ? FAILING_STEP : 0), -LARGEST_STEP), LARGEST_STEP);
    const scale = prices.mustPass[pin] ? this.job.rates.dearness : 1;
    const ceiling = prices.mustPass[pin]
      ? scale * (1 + WORST_BONUS)
      : slack < 0 && worstSlack < margin
        ? 1 + WORST_BONUS * Math.min(slack / (worstSlack - margin), 1) ** 6
        : 1;
    const next =
      isFirst || old === 0
        ? scale * this.job.firstMultiplier * Math.exp(-Math.max(slack, 0) * pace * 2)
        : old * Math.exp(step);
    return (prices.multiplier[pin * 2 + edge] = Math.min(Math.max(next, LEAST_MULTIPLIER), urgency * ceiling));
  }

  private pricePort(net: number, port: number): void {
    this.delays.inputSlew = 0;
    for (let edge = RISE; edge <= FALL; edge++) this.priceLoad(net, edge, this.job.ports.driveTable[port * 4 + edge]);
  }

  /** Divides the flow at each edge of an output among the steps into it. */
  private shareOut(net: number, output: number): void {
    const { job, best, total, heaviest } = this;
    const { design, models, isFirst } = job;
    const { arcs } = models;
    const { preference, stepFlow, stepHeadroom, nodeFlow, nodeHeadroom } = job.prices;
    const { setupSlack } = job.steps;
    const cell = design.pins.cell[output];
    const firstPin = design.cells.firstPin[cell];
    const row = models.firstRow[job.cells.model[cell]] + output - firstPin;
    const first = models.firstArcInto[row];
    const count = models.firstArcInto[row + 1] - first;
    const firstStep = job.cells.stepBase[cell] + first;
    if (count > this.shares.length) this.shares = new Float64Array(count);
    const { shares } = this;
    let memory = firstPin * PREFERENCES_A_PIN;
    for (let pin = firstPin; pin < output; pin++) if (design.pins.role[pin] & DRIVES) memory += 4;
    const remembers = memory < (firstPin + 1) * PREFERENCES_A_PIN;
    const [pace, stageDelay] = [2 * job.pace, job.kit.repeaters.stageDelay];

    best[0] = best[1] = -Infinity;
    heaviest[0] = heaviest[1] = NONE;
    total[0] = total[1] = 0;
    for (let index = 0, at = first * Arc.size; index < count; index++, at += Arc.size) {
      const [from, edge, role] = [arcs[at + Arc.from], arcs[at + Arc.outEdge], arcs[at + Arc.role]];
      const slack = job.pins.slack[output * 4 + edge];
      const isTimed = slack < Infinity && role !== ArcRole.latchData && design.pins.net[firstPin + from] !== NONE;
      const lag = !isTimed ? Infinity : role === ArcRole.launch ? 0 : greater(setupSlack[firstStep + index] - slack, 0);
      stepFlow[firstStep + index] = 0;
      stepHeadroom[firstStep + index] = lag + nodeHeadroom[net * 2 + edge];
      shares[index] = -Infinity;
      if (lag === Infinity) continue;
      let share = -lag / stageDelay;
      if (remembers) {
        const old = preference[memory + from * PREFERENCES_A_PIN + arcs[at + Arc.inEdge] * 2 + edge];
        const drift = isFirst || pace * lag < LARGEST_STEP ? pace * lag : LARGEST_STEP;
        share = greater(old - drift, CRITICAL_PREFERENCE + FADE * share);
      }
      shares[index] = share;
      if (share <= best[edge]) continue;
      best[edge] = share;
      heaviest[edge] = first + index;
    }
    for (let index = 0, at = first * Arc.size; index < count; index++, at += Arc.size) {
      if (shares[index] === -Infinity) continue;
      const edge = arcs[at + Arc.outEdge];
      const own = greater(shares[index] - best[edge], LEAST_PREFERENCE);
      if (remembers)
        preference[memory + arcs[at + Arc.from] * PREFERENCES_A_PIN + arcs[at + Arc.inEdge] * 2 + edge] = own;
      total[edge] += shares[index] = own === 0 ? 1 : own === LEAST_PREFERENCE ? LEAST_SHARE : Math.exp(own);
    }
    for (let index = 0, at = first * Arc.size; index < count; index++, at += Arc.size) {
      if (shares[index] === -Infinity) continue;
      const edge = arcs[at + Arc.outEdge];
      stepFlow[firstStep + index] = greater((nodeFlow[net * 2 + edge] * shares[index]) / total[edge], LEAST_FLOW);
    }
    for (let edge = RISE; edge <= FALL; edge++) {
      if (heaviest[edge] === NONE) continue;
      const at = heaviest[edge] * Arc.size;
      const input = firstPin + arcs[at + Arc.from];
      this.delays.inputSlew = job.nets.slew[design.pins.net[input] * 4 + arcs[at + Arc.inEdge]];
      this.priceLoad(net, edge, arcs[at + Arc.lateTable]);
    }
  }

  private priceLoad(net: number, edge: number, table: number): void {
    const { delays } = this;
    const { prices, nets, models } = this.job;
    const node = net * 2 + edge;
    delays.load = nets.load[net * 4 + edge];
    delays.read(models.tables, table);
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
