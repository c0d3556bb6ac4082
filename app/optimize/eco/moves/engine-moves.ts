// A net's real route as a problem for the net engine, with buffers allowed only where sites are free.
import { ANY_REPEATER, type Driver, emptyTree, POSITIVE } from '../../../buffering/problem.ts';
import { solveNet } from '../../../buffering/solve.ts';
import { NONE } from '../../../common/columns.ts';
import { slewPerTimeConstant } from '../../../timing/models/stage-model.ts';
import { limitAt, type LimitKind } from '../../../timing/reports/limits.ts';
import { ROOT } from '../../plans/plan.ts';
import { Slope } from '../forecast/slopes.ts';
import type { View } from '../forecast/view.ts';
import { insertOf } from './buffer-moves.ts';
import type { Kit } from './kit.ts';
import type { Insert, NewBuffer } from './move.ts';
import { meanLoadAt } from './wires.ts';

const MOST_CANDIDATES = 12;
const CHEAPEST_POINTS = 4;
/** A buffer costs 1, for its net, and this much for each area of the smallest. */
const AREA_COST = 0.02;
/** The linear models aim this much lower than the tables must. */
const FIT_MARGIN = 0.97;

/** The cheapest few solutions that meet the limits, and the fastest. `hasRoom` says whether a buffer fits near a point. */
export function solutionsOf(kit: Kit, view: View, net: number, hasRoom: (x: number, y: number) => boolean): Insert[] {
  const { limits, scenario, ripples } = view;
  const { state, design } = scenario;
  const { cells, smallestArea } = kit.stockIn(design);
  if (!limits || cells.length === 0) return [];
  const wire = kit.wires.of(net);
  const limitOf = (kind: LimitKind, pin: number): number =>
    FIT_MARGIN *
    limits.comfortOf(kind) *
    limitAt(state, limits.rules, kind, pin) *
    (limits.isRepaired(kind, pin) ? 1 : Math.max(limits.startShareAt(kind, pin) / limits.comfortOf(kind), 1));

  // Each node of the wire is two of the tree's, the start of the wire above it and its end, and each sink is a leaf.
  const tree = emptyTree(2 * wire.count + wire.sinks.length);
  const isFree = wire.x.map((x, node) => hasRoom(x, wire.y[node]));
  const perLength = kit.wires.ownLoadPerLength(state, net);
  const branches = wire.x.map(() => 0);
  for (const node of [...wire.parent.slice(1), ...wire.nodeOf.values()]) branches[node]++;
  const positions = wire.parent.flatMap((parent, node) => [Math.max(parent, 0), node]);
  wire.parent.forEach((parent, node) => {
    if (node > 0) tree.parent[2 * node] = 2 * parent + 1;
    tree.parent[2 * node + 1] = 2 * node;
    tree.capacitance[2 * node + 1] = wire.lengths[node] * perLength;
    tree.resistance[2 * node + 1] = (wire.lengths[node] * design.wire.ohmPerUm) / (1000 * design.floorplan.dbuPerUm);
    if (node > 0 && branches[parent] > 1 && isFree[parent]) tree.site[2 * node] = ANY_REPEATER;
    if (isFree[node]) tree.site[2 * node + 1] = ANY_REPEATER;
  });
  wire.sinks.forEach((pin, index) => {
    const [leaf, node] = [2 * wire.count + index, wire.nodeOf.get(pin) ?? 0];
    tree.parent[leaf] = 2 * node + 1;
    tree.polarity[leaf] = POSITIVE;
    tree.sinkLoad[leaf] = meanLoadAt(state, 0, pin);
    tree.slewLimit[leaf] = limitOf('slew', pin);
    tree.requiredTime[leaf] = Math.min(view.slackAt(pin), 1e7) + state.pins.elmore[pin];
    positions.push(node);
    if (branches[node] > 1 && isFree[node]) tree.site[leaf] = ANY_REPEATER;
  });

  const pin = design.nets.firstPin[net];
  const at = ripples.slopes.at(pin, ripples.slewAt(pin, 0) >= ripples.slewAt(pin, 1) ? 0 : 1);
  const [resistance, slewResistance, slew] = [Slope.delay, Slope.slew, Slope.pinSlew].map((field) =>
    Math.max(ripples.slopes.values[at + field], 0),
  );
  const intrinsicSlew = Math.max(slew - slewResistance * ripples.loadOn(net), 0);
  const maxLoad = Math.min(
    limitOf('capacitance', pin),
    Math.max(limitOf('slew', pin) - intrinsicSlew, 1e-6) / slewResistance,
  );
  const driver: Driver = { intrinsicDelay: 0, resistance, intrinsicSlew, slewResistance, maxLoad, cost: 0, penalty: 0 };
  const comfort = FIT_MARGIN * limits.comfortOf('slew');
  const repeaters = cells.map((type) => ({
    ...type,
    cost: 1 + (AREA_COST * type.cost) / smallestArea,
    maxLoad: comfort * Math.min(type.maxLoad, limits.rules.capacitance.design),
  }));
  const slewLimit = comfort * Math.min(limits.rules.slew.design, ...cells.map(({ maxSlew }) => maxSlew));
  const wireSlewFactor = 0.8 * slewPerTimeConstant(state.slewSpan);
  const { points } = solveNet(
    { tree, repeaters, drivers: [driver], slewLimit, wireSlewFactor },
    { maxCandidates: MOST_CANDIDATES },
  );
  const chosen = points.filter((_, index) => index < CHEAPEST_POINTS || index === points.length - 1);
  return chosen
    .map((point) => point.solution().repeaters)
    .flatMap((placed) => {
      const types = new Map(placed.map(({ node, type }) => [node, type]));
      const [buffers, feeds, stages] = [[] as NewBuffer[], new Map<number, number>(), [ROOT]];
      for (let node = 1; node < tree.nodeCount; node++) {
        const [parent, type] = [stages[tree.parent[node]], types.get(node) ?? NONE];
        stages.push(
          type === NONE ? parent : buffers.push({ master: cells[type].master, node: positions[node], parent }) - 1,
        );
        if (node >= 2 * wire.count && stages[node] !== ROOT) feeds.set(wire.sinks[node - 2 * wire.count], stages[node]);
      }
      return insertOf(kit, net, buffers, feeds);
    });
}
