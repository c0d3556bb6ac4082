// Van Ginneken's programme with a weighted sum of delays in place of the worst one. The flow below a node is the same
// for all its candidates, so area and delay merge into one cost, and short lists of (load, cost) suffice. O(nb).
import { NONE } from '../../common/columns.ts';
import type { SiteTree } from '../../wires/site-tree.ts';
import type { RepeaterCell } from '../library/repeaters.ts';
import { LIMIT_MARGIN } from '../plans/net-problem.ts';
import { areaPriceAt, fanoutCost, overLimitCost, type PricedState } from './prices.ts';

/** The most candidates kept for a node and a polarity. */
const LIST = 6;

/** By the number that the site tree gives each sink. */
export interface WeightedSinks {
  load: number[];
  flow: number[];
  slewPrice: number[];
  inverted: number[];
  fanout: number[];
  /** For every stage of the tree. */
  maxFanout: number;
  /** The tightest of their limits, with its margin. */
  maxSlew: number;
  /** A load that the driver is known to manage. */
  drivable: number;
}

export class WeightedBuffering {
  // Candidates: what the stage above sees, the cost of all below, and how that was reached.
  load = new Float64Array(1024);
  cost = new Float64Array(1024);
  slewPrice = new Float64Array(1024);
  elmore = new Float64Array(1024);
  fanout = new Float64Array(1024);
  private trace = new Int32Array(1024);
  /** List 2n + p is that of node n and polarity p. A node takes over its first child's room. Scratch lists lie last. */
  private starts = new Int32Array(0);
  private sizes = new Int32Array(0);
  private flow = new Float64Array(0);
  /** Triples: a node, a repeater type and the trace below it; or NONE and two traces to join. */
  private readonly steps: number[] = [];
  private stepCount = 0;
  private readonly state: PricedState;
  private readonly types: RepeaterCell[];
  private readonly slewPerElmore: number;
  private readonly leastResistance: number;
  /** By type, in the tree at hand. */
  readonly powerCosts: Float64Array;
  private scratch = 0;
  private maxSlew = 0.5;
  private maxLoad = 0.5;
  private maxFanout = 0.5;
  /** No gate can drive more within its limits. */
  private heaviest = 0.5;
  private readonly picked: Int32Array;

  constructor(state: PricedState, slewPerSpread: number) {
    this.state = state;
    this.types = state.kit.repeaters.cells;
    this.powerCosts = new Float64Array(this.types.length);
    this.picked = new Int32Array(LIST * LIST + this.types.length);
    this.slewPerElmore = 1.4 * slewPerSpread;
    this.leastResistance = Math.min(...this.types.map(({ resistance }) => resistance), 1e9) / 2;
  }

  /** Returns the number of candidates at the root. They are the first entries of the columns. */
  solve(tree: SiteTree, sinks: WeightedSinks, wire = this.state.design.wire): number {
    const { design, kit } = this.state;
    this.reserve(tree.count);
    const { sizes, flow } = this;
    const perDbu = 1 / design.floorplan.dbuPerUm;
    this.maxSlew = sinks.maxSlew;
    this.maxLoad = LIMIT_MARGIN * kit.limits.capacitance.design;
    this.maxFanout = sinks.maxFanout;
    this.heaviest = sinks.drivable;
    for (const { maxLoad, intrinsicSlew, slewResistance } of this.types) {
      const most = Math.min(LIMIT_MARGIN * maxLoad, this.maxLoad, (this.maxSlew - intrinsicSlew) / slewResistance);
      this.heaviest = Math.max(this.heaviest, most);
    }
    this.stepCount = 0;
    for (let node = 0; node < tree.count; node++) {
      sizes[node * 2] = sizes[node * 2 + 1] = NONE;
      flow[node] = 0;
    }
    for (let node = tree.count - 1; node > 0; node--) {
      if (tree.sink[node] !== NONE) this.startAt(node, tree.sink[node], sinks);
      if (sizes[node * 2] === NONE) continue;
      if (tree.isSite[node]) this.addRepeaters(node, areaPriceAt(this.state, tree.x[node], tree.y[node]));
      const um = tree.lengthAbove(node) * perDbu;
      if (um > 0) this.addWire(node, (um * wire.ohmPerUm) / 1000, um * wire.fFPerUm);
      const parent = tree.parent[node];
      flow[parent] += flow[node];
      for (let polarity = 0; polarity < 2; polarity++) this.merge(parent, parent * 2 + polarity, node * 2 + polarity);
    }
    for (let index = 0; index < sizes[0]; index++) this.copy(this.starts[0] + index, index);
    return Math.max(sizes[0], 0);
  }

