// A net of the design as the buffering algorithms see it: a tree of positions, and linear models fitted to the tables.
import { DelayPenalty } from '../../buffering/delay-penalty.ts';
import {
  ANY_REPEATER,
  type Driver,
  emptyTree,
  type NetProblem,
  POSITIVE,
  type RcTree,
} from '../../buffering/problem.ts';
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { driverOf, pinX, pinY } from '../../design/queries.ts';
import { DelayCalculator } from '../../timing/models/delay-calculator.ts';
import { givenLimit, limitAt } from '../../timing/reports/limits.ts';
import { Arc, ArcRole, pinCapacitance, type TimingState } from '../../timing/state.ts';
import { wireOfNet } from '../../wires/inheritance.ts';
import { NetRouter } from '../../wires/net-route.ts';
import { SiteTree } from '../../wires/site-tree.ts';
import { type Size, sizesOf, type Toolkit } from '../library/toolkit.ts';

/** Alpert's modes: keep the driver, take the fastest, or charge each size for the load on the stage before it. */
export const DRIVER_SIZINGS = ['none', 'max', 'penalty', 'area-penalty'] as const;
export type DriverSizing = (typeof DRIVER_SIZINGS)[number];

export interface ProblemOptions {
  /** Between buffer positions, in database units. The default suits the library and the wire. */
  spacing?: number;
  driverSizing?: DriverSizing;
  /** For `area-penalty`, in ps for each µm². */
  areaWeight?: number;
}

export interface RealNetProblem {
  net: number;
  /** Its repeaters are the toolkit's `repeaters.cells`, and its costs are areas in µm². */
  problem: NetProblem;
  /** Where each node is, and the pin at each sink. Valid until the builder's next net. */
  sites: SiteTree;
  /** The master of each of the problem's drivers, or NONE for a port. */
  driverMasters: number[];
  currentDriver: number;
  /** At the driver's input. A solution's slack is its required time, with its penalty added back, less this. */
  arrival: number;
  /** False when no timed path crosses the net, so that every required time is Infinity. */
  isTimed: boolean;
}

/** Limits are met with this much to spare, for what the linear models and legalisation get wrong. */
export const LIMIT_MARGIN = 0.94;

/** Builds problems from an up-to-date timer's state. The net must have a placed driver. */
export class NetProblems {
  private readonly state: TimingState;
  private readonly kit: Toolkit;
  private readonly options: ProblemOptions;
  private readonly sites: SiteTree;
  private readonly router = new NetRouter();
  private readonly delays: DelayCalculator;
  private readonly penalty: DelayPenalty | null;

  constructor(state: TimingState, kit: Toolkit, options: ProblemOptions = {}) {
    this.state = state;
    this.kit = kit;
    this.options = options;
    this.sites = new SiteTree(kit.freeArea, options.spacing ?? kit.repeaters.spacing);
    this.delays = new DelayCalculator(state);
    const { driverSizing = 'none', areaWeight = 1 } = options;
    const isPenalised = driverSizing.endsWith('penalty') && kit.repeaters.cells.length > 0;
    const weight = driverSizing === 'area-penalty' ? areaWeight : 0;
    this.penalty = isPenalised ? new DelayPenalty(kit.repeaters.cells, { areaWeight: weight }) : null;
  }

  /** Without `allowsRepeaters` the tree has no positions, and only the driver can change. */
  build(net: number, allowsRepeaters = true): RealNetProblem {
    const { state, kit, sites } = this;
    const { design } = state;
    const driver = driverOf(design, net);
    const steiner = this.router.steinerTree(design, net);
    const root = sites.start(pinX(design, driver), pinY(design, driver));
    const addSink = (pin: number, node: number): void => sites.addSink(node, pinX(design, pin), pinY(design, pin), pin);
    if (steiner) sites.graft(root, steiner, addSink);
    else for (let pin = design.pins.next[driver]; pin !== NONE; pin = design.pins.next[pin]) addSink(pin, root);

    const tree = this.electricalTree(net, allowsRepeaters);
    const cell = design.pins.cell[driver];
    const own = cell === NONE ? null : { master: design.cells.master[cell], model: state.cells.model[cell] };
    const sizes = own && (this.options.driverSizing ?? 'none') !== 'none' ? sizesOf(state, kit, cell) : [own];
    const drivers = sizes.map((size) => this.fitDriver(net, size));
    const currentDriver = sizes.findIndex((size) => size?.master === own?.master);
    const arrival = this.inputArrival(net, drivers[currentDriver]);
    const isTimed = this.setRequiredTimes(tree, drivers[currentDriver], arrival);

    const driverLimit = limitAt(state, kit.limits, 'slew', driver);
    const slewLimit = LIMIT_MARGIN * Math.min(driverLimit, ...kit.repeaters.cells.map(({ maxSlew }) => maxSlew));
    const maxLoad = kit.limits.capacitance.design;
    const repeaters = kit.repeaters.cells.map((type) => ({
      ...type,
      maxLoad: LIMIT_MARGIN * Math.min(type.maxLoad, maxLoad),
    }));
    // Slews add in quadrature. Near a limit, the chord of that curve is about this steep.
    const problem = { tree, repeaters, drivers, slewLimit, wireSlewFactor: 0.8 * this.delays.slewPerSpread };
    return {
      net,
      problem,
      sites,
      driverMasters: sizes.map((size) => size?.master ?? NONE),
      currentDriver,
      arrival,
      isTimed,
    };
  }

