/** Reads a clock's model off the timer's graph, so that gates, dividers and constraints mean what they mean there. */
import { NONE } from '../../common/columns.ts';
import { EARLY, FALL, type Lanes, LATE, RISE } from '../../common/lanes.ts';
import { type Design, DRIVES } from '../../design/design.ts';
import { masterOf, netCount, pinsOfNet } from '../../design/queries.ts';
import { DelayCalculator } from '../../timing/models/delay-calculator.ts';
import { arcsInto, type DrivingArc, feedsOf } from '../../timing/numbers/shared-net.ts';
import { Arc, NetFlag, pinCapacitance, type TimingState } from '../../timing/state.ts';
import { wiresOfRoute } from '../../wires/drawing.ts';
import { shapeOfNet, type StageShape } from '../../wires/stage-shape.ts';
import { chosenRoute } from '../../wires/steiner-route.ts';
import type { ClockArc, ClockDriver, ClockModel, ClockSink, Feed, Sides, Signal, Stage } from './model.ts';
import type { ClockProbe } from './probe.ts';

const EDGES = [RISE, FALL];
const bothSides = (of: (side: number) => number): Sides => [of(LATE), of(EARLY)];
const lanesAt = (values: Float32Array, at: number): Lanes => [...values.subarray(at, at + 4)] as Lanes;
const driversOf = (design: Design, net: number): number[] =>
  pinsOfNet(design, net).filter((pin) => design.pins.role[pin] & DRIVES);

/** The edge at which a register or a macro acts on this pin, or NONE for any other pin. */
export function activeEdgeAt(design: Design, pin: number): number {
  const cell = design.pins.cell[pin];
  if (cell === NONE || masterOf(design, cell).isClockGate) return NONE;
  const own = masterOf(design, cell).arcs.filter(({ from }) => from === pin - design.cells.firstPin[cell]);
  const arc = own.find(({ kind }) => kind.endsWith('Edge')) ?? own.find(({ kind }) => kind.startsWith('setup'));
  return !arc ? NONE : /rising/i.test(arc.kind) ? RISE : FALL;
}

/** The wires share the net's capacitance by their length. SPEF gives none, so there the resistance stands in for it. */
function areaCapacitances(design: Design, net: number, { resistance, capacitance }: StageShape): Float64Array {
  const { areaShare } = design.wire;
  const drawn = chosenRoute(design, net) ? wiresOfRoute(design.routes[net]) : [];
  const widthOf = (wire: number): number => drawn[wire]?.width ?? 1;
  const length = resistance.map((kOhm, wire) => kOhm * widthOf(wire));
  const weight = length.reduce((sum, own, wire) => sum + own * (1 + areaShare * (widthOf(wire) - 1)), 0);
  const perLength = capacitance.reduce((sum, fF) => sum + fF, 0) / weight;
  return length.map((own, wire) => own * perLength * areaShare * widthOf(wire));
}

class Tracer {
  private readonly probe: ClockProbe;
  private readonly state: TimingState;
  private readonly design: Design;
  /** By node: the slots that the model follows. */
  private readonly slotsAt = new Map<number, Set<number>>();
  /** By the timer's number for the slot. */
  private readonly signalIds = new Map<number, number>();
  private readonly tapOf = new Map<number, number>();
  private readonly stages: Stage[] = [];
  private wireCount = 0;
  private driverCount = 0;

  constructor(probe: ClockProbe) {
    this.probe = probe;
    this.state = probe.scenario.state;
    this.design = probe.scenario.design;
  }

  trace(): ClockModel {
    const { state, stages } = this;
    this.findSlots();
    const nets = [...new Set([...this.slotsAt.keys()].map((node) => node >> 1))];
    for (const net of nets.sort((a, b) => state.nets.level[a] - state.nets.level[b] || a - b)) this.addStage(net);
    const pin = Int32Array.from(this.tapOf.keys());
    const taps = {
      pin,
      stage: new Int32Array(pin.length),
      load: Float32Array.from({ length: pin.length * 4 }, (_, at) => pinCapacitance(state, pin[at >> 2], at & 3)),
      feeds: new Uint8Array(pin.length),
    };
    stages.forEach(({ firstTap, shape, drivers }, index) => {
      taps.stage.fill(index, firstTap, firstTap + shape.pins.length);
      for (const { input } of drivers.flatMap(({ arcs }) => arcs.flat())) if (input !== NONE) taps.feeds[input] = 1;
    });
    const sinks = [...pin.keys()].flatMap((tap) => this.sinkAt(pin[tap], tap));
    this.markActiveEdges(sinks);
    const { wireCount, driverCount } = this;
    const counts = { wireCount, driverCount, signalCount: this.signalIds.size };
    return { slewSpan: state.slewSpan, tables: state.models.tables, stages, taps, sinks, ...counts };
  }

