/** Lays a network out in the memory of `trials.as.ts`, and runs its trials four at a time. */
import { nodeCount, sinkCount, SOURCE, wireCount } from '../../design/clock/rc-graph.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import { sigmaOf, SMALLEST_FACTOR } from './model.ts';
import { trialKey } from './normals.ts';
import { SUMS_A_SINK, type TrialPlan, type TrialRunner } from './trials.ts';

type Step = (...values: number[]) => void;

/** The exports of an instance that nothing else uses. */
export interface TrialKernel {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  fillNormals: Step;
  correlate: Step;
  reset: Step;
  addWires: Step;
  addLoads: Step;
  solve: Step;
  measure: Step;
  // Those of `yield/stages.as.ts`.
  gather: Step;
  reduce: Step;
  travel: Step;
  findPoints: Step;
  lowerSlacks: Step;
  tally: Step;
}

const LANES = 4;
const PAGE_BYTES = 65536;

/** The first word of each array, and the end of them all. */
type Layout = Record<Scratch | Table | 'end', number>;
type Scratch = 'keys' | 'total' | 'lanes' | 'normals' | 'nodes' | 'slots' | 'sums';
type Table = 'fixed' | 'firstSlots' | 'neighbours' | 'wires' | 'sinks' | 'corners';

function layOut({ graph, elimination, mixing }: TrialPlan): Layout {
  const [nodes, slots, sinks] = [nodeCount(graph), elimination.neighbour.length, sinkCount(graph)];
  const layout = { end: 0 } as Layout;
  const words: Record<Scratch | Table, number> = {
    keys: 2 * LANES,
    total: LANES,
    lanes: 3 * LANES,
    normals: mixing.normalCount * LANES,
    nodes: nodes * LANES,
    slots: slots * LANES,
    sums: sinks * SUMS_A_SINK * LANES,
    fixed: nodes,
    firstSlots: nodes,
    neighbours: slots,
    wires: wireCount(graph) * 5,
    sinks: sinks * 4,
    corners: mixing.corner.length * 2,
  };
  for (const [name, count] of Object.entries(words)) {
    layout[name as keyof Layout] = layout.end;
    layout.end += Math.ceil(count / LANES) * LANES;
  }
  return layout;
}

/** Writes the tables that no trial changes. Nodes and slots are renumbered in the order of elimination. */
function writeTables(
  { graph, elimination, mixing }: TrialPlan,
  at: Layout,
  buffer: ArrayBuffer,
  nominal: Float64Array,
): void {
  const [ints, floats] = [new Uint32Array(buffer), new Float32Array(buffer)];
  const { wires, sinks } = graph;
  const { first, neighbour, slotOfWire } = elimination;
  const order = [...elimination.order, SOURCE];
  const turn = new Int32Array(order.length);
  order.forEach((node, index) => (turn[node] = index));
  const vector = (array: number, index: number): number => (array + index * LANES) * 4;
  const nodeAt = (node: number): number => vector(at.nodes, turn[node]);

  const fixed = graph.nodeCapacitance.slice();
  wires.fringeCapacitance.forEach((fringe, wire) => {
    fixed[wires.from[wire]] += fringe / 2;
    fixed[wires.to[wire]] += fringe / 2;
  });
  const newSlot = new Int32Array(neighbour.length);
  let slots = 0;
  order.forEach((node, index) => {
    floats[at.fixed + index] = fixed[node];
    ints[at.firstSlots + index] = slots;
    for (let slot = first[node]; slot < first[node + 1]; slot++) {
      ints[at.neighbours + slots] = nodeAt(neighbour[slot]);
      newSlot[slot] = slots++;
    }
  });
  wires.width.forEach((width, wire) => {
    const row = at.wires + wire * 5;
    ints.set([vector(at.slots, newSlot[slotOfWire[wire]]), nodeAt(wires.from[wire]), nodeAt(wires.to[wire])], row);
    floats.set([width / wires.resistance[wire], (width * wires.areaCapacitance[wire]) / 2], row + 3);
  });
  sinks.node.forEach((node, sink) => {
    ints[at.sinks + sink * 4] = nodeAt(node);
    floats.set([sinks.load[sink], nominal[node], sinks.offset[sink]], at.sinks + sink * 4 + 1);
  });
  mixing.corner.forEach((normal, index) => {
    ints[at.corners + index * 2] = vector(at.normals, normal);
    floats[at.corners + index * 2 + 1] = mixing.cornerWeight[index];
  });
}

export function simdTrials(plan: TrialPlan, kernel: TrialKernel): TrialRunner {
  const { graph, elimination, variation, mixing, seed } = plan;
  const [nodes, wires, sinks] = [nodeCount(graph), wireCount(graph), sinkCount(graph)];
  const nominal = new ElmoreSolver(graph, elimination).update();
  const at = layOut(plan);
  kernel.memory.grow(Math.ceil((at.end * 4) / PAGE_BYTES));
  writeTables(plan, at, kernel.memory.buffer, nominal.wireDelay);
  const [ints, floats] = [new Int32Array(kernel.memory.buffer), new Float32Array(kernel.memory.buffer)];
  const [widthSigma, loadSigma] = [sigmaOf(variation.widthPercent), sigmaOf(variation.loadPercent)];

  const runLanes = (firstTrial: number, used: number): void => {
    for (let lane = 0; lane < LANES; lane++) {
      ints[at.keys + lane] = trialKey(seed, firstTrial + lane, 0);
      ints[at.keys + LANES + lane] = trialKey(seed, firstTrial + lane, 1);
    }
    kernel.fillNormals(at.normals * 4, mixing.normalCount, at.keys * 4);
    if (mixing.corner.length > 0) kernel.correlate(at.normals * 4, wires + sinks, mixing.ownShare, at.corners * 4);
    kernel.reset(at.nodes * 4, nodes, at.fixed * 4, at.slots * 4, elimination.neighbour.length);
    kernel.addWires(at.wires * 4, wires, at.normals * 4, widthSigma, SMALLEST_FACTOR);
    kernel.addLoads(at.sinks * 4, sinks, (at.normals + wires * LANES) * 4, loadSigma, SMALLEST_FACTOR);
    kernel.solve(at.nodes * 4, nodes - 1, at.firstSlots * 4, at.neighbours * 4, at.slots * 4, at.total * 4);
    for (let lane = 0; lane < LANES; lane++) {
      const normal = floats[at.normals + (wires + sinks) * LANES + lane];
      const strength = Math.max(SMALLEST_FACTOR, 1 + sigmaOf(variation.driverPercent) * normal);
      floats[at.lanes + lane] = (graph.driverResistance * floats[at.total + lane]) / strength - nominal.driverDelay;
      ints[at.lanes + LANES + lane] = lane < used ? -1 : 0;
    }
    kernel.measure(at.sinks * 4, sinks, at.sums * 4, at.lanes * 4);
  };

  return (from, to) => {
    const skews = new Float32Array(to - from);
    const sinkSums = new Float64Array(sinks * SUMS_A_SINK);
    floats.fill(0, at.sums, at.sums + sinkSums.length * LANES);
    for (let trial = from; trial < to; trial += LANES) {
      const used = Math.min(LANES, to - trial);
      runLanes(trial, used);
      for (let lane = 0; lane < used; lane++) skews[trial - from + lane] = floats[at.lanes + 2 * LANES + lane];
    }
    for (let index = 0, word = at.sums; index < sinkSums.length; index++, word += LANES) {
      sinkSums[index] = floats[word] + floats[word + 1] + floats[word + 2] + floats[word + 3];
    }
    return { skews, sinkSums };
  };
}
