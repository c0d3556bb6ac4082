// The failing part of a design as a circuit under the linear model. Its arcs are set so that, with the design as it
// is, every pin has exactly the timer's slack. So clocks, exceptions and edges need no place in the model.
import type { Repeater } from '../../buffering/problem.ts';
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { driverOf, netCount } from '../../design/queries.ts';
import { NO_PLAN } from '../../timing/structure/check-plans.ts';
import { limitAt, LimitChecker } from '../../timing/reports/limits.ts';
import { slewPerTimeConstant } from '../../timing/models/stage-model.ts';
import { Arc, ArcRole, NetFlag, pinCapacitance, rowOf } from '../../timing/state.ts';
import type { Campaign } from '../campaign/campaign.ts';
import { fitRepeater, type RepeaterCell } from '../library/repeaters.ts';
import { LIMIT_MARGIN } from '../plans/net-problem.ts';
import { isFrozen } from '../rules/permissions.ts';
import { netBehind } from '../plans/repeater-tree.ts';
import { violationOf } from '../campaign/score.ts';
import { sizesOf, type ToolState } from '../library/toolkit.ts';
import { Assignment } from './assignment.ts';
import { buildCircuit, type Choice, type Circuit, type NetSpec, type SinkSpec } from './circuit.ts';
import { absorbedNet, type FittedTree, loadsOf, treeFittingKernel, type TreeJob, type TreeRules } from './fit-tree.ts';
import { measure } from './option.ts';

/** For a library without repeaters to measure it on. */
const USUAL_SLEW_COST = 0.2;
/** Slews add in quadrature. Near a limit, the chord of that curve is about this steep. */
const WIRE_SLEW_SHARE = 0.8;

export interface FitOptions {
  /** The slack to aim for. A net with less is free, and so is one over a limit. */
  target: number;
  /** Nets with up to this much more slack are in the circuit too, but only to carry timing. */
  band: number;
  /** Nets of the design that are free whatever their slack. */
  alsoFree?: ReadonlySet<number>;
  sizesGates: boolean;
  /** The repeaters to offer. */
  repeaters: RepeaterCell[];
  /** Between positions, in database units. */
  spacing: number;
  /** Holds beside the library's limits. */
  slewLimit?: number;
}

export interface FittedCircuit {
  assignment: Assignment;
  /** By the circuit's net. */
  trees: FittedTree[];
  initial: Choice[];
  /** By the circuit's repeater type. */
  masters: number[];
}

const slackAt = (slacks: Float32Array, pin: number): number => Math.min(slacks[pin * 4 + RISE], slacks[pin * 4 + FALL]);

/** In topological order. */
function chooseRoots(state: ToolState, rules: TreeRules, options: FitOptions): TreeJob['roots'] {
  const { design, kit } = state;
  const checker = new LimitChecker(state, kit.limits);
  const absorbed = new Set<number>();
  const roots: TreeJob['roots'] = [];
  for (const net of state.order.subarray(0, netCount(design))) {
    const driver = driverOf(design, net);
    if (driver === NONE || design.nets.pinCount[net] < 2) continue;
    if (state.nets.flags[net] & (NetFlag.carriesClock | NetFlag.ideal | NetFlag.inLoop)) continue;
    const cell = design.pins.cell[driver];
    const takesRepeaters = !isFrozen(kit.permissions, net);
    const canChange = takesRepeaters || (rules.sizesGates && cell !== NONE && sizesOf(state, kit, cell).length > 1);
    const spare = slackAt(state.pins.slack, driver) - options.target;
    const isFree = canChange && (spare < 0 || options.alsoFree?.has(net) || violationOf(checker, net) > 0);
    if (absorbed.has(net) || (isFree && takesRepeaters))
      for (const pin of loadsOf(state, net)) absorbed.add(absorbedNet(state, rules, pin));
    if (!absorbed.has(net) && (isFree || spare < options.band) && loadsOf(state, net).length > 0)
      roots.push({ net, isFree });
  }
  return roots;
}

/** A gate's slew slows the stages after it. The linear model charges that to the gate itself. */
function linearRepeater({ kit }: ToolState, cell: RepeaterCell, slewCost: number): Repeater {
  return {
    intrinsicDelay: cell.intrinsicDelay + slewCost * (cell.intrinsicSlew - cell.nominalSlew),
    resistance: cell.resistance + slewCost * cell.slewResistance,
    intrinsicSlew: cell.intrinsicSlew,
    slewResistance: cell.slewResistance,
    maxLoad: LIMIT_MARGIN * Math.min(cell.maxLoad, kit.limits.capacitance.design),
    cost: cell.cost,
    inputLoad: cell.inputLoad,
    inverting: cell.inverting,
    slewSensitivity: 0,
    nominalSlew: cell.nominalSlew,
  };
}

