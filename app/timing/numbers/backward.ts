import { NONE } from '../../common/columns.ts';
import { EARLY } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { netCount } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import { Arc, ArcRole, Entry, NetFlag, rowOf, SAME_SLOTS, timingOf, type TimingState } from '../state.ts';

/** Computes a net's required times, and the slack at each of its pins, from its checks and the nets after it. */
export class Backward {
  private readonly state: TimingState;

  constructor(state: TimingState) {
    this.state = state;
  }

  evaluate(net: number): void {
    const { design, nets, nodes, slots } = this.state;
    const { slack, checkSlack, plan } = this.state.pins;
    const { pins } = design;
    const hasEndpoint = (nets.flags[net] & NetFlag.hasEndpoint) !== 0;
    for (let node = net * 2; node < net * 2 + 2; node++) {
      const end = (nodes.firstSlot[node] + nodes.slotCount[node]) * 2;
      for (let at = nodes.firstSlot[node] * 2; at < end; at += 2) {
        slots.required[at] = hasEndpoint ? slots.checkRequired[at] : Infinity;
        slots.required[at + 1] = hasEndpoint ? slots.checkRequired[at + 1] : -Infinity;
      }
    }
    const first = design.nets.firstPin[net];
    for (let pin = first; pin !== NONE; pin = pins.next[pin]) {
      const isChecked = hasEndpoint && plan[pin] !== 0;
      for (let at = pin * 4; at < pin * 4 + 4; at++) slack[at] = isChecked ? checkSlack[at] : Infinity;
      if (pins.cell[pin] !== NONE) this.pullThroughCell(net, pin);
      if (pin === first || !(pins.role[first] & DRIVES)) continue;
      for (let lane = 0; lane < 4; lane++) {
        if (slack[pin * 4 + lane] < slack[first * 4 + lane]) slack[first * 4 + lane] = slack[pin * 4 + lane];
      }
    }
    if (first === NONE) return;
    for (let pin = pins.next[first]; pin !== NONE && pins.role[pin] === DRIVES; pin = pins.next[pin]) {
      slack.copyWithin(pin * 4, first * 4, first * 4 + 4);
    }
  }

  private pullThroughCell(net: number, input: number): void {
    const { state } = this;
    const { design, models, nodes, steps, maps } = state;
    const { arcs } = models;
    const cell = design.pins.cell[input];
    const row = rowOf(state, input);
    for (let index = models.firstArcOut[row], end = models.firstArcOut[row + 1]; index < end; index++) {
      const arc = models.arcsOut[index];
      const at = arc * Arc.size;
      if (arcs[at + Arc.role] !== ArcRole.through) continue;
      const outNet = design.pins.net[design.cells.firstPin[cell] + arcs[at + Arc.to]];
      if (outNet === NONE) continue;
      const inEdge = arcs[at + Arc.inEdge];
      const source = nodes.firstSlot[net * 2 + inEdge];
      const target = nodes.firstSlot[outNet * 2 + arcs[at + Arc.outEdge]];
      const step = state.cells.stepBase[cell] + arc;
      const map = steps.map[step];
      steps.setupSlack[step] = Infinity;
      if (map === SAME_SLOTS) {
        for (let slot = nodes.slotCount[net * 2 + inEdge] - 1; slot >= 0; slot--) {
          this.pull(source + slot, target + slot, step, input * 4 + inEdge);
        }
        continue;
      }
      for (let entry = maps.first[map]; entry < maps.first[map + 1]; entry += Entry.size) {
        const from = maps.entries[entry + Entry.from] | 0;
        if (from !== NONE)
          this.pull(source + from, target + (maps.entries[entry + Entry.to] | 0), step, input * 4 + inEdge);
      }
    }
  }

  private pull(source: number, target: number, step: number, slackAt: number): void {
    const { required, arrival } = this.state.slots;
    const { slack } = this.state.pins;
    const { delay, setupSlack } = this.state.steps;
    const late = required[target * 2] - delay[step * 2];
    const early = required[target * 2 + 1] - delay[step * 2 + 1];
    if (late < required[source * 2]) required[source * 2] = late;
    if (early > required[source * 2 + 1]) required[source * 2 + 1] = early;
    const spare = late - arrival[source * 2];
    if (spare < setupSlack[step]) setupSlack[step] = spare;
    if (spare < slack[slackAt]) slack[slackAt] = spare;
    if (arrival[source * 2 + 1] - early < slack[slackAt + EARLY])
      slack[slackAt + EARLY] = arrival[source * 2 + 1] - early;
  }
}

/** Its items count from the last net of the order. */
export const backwardKernel: Kernel<TimingState> = {
  name: 'backward',
  grain: 256,
  prepare(state) {
    const backward = new Backward(timingOf(state));
    const last = netCount(state.design) - 1;
    return (from, to) => {
      for (let index = from; index < to; index++) backward.evaluate(state.order[last - index]);
    };
  },
};
