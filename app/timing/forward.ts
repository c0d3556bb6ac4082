import { NONE } from '../common/columns.ts';
import { EARLY } from '../common/corners.ts';
import { DRIVES } from '../design/design.ts';
import type { Kernel } from '../parallel/team.ts';
import { DelayCalculator } from './delay-calculator.ts';
import { Arc, ArcRole, Entry, NetFlag, NO_SLOTS, rowOf, SAME_SLOTS, type TimingState } from './state.ts';

/** Computes a net's slews and arrivals, and the delays of the steps into it, from the nets before it. */
export class Forward {
  private readonly state: TimingState;
  private readonly delays: DelayCalculator;
  private readonly slew = new Float64Array(4);
  /** By output edge: how long after a latch opens its borrowed data leaves it. */
  private readonly borrowedDelay = new Float64Array(2);

  constructor(state: TimingState) {
    this.state = state;
    this.delays = new DelayCalculator(state);
  }

  evaluate(net: number): void {
    const { slew } = this;
    const { design, nets, nodes, slots } = this.state;
    const { pins } = design;
    slew[0] = slew[1] = 0;
    slew[2] = slew[3] = Infinity;
    for (let node = net * 2; node < net * 2 + 2; node++) {
      const end = (nodes.firstSlot[node] + nodes.slotCount[node]) * 2;
      for (let at = nodes.firstSlot[node] * 2; at < end; at += 2) {
        slots.arrival[at] = -Infinity;
        slots.arrival[at + 1] = Infinity;
      }
      nodes.sourceDelay[node * 2] = nodes.sourceDelay[node * 2 + 1] = 0;
    }
    for (let pin = design.nets.firstPin[net]; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) {
      if (pins.cell[pin] === NONE) this.driveFromPort(net, pin);
      else this.driveFromCell(net, pin);
    }
    for (let node = net * 2; node < net * 2 + 2; node++) {
      if (nodes.sourceMap[node] !== NO_SLOTS) this.carry(nodes.sourceMap[node], NONE, node, nodes.sourceDelay, node);
    }
    const flags = nets.flags[net];
    for (let corner = 0; corner < 4; corner++) {
      const ideal = flags & NetFlag.idealClock ? nets.clockSlew[net * 4 + corner] : 0;
      nets.slew[net * 4 + corner] = flags & NetFlag.ideal ? ideal : slew[corner] === Infinity ? 0 : slew[corner];
    }
  }

  private driveFromPort(net: number, port: number): void {
    const { delays, slew } = this;
    const { ports, nodes } = this.state;
    delays.pinSlew = 0;
    for (let corner = 0; corner < 4; corner++) {
      delays.crossGate(ports.driveTable[port * 4 + corner], net, corner);
      nodes.sourceDelay[(net * 2 + (corner & 1)) * 2 + (corner >> 1)] = delays.delay;
      slew[corner] = corner < EARLY ? Math.max(slew[corner], delays.slew) : Math.min(slew[corner], delays.slew);
    }
  }

  private driveFromCell(net: number, output: number): void {
    const { state, delays, slew, borrowedDelay } = this;
    const { design, models, nets, cells, steps, derates } = state;
    const { arcs } = models;
    const cell = design.pins.cell[output];
    const firstPin = design.cells.firstPin[cell];
    const row = rowOf(state, output);
    const derate = cells.derate[cell] + (nets.flags[net] & NetFlag.carriesClock ? 4 : 0);
    const isIdeal = (nets.flags[net] & NetFlag.ideal) !== 0;
    borrowedDelay[0] = borrowedDelay[1] = -Infinity;

    for (let arc = models.firstArcInto[row], end = models.firstArcInto[row + 1]; arc < end; arc++) {
      const at = arc * Arc.size;
      const input = firstPin + arcs[at + Arc.from];
      const inNet = design.pins.net[input];
      const inEdge = arcs[at + Arc.inEdge];
      const outEdge = arcs[at + Arc.outEdge];
      const role = arcs[at + Arc.role];
      const step = cells.stepBase[cell] + arc;
      if (role === ArcRole.latchData) {
        const borrowed = state.pins.borrowed[input * 4 + inEdge * 2];
        if (borrowed === 0) continue;
        delays.pinSlew = state.pins.borrowed[input * 4 + inEdge * 2 + 1];
        delays.crossGate(arcs[at + Arc.lateTable], net, outEdge);
        borrowedDelay[outEdge] = Math.max(borrowedDelay[outEdge], borrowed + delays.delay * derates[derate + outEdge]);
        continue;
      }
      for (let side = 0; side < 2; side++) {
        const corner = side * EARLY + outEdge;
        if (inNet === NONE) delays.wireDelay = delays.pinSlew = 0;
        else if (role === ArcRole.launch) delays.crossClockWire(inNet, input, side * EARLY + inEdge);
        else delays.crossWire(inNet, input, side * EARLY + inEdge);
        delays.crossGate(arcs[at + Arc.lateTable + side], net, corner);
        let delay = isIdeal && role !== ArcRole.launch ? 0 : delays.delay * derates[derate + corner];
        if (side === 0 ? delays.slew > slew[corner] : delays.slew < slew[corner]) slew[corner] = delays.slew;
        if (side === 0 && role === ArcRole.launch && borrowedDelay[outEdge] > delay) delay = borrowedDelay[outEdge];
        steps.delay[step * 2 + side] = delays.wireDelay + delay;
      }
      this.carry(steps.map[step], inNet * 2 + inEdge, net * 2 + outEdge, steps.delay, step);
    }
  }

  /** Extends the arrivals at `fromNode` by the pair `delays[index]`, through a slot map. */
  private carry(map: number, fromNode: number, toNode: number, delays: Float32Array, index: number): void {
    const { nodes, maps } = this.state;
    const { arrival } = this.state.slots;
    const lateDelay = delays[index * 2];
    const earlyDelay = delays[index * 2 + 1];
    const target = nodes.firstSlot[toNode] * 2;
    if (map === SAME_SLOTS) {
      const source = nodes.firstSlot[fromNode] * 2;
      for (let offset = nodes.slotCount[fromNode] * 2 - 2; offset >= 0; offset -= 2) {
        const late = arrival[source + offset] + lateDelay;
        const early = arrival[source + offset + 1] + earlyDelay;
        if (late > arrival[target + offset]) arrival[target + offset] = late;
        if (early < arrival[target + offset + 1]) arrival[target + offset + 1] = early;
      }
      return;
    }
    const { entries } = maps;
    for (let at = maps.first[map], end = maps.first[map + 1]; at < end; at += Entry.size) {
      const from = entries[at + Entry.from] | 0;
      const to = target + 2 * (entries[at + Entry.to] | 0);
      let late = entries[at + Entry.lateShift] + entries[at + Entry.isDelayed] * lateDelay;
      let early = entries[at + Entry.earlyShift] + entries[at + Entry.isDelayed] * earlyDelay;
      if (from !== NONE) {
        late += arrival[(nodes.firstSlot[fromNode] + from) * 2];
        early += arrival[(nodes.firstSlot[fromNode] + from) * 2 + 1];
      }
      if (late > arrival[to]) arrival[to] = late;
      if (early < arrival[to + 1]) arrival[to + 1] = early;
    }
  }
}

export const forwardKernel: Kernel<TimingState> = {
  name: 'forward',
  grain: 128,
  prepare(state) {
    const forward = new Forward(state);
    return (from, to) => {
      for (let index = from; index < to; index++) forward.evaluate(state.order[index]);
    };
  },
};