function slewCostOf(cells: RepeaterCell[]): number {
  const costs = cells.map(({ slewSensitivity, slewTransfer }) => slewSensitivity / (1 - Math.min(slewTransfer, 0.5)));
  return costs.length > 0 ? costs.reduce((a, b) => a + b) / costs.length : USUAL_SLEW_COST;
}

/** The loads of a pin at each size of its gate, if that drives a net of the circuit and can be sized. */
function sinkLoads(state: ToolState, pin: number, gateTree: FittedTree | undefined): number[] {
  if (!gateTree) return [(pinCapacitance(state, pin, RISE) + pinCapacitance(state, pin, FALL)) / 2];
  const { models, design } = state;
  return gateTree.cellSizes.map(({ model }) => {
    const row = models.firstRow[model] + pin - design.cells.firstPin[design.pins.cell[pin]];
    return (models.capacitance[row * 4 + RISE] + models.capacitance[row * 4 + FALL]) / 2;
  });
}

/** The worst slack from an input pin to each net that its cell drives. */
function slacksThrough(state: ToolState, pin: number): Map<number, number> {
  const { design, models, cells, steps } = state;
  const slacks = new Map<number, number>();
  const cell = design.pins.cell[pin];
  if (cell === NONE) return slacks;
  const row = rowOf(state, pin);
  for (let at = models.firstArcOut[row]; at < models.firstArcOut[row + 1]; at++) {
    const arc = models.arcsOut[at];
    const net = design.pins.net[design.cells.firstPin[cell] + models.arcs[arc * Arc.size + Arc.to]];
    if (net === NONE || models.arcs[arc * Arc.size + Arc.role] !== ArcRole.through) continue;
    slacks.set(net, Math.min(slacks.get(net) ?? Infinity, steps.setupSlack[cells.stepBase[cell] + arc]));
  }
  return slacks;
}

function latestArrival({ nodes, slots }: ToolState, net: number): number {
  let latest = -Infinity;
  for (let node = net * 2; node < net * 2 + 2; node++) {
    for (let slot = 0; slot < nodes.slotCount[node]; slot++)
      latest = Math.max(latest, slots.arrival[(nodes.firstSlot[node] + slot) * 2]);
  }
  return latest === -Infinity ? 0 : latest;
}

/** Gives each net its start, and each sink its arcs and required time. `delays` are the model's, as the nets are. */
function anchor(state: ToolState, trees: FittedTree[], specs: NetSpec[], delays: number[][], target: number): void {
  const { design, pins } = state;
  const indexOf = new Map(trees.map(({ net }, index) => [net, index]));
  const slacks = trees.map(({ net }) => slackAt(pins.slack, driverOf(design, net)));
  const arrivals = trees.map(({ net }, index) => {
    const { intrinsicDelay, resistance } = specs[index].sizes[specs[index].initial.size];
    return latestArrival(state, net) - intrinsicDelay - resistance * state.nets.load[net * 4];
  });
  const isReached = new Uint8Array(trees.length);
  trees.forEach((tree, index) => {
    tree.sinks.forEach(({ pin }, at) => {
      const sink = specs[index].sinks[at];
      const arrival = arrivals[index] + delays[index][at];
      let ownSlack = pins.plan[pin] === NO_PLAN ? Infinity : slackAt(pins.checkSlack, pin);
      for (const [next, slack] of slacksThrough(state, pin)) {
        const net = indexOf.get(next) ?? NONE;
        if (net <= index || slack === Infinity || slacks[net] === Infinity) ownSlack = Math.min(ownSlack, slack);
        else {
          const lead = Math.max(slack - slacks[net], 0);
          sink.arcs.push({ net, delay: arrivals[net] - lead - arrival });
          // The timer's slacks are single floats.
          if (lead < 1e-2 + 1e-6 * Math.abs(arrivals[net])) isReached[net] = 1;
        }
      }
      sink.required = arrival + ownSlack - target;
    });
    if (!isReached[index]) specs[index].start = arrivals[index];
  });
  // The inputs that are outside the circuit keep their arrivals.
  const modelled = new Set(trees.flatMap(({ sinks }) => sinks.map(({ pin }) => pin)));
  trees.forEach(({ net }, index) => {
    const cell = design.pins.cell[driverOf(design, net)];
    if (!isReached[index] || cell === NONE) return;
    design.library.masters[design.cells.master[cell]].pins.forEach((_, offset) => {
      const pin = design.cells.firstPin[cell] + offset;
      if (modelled.has(pin) || design.pins.net[pin] === NONE) return;
      const lead = (slacksThrough(state, pin).get(net) ?? Infinity) - slacks[index];
      specs[index].start = Math.max(specs[index].start, arrivals[index] - Math.max(lead, 0));
    });
  });
}

