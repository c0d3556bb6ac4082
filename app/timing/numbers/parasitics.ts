import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import type { Kernel } from '../../parallel/team.ts';
import { Moments } from '../../wires/moments.ts';
import { RcTree } from '../../wires/rc-tree.ts';
import { hasParallelDrivers } from '../../wires/stage-shape.ts';
import { NetFlag, pinCapacitance, rowOf, type ScenariosJob, statesOf, type TimingState } from '../state.ts';

/** Reduces a net's wire and pins to what delay calculation needs: its loads, a π model, and two moments at each pin. */
export class Parasitics {
  private readonly tree = new RcTree();
  private readonly moments = new Moments();
  /** Whether another scenario has already had this net's shape worked out. */
  private hasLoaded = false;

  reduce(states: readonly TimingState[], net: number): void {
    this.hasLoaded = false;
    for (let index = 0; index < states.length; index++) {
      const state = states[index];
      let twin = 0;
      while (states[twin].design.corner !== state.design.corner) twin++;
      if (twin === index || !copyNet(states[twin], state, net)) this.reduceIn(state, net);
    }
  }

  private reduceIn(state: TimingState, net: number): void {
    const { tree } = this;
    const { design, nets, pins } = state;
    for (let at = net * 4; at < net * 4 + 4; at++) nets.load[at] = 0;
    nets.length[net] = nets.wireCapacitance[net] = nets.farShare[net] = nets.farTime[net] = 0;
    if (nets.flags[net] & NetFlag.ideal) return;

    if (this.hasLoaded) tree.reload(design);
    else tree.load(design, net);
    this.hasLoaded = true;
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
    // A shared net finds its own moments, and a linked clock has too many loops to do that twice.
    if (tree.count > 1 && !(design.routes[net] && hasParallelDrivers(design, net))) this.matchMoments(state, net);
  }

  private matchMoments(state: TimingState, net: number): void {
    const { tree, moments } = this;
    for (let node = 0; node < tree.count; node++) {
      const pin = tree.pin[node];
      if (pin !== NONE)
        tree.capacitance[node] += 0.5 * (pinCapacitance(state, pin, RISE) + pinCapacitance(state, pin, FALL));
    }
    moments.match(tree);
    state.nets.farShare[net] = moments.farShare;
    state.nets.farTime[net] = moments.farTime;
    for (let node = 1; node < tree.count; node++) {
      const pin = tree.pin[node];
      if (pin === NONE) continue;
      state.pins.elmore[pin] = moments.elmore[node];
      state.pins.spread[pin] = moments.spread[node];
    }
  }
}

/** From another mode of the same corner. Returns false if their constraints may make the net differ. */
function copyNet({ design, nets, pins }: TimingState, to: TimingState, net: number): boolean {
  if ((nets.flags[net] | to.nets.flags[net]) & NetFlag.ideal || nets.givenLoad[net] !== to.nets.givenLoad[net])
    return false;
  // Its graph is being mended meanwhile, so the other mode may have taken the net for ideal a moment ago.
  if (nets.load[net * 4] === 0) return false;
  for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) {
    if (design.pins.cell[pin] === NONE) return false;
    to.pins.elmore[pin] = pins.elmore[pin];
    to.pins.spread[pin] = pins.spread[pin];
  }
  for (let at = net * 4; at < net * 4 + 4; at++) to.nets.load[at] = nets.load[at];
  to.nets.length[net] = nets.length[net];
  to.nets.wireCapacitance[net] = nets.wireCapacitance[net];
  to.nets.farShare[net] = nets.farShare[net];
  to.nets.farTime[net] = nets.farTime[net];
  return true;
}

export interface ParasiticsJob extends ScenariosJob {
  chosenNets: Int32Array;
}

export const parasiticsKernel: Kernel<ParasiticsJob> = {
  name: 'parasitics',
  grain: 256,
  prepare(job) {
    const nets = job.chosenNets;
    const states = statesOf(job);
    const parasitics = new Parasitics();
    return (from, to) => {
      for (let index = from; index < to; index++) parasitics.reduce(states, nets[index]);
    };
  },
};
