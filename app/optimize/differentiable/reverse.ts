// The reverse pass, written by hand. A flow is the objective's slope in a delay, and a price its slope in a slew, a
// load or an Elmore delay. Each tree pulls what it needs from the trees after it, so no two threads write one value.
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import type { Kernel } from '../../parallel/team.ts';
import { Field, slopeDown, slopeUp, valueAt } from './ladders.ts';
import type { Model, SweepJob, Weights } from './model.ts';
import { strainAt, strainSlopeAt } from './sized-lookup.ts';
import { TreeSignals } from './tree-signals.ts';

class ReversePass {
  private readonly model: Model;
  private readonly weights: Weights;
  private readonly signals: TreeSignals;
  /** By node and edge, behind the node's buffer. Crossing the buffer turns them into those before it. */
  private readonly flow: Float64Array;
  private readonly slewPrice: Float64Array;
  /** By node, as the columns of `TreeSignals`. */
  private readonly elmorePrice: Float64Array;
  private readonly dropPrice: Float64Array;
  private readonly loadPrice: Float64Array;

  constructor({ model, weights }: SweepJob) {
    const { mostNodes } = model.trees;
    this.model = model;
    this.weights = weights;
    this.signals = new TreeSignals(model);
    this.flow = new Float64Array(mostNodes * 2);
    this.slewPrice = new Float64Array(mostNodes * 2);
    this.elmorePrice = new Float64Array(mostNodes);
    this.dropPrice = new Float64Array(mostNodes);
    this.loadPrice = new Float64Array(mostNodes);
  }

  differentiate(tree: number): void {
    const { trees, nodes, steps, slots, links } = this.model;
    const first = trees.firstNode[tree];
    const count = trees.firstNode[tree + 1] - first;
    for (let check = trees.firstStep[tree + 1] - 1; check >= trees.firstCheck[tree]; check--) {
      const at = steps.returnAt[check] * 2;
      this.shareOut(check);
      steps.returns[at + 1] = steps.returns[at] * steps.setupPerSlew[check];
    }
    for (let slot = trees.firstSlot[tree]; slot < trees.firstEndpoint[tree]; slot++) {
      let flow = 0;
      for (let at = slots.firstReturn[slot]; at < slots.firstReturn[slot + 1]; at++) flow += links.returns[at];
      slots.flow[slot] = flow;
    }
    const matters = this.gatherReturns(first, count) || trees.strain[tree] > 0;
    if (matters) {
      this.signals.gatherLoads(tree);
      this.signals.spread(tree);
      for (let at = count - 1; at > 0; at--) {
        if (nodes.size[first + at] !== NONE) this.crossBuffer(first + at, at);
        this.crossWire(at, nodes.parent[first + at]);
      }
    }
    this.crossDriver(tree);
    if (matters) this.priceLoads(first, count);
  }

  /** Undoes the folds of the smooth maximum, last link first. */
  private shareOut(step: number): void {
    const { steps, links, slots } = this.model;
    let total = 0;
    for (let link = steps.firstLink[step + 1] - 1; link >= steps.firstLink[step]; link--) {
      const share = slots.flow[links.to[link]] * links.share[link];
      const flow = share < this.weights.faintFlow ? 0 : share;
      slots.flow[links.to[link]] -= flow;
      links.returns[links.returnAt[link]] = flow;
      total += flow * links.isDelayed[link];
    }
    steps.returns[steps.returnAt[step] * 2] = total;
  }

