// One net of the design, with the repeaters behind it, as a routing tree and the sizes of its driver.
import { NEGATIVE, POSITIVE } from '../../buffering/problem.ts';
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { driverOf, pinX, pinY } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import { DelayCalculator } from '../../timing/models/delay-calculator.ts';
import { givenLimit, limitAt } from '../../timing/reports/limits.ts';
import { Arc, ArcRole } from '../../timing/state.ts';
import { wireOfNet } from '../../wires/inheritance.ts';
import { NetRouter } from '../../wires/net-route.ts';
import { SiteTree } from '../../wires/site-tree.ts';
import { LIMIT_MARGIN } from '../plans/net-problem.ts';
import { isFrozen } from '../rules/permissions.ts';
import { netBehind } from '../plans/repeater-tree.ts';
import { type Size, sizesOf, type ToolState } from '../library/toolkit.ts';
import type { GateSize } from './circuit.ts';

/** A gate is fitted at its real input slew, but at no more than this many typical ones: buffering will cure the rest. */
const WORST_FITTED_SLEW = 4;

export interface TreeRules {
  /** Between positions, in database units. */
  spacing: number;
  sizesGates: boolean;
  /** Inverters can be taken out of a tree only if some may be put in. */
  rebuildsInverters: boolean;
  /** The delay that the later stages lose for each ps of a gate's output slew. */
  slewCost: number;
}

export interface FittedTree {
  net: number;
  parent: number[];
  x: number[];
  y: number[];
  resistance: number[];
  capacitance: number[];
  isSite: boolean[];
  sinks: { node: number; pin: number; polarity: number }[];
  /** The repeaters that stand in it now, in order of node. */
  standing: { node: number; cell: number }[];
  /** Empty for a port. */
  cellSizes: Size[];
  sizes: GateSize[];
}

export interface TreeJob extends ToolState {
  rules: TreeRules;
  roots: { net: number; isFree: boolean }[];
}

/** The net behind a pin, if the pin is the input of a repeater that belongs to the tree. */
export function absorbedNet(state: ToolState, rules: TreeRules, pin: number): number {
  const cell = state.design.pins.cell[pin];
  const net = netBehind(state, cell);
  const stays =
    net !== NONE && state.kit.repeaterPins[state.design.cells.master[cell]]?.inverts && !rules.rebuildsInverters;
  return stays ? NONE : net;
}

export function loadsOf({ design }: ToolState, net: number): number[] {
  const loads: number[] = [];
  for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin])
    if (!(design.pins.role[pin] & DRIVES)) loads.push(pin);
  return loads;
}

class TreeFitter {
  private readonly job: TreeJob;
  private readonly sites: SiteTree;
  private readonly router = new NetRouter();
  private readonly delays: DelayCalculator;

  constructor(job: TreeJob) {
    this.job = job;
    this.sites = new SiteTree(job.kit.freeArea, job.rules.spacing);
    this.delays = new DelayCalculator(job);
  }

  fit(net: number, isFree: boolean): FittedTree {
    const { job } = this;
    const cell = job.design.pins.cell[driverOf(job.design, net)];
    let cellSizes: Size[] = [];
    if (cell !== NONE) cellSizes = [{ master: job.design.cells.master[cell], model: job.cells.model[cell] }];
    if (cell !== NONE && isFree && job.rules.sizesGates && this.isOnlyOutput(cell, net))
      cellSizes = sizesOf(job, job.kit, cell);
    const wires = isFree && !isFrozen(job.kit.permissions, net) ? this.routed(net) : this.lumped(net);
    return { net, ...wires, cellSizes, sizes: this.fitSizes(net, cellSizes) };
  }

  private isOnlyOutput(cell: number, net: number): boolean {
    const { pins, cells, nets, library } = this.job.design;
    return library.masters[cells.master[cell]].pins.every((_, index) => {
      const pin = cells.firstPin[cell] + index;
      const other = pins.net[pin];
      return !(pins.role[pin] & DRIVES) || other === NONE || other === net || nets.pinCount[other] < 2;
    });
  }

  /** A net that gets no repeaters needs only its load: the arcs take up its wire delays. */
  private lumped(net: number): Omit<FittedTree, 'net' | 'cellSizes' | 'sizes'> {
    const sinks = loadsOf(this.job, net).map((pin, index) => ({ node: index + 2, pin, polarity: POSITIVE }));
    const parent = [NONE, 0, ...sinks.map(() => 1)];
    const zeros = parent.map(() => 0);
    const capacitance = zeros.with(1, this.job.nets.wireCapacitance[net]);
    return { parent, x: [], y: [], resistance: zeros, capacitance, isSite: zeros.map(Boolean), sinks, standing: [] };
  }