  /** Calls `place` for each repeater of a root candidate. */
  retrace(candidate: number, place: (node: number, type: RepeaterCell) => void): void {
    const { steps } = this;
    for (const waiting = [this.trace[candidate]]; waiting.length > 0;) {
      const step = waiting.pop() as number;
      if (step === NONE) continue;
      if (steps[step] === NONE) waiting.push(steps[step + 1]);
      else place(steps[step], this.types[steps[step + 1]]);
      waiting.push(steps[step + 2]);
    }
  }

  /** The slew that the wire of a candidate's stage adds, in quadrature. */
  wireSlew(candidate: number): number {
    return this.slewPerElmore * this.elmore[candidate];
  }

  /** The length of wire, in database units, that gives this slew by itself. */
  longestWire(slew: number): number {
    const { wire, floorplan } = this.state.design;
    return floorplan.dbuPerUm * Math.sqrt((2000 * slew) / (this.slewPerElmore * wire.ohmPerUm * wire.fFPerUm));
  }

  private reserve(nodes: number): void {
    this.scratch = nodes * 2 * LIST;
    const needed = this.scratch + 2 * (LIST * LIST + LIST + this.types.length);
    if (nodes > this.flow.length) {
      this.starts = new Int32Array(nodes * 4);
      this.sizes = new Int32Array(nodes * 4);
      this.flow = new Float64Array(nodes * 2);
    }
    if (needed <= this.load.length) return;
    for (const column of ['load', 'cost', 'slewPrice', 'elmore', 'fanout'] as const)
      this[column] = new Float64Array(needed * 2);
    this.trace = new Int32Array(needed * 2);
  }

  private addStep(a: number, b: number, c: number): number {
    const { steps } = this;
    const at = this.stepCount;
    steps[at] = a;
    steps[at + 1] = b;
    steps[at + 2] = c;
    this.stepCount += 3;
    return at;
  }

  private startAt(node: number, sink: number, sinks: WeightedSinks): void {
    const list = node * 2 + sinks.inverted[sink];
    const at = list * LIST;
    this.starts[list] = at;
    this.starts[list ^ 1] = (list ^ 1) * LIST;
    this.sizes[list] = 1;
    this.sizes[list ^ 1] = 0;
    this.flow[node] = sinks.flow[sink];
    this.load[at] = sinks.load[sink];
    this.slewPrice[at] = sinks.slewPrice[sink];
    this.fanout[at] = sinks.fanout[sink];
    this.cost[at] = this.elmore[at] = 0;
    this.trace[at] = NONE;
  }

  private addWire(node: number, resistance: number, capacitance: number): void {
    const { load, cost, elmore } = this;
    for (let list = node * 2; list < node * 2 + 2; list++) {
      for (let at = this.starts[list], end = at + this.sizes[list]; at < end; at++) {
        const delay = resistance * (load[at] + capacitance / 2);
        cost[at] += this.flow[node] * delay;
        elmore[at] += delay;
        load[at] += capacitance;
      }
    }
  }