  /** Those of the family's clocks, and of the data by which a master reaches a generated clock. */
  private findSlots(): void {
    const { state, design, slotsAt } = this;
    const { tags } = this.probe.scenario.graph.rules;
    const pending: [node: number, slot: number][] = [];
    const tagAt = (node: number, slot: number): (typeof tags.list)[0] =>
      tags.list[tags.sets[state.nodes.tagSet[node]][slot]];
    const add = (node: number, slot: number): void => {
      const isOurs = this.probe.family.has(tagAt(node, slot).clock) && !(state.nets.flags[node >> 1] & NetFlag.ideal);
      if (!isOurs || slotsAt.get(node)?.has(slot)) return;
      slotsAt.set(node, (slotsAt.get(node) ?? new Set<number>()).add(slot));
      pending.push([node, slot]);
    };
    for (let node = 0; node < netCount(design) * 2; node++) {
      if (!(state.nets.flags[node >> 1] & NetFlag.carriesClock)) continue;
      for (let slot = 0; slot < state.nodes.slotCount[node]; slot++)
        if (tagAt(node, slot).kind === 'clock') add(node, slot);
    }
    for (const [node, slot] of pending) {
      for (const { step, input, inEdge } of driversOf(design, node >> 1).flatMap((pin) => this.arcsOf(pin, node & 1))) {
        for (const [from] of feedsOf(state, state.steps.map[step], slot, LATE)) {
          if (from !== NONE) add(design.pins.net[input] * 2 + inEdge, from);
        }
      }
    }
  }

  private arcsOf(driver: number, edge: number): DrivingArc[] {
    return this.design.pins.cell[driver] === NONE ? [] : arcsInto(this.state, driver, edge);
  }

  private addStage(net: number): void {
    const { state, design, tapOf } = this;
    const shape = shapeOfNet(design, net, state.nets.givenLoad[net]);
    const pins = driversOf(design, net);
    // Drivers that take turns, as on a three-state net, are one driver with the arcs of all.
    const groups = shape.drivers > 1 ? pins.map((pin) => [pin]) : [pins];
    this.stages.push({
      ...{ net, shape, firstWire: this.wireCount, firstTap: tapOf.size, firstDriver: this.driverCount },
      drivers: groups.map((group) => this.driverOf(net, group)),
      signals: EDGES.map((edge) => this.signalsOf(net * 2 + edge, groups)) as Stage['signals'],
      activeEdges: [],
      wireDerate: lanesAt(state.derates, state.nets.wireDerate[net]),
      areaCapacitance: areaCapacitances(design, net, shape),
    });
    for (const pin of shape.pins) tapOf.set(pin, tapOf.size);
    this.wireCount += shape.resistance.length;
    this.driverCount += groups.length;
  }

  private driverOf(net: number, pins: number[]): ClockDriver {
    const { state, design } = this;
    const cell = design.pins.cell[pins[0]];
    const onClock = state.nets.flags[net] & NetFlag.carriesClock ? 4 : 0;
    const derate = cell === NONE ? state.nets.wireDerate[net] : state.cells.derate[cell] + onClock;
    const arcsOn = (edge: number): ClockArc[] => [
      ...pins.flatMap((pin) => this.arcsOf(pin, edge)).map((arc) => this.describeArc(arc)),
      ...pins
        .filter((pin) => design.pins.cell[pin] === NONE)
        .map((port): ClockArc => {
          const table = bothSides((side) => state.ports.driveTable[port * 4 + side + edge]);
          return { input: NONE, inEdge: edge, table, fixedDelay: [0, 0], fixedSlew: [0, 0] };
        }),
    ];
    return { cell, derate: lanesAt(state.derates, derate), arcs: [arcsOn(RISE), arcsOn(FALL)] };
  }