  /** The wires follow the repeaters that stand, so the net as it is stays among the choices. */
  private routed(root: number): Omit<FittedTree, 'net' | 'cellSizes' | 'sizes'> {
    const { job, sites } = this;
    const { design, kit } = job;
    const [sinks, standing]: [FittedTree['sinks'], FittedTree['standing']] = [[], []];
    const driver = driverOf(design, root);
    const stages = [{ net: root, node: sites.start(pinX(design, driver), pinY(design, driver)), polarity: POSITIVE }];
    for (const { net, node: top, polarity } of stages) {
      const reach = (pin: number, above: number): void => {
        const behind = absorbedNet(job, job.rules, pin);
        const [x, y] = [pinX(design, pin), pinY(design, pin)];
        if (behind === NONE) return void sinks.push({ node: sites.addNode(above, x, y, false), pin, polarity });
        const node = sites.addNode(above, x, y, true);
        const cell = design.pins.cell[pin];
        const flips = kit.repeaterPins[design.cells.master[cell]]?.inverts;
        standing.push({ node, cell });
        stages.push({ net: behind, node, polarity: flips ? NEGATIVE - polarity : polarity });
      };
      const steiner = this.router.steinerTree(design, net);
      if (steiner) sites.graft(top, steiner, reach);
      else for (const pin of loadsOf(job, net)) reach(pin, top);
    }
    const parent = sites.parent.slice(0, sites.count);
    const lengths = parent.map((_, node) => (node === 0 ? 0 : sites.lengthAbove(node) / design.floorplan.dbuPerUm));
    const wire = wireOfNet(design, root);
    return {
      parent,
      x: sites.x.slice(0, sites.count),
      y: sites.y.slice(0, sites.count),
      resistance: lengths.map((um) => (um * wire.ohmPerUm) / 1000),
      capacitance: lengths.map((um) => um * wire.fFPerUm),
      isSite: sites.isSite.slice(0, sites.count),
      sinks,
      standing,
    };
  }

  /** Chords of the tables, from the net's load (or the most that the gate may drive) down to a quarter of it. */
  private fitSizes(net: number, cellSizes: Size[]): GateSize[] {
    const { job } = this;
    const { design, kit, rules } = job;
    const driver = driverOf(design, net);
    const heavy = Math.max(Math.min(job.nets.load[net * 4], limitAt(job, kit.limits, 'capacitance', driver)), 1e-3);
    const givenMaxLoad = givenLimit(job, kit.limits, 'capacitance', driver);
    return (cellSizes.length > 0 ? cellSizes : [null]).map((size) => {
      const [light, full] = [heavy / 4, heavy].map((load) => this.read(driver, size, load));
      const slope = (field: 'delay' | 'slew'): number => Math.max((full[field] - light[field]) / (0.75 * heavy), 0);
      const master = size && design.library.masters[size.master];
      const ownMaxLoad = master?.pins[driver - design.cells.firstPin[design.pins.cell[driver]]].maxCapacitance;
      return {
        intrinsicDelay: full.delay - slope('delay') * heavy - rules.slewCost * kit.repeaters.typicalSlew,
        resistance: slope('delay'),
        intrinsicSlew: Math.max(full.slew - slope('slew') * heavy, 0),
        slewResistance: slope('slew'),
        maxLoad: LIMIT_MARGIN * Math.min(ownMaxLoad ?? Infinity, givenMaxLoad),
        cost: master?.areaUm2 ?? 0,
        inputLoad: full.inputLoad,
      };
    });
  }

  /** The worst slew, and the mean over both edges of the most critical arc's delay with what its slew costs later. */
  private read(driver: number, size: Size | null, load: number): { delay: number; slew: number; inputLoad: number } {
    const { job, delays } = this;
    const { design, models, kit } = job;
    const edges = [RISE, FALL].map(() => ({ slack: Infinity, delay: -Infinity, inputLoad: 0 }));
    let slew = 0;
    const readArc = (table: number, edge: number, slack: number, inputLoad: number): void => {
      delays.inputSlew = Math.min(delays.pinSlew, WORST_FITTED_SLEW * kit.repeaters.typicalSlew);
      delays.load = load;
      delays.read(models.tables, table);
      slew = Math.max(slew, delays.slew);
      const delay = delays.delay + job.rules.slewCost * delays.slew;
      if (slack < edges[edge].slack || (slack === edges[edge].slack && delay > edges[edge].delay))
        edges[edge] = { slack, delay, inputLoad };
    };
    delays.pinSlew = 0;
    if (!size) for (const edge of [RISE, FALL]) readArc(job.ports.driveTable[driver * 4 + edge], edge, 0, 0);
    else {
      const firstPin = design.cells.firstPin[design.pins.cell[driver]];
      const firstRow = models.firstRow[size.model];
      const row = firstRow + driver - firstPin;
      for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++) {
        const field = (offset: number): number => models.arcs[arc * Arc.size + offset];
        const [input, inEdge] = [firstPin + field(Arc.from), field(Arc.inEdge)];
        if (design.pins.net[input] === NONE || field(Arc.role) === ArcRole.latchData) continue;
        delays.crossClockWire(design.pins.net[input], input, inEdge);
        const slack = field(Arc.role) === ArcRole.launch ? 0 : job.pins.slack[input * 4 + inEdge];
        const inputLoad = models.capacitance[(firstRow + field(Arc.from)) * 4 + inEdge];
        readArc(field(Arc.lateTable), field(Arc.outEdge), slack, inputLoad);
      }
    }
    const timed = edges.filter(({ delay }) => delay > -Infinity);
    const mean = (field: 'delay' | 'inputLoad'): number =>
      timed.reduce((sum, edge) => sum + edge[field] / timed.length, 0);
    return { delay: mean('delay'), slew, inputLoad: mean('inputLoad') };
  }
}

export const treeFittingKernel: Kernel<TreeJob, FittedTree[]> = {
  name: 'tree fitting',
  grain: 64,
  prepare(job) {
    const fitter = new TreeFitter(job);
    return (from, to) => job.roots.slice(from, to).map(({ net, isFree }) => fitter.fit(net, isFree));
  },
};
