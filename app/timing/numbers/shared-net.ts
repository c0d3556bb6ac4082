// Times a net whose drivers switch together: a clock mesh, or subtrees with links between them. The net arrives with
// the first of its drivers' outputs, whichever of them a path comes through, and each pin has its own offset from that.
import { NONE } from '../../common/columns.ts';
import { EARLY, FALL, RISE } from '../../common/lanes.ts';
import { StageNetwork } from '../../wires/stage-network.ts';
import { shapeOfNet } from '../../wires/stage-shape.ts';
import { DelayCalculator } from '../models/delay-calculator.ts';
import { Arc, ArcRole, Entry, NetFlag, pinCapacitance, rowOf, SAME_SLOTS, SharedPin } from '../state.ts';
import type { TimingState } from '../state.ts';

/** That of a driver that does not switch on this edge. */
export const IDLE_RESISTANCE = 1e9;

/** One timed arc into a driver. */
export interface DrivingArc {
  /** Its place in `ModelColumns.arcs`. */
  at: number;
  step: number;
  input: number;
  inEdge: number;
  isLaunch: boolean;
}

export function arcsInto(state: TimingState, driver: number, edge: number): DrivingArc[] {
  const { design, models, cells } = state;
  const [cell, row] = [design.pins.cell[driver], rowOf(state, driver)];
  const arcs: DrivingArc[] = [];
  for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++) {
    const at = arc * Arc.size;
    const role = models.arcs[at + Arc.role];
    if (models.arcs[at + Arc.outEdge] !== edge || role === ArcRole.latchData) continue;
    const input = design.cells.firstPin[cell] + models.arcs[at + Arc.from];
    const step = cells.stepBase[cell] + arc;
    arcs.push({ at, step, input, inEdge: models.arcs[at + Arc.inEdge], isLaunch: role === ArcRole.launch });
  }
  return arcs;
}

/** The slots before a step that it carries to `slot`, each with its shift on that side. NONE starts a path. */
export function feedsOf({ maps }: TimingState, map: number, slot: number, side: number): [number, number][] {
  if (map === SAME_SLOTS) return [[slot, 0]];
  const feeds: [number, number][] = [];
  for (let at = maps.first[map]; at < maps.first[map + 1]; at += Entry.size) {
    if (maps.entries[at + Entry.to] !== slot) continue;
    feeds.push([maps.entries[at + Entry.from], maps.entries[at + Entry.lateShift + side / EARLY]]);
  }
  return feeds;
}

/** The first kind of path that comes through every driver that switches, which tells how far apart they are. */
function commonSlot(state: TimingState, node: number, drivers: DrivingArc[][]): number {
  for (let slot = 0; slot < state.nodes.slotCount[node]; slot++) {
    const feeds = ({ step }: DrivingArc): boolean => feedsOf(state, state.steps.map[step], slot, 0).length > 0;
    if (drivers.every((arcs) => arcs.length === 0 || arcs.some(feeds))) return slot;
  }
  return NONE;
}

class SharedNet {
  hasChanged = false;
  private readonly state: TimingState;
  private readonly net: number;
  private readonly network: StageNetwork;
  private readonly delays: DelayCalculator;

  constructor(state: TimingState, net: number) {
    [this.state, this.net, this.delays] = [state, net, new DelayCalculator(state)];
    const network = (this.network = new StageNetwork(shapeOfNet(state.design, net, state.nets.givenLoad[net])));
    const { pins, pinNode, drivers } = network.shape;
    pins.forEach((pin, index) => {
      network.capacitance[pinNode[index]] += (pinCapacitance(state, pin, RISE) + pinCapacitance(state, pin, FALL)) / 2;
    });
    network.reduce();
    pins.forEach((pin, index) => {
      this.store(pin, SharedPin.elmore, network.elmore[pinNode[index]]);
      this.store(pin, SharedPin.spread, network.spread[pinNode[index]]);
      if (index < drivers) this.store(pin, SharedPin.loadShare, network.loadShare[index]);
    });
  }