  private addRepeaters(node: number, areaPrice: number): void {
    const { load, sizes, trace, picked, types } = this;
    // Both polarities' offers are made from the old lists before either list changes.
    const offers = this.scratch + LIST * LIST + LIST + types.length;
    for (let at = offers; at < offers + 2 * types.length; at++) load[at] = NaN;
    for (let polarity = 0; polarity < 2; polarity++)
      if (sizes[node * 2 + polarity] > 0) this.makeOffers(node, polarity, areaPrice, offers);
    for (let polarity = 0; polarity < 2; polarity++) {
      const list = node * 2 + polarity;
      const start = this.starts[list];
      let count = 0;
      for (let at = start; at < start + sizes[list]; at++) picked[count++] = at;
      for (let at = offers + polarity * types.length; at < offers + (polarity + 1) * types.length; at++) {
        if (load[at] >= 0) picked[count++] = at;
      }
      if (count === sizes[list]) continue;
      count = this.prune(node, count);
      // A survivor from the list itself may have to move down it, and so goes round by the scratch area.
      for (let index = 0; index < count; index++) {
        const at = picked[index];
        if (at >= offers) trace[at] = this.addStep(node, (at - offers) % types.length, trace[at]);
        else if (at < start + index) this.copy(at, (picked[index] = this.scratch + index));
      }
      for (let index = 0; index < count; index++)
        if (picked[index] !== start + index) this.copy(picked[index], start + index);
      sizes[list] = count;
    }
  }

  /** The best candidate that each type can drive from a list. Its trace is left as that of the candidate driven. */
  private makeOffers(node: number, polarity: number, areaPrice: number, offers: number): void {
    const { load, cost, slewPrice, elmore, fanout, types, maxSlew, maxFanout, slewPerElmore } = this;
    const { kit, rates } = this.state;
    const flow = this.flow[node];
    const first = this.starts[node * 2 + polarity];
    const end = first + this.sizes[node * 2 + polarity];
    let cheapest = Infinity;
    for (let at = first; at < end; at++) if (cost[at] < cheapest) cheapest = cost[at];
    // The last offer of the same polarity, against which a dearer type with a heavier input may stand no chance.
    let rivalCost = Infinity;
    let rivalLoad = Infinity;
    for (let index = 0; index < types.length; index++) {
      const type = types[index];
      if (index > 0 && type.inverting !== types[index - 1].inverting) rivalCost = Infinity;
      const baseCost =
        areaPrice * kit.bulk[type.master] +
        this.powerCosts[index] +
        flow * (type.intrinsicDelay - type.slewSensitivity * type.nominalSlew);
      if (type.inputLoad >= rivalLoad && baseCost + cheapest >= rivalCost) continue;
      const maxLoad = Math.min(LIMIT_MARGIN * type.maxLoad, this.maxLoad);
      const { intrinsicSlew, slewResistance } = type;
      const loadPrice = flow * type.resistance;
      let best = NONE;
      let least = Infinity;
      for (let at = end - 1; at >= first; at--) {
        const gateSlew = intrinsicSlew + slewResistance * load[at];
        let total = cost[at] + loadPrice * load[at];
        if (total + slewPrice[at] * gateSlew >= least) continue;
        const wireSlew = slewPerElmore * elmore[at];
        const slew = Math.sqrt(gateSlew * gateSlew + wireSlew * wireSlew);
        total += slewPrice[at] * slew;
        if (slew > maxSlew || load[at] > maxLoad)
          total += overLimitCost(Math.max(slew / maxSlew, load[at] / maxLoad), rates);
        if (fanout[at] > maxFanout) total += fanoutCost(fanout[at] / maxFanout, rates);
        if (total >= least) continue;
        least = total;
        best = at;
      }
      if (best === NONE) continue;
      const offer = offers + (type.inverting ? 1 - polarity : polarity) * types.length + index;
      const passedOn = slewPrice[best] * type.slewTransfer;
      load[offer] = type.inputLoad;
      cost[offer] = least + baseCost - passedOn * type.nominalSlew;
      slewPrice[offer] = flow * type.slewSensitivity + passedOn;
      elmore[offer] = 0;
      fanout[offer] = 1;
      this.trace[offer] = this.trace[best];
      if (least + baseCost >= rivalCost) continue;
      rivalCost = least + baseCost;
      rivalLoad = type.inputLoad;
    }
  }