  /** Starts each node with what comes back through its pin, and returns whether anything does. */
  private gatherReturns(first: number, count: number): boolean {
    const { flow, slewPrice, elmorePrice, loadPrice } = this;
    const { nodes, pins } = this.model;
    const { firstReturn } = pins;
    const { returns } = this.model.steps;
    const { perStrain } = this.weights;
    let total = 0;
    for (let at = 0; at < count; at++) {
      const pin = nodes.pin[first + at];
      elmorePrice[at] = loadPrice[at] = nodes.presenceSlope[first + at] = 0;
      if (pin === NONE) {
        flow[at * 2 + RISE] = flow[at * 2 + FALL] = slewPrice[at * 2 + RISE] = slewPrice[at * 2 + FALL] = 0;
        if (nodes.presence[first + at] !== 0) nodes.up[first + at] = nodes.down[first + at] = 0;
        continue;
      }
      pins.up[pin] = pins.down[pin] = 0;
      const perMaxSlew = pins.perMaxSlew[pin];
      for (let edge = RISE; edge <= FALL; edge++) {
        const signal = pin * 2 + edge;
        let sum = 0;
        let price = perStrain * perMaxSlew * strainSlopeAt(pins.slew[signal] * perMaxSlew);
        for (let index = firstReturn[signal], end = firstReturn[signal + 1]; index < end; index++) {
          sum += returns[index * 2];
          price += returns[index * 2 + 1];
        }
        flow[at * 2 + edge] = pins.flow[signal] = sum;
        slewPrice[at * 2 + edge] = price;
        total += sum + Math.abs(price);
      }
    }
    return total > this.weights.faintFlow;
  }

  private crossBuffer(node: number, at: number): void {
    const { signals, flow, slewPrice } = this;
    const { lookup } = signals;
    const { nodes, ladders } = this.model;
    const { perStrain } = this.weights;
    const presence = nodes.presence[node];
    const size = (lookup.size = nodes.size[node]);
    const perMaxSlew = valueAt(ladders, size, Field.perMaxSlew);
    lookup.load = signals.load[at];
    lookup.up = lookup.down = 0;
    lookup.readStrain();
    const inputElmore = signals.elmore[nodes.parent[node]] + signals.drop[at];
    let slope = perStrain * lookup.strain - this.elmorePrice[at] * inputElmore;
    let loadPrice = perStrain * lookup.strainPerLoad;
    for (let edge = RISE; edge <= FALL; edge++) {
      const delayPrice = (lookup.delayPrice = flow[at * 2 + edge]);
      const outputPrice = (lookup.slewPrice = slewPrice[at * 2 + edge]);
      const inputSlew = (lookup.inputSlew = signals.inputSlew[at * 2 + edge]);
      slope += perStrain * strainAt(inputSlew * perMaxSlew);
      if (presence === 0 && delayPrice === 0 && outputPrice === 0) continue;
      lookup.read(Field.edgeTables + edge);
      slope += delayPrice * lookup.delay + outputPrice * (lookup.slew - inputSlew);
      if (presence === 0) continue;
      const ratioPrice = perStrain * strainSlopeAt(inputSlew * perMaxSlew);
      const inputPrice = delayPrice * lookup.delayPerSlew + outputPrice * lookup.slewPerSlew + ratioPrice * perMaxSlew;
      slewPrice[at * 2 + edge] += presence * (inputPrice - outputPrice);
      loadPrice += delayPrice * lookup.delayPerLoad + outputPrice * lookup.slewPerLoad;
      lookup.addSizeSlopes(Field.edgeTables + edge);
      lookup.up += ratioPrice * inputSlew * slopeUp(ladders, size, Field.perMaxSlew);
      lookup.down += ratioPrice * inputSlew * slopeDown(ladders, size, Field.perMaxSlew);
    }
    nodes.presenceSlope[node] = slope;
    if (presence === 0) return;
    lookup.addStrainSlopes(perStrain);
    nodes.up[node] = presence * lookup.up;
    nodes.down[node] = presence * lookup.down;
    this.loadPrice[at] = presence * loadPrice;
    this.elmorePrice[at] *= 1 - presence;
  }

  private crossWire(at: number, parent: number): void {
    const { signals, flow, slewPrice, elmorePrice } = this;
    const { slewPerElmore } = this.model;
    let wideningPrice = 0;
    for (let edge = RISE; edge <= FALL; edge++) {
      const slew = signals.inputSlew[at * 2 + edge];
      const perSlew = slew > 0 ? slewPrice[at * 2 + edge] / slew : 0;
      slewPrice[parent * 2 + edge] += perSlew * signals.slew[parent * 2 + edge];
      flow[parent * 2 + edge] += flow[at * 2 + edge];
      wideningPrice += perSlew * slewPerElmore * slewPerElmore;
    }
    const drop = signals.drop[at];
    const delayPrice = flow[at * 2 + RISE] + flow[at * 2 + FALL];
    this.dropPrice[at] = delayPrice + elmorePrice[at] + wideningPrice * (signals.elmore[parent] + drop);
    elmorePrice[parent] += elmorePrice[at] + wideningPrice * drop;
  }