  private electricalTree(net: number, allowsRepeaters: boolean): RcTree {
    const { state, sites } = this;
    const { floorplan } = state.design;
    const wire = wireOfNet(state.design, net);
    const tree = emptyTree(sites.count);
    for (let node = 1; node < sites.count; node++) {
      const um = sites.lengthAbove(node) / floorplan.dbuPerUm;
      tree.parent[node] = sites.parent[node];
      tree.resistance[node] = (um * wire.ohmPerUm) / 1000;
      tree.capacitance[node] = um * wire.fFPerUm;
      if (allowsRepeaters && sites.isSite[node]) tree.site[node] = ANY_REPEATER;
      const pin = sites.sink[node];
      if (pin === NONE) continue;
      tree.polarity[node] = POSITIVE;
      tree.sinkLoad[node] = Math.max(pinCapacitance(state, pin, RISE), pinCapacitance(state, pin, FALL));
      tree.slewLimit[node] = LIMIT_MARGIN * limitAt(state, this.kit.limits, 'slew', pin);
    }
    return tree;
  }

  /** Anchors the model to the timer: under the net as it is, each sink has exactly its real slack. */
  private setRequiredTimes(tree: RcTree, driver: Driver, arrival: number): boolean {
    const { slack } = this.state.pins;
    const below = Float64Array.from(tree.sinkLoad);
    for (let node = tree.nodeCount - 1; node > 0; node--)
      below[tree.parent[node]] += below[node] + tree.capacitance[node];
    const reached = [arrival + driver.intrinsicDelay + driver.resistance * below[0]];
    let isTimed = false;
    for (let node = 1; node < tree.nodeCount; node++) {
      reached.push(reached[tree.parent[node]] + tree.resistance[node] * (below[node] + tree.capacitance[node] / 2));
      const pin = this.sites.sink[node];
      if (pin === NONE) continue;
      tree.requiredTime[node] = reached[node] + Math.min(slack[pin * 4 + RISE], slack[pin * 4 + FALL]);
      isTimed ||= tree.requiredTime[node] < Infinity;
    }
    return isTimed;
  }

  private inputArrival(net: number, driver: Driver): number {
    const { nodes, slots, nets } = this.state;
    let latest = -Infinity;
    for (let node = net * 2; node < net * 2 + 2; node++) {
      for (let slot = 0; slot < nodes.slotCount[node]; slot++)
        latest = Math.max(latest, slots.arrival[(nodes.firstSlot[node] + slot) * 2]);
    }
    return latest === -Infinity ? 0 : latest - driver.intrinsicDelay - driver.resistance * nets.load[net * 4];
  }

  /** The chord of the most critical arc's table between the net's load and a quarter of it, and of the worst slew. */
  private fitDriver(net: number, size: Size | null): Driver {
    const { state, kit } = this;
    const { design } = state;
    const driver = driverOf(design, net);
    const heavy = Math.max(state.nets.load[net * 4], 1e-3);
    const [light, full] = [heavy / 4, heavy].map((load) => this.readDriver(driver, size, load));
    const resistance = Math.max((full.delay - light.delay) / (0.75 * heavy), 0);
    const slewResistance = Math.max((full.slew - light.slew) / (0.75 * heavy), 0);
    const master = size && design.library.masters[size.master];
    const ownLimit = master?.pins[driver - design.cells.firstPin[design.pins.cell[driver]]].maxCapacitance ?? Infinity;
    return {
      intrinsicDelay: full.delay - resistance * heavy,
      resistance,
      intrinsicSlew: Math.max(full.slew - slewResistance * heavy, 0),
      slewResistance,
      maxLoad: LIMIT_MARGIN * Math.min(ownLimit, givenLimit(state, kit.limits, 'capacitance', driver)),
      cost: master?.areaUm2 ?? 0,
      penalty: master && this.penalty ? this.penalty.of(full.inputLoad, master.areaUm2) : 0,
    };
  }

  private readDriver(
    driver: number,
    size: Size | null,
    load: number,
  ): { delay: number; slew: number; inputLoad: number } {
    const { state, delays } = this;
    const { design, models } = state;
    const result = { delay: 0, slew: 0, inputLoad: 0 };
    let leastSlack = Infinity;
    const read = (table: number, slack: number, inputLoad: number): void => {
      delays.inputSlew = delays.pinSlew;
      delays.load = load;
      delays.read(models.tables, table);
      result.slew = Math.max(result.slew, delays.slew);
      if (slack > leastSlack || (slack === leastSlack && delays.delay < result.delay)) return;
      leastSlack = slack;
      result.delay = delays.delay;
      result.inputLoad = inputLoad;
    };
    delays.pinSlew = 0;
    if (!size) {
      for (const edge of [RISE, FALL])
        read(state.ports.driveTable[driver * 4 + edge], state.pins.slack[driver * 4 + edge], 0);
      return result;
    }
    const firstPin = design.cells.firstPin[design.pins.cell[driver]];
    const firstRow = models.firstRow[size.model];
    const row = firstRow + driver - firstPin;
    for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++) {
      const [from, , inEdge, outEdge, role, table] = models.arcs.subarray(arc * Arc.size, (arc + 1) * Arc.size);
      const inNet = design.pins.net[firstPin + from];
      if (inNet === NONE || role === ArcRole.latchData) continue;
      delays.crossClockWire(inNet, firstPin + from, inEdge);
      const slack = state.pins.slack[role === ArcRole.launch ? driver * 4 + outEdge : (firstPin + from) * 4 + inEdge];
      read(table, slack, models.capacitance[(firstRow + from) * 4 + inEdge]);
    }
    return result;
  }
}