  private merge(parent: number, into: number, from: number): void {
    const { load, cost, slewPrice, elmore, trace, sizes, picked, scratch } = this;
    if (sizes[into] === NONE) {
      sizes[into] = sizes[from];
      this.starts[into] = this.starts[from];
      return;
    }
    let count = 0;
    const [ours, theirs, others] = [this.starts[into], this.starts[from], sizes[from]];
    for (let a = ours; a < ours + sizes[into]; a++) {
      for (let b = theirs; b < theirs + others; b++) {
        const at = scratch + count;
        load[at] = load[a] + load[b];
        cost[at] = cost[a] + cost[b];
        slewPrice[at] = slewPrice[a] + slewPrice[b];
        elmore[at] = elmore[a] > elmore[b] ? elmore[a] : elmore[b];
        this.fanout[at] = this.fanout[a] + this.fanout[b];
        picked[count++] = at;
      }
    }
    if (count > 1) count = this.prune(parent, count);
    for (let index = 0; index < count; index++) {
      const pair = picked[index] - scratch;
      const a = trace[ours + ((pair / others) | 0)];
      const b = trace[theirs + (pair % others)];
      trace[picked[index]] = a === NONE ? b : b === NONE ? a : this.addStep(NONE, a, b);
    }
    for (let index = 0; index < count; index++) this.copy(picked[index], ours + index);
    sizes[into] = count;
  }

  /** Leaves in `picked` up to LIST candidates, by rising load, each cheaper than the one before. Returns how many. */
  private prune(node: number, count: number): number {
    const { load, cost, slewPrice, elmore, picked } = this;
    const { typicalSlew } = this.state.kit.repeaters;
    for (let next = 1; next < count; next++) {
      const candidate = picked[next];
      const own = load[candidate];
      let at = next;
      for (; at > 0 && load[picked[at - 1]] > own; at--) picked[at] = picked[at - 1];
      picked[at] = candidate;
    }
    // Whatever drives them has at least this resistance, which rules out more of the heavy ones.
    const slope = this.flow[node] * this.leastResistance;
    let kept = 0;
    let least = Infinity;
    for (let index = 0; index < count; index++) {
      const at = picked[index];
      const value = cost[at] + slewPrice[at] * typicalSlew + slope * load[at];
      const isHopeless =
        load[at] > this.heaviest || this.fanout[at] > this.maxFanout || this.slewPerElmore * elmore[at] > this.maxSlew;
      if (value >= least || (kept > 0 && isHopeless)) continue;
      least = value;
      if (kept > 0 && load[picked[kept - 1]] === load[at]) kept--;
      picked[kept++] = at;
    }
    // Drops the one that lies least below the chord of its neighbours, on a logarithmic scale of load.
    for (; kept > LIST; kept--) {
      let weakest = 1;
      let leastMerit = Infinity;
      for (let index = 1; index < kept - 1; index++) {
        const before = picked[index - 1];
        const at = picked[index];
        const after = picked[index + 1];
        const merit =
          ((cost[before] - cost[at] + (slewPrice[before] - slewPrice[at]) * typicalSlew) * (load[after] - load[at])) /
          load[after];
        if (merit >= leastMerit) continue;
        leastMerit = merit;
        weakest = index;
      }
      for (let index = weakest; index < kept - 1; index++) picked[index] = picked[index + 1];
    }
    return kept;
  }

  private copy(from: number, to: number): void {
    this.load[to] = this.load[from];
    this.cost[to] = this.cost[from];
    this.slewPrice[to] = this.slewPrice[from];
    this.elmore[to] = this.elmore[from];
    this.fanout[to] = this.fanout[from];
    this.trace[to] = this.trace[from];
  }
}