/** The timer has found the net over a limit. If the model does not, its slew limit is tightened until it does. */
function limitThatFails(circuit: Circuit, net: number, choice: Choice): number {
  const { slewLimit } = circuit.nets;
  const given = slewLimit[net];
  while (measure(circuit, net, choice).violation === 0) {
    slewLimit[net] *= LIMIT_MARGIN;
    if (!(slewLimit[net] > given / 2)) return given;
  }
  return slewLimit[net] * (slewLimit[net] < given ? LIMIT_MARGIN : 1);
}

export function fitCircuit(campaign: Campaign, options: FitOptions): FittedCircuit {
  const { timer, kit, design } = campaign;
  timer.update();
  campaign.envelope.base.updateArrivals();
  campaign.envelope.base.graph.sortedStages();
  const state = campaign.toolState();
  const slewCost = slewCostOf(kit.repeaters.cells);
  const { spacing, sizesGates } = options;
  const rules = { spacing, sizesGates, slewCost, rebuildsInverters: options.repeaters.some((cell) => cell.inverting) };
  const roots = chooseRoots(state, rules, options);
  const trees = timer.team.run(treeFittingKernel, { ...state, rules, roots }, [0, roots.length]).flat();

  const cells = [...options.repeaters];
  const typeOf = (cell: number): number => {
    const known = cells.findIndex(({ master }) => master === design.cells.master[cell]);
    return known >= 0
      ? known
      : cells.push(fitRepeater(design, design.cells.master[cell], kit.repeaters.typicalSlew)) - 1;
  };
  const driverCell = ({ net }: FittedTree): number => design.pins.cell[driverOf(design, net)];
  const sizedGates = new Map(trees.flatMap((tree, net) => (tree.sizes.length > 1 ? [[driverCell(tree), net]] : [])));
  const slewLimit = Math.min(options.slewLimit ?? Infinity, ...cells.map(({ maxSlew }) => maxSlew));
  const specs = trees.map((tree, index): NetSpec => {
    const sinks = tree.sinks.map(({ node, pin, polarity }): SinkSpec => {
      const gate = sizedGates.get(design.pins.cell[pin]) ?? NONE;
      const limit = LIMIT_MARGIN * limitAt(state, kit.limits, 'slew', pin);
      return {
        node,
        polarity,
        slewLimit: limit,
        required: Infinity,
        gate,
        loads: sinkLoads(state, pin, trees[gate]),
        arcs: [],
      };
    });
    const size = tree.cellSizes.findIndex(({ master }) => master === design.cells.master[driverCell(tree)]);
    const repeaters = tree.standing.map(({ node, cell }) => ({ node, type: typeOf(cell) }));
    return {
      ...tree,
      sinks,
      slewLimit: LIMIT_MARGIN * Math.min(slewLimit, limitAt(state, kit.limits, 'slew', driverOf(design, tree.net))),
      start: -Infinity,
      isFree: roots[index].isFree,
      initial: { size: Math.max(size, 0), repeaters },
    };
  });
  const library = {
    repeaters: cells.map((cell) => linearRepeater(state, cell, slewCost)),
    offered: options.repeaters.length,
    wireSlewFactor: WIRE_SLEW_SHARE * slewPerTimeConstant(state.slewSpan),
  };
  const initial = specs.map((spec) => spec.initial);
  const unjoined = buildCircuit(specs, library);
  const checker = new LimitChecker(state, kit.limits);
  trees.forEach(({ net, standing }, index) => {
    const stages = [net, ...standing.map(({ cell }) => netBehind(state, cell))];
    if (specs[index].isFree && stages.some((stage) => violationOf(checker, stage) > 0))
      specs[index].slewLimit = limitThatFails(unjoined, index, initial[index]);
  });
  const delays = initial.map((choice, net) => measure(unjoined, net, choice).delays);
  anchor(state, trees, specs, delays, options.target);
  const assignment = new Assignment(buildCircuit(specs, library), initial);
  return { assignment, trees, initial, masters: cells.map(({ master }) => master) };
}
