/** Lays one scenario of a whole clock out for `stages.as.ts` and `trials.as.ts`. */
import { NONE } from '../../common/columns.ts';
import { SOURCE } from '../../design/clock/rc-graph.ts';
import { type ClockModel, itemCount, meanLoadOf, type Stage } from '../model/model.ts';
import { type Arena, VECTOR } from './arena.ts';
import type { ScenarioPlan } from './plan.ts';
import { NO_EFFECT, type Point } from './points.ts';

/** Addresses. */
export interface StageTables {
  record: number;
  /** By driver: its node, in bytes from the start of a node array. */
  driverNodes: number[];
  elmores: number;
  seconds: number;
  thirds: number;
  sources: number;
  /** Four vectors: by lane, what the pins' loads have more than the mean that is at their nodes. */
  extraLoads: number;
  feedingTaps: number[];
}

/** Addresses, and the lengths of the arrays that `reset` clears. */
export interface ScenarioTables {
  stages: StageTables[];
  draws: number;
  /** By item, its factor less 1. */
  deviations: number;
  nodes: number;
  nodeCount: number;
  fixed: number;
  slots: number;
  slotCount: number;
  wires: number;
  /** Five tables: the mean loads, and each lane's extra. */
  loads: number[];
  /** Two vectors for each tap, lane after lane. */
  tapResults: number;
  signalTimes: number;
  pointRows: number;
  /** The paths' points, and then one for each sink. */
  pointCount: number;
  points: number;
  endpoints: number;
  paths: number;
}

export const POINT_WORDS = 9;

/** A stage's nodes, its ground and its extra loads. */
const vectorsOf = ({ shape }: Stage): number => shape.capacitance.length + 4;

function layOutStages(
  arena: Arena,
  model: ClockModel,
): Omit<
  ScenarioTables,
  'draws' | 'deviations' | 'tapResults' | 'signalTimes' | 'pointRows' | 'pointCount' | 'points' | 'endpoints' | 'paths'
> {
  const nodeCount = model.stages.reduce((sum, stage) => sum + vectorsOf(stage), 0);
  const slotCount = model.stages.reduce((sum, { shape }) => sum + shape.elimination.neighbour.length, 0);
  const [nodes, slots] = [arena.vectors(nodeCount), arena.vectors(slotCount)];
  const fixed = new Float64Array(nodeCount);
  const [wires, loads]: [number[], number[][]] = [[], [[], [], [], [], []]];
  let [firstNode, firstSlot] = [0, 0];
  const stages = model.stages.map((stage): StageTables => {
    const { shape, areaCapacitance, firstTap } = stage;
    const { first, neighbour, slotOfWire } = shape.elimination;
    const order = [...shape.elimination.order, SOURCE];
    const turn = new Int32Array(order.length);
    order.forEach((node, index) => (turn[node] = index));
    const [firstSlots, neighbours, newSlot]: number[][] = [[], [], []];
    for (const node of order) {
      firstSlots.push(neighbours.length);
      for (let slot = first[node]; slot < first[node + 1]; slot++)
        newSlot[slot] = neighbours.push(turn[neighbour[slot]]) - 1;
      fixed[firstNode + turn[node]] = shape.capacitance[node];
    }
    const [capacitances, conductances] = [nodes + firstNode * VECTOR, slots + firstSlot * VECTOR];
    const nodeAt = (node: number): number => capacitances + turn[node] * VECTOR;
    areaCapacitance.forEach((fF, wire) => {
      const ends = [shape.from[wire], shape.to[wire]];
      for (const end of ends) fixed[firstNode + turn[end]] -= fF / 2;
      wires.push(
        conductances + newSlot[slotOfWire[wire]] * VECTOR,
        ...ends.map(nodeAt),
        1 / shape.resistance[wire],
        fF / 2,
      );
    });
    const extraLoads = capacitances + order.length * VECTOR;
    shape.pinNode.forEach((node, pin) => {
      const [tap, mean] = [firstTap + pin, meanLoadOf(model, firstTap + pin)];
      loads[0].push(nodeAt(node), mean, 0, 0);
      for (let lane = 0; lane < 4; lane++)
        loads[lane + 1].push(extraLoads + lane * VECTOR, model.taps.load[tap * 4 + lane] - mean, 0, 0);
    });
    const tapNodes = Array.from(shape.pinNode, (node) => turn[node]);
    const tieSlots = Array.from(slotOfWire.subarray(areaCapacitance.length), (slot) => newSlot[slot]);
    const tables = [firstSlots, neighbours, tieSlots, tapNodes].map((values) => arena.table('i', values));
    const [inverses, elmores, seconds, thirds, times, slews] = [0, 0, 0, 0, 0, 0].map(() =>
      arena.vectors(order.length),
    );
    const [shares, sources] = [arena.vectors(neighbours.length), arena.vectors(3 * shape.drivers)];
    const record = arena.table('i', [
      ...[order.length - 1, shape.drivers, shape.pins.length, ...tables, conductances, shares],
      ...[capacitances, inverses, elmores, seconds, thirds, times, slews, sources],
    ]);
    firstNode += vectorsOf(stage);
    firstSlot += neighbours.length;
    const driverNodes = tapNodes.slice(0, shape.drivers).map((node) => node * VECTOR);
    const feedingTaps = tapNodes.map((_, pin) => firstTap + pin).filter((tap) => model.taps.feeds[tap]);
    return { record, driverNodes, elmores, seconds, thirds, sources, extraLoads, feedingTaps };
  });
  return {
    ...{ stages, nodes, nodeCount, slots, slotCount },
    fixed: arena.table('f', fixed),
    wires: arena.table('iiiff', wires),
    loads: loads.map((rows) => arena.table('ifff', rows)),
  };
}