  private describeArc({ at, input, inEdge, isLaunch }: DrivingArc): ClockArc {
    const { state } = this;
    const net = this.design.pins.net[input];
    const delays = new DelayCalculator(state);
    const crossed = (side: number): DelayCalculator => {
      if (net === NONE) delays.wireDelay = delays.pinSlew = 0;
      else if (isLaunch) delays.crossClockWire(net, input, side + inEdge);
      else delays.crossWire(net, input, side + inEdge);
      return delays;
    };
    return {
      input: this.tapOf.get(input) ?? NONE,
      inEdge,
      table: bothSides((side) => state.models.arcs[at + Arc.lateTable + side / EARLY]),
      fixedDelay: bothSides((side) => crossed(side).wireDelay),
      fixedSlew: bothSides((side) => crossed(side).pinSlew),
    };
  }

  private signalsOf(node: number, groups: number[][]): Signal[] {
    const { state, design, signalIds } = this;
    const feedsThrough = (map: number, slot: number, before: number, driver: number, arc: number): Feed[] => {
      const [late, early] = [LATE, EARLY].map((side) => feedsOf(state, map, slot, side));
      return late.map(([from], index) => {
        const id = from === NONE ? NONE : state.nodes.firstSlot[before] + from;
        const fixed = (half: number): number =>
          id === NONE || signalIds.has(id) ? 0 : state.slots.arrival[id * 2 + half];
        return {
          driver,
          arc,
          from: signalIds.get(id) ?? NONE,
          shift: [late[index][1] + fixed(0), early[index][1] + fixed(1)],
        };
      });
    };
    const arcs = groups.map((pins) => pins.flatMap((pin) => this.arcsOf(pin, node & 1)));
    const portArc = groups[0].some((pin) => design.pins.cell[pin] === NONE) ? arcs[0].length : NONE;
    return [...(this.slotsAt.get(node) ?? [])]
      .sort((a, b) => a - b)
      .map((slot) => {
        const feeds = arcs.flatMap((own, driver) =>
          own.flatMap(({ step, input, inEdge }, arc) =>
            feedsThrough(state.steps.map[step], slot, design.pins.net[input] * 2 + inEdge, driver, arc),
          ),
        );
        feeds.push(...feedsThrough(state.nodes.sourceMap[node], slot, NONE, 0, portArc));
        signalIds.set(state.nodes.firstSlot[node] + slot, signalIds.size);
        return { id: signalIds.size - 1, slot, feeds };
      });
  }

  private sinkAt(pin: number, tap: number): ClockSink[] {
    const { state, design, probe } = this;
    const { rules } = probe.scenario.graph;
    const edge = activeEdgeAt(design, pin);
    if (edge === NONE) return [];
    const node = design.pins.net[pin] * 2 + edge;
    const flow = rules.atLoad(state.nodes.tagSet[node], pin, edge).find(({ tag, slot }) => {
      const { kind, clock } = rules.tags.list[tag];
      return kind === 'clock' && clock === probe.clock && slot !== NONE;
    });
    const signal = flow && this.signalIds.get(state.nodes.firstSlot[node] + flow.slot);
    return signal === undefined ? [] : [{ tap, edge, signal }];
  }

  private markActiveEdges(sinks: ClockSink[]): void {
    const wanted = new Set(sinks.map(({ signal }) => signal));
    for (const stage of this.stages.toReversed()) {
      for (const edge of EDGES) {
        const own = stage.signals[edge].filter(({ id }) => wanted.has(id));
        if (own.length > 0) stage.activeEdges.push(edge);
        for (const { from } of own.flatMap(({ feeds }) => feeds)) wanted.add(from);
      }
    }
  }
}

/** The model holds until the design is edited. */
export function traceClock(probe: ClockProbe): ClockModel {
  probe.scenario.updateArrivals();
  return new Tracer(probe).trace();
}

const lastTraces = new WeakMap<ClockProbe, { work: number; model: ClockModel }>();

/** The same, for callers that change nothing in the model. Those that share a probe then share the model too. */
export function sharedTrace(probe: ClockProbe): ClockModel {
  probe.scenario.updateArrivals();
  const { work } = probe.scenario;
  const last = lastTraces.get(probe);
  const model = last?.work === work ? last.model : traceClock(probe);
  lastTraces.set(probe, { work, model });
  return model;
}
