import { NONE } from '../../common/columns.ts';
import { EARLY } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import type { Kernel } from '../../parallel/team.ts';
import { DelayCalculator } from '../models/delay-calculator.ts';
import { ForwardSweep, rounded } from './forward-sweep.ts';
import { timeSharedNet } from './shared-net.ts';
import {
  Arc,
  ArcRole,
  Entry,
  NetFlag,
  NO_SLOTS,
  rowOf,
  SAME_SLOTS,
  type ScenariosJob,
  statesOf,
  type TimingState,
} from '../state.ts';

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
    this.calculateDelays(net);
    this.gatherArrivals(net);
  }

  /** Returns whether what the net's loads see has changed: its slews or, on a shared net, their offsets. */
  calculateDelays(net: number): boolean {
    const { slew, state } = this;
    const { design, nets, nodes } = state;
    const { pins } = design;
    const flags = nets.flags[net];
    if (flags & NetFlag.shared) return timeSharedNet(state, net);
    const sides = state.approximatesHold && !(flags & (NetFlag.carriesClock | NetFlag.ideal)) ? 1 : 2;
    slew[0] = slew[1] = 0;
    slew[2] = slew[3] = Infinity;
    for (let at = net * 4; at < net * 4 + 4; at++) nodes.sourceDelay[at] = 0;
    for (let pin = design.nets.firstPin[net]; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) {
      if (pins.cell[pin] === NONE) this.driveFromPort(net, pin);
      else this.driveFromCell(net, pin, sides);
    }
    let hasChanged = false;
    for (let lane = 0; lane < 4; lane++) {
      const own = slew[sides === 1 ? lane & 1 : lane];
      let value = own === Infinity ? 0 : rounded(own);
      if (flags & NetFlag.ideal) value = flags & NetFlag.idealClock ? nets.clockSlew[net * 4 + lane] : 0;
      hasChanged ||= nets.slew[net * 4 + lane] !== value;
      nets.slew[net * 4 + lane] = value;
    }
    return hasChanged;
  }

  /** Needs the delays into the net. */
  gatherArrivals(net: number): void {
    const { state } = this;
    const { design, models, cells, nodes, steps } = state;
    const { arrival } = state.slots;
    const { pins } = design;
    const { arcs } = models;
    for (let node = net * 2; node < net * 2 + 2; node++) {
      const end = (nodes.firstSlot[node] + nodes.slotCount[node]) * 2;
      for (let at = nodes.firstSlot[node] * 2; at < end; at += 2) {
        arrival[at] = -Infinity;
        arrival[at + 1] = Infinity;
      }
      if (nodes.sourceMap[node] !== NO_SLOTS) this.carry(nodes.sourceMap[node], NONE, node, nodes.sourceDelay, node);
    }
    for (let pin = design.nets.firstPin[net]; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) {
      const cell = pins.cell[pin];
      if (cell === NONE) continue;
      const firstPin = design.cells.firstPin[cell];
      const row = models.firstRow[cells.model[cell]] + pin - firstPin;
      const stepBase = cells.stepBase[cell];
      for (let arc = models.firstArcInto[row], end = models.firstArcInto[row + 1]; arc < end; arc++) {
        const at = arc * Arc.size;
        const fromNode = pins.net[firstPin + arcs[at + Arc.from]] * 2 + arcs[at + Arc.inEdge];
        this.carry(steps.map[stepBase + arc], fromNode, net * 2 + arcs[at + Arc.outEdge], steps.delay, stepBase + arc);
      }
    }
  }

  private driveFromPort(net: number, port: number): void {
    const { delays, slew } = this;
    const { ports, nodes, nets, derates } = this.state;
    delays.pinSlew = 0;
    for (let lane = 0; lane < 4; lane++) {
      delays.crossGate(ports.driveTable[port * 4 + lane], net, lane);
      // As in OpenSTA, the outside driver's delay is part of the wire's, and so has its derate.
      const delay = delays.delay * derates[nets.wireDerate[net] + lane];
      nodes.sourceDelay[(net * 2 + (lane & 1)) * 2 + (lane >> 1)] = delay;
      slew[lane] = lane < EARLY ? Math.max(slew[lane], delays.slew) : Math.min(slew[lane], delays.slew);
    }
  }

  /** With one side, the late delays stand for the early ones too. */
  private driveFromCell(net: number, output: number, sides: number): void {
    const { state, delays, slew, borrowedDelay } = this;
    const { design, models, nets, cells, steps, derates } = state;
    const { arcs } = models;
    const cell = design.pins.cell[output];
    const firstPin = design.cells.firstPin[cell];
    const row = rowOf(state, output);
    const stepBase = cells.stepBase[cell];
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
      const step = stepBase + arc;
      if (role === ArcRole.latchData) {
        const borrowed = state.pins.borrowed[input * 4 + inEdge * 2];
        if (borrowed === 0) continue;
        delays.pinSlew = state.pins.borrowed[input * 4 + inEdge * 2 + 1];
        delays.crossGate(arcs[at + Arc.lateTable], net, outEdge);
        borrowedDelay[outEdge] = Math.max(borrowedDelay[outEdge], borrowed + delays.delay * derates[derate + outEdge]);
        continue;
      }
      for (let side = 0; side < sides; side++) {
        const lane = side * EARLY + outEdge;
        if (inNet === NONE) delays.wireDelay = delays.pinSlew = 0;
        else if (role === ArcRole.launch) delays.crossClockWire(inNet, input, side * EARLY + inEdge);
        else delays.crossWire(inNet, input, side * EARLY + inEdge);
        delays.crossGate(arcs[at + Arc.lateTable + side], net, lane);
        let delay = isIdeal && role !== ArcRole.launch ? 0 : delays.delay * derates[derate + lane];
        if (side === 0 ? delays.slew > slew[lane] : delays.slew < slew[lane]) slew[lane] = delays.slew;
        if (sides === 1)
          steps.delay[step * 2 + 1] = delays.wireDelay + delays.delay * derates[derate + EARLY + outEdge];
        if (side === 0 && role === ArcRole.launch && borrowedDelay[outEdge] > delay) delay = borrowedDelay[outEdge];
        steps.delay[step * 2 + side] = delays.wireDelay + delay;
      }
    }
  }

  /** Extends the arrivals at `fromNode` by the pair `delays[index]`, through a slot map. */
  carry(map: number, fromNode: number, toNode: number, delays: Float32Array, index: number): void {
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

/** For scenarios that share a graph. They take each piece in turn, while its structure is in the cache. */
export const forwardKernel: Kernel<ScenariosJob> = {
  name: 'forward',
  grain: 128,
  prepare(job) {
    const sweeps = statesOf(job).map((state) => new ForwardSweep(state, new Forward(state)));
    return (from, to) => {
      for (const sweep of sweeps) sweep.evaluate(from, to);
    };
  },
};
