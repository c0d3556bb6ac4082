import { NONE } from '../common/columns.ts';
import type { Kernel } from '../parallel/team.ts';
import { RcTree } from '../wires/rc-tree.ts';
import { NetFlag, pinCapacitance, rowOf, type TimingState } from './state.ts';

/** Reduces a net's wire and pins to what delay calculation needs: its loads, a π model, and two moments at each pin. */
export class Parasitics {
  private readonly state: TimingState;
  private readonly tree = new RcTree();
  private first = new Float64Array(0);
  private second = new Float64Array(0);

  constructor(state: TimingState) {
    this.state = state;
  }

  reduce(net: number): void {
    const { state, tree } = this;
    const { design, nets, pins } = state;
    nets.load.fill(0, net * 4, net * 4 + 4);
    nets.length[net] = nets.wireCapacitance[net] = nets.farShare[net] = nets.farTime[net] = 0;
    if (nets.flags[net] & NetFlag.ideal) return;

    tree.load(design, net);
    if (nets.givenLoad[net] > 0) tree.count = 0;
    let wire = nets.givenLoad[net];
    for (let node = 0; node < tree.count; node++) wire += tree.capacitance[node];
    let lateRise = wire;
    let lateFall = wire;
    let earlyRise = wire;
    let earlyFall = wire;
    for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) {
      const isPort = design.pins.cell[pin] === NONE;
      const values = isPort ? state.ports.load : state.models.capacitance;
      const at = (isPort ? pin : rowOf(state, pin)) * 4;
      lateRise += values[at];
      lateFall += values[at + 1];
      earlyRise += values[at + 2];
      earlyFall += values[at + 3];
      pins.elmore[pin] = pins.spread[pin] = 0;
    }
    nets.load[net * 4] = lateRise;
    nets.load[net * 4 + 1] = lateFall;
    nets.load[net * 4 + 2] = earlyRise;
    nets.load[net * 4 + 3] = earlyFall;
    nets.length[net] = tree.length;
    nets.wireCapacitance[net] = wire;
    if (tree.count > 1) this.matchMoments(net);
  }

  /** O'Brien and Savarino's π model, from the first three moments of the admittance. */
  private matchMoments(net: number): void {
    const { state, tree } = this;
    const { count, capacitance } = tree;
    if (count > this.first.length) {
      this.first = new Float64Array(count * 2);
      this.second = new Float64Array(count * 2);
    }
    const { first, second } = this;
    let total = 0;
    for (let node = 0; node < count; node++) {
      const pin = tree.pin[node];
      if (pin !== NONE) capacitance[node] += 0.5 * (pinCapacitance(state, pin, 0) + pinCapacitance(state, pin, 1));
      total += first[node] = capacitance[node];
    }
    tree.solve(first);
    let weightedDelay = 0;
    let weightedSquare = 0;
    for (let node = 0; node < count; node++) {
      weightedDelay += second[node] = capacitance[node] * first[node];
      weightedSquare += second[node] * first[node];
    }
    if (weightedSquare <= 0) return;
    state.nets.farShare[net] = (weightedDelay * weightedDelay) / (weightedSquare * total);
    state.nets.farTime[net] = weightedSquare / weightedDelay;
    tree.solve(second);
    for (let node = 1; node < count; node++) {
      const pin = tree.pin[node];
      if (pin === NONE) continue;
      state.pins.elmore[pin] = first[node];
      state.pins.spread[pin] = Math.sqrt(Math.max(2 * second[node] - first[node] * first[node], 0));
    }
  }
}

export interface ParasiticsJob extends TimingState {
  /** Null for every net. */
  chosenNets: Int32Array | null;
}

export const parasiticsKernel: Kernel<ParasiticsJob> = {
  name: 'parasitics',
  grain: 256,
  prepare(job) {
    const nets = job.chosenNets;
    const parasitics = new Parasitics(job);
    return (from, to) => {
      for (let index = from; index < to; index++) parasitics.reduce(nets ? nets[index] : index);
    };
  },
};
