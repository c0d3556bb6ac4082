import { NONE } from '../../common/columns.ts';
import { EARLY } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { netCount } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import { Arc, ArcRole, Entry, NetFlag, SAME_SLOTS, timingOf, type TimingState } from '../state.ts';

/** Computes a net's required times, and the slack at each of its pins, from its checks and the nets after it. */
export class Backward {
  private readonly state: TimingState;
  private readonly single = new Int32Array(1);

  constructor(state: TimingState) {
    this.state = state;
  }

  evaluate(net: number): void {
    this.single[0] = net;
    this.evaluateAll(this.single, 0, 1);
  }

  /** The listed nets from `to - 1` down to `from`. It is one loop, so that each column is looked up only once. */
  evaluateAll(list: Int32Array, from: number, to: number): void {
    const { state } = this;
    const { design } = state;
    const { net: netOf, cell: cellOf, next, role } = design.pins;
    const [firstOnNet, firstOfCell] = [design.nets.firstPin, design.cells.firstPin];
    const { firstRow, firstArcOut, arcsOut, arcs } = state.models;
    const { first: firstEntry, entries } = state.maps;
    const { flags } = state.nets;
    const { firstSlot, slotCount } = state.nodes;
    const { model, stepBase } = state.cells;
    const { slack, checkSlack, plan } = state.pins;
    const { delay, setupSlack, map: mapOf } = state.steps;
    const { required, checkRequired, arrival } = state.slots;
    for (let index = to - 1; index >= from; index--) {
      const net = list[index];
      const hasEndpoint = (flags[net] & NetFlag.hasEndpoint) !== 0;
      for (let node = net * 2; node < net * 2 + 2; node++) {
        for (let at = firstSlot[node] * 2, end = at + slotCount[node] * 2; at < end; at += 2) {
          required[at] = hasEndpoint ? checkRequired[at] : Infinity;
          required[at + 1] = hasEndpoint ? checkRequired[at + 1] : -Infinity;
        }
      }
      const first = firstOnNet[net];
      for (let pin = first; pin !== NONE; pin = next[pin]) {
        if (hasEndpoint && plan[pin] !== 0) for (let at = pin * 4; at < pin * 4 + 4; at++) slack[at] = checkSlack[at];
        else slack[pin * 4] = slack[pin * 4 + 1] = slack[pin * 4 + 2] = slack[pin * 4 + 3] = Infinity;
        const cell = cellOf[pin];
        if (cell === NONE) continue;
        const row = firstRow[model[cell]] + pin - firstOfCell[cell];
        for (let out = firstArcOut[row], end = firstArcOut[row + 1]; out < end; out++) {
          const at = arcsOut[out] * Arc.size;
          const outNet = netOf[firstOfCell[cell] + arcs[at + Arc.to]];
          if (arcs[at + Arc.role] !== ArcRole.through || outNet === NONE) continue;
          const [edge, step] = [arcs[at + Arc.inEdge], stepBase[cell] + arcsOut[out]];
          const [sources, targets] = [firstSlot[net * 2 + edge], firstSlot[outNet * 2 + arcs[at + Arc.outEdge]]];
          const map = mapOf[step];
          const isSame = map === SAME_SLOTS;
          const pairs = isSame ? slotCount[net * 2 + edge] : (firstEntry[map + 1] - firstEntry[map]) / Entry.size;
          let [setup, hold] = [Infinity, Infinity];
          for (let pair = 0; pair < pairs; pair++) {
            const entry = isSame ? NONE : firstEntry[map] + pair * Entry.size;
            const slot = isSame ? pair : entries[entry + Entry.from] | 0;
            if (slot === NONE) continue;
            const source = (sources + slot) * 2;
            const target = (targets + (isSame ? pair : entries[entry + Entry.to] | 0)) * 2;
            const [late, early] = [required[target] - delay[step * 2], required[target + 1] - delay[step * 2 + 1]];
            if (late < required[source]) required[source] = late;
            if (early > required[source + 1]) required[source + 1] = early;
            if (late - arrival[source] < setup) setup = late - arrival[source];
            if (arrival[source + 1] - early < hold) hold = arrival[source + 1] - early;
          }
          setupSlack[step] = setup;
          if (setup < slack[pin * 4 + edge]) slack[pin * 4 + edge] = setup;
          if (hold < slack[pin * 4 + EARLY + edge]) slack[pin * 4 + EARLY + edge] = hold;
        }
      }
      if (first === NONE || !(role[first] & DRIVES)) continue;
      let [lateRise, lateFall, earlyRise, earlyFall] = [Infinity, Infinity, Infinity, Infinity];
      for (let pin = first; pin !== NONE; pin = next[pin]) {
        if (slack[pin * 4] < lateRise) lateRise = slack[pin * 4];
        if (slack[pin * 4 + 1] < lateFall) lateFall = slack[pin * 4 + 1];
        if (slack[pin * 4 + 2] < earlyRise) earlyRise = slack[pin * 4 + 2];
        if (slack[pin * 4 + 3] < earlyFall) earlyFall = slack[pin * 4 + 3];
      }
      for (let pin = first; pin === first || (pin !== NONE && role[pin] === DRIVES); pin = next[pin]) {
        slack[pin * 4] = lateRise;
        slack[pin * 4 + 1] = lateFall;
        slack[pin * 4 + 2] = earlyRise;
        slack[pin * 4 + 3] = earlyFall;
      }
    }
  }
}

/** Its items count from the last net of the order. */
export const backwardKernel: Kernel<TimingState> = {
  name: 'backward',
  grain: 256,
  prepare(state) {
    const backward = new Backward(timingOf(state));
    const count = netCount(state.design);
    return (from, to) => backward.evaluateAll(state.order, count - to, count - from);
  },
};
