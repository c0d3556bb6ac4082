// The non-redundant options of a net when its sinks' required times are not known: a candidate holds the delay to each
// sink that leads on. Waghmode, VI.C.
import { violationOf } from '../../buffering/model.ts';
import { type Gate, type PlacedRepeater, POSITIVE } from '../../buffering/problem.ts';
import { NONE } from '../../common/columns.ts';
import { type Circuit, gateSize, sinkLoad } from '../circuit/circuit.ts';
import { measure, type Option, TOLERANCE } from '../circuit/option.ts';
import { type Allowance, CANDIDATE_WORK, nonRedundant } from './pareto.ts';

/** The entries of a candidate's vector. Less is better in all, so the slew budget is negated. */
const COST = 0;
const VIOLATION = 1;
const LOAD = 2;
const LACK_OF_SLEW_BUDGET = 3;
/** Against the latest that each sink can be required, at the worst. It stands for the sinks that lead nowhere. */
const LATENESS = 4;
const FIRST_DELAY = 5;

interface Candidate {
  vector: number[];
  /** The cost with each sink's delay added at that sink's weight, and the sum of those weights. */
  price: number;
  weight: number;
  repeaters: PlacedRepeater[];
}

/** By the polarity needed. */
type Sides = Candidate[][];

export interface VectorBounds {
  maxViolation: number;
  /** By sink of the circuit. */
  weights: Float64Array;
  /** Left out, only the option of least price is wanted. */
  timing?: {
    /** The earliest at the net's driver, and the latest at each sink of the circuit. */
    arrival: number;
    latestRequired: Float64Array;
    /** By how much an option's price may be above the least. */
    gap: number;
  };
}

function delayed({ vector, price, weight, repeaters }: Candidate, delay: number): Candidate {
  const later = vector.map((value, at) => (at >= LATENESS ? value + delay : value));
  return { vector: later, price: price + weight * delay, weight, repeaters };
}

/** Drops a candidate if one that is as easy to drive is cheaper in price by more than the gap. */
function withinGap(candidates: Candidate[], gap: number, allowance: Allowance): Candidate[] {
  const leaders: Candidate[] = [];
  const isAsEasy = ({ vector: a }: Candidate, { vector: b }: Candidate): boolean =>
    a[LOAD] <= b[LOAD] && a[LACK_OF_SLEW_BUDGET] <= b[LACK_OF_SLEW_BUDGET] && a[VIOLATION] <= b[VIOLATION];
  return candidates
    .sort((a, b) => a.price - b.price)
    .filter((candidate) => {
      allowance.spend(leaders.length);
      const leader = leaders.find((other) => isAsEasy(other, candidate));
      if (!leader) leaders.push(candidate);
      return !leader || candidate.price - leader.price < gap;
    });
}

export function delayVectors(circuit: Circuit, net: number, bounds: VectorBounds, allowance: Allowance): Option[] {
  const { nets, nodes, sinks, wireSlewFactor } = circuit;
  const { maxViolation, weights, timing } = bounds;
  const first = nets.firstNode[net];
  const driver = gateSize(circuit, net, nets.size[net]);
  const pruned = (candidates: Candidate[]): Candidate[] => {
    const allowed = candidates.filter(({ vector }) => vector[VIOLATION] <= maxViolation);
    if (!timing) return withinGap(allowed, 0, allowance);
    const isInTime = ({ vector }: Candidate): boolean =>
      !(timing.arrival + driver.intrinsicDelay + vector[LATENESS] > TOLERANCE);
    return nonRedundant(withinGap(allowed, timing.gap, allowance).filter(isInTime), allowance);
  };

  const atLeaf = (sink: number): Sides => {
    if (sink === NONE)
      return [0, 1].map(() => [{ vector: [0, 0, 0, -Infinity, -Infinity], price: 0, weight: 0, repeaters: [] }]);
    const budget = Math.min(nets.slewLimit[net], sinks.slewLimit[sink]);
    const vector = [0, 0, sinkLoad(circuit, sink), -budget, -(timing?.latestRequired[sink] ?? 0)];
    if (timing && sinks.firstArc[sink + 1] > sinks.firstArc[sink]) vector[FIRST_DELAY] = 0;
    const candidate = { vector, price: 0, weight: weights[sink], repeaters: [] };
    return [0, 1].map((polarity) => (polarity === sinks.polarity[sink] ? [candidate] : []));
  };
  const drivenBy = (gate: Gate, below: Candidate, intrinsicDelay: number): Candidate => {
    allowance.spend(CANDIDATE_WORK);
    const driven = delayed(below, intrinsicDelay + gate.resistance * below.vector[LOAD]);
    driven.price += gate.cost;
    driven.vector[COST] += gate.cost;
    driven.vector[VIOLATION] += violationOf(gate, below.vector[LOAD], -below.vector[LACK_OF_SLEW_BUDGET]);
    driven.vector[LACK_OF_SLEW_BUDGET] = -nets.slewLimit[net];
    return driven;
  };
  const repeated = (sides: Sides, node: number): Sides =>
    sides.map((plain, polarity) => {
      const driven = circuit.repeaters.slice(0, circuit.offered).flatMap((gate, type) =>
        sides[polarity ^ Number(gate.inverting)].map((below) => {
          const candidate = drivenBy(gate, below, gate.intrinsicDelay);
          candidate.vector[LOAD] = gate.inputLoad;
          candidate.repeaters = [{ node, type }, ...below.repeaters];
          return candidate;
        }),
      );
      return pruned([...plain, ...driven]);
    });
  const wired = (below: Candidate, at: number): Candidate => {
    const delay = nodes.resistance[at] * (nodes.capacitance[at] / 2 + below.vector[LOAD]);
    const candidate = delayed(below, delay);
    candidate.vector[LOAD] += nodes.capacitance[at];
    candidate.vector[LACK_OF_SLEW_BUDGET] += wireSlewFactor * delay;
    return candidate;
  };
  const merged = (a: Candidate, b: Candidate): Candidate => {
    allowance.spend(CANDIDATE_WORK);
    const vector = a.vector.concat(b.vector.slice(FIRST_DELAY));
    for (const at of [COST, VIOLATION, LOAD]) vector[at] += b.vector[at];
    for (const at of [LACK_OF_SLEW_BUDGET, LATENESS]) vector[at] = Math.max(vector[at], b.vector[at]);
    return {
      vector,
      price: a.price + b.price,
      weight: a.weight + b.weight,
      repeaters: a.repeaters.concat(b.repeaters),
    };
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
  const atDriver = (waiting[0] as Sides)[POSITIVE].map((below) => drivenBy(driver, below, 0));
  for (const { vector } of atDriver) vector[LOAD] = 0;
  return pruned(atDriver).map(({ repeaters }) =>
    measure(circuit, net, { size: nets.size[net], repeaters: repeaters.toSorted((a, b) => a.node - b.node) }),
  );
}