  private crossDriver(tree: number): void {
    const { lookup } = this.signals;
    const { trees, steps, pins, gates } = this.model;
    const driver = trees.driver[tree];
    lookup.load = trees.load[tree];
    lookup.size = gates.size[pins.gate[driver]];
    lookup.up = lookup.down = 0;
    lookup.readStrain();
    lookup.addStrainSlopes(this.weights.perStrain);
    pins.up[driver] = lookup.up;
    pins.down[driver] = lookup.down;
    this.loadPrice[0] = this.weights.perStrain * lookup.strainPerLoad;
    for (let step = trees.firstCheck[tree] - 1; step >= trees.firstStep[tree]; step--) {
      this.shareOut(step);
      const at = steps.returnAt[step] * 2;
      const output = steps.output[step];
      const setsSlew = trees.slowestStep[tree * 2 + (output & 1)] === step;
      const delayPrice = (lookup.delayPrice = steps.returns[at]);
      const slewPrice = (lookup.slewPrice = setsSlew ? this.slewPrice[output & 1] : 0);
      steps.returns[at + 1] = 0;
      if (steps.tableField[step] === NONE || delayPrice + Math.abs(slewPrice) < this.weights.faintFlow) continue;
      lookup.size = gates.size[pins.gate[output >> 1]];
      lookup.inputSlew = steps.inputSlew[step];
      lookup.read(steps.tableField[step]);
      steps.returns[at + 1] = delayPrice * lookup.delayPerSlew + slewPrice * lookup.slewPerSlew;
      this.loadPrice[0] += delayPrice * lookup.delayPerLoad + slewPrice * lookup.slewPerLoad;
      lookup.up = lookup.down = 0;
      lookup.addSizeSlopes(steps.tableField[step]);
      pins.up[output >> 1] += lookup.up;
      pins.down[output >> 1] += lookup.down;
    }
  }

  /** Loads add up towards the driver, so their prices go the other way. */
  private priceLoads(first: number, count: number): void {
    const { loadPrice, dropPrice } = this;
    const { load } = this.signals;
    const { nodes, pins, gates, ladders } = this.model;
    for (let at = 0, node = first; at < count; at++, node++) {
      const price = at === 0 ? 0 : loadPrice[nodes.parent[node]] + dropPrice[at] * nodes.resistance[node];
      const presence = nodes.presence[node];
      const size = nodes.size[node];
      loadPrice[at] += (1 - presence) * price;
      if (size !== NONE) nodes.presenceSlope[node] += price * (valueAt(ladders, size, Field.inputLoad) - load[at]);
      if (presence !== 0) {
        nodes.up[node] += presence * price * slopeUp(ladders, size, Field.inputLoad);
        nodes.down[node] += presence * price * slopeDown(ladders, size, Field.inputLoad);
      }
      const pin = nodes.pin[node];
      if (pin === NONE) continue;
      const gateSize = gates.size[pins.gate[pin]];
      pins.up[pin] += loadPrice[at] * slopeUp(ladders, gateSize, pins.loadField[pin]);
      pins.down[pin] += loadPrice[at] * slopeDown(ladders, gateSize, pins.loadField[pin]);
    }
  }
}

/** Starts from the flows in the endpoints' slots. Its items count from the last tree. */
export const reverseKernel: Kernel<SweepJob> = {
  name: 'differentiable reverse',
  grain: 128,
  prepare(job) {
    const pass = new ReversePass(job);
    const last = job.model.trees.count - 1;
    return (from, to) => {
      // A piece lies within one level, so it may run the way that memory is quickest to read.
      for (let index = to - 1; index >= from; index--) pass.differentiate(last - index);
    };
  },
};