/** `normals` and `slacks` are the addresses of the plan's. */
export function layOutScenario(arena: Arena, plan: ScenarioPlan, normals: number, slacks: number): ScenarioTables {
  const { model, draws, paths, endpointIds } = plan;
  const taps = model.taps.pin.length;
  const [tapResults, signalTimes, zeros] = [
    arena.vectors(taps * 8),
    arena.vectors(model.signalCount * 2),
    arena.vectors(2),
  ];
  const ofSinks = model.sinks.map(({ tap, edge, signal }): Point => ({
    signal,
    tap,
    lane: edge,
    sign: 1,
    ...NO_EFFECT,
  }));
  const pointRows = paths.points
    .concat(ofSinks)
    .flatMap(({ signal, tap, lane, sign, slope, high, aboveHigh, low, belowLow }) => [
      signalTimes + (signal * 2 + (lane >> 1)) * VECTOR,
      tap === NONE ? zeros : tapResults + (lane * taps + tap) * 2 * VECTOR,
      ...[sign, slope, high, aboveHigh, low, belowLow, 0],
    ]);
  const pointCount = pointRows.length / POINT_WORDS;
  const points = arena.vectors(pointCount);
  const pathRows = new Float64Array(paths.slack.length * 5);
  paths.slack.forEach((slack, path) => (pathRows[path * 5] = slack));
  paths.pathPoints.forEach(
    (point, at) => (pathRows[at + (at >> 2) + 1] = point === NONE ? zeros : points + point * VECTOR),
  );
  return {
    ...layOutStages(arena, model),
    ...{ tapResults, signalTimes, pointCount, points },
    draws: arena.table(
      'if',
      Array.from(draws.normal).flatMap((normal, item) => [normals + normal * VECTOR, draws.sigma[item]]),
    ),
    deviations: arena.vectors(itemCount(model)),
    pointRows: arena.table('iifffffff', pointRows),
    endpoints: arena.table(
      'i',
      paths.endpoints.flatMap(({ pathCount }, at) => [slacks + endpointIds[at] * VECTOR, pathCount]),
    ),
    paths: arena.table('fiiii', pathRows),
  };
}
