/**
 * `ntws` on a stage. Its drivers are resistances from one source, which makes it a network that `decompose` can turn
 * into a tree, and each pin weighs what the sinks behind it do. The tree's best widths merge into one for each knob.
 */
import type { RcGraph } from '../../design/clock/rc-graph.ts';
import { meanLoadOf } from '../model/model.ts';
import { decompose, mergeWidths } from '../sizing/decompose.ts';
import { type Limits, nearestAllowed } from '../sizing/limits.ts';
import { TreeSizer } from '../sizing/tree-sizer.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import type { Move } from './estimate.ts';
import type { WidthKnob } from './knobs.ts';
import type { SearchSpace } from './search.ts';

/** A driver is no wire, so its width must stay the least. */
const UNAFFORDABLE = 1e30;

/** Gives the moves that are best at a price of capacitance. */
function stageSizer({ estimator, widths }: SearchSpace, index: number, knobs: WidthKnob[]): (price: number) => Move[] {
  const { chip, sensitivity } = estimator;
  const { shape, areaCapacitance, firstTap, activeEdges } = chip.model.stages[index];
  const limits: Limits = {
    minWidth: widths[0],
    maxWidth: widths[widths.length - 1],
    choices: null,
    capacitance: Infinity,
  };
  const column = (of: (wire: number) => number): Float64Array => Float64Array.from(shape.from, (_, wire) => of(wire));
  const [width, first] = [column(() => limits.minWidth), column(() => limits.minWidth)];
  for (const knob of knobs) for (const wire of knob.wires) [width[wire], first[wire]] = [knob.width, knob.first];
  const ties = chip.runs[index][activeEdges[0]].resistance;
  const nodeCapacitance = shape.capacitance.slice();
  areaCapacitance.forEach((fF, wire) =>
    [shape.from[wire], shape.to[wire]].forEach((node) => (nodeCapacitance[node] -= fF / 2)),
  );
  const byPin = (of: (tap: number) => number): Float64Array =>
    Float64Array.from(shape.pins, (_, pin) => of(firstTap + pin));
  const graph: RcGraph = {
    driverResistance: 0,
    nodeCapacitance: nodeCapacitance.map((fF) => Math.max(fF, 0)),
    wires: {
      ...{ from: shape.from, to: shape.to, width },
      resistance: column(
        (wire) => first[wire] * (shape.resistance[wire] ?? Math.max(ties[wire - areaCapacitance.length], 1e-3)),
      ),
      areaCapacitance: column((wire) => (areaCapacitance[wire] ?? 0) / first[wire]),
      fringeCapacitance: column(() => 0),
    },
    sinks: { node: shape.pinNode, load: byPin((tap) => meanLoadOf(chip.model, tap)), offset: byPin(() => 0) },
  };
  const weight = byPin((tap) => Math.max(0, sensitivity.timeWeight[tap * 2] + sensitivity.timeWeight[tap * 2 + 1]));
  const parts = decompose(new ElmoreSolver(graph, shape.elimination).update(), width);
  const area = graph.wires.areaCapacitance;
  const weights = parts.sinkShare.map((share, copy) => share * weight[parts.sink[copy]]);
  const costs = parts.wireShare.map((share, piece) =>
    parts.wire[piece] < areaCapacitance.length ? share * area[parts.wire[piece]] : UNAFFORDABLE,
  );
  const sizer = new TreeSizer(parts.tree, limits, weights, costs);
  return (price) => {
    sizer.refine(price);
    const merged = mergeWidths(parts, sizer.width, width.length);
    return knobs.flatMap((knob) => {
      const wanted = knob.wires.reduce((sum, wire) => sum + merged[wire] * area[wire], 0) / knob.fFPerWidth;
      const to = nearestAllowed({ ...limits, choices: widths }, wanted || knob.width);
      return to === knob.width ? [] : { knob, to, change: NaN, fF: (to - knob.width) * knob.fFPerWidth, areaUm2: 0 };
    });
  };
}

const PRICE_DOUBLINGS = 30;

/** The widths for the least weighted delay, at the first price from `price` up that fits the budget. */
export function decomposedMoves(space: SearchSpace, sinkWeight: Float64Array, price: number): Move[] {
  space.estimator.run();
  space.estimator.sensitivity.find(sinkWeight);
  const sizers = Array.from(
    Map.groupBy(space.widthKnobs, ({ stage }) => stage),
    ([stage, knobs]) => stageSizer(space, stage, knobs),
  );
  for (let doubling = 0; doubling < PRICE_DOUBLINGS; doubling++, price *= 2) {
    const moves = sizers.flatMap((sizer) => sizer(price));
    if (moves.reduce((sum, { fF }) => sum + fF, 0) <= space.room) return moves;
  }
  return [];
}
