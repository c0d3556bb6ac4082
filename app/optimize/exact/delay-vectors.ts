// The non-redundant options of a net when its sinks' required times are not known: a candidate holds the delay to each
// sink that leads on. Waghmode, VI.C.
import { violationOf } from '../../buffering/model.ts';
import { type PlacedRepeater, POSITIVE } from '../../buffering/problem.ts';
import { NONE } from '../../common/columns.ts';
import { type Circuit, gateSize, sinkLoad } from '../circuit/circuit.ts';
import { measure, type Option, TOLERANCE } from '../circuit/option.ts';
import { type Allowance, CANDIDATE_WORK, nonRedundant } from './pareto.ts';

/** The entries of a candidate's vector. Less is better in all, so two of them are negated. */
const COST = 0;
const VIOLATION = 1;
const LOAD = 2;
const LACK_OF_SLEW_BUDGET = 3;
/** Against the latest that each sink can be required, at the worst. */
const LATENESS = 4;
const FIRST_DELAY = 5;

interface Candidate {
  vector: number[];
  repeaters: PlacedRepeater[];
}

/** By the polarity needed. */
type Sides = Candidate[][];

export interface VectorBounds {
  /** The earliest at the net's driver, and the latest at each sink of the circuit. */
  arrival: number;
  latestRequired: Float64Array;
  maxCost: number;
  maxViolation: number;
}

function delayed(vector: number[], delay: number): number[] {
  return vector.map((value, at) => (at >= LATENESS ? value + delay : value));
}

export function delayVectors(circuit: Circuit, net: number, bounds: VectorBounds, allowance: Allowance): Option[] {
  const { nets, nodes, sinks, wireSlewFactor } = circuit;
  const first = nets.firstNode[net];
  const driver = gateSize(circuit, net, nets.size[net]);
  const isViable = ({ vector }: Candidate): boolean =>
    vector[COST] + driver.cost <= bounds.maxCost + TOLERANCE &&
    vector[VIOLATION] <= bounds.maxViolation &&
    !(bounds.arrival + driver.intrinsicDelay + vector[LATENESS] > TOLERANCE);
  const pruned = (candidates: Candidate[]): Candidate[] => nonRedundant(candidates.filter(isViable), allowance);

  const atLeaf = (sink: number): Sides => {
    if (sink === NONE) return [0, 1].map(() => [{ vector: [0, 0, 0, -Infinity, -Infinity], repeaters: [] }]);
    const budget = Math.min(nets.slewLimit[net], sinks.slewLimit[sink]);
    const vector = [0, 0, sinkLoad(circuit, sink), -budget, -bounds.latestRequired[sink]];
    if (sinks.firstArc[sink + 1] > sinks.firstArc[sink]) vector[FIRST_DELAY] = 0;
    return [0, 1].map((polarity) => (polarity === sinks.polarity[sink] ? [{ vector, repeaters: [] }] : []));
  };
  const repeated = (sides: Sides, node: number): Sides =>
    sides.map((plain, polarity) => {
      const driven = circuit.repeaters.slice(0, circuit.offered).flatMap((gate, type) =>
        sides[polarity ^ Number(gate.inverting)].map(({ vector: below, repeaters }): Candidate => {
          allowance.spend(CANDIDATE_WORK);
          const vector = delayed(below, gate.intrinsicDelay + gate.resistance * below[LOAD]);
          vector[COST] += gate.cost;
          vector[VIOLATION] += violationOf(gate, below[LOAD], -below[LACK_OF_SLEW_BUDGET]);
          vector[LOAD] = gate.inputLoad;
          vector[LACK_OF_SLEW_BUDGET] = -nets.slewLimit[net];
          return { vector, repeaters: [{ node, type }, ...repeaters] };
        }),
      );
      return pruned([...plain, ...driven]);
    });
  const wired = ({ vector: below, repeaters }: Candidate, at: number): Candidate => {
    const delay = nodes.resistance[at] * (nodes.capacitance[at] / 2 + below[LOAD]);
    const vector = delayed(below, delay);
    vector[LOAD] += nodes.capacitance[at];
    vector[LACK_OF_SLEW_BUDGET] += wireSlewFactor * delay;
    return { vector, repeaters };
  };
  const merged = (a: Candidate, b: Candidate): Candidate => {
    allowance.spend(CANDIDATE_WORK);
    const vector = a.vector.concat(b.vector.slice(FIRST_DELAY));
    for (const at of [COST, VIOLATION, LOAD]) vector[at] += b.vector[at];
    for (const at of [LACK_OF_SLEW_BUDGET, LATENESS]) vector[at] = Math.max(vector[at], b.vector[at]);
    return { vector, repeaters: a.repeaters.concat(b.repeaters) };
  };

  const waiting: (Sides | undefined)[] = [];
  for (let node = nets.firstNode[net + 1] - first - 1; node > 0; node--) {
    let sides = waiting[node] ?? atLeaf(nodes.sink[first + node]);
    if (nodes.isSite[first + node]) sides = repeated(sides, node);
    sides = sides.map((side) => side.map((candidate) => wired(candidate, first + node)));
    const above = nodes.parent[first + node];
    waiting[above] =
      waiting[above]?.map((side, at) => pruned(side.flatMap((a) => sides[at].map((b) => merged(a, b))))) ?? sides;
  }

  const atDriver = (waiting[0] as Sides)[POSITIVE].map(({ vector: below, repeaters }): Candidate => {
    const vector = delayed(below, driver.resistance * below[LOAD]);
    vector[VIOLATION] += violationOf(driver, below[LOAD], -below[LACK_OF_SLEW_BUDGET]);
    return { vector: vector.fill(0, LOAD, LATENESS), repeaters };
  });
  return pruned(atDriver).map(({ repeaters }) =>
    measure(circuit, net, { size: nets.size[net], repeaters: repeaters.toSorted((a, b) => a.node - b.node) }),
  );
}