  timeEdge(edge: number): void {
    const { state, net, network } = this;
    const { pins, pinNode, drivers } = network.shape;
    const arcs = Array.from(pins.subarray(0, drivers), (driver) => arcsInto(state, driver, edge));
    const slot = commonSlot(state, net * 2 + edge, arcs);
    const [times, slews] = [0, 0].map(() => new Float64Array(network.elmore.length));
    for (const side of [0, EARLY]) {
      const lane = side + edge;
      const alone = arcs.map((own, driver) => this.driveAlone(driver, own, slot, lane));
      network.release(alone.map(({ resistance }) => resistance));
      network.blend(
        alone.map(({ time }) => time),
        times,
      );
      network.blend(
        alone.map(({ slew }) => slew),
        slews,
      );
      const first = alone.reduce((least, _, driver) => Math.min(least, times[pinNode[driver]]), Infinity);
      alone.forEach(({ time, delays }, driver) => {
        arcs[driver].forEach(
          ({ step }, arc) => (state.steps.delay[step * 2 + side / EARLY] = delays[arc] + first - time),
        );
      });
      let worst = slews[pinNode[0]];
      pins.forEach((pin, index) => {
        const node = pinNode[index];
        this.store(pin, SharedPin.offset + lane, times[node] - first);
        this.store(pin, SharedPin.slew + lane, slews[node]);
        worst = side === EARLY ? Math.min(worst, slews[node]) : Math.max(worst, slews[node]);
      });
      state.nets.slew[net * 4 + lane] = worst;
      state.nodes.sourceDelay[net * 4 + lane] = 0;
    }
  }

  /** What a driver would do with its own part of the load, if the others did not pull at it. */
  private driveAlone(
    driver: number,
    arcs: DrivingArc[],
    slot: number,
    lane: number,
  ): { time: number; slew: number; resistance: number; delays: number[] } {
    const { state, net, network, delays } = this;
    const { design, nets, models, derates } = state;
    const side = lane & EARLY;
    const isWorse = (a: number, b: number): boolean => Number.isNaN(b) || (side === EARLY ? a < b : a > b);
    const cell = design.pins.cell[network.shape.pins[driver]];
    const derate = derates[state.cells.derate[cell] + (nets.flags[net] & NetFlag.carriesClock ? 4 : 0) + lane];
    const alone = { time: NaN, slew: NaN, resistance: IDLE_RESISTANCE };
    const arcDelays = arcs.map((arc) => {
      const inNet = design.pins.net[arc.input];
      if (inNet === NONE) delays.wireDelay = delays.pinSlew = 0;
      else if (arc.isLaunch) delays.crossClockWire(inNet, arc.input, side + arc.inEdge);
      else delays.crossWire(inNet, arc.input, side + arc.inEdge);
      delays.inputSlew = delays.pinSlew;
      delays.load = nets.load[net * 4 + lane] * network.loadShare[driver];
      delays.farShare = network.farShare[driver];
      delays.farTime = network.farTime[driver];
      delays.drive(models.tables, models.arcs[arc.at + Arc.lateTable + side / EARLY]);
      const delay = delays.wireDelay + delays.delay * derate;
      if (isWorse(delays.slew, alone.slew)) alone.slew = delays.slew;
      for (const start of this.startsOf(arc, slot, side)) {
        if (isWorse(start + delay, alone.time)) [alone.time, alone.resistance] = [start + delay, delays.resistance];
      }
      return delay;
    });
    return { time: alone.time || 0, slew: alone.slew || 0, resistance: alone.resistance, delays: arcDelays };
  }

  private startsOf({ step, input, inEdge }: DrivingArc, slot: number, side: number): number[] {
    if (slot === NONE) return [0];
    const { design, nodes, slots, steps } = this.state;
    const first = nodes.firstSlot[design.pins.net[input] * 2 + inEdge];
    return feedsOf(this.state, steps.map[step], slot, side)
      .map(([from, shift]) => shift + (from === NONE ? 0 : slots.arrival[(first + from) * 2 + side / EARLY]))
      .map((start) => (Number.isFinite(start) ? start : 0));
  }

  private store(pin: number, field: number, value: number): void {
    const { pins } = this.state.shared;
    const at = pin * SharedPin.size + field;
    this.hasChanged ||= pins[at] !== Math.fround(value);
    pins[at] = value;
  }
}

/** Needs the arrivals before the net. Returns whether any pin sees another offset or slew than before. */
export function timeSharedNet(state: TimingState, net: number): boolean {
  const shared = new SharedNet(state, net);
  for (const edge of [RISE, FALL]) shared.timeEdge(edge);
  return shared.hasChanged;
}
