import { violationOf } from '../../buffering/model.ts';
import type { Gate } from '../../buffering/problem.ts';
import { NONE } from '../../common/columns.ts';
import { type Choice, type Circuit, gateSize, sinkLoad } from './circuit.ts';

/** A choice for a net, with what it comes to. None of that depends on any other net's repeaters. */
export interface Option extends Choice {
  /** Of the driver and the repeaters. */
  cost: number;
  /** As `Curve.violation`. */
  violation: number;
  driverLoad: number;
  /** From the driver's input to each of the net's sinks. */
  delays: number[];
}

/** Working columns by node, kept between calls. */
const [typeAt, below, arrival, wireDelay, stageOf, slewBudget] = Array.from({ length: 6 }, (): number[] => []);

export function measure(circuit: Circuit, net: number, { size, repeaters: placed }: Choice): Option {
  const { nets, nodes, sinks, repeaters, wireSlewFactor } = circuit;
  const first = nets.firstNode[net];
  const count = nets.firstNode[net + 1] - first;
  for (let node = 0; node < count; node++) {
    const sink = nodes.sink[first + node];
    typeAt[node] = NONE;
    below[node] = sink === NONE ? 0 : sinkLoad(circuit, sink);
    arrival[node] = wireDelay[node] = stageOf[node] = 0;
    slewBudget[node] = Infinity;
  }
  for (const { node, type } of placed) typeAt[node] = type;
  const loadAt = (node: number): number => (typeAt[node] === NONE ? below[node] : repeaters[typeAt[node]].inputLoad);
  for (let node = count - 1; node > 0; node--)
    below[nodes.parent[first + node]] += loadAt(node) + nodes.capacitance[first + node];

  const driver = gateSize(circuit, net, size);
  const gateDelay = (gate: Gate, node: number): number => gate.intrinsicDelay + gate.resistance * below[node];
  const delays = new Array<number>(nets.firstSink[net + 1] - nets.firstSink[net]).fill(0);
  arrival[0] = gateDelay(driver, 0);
  for (let node = 1; node < count; node++) {
    const [above, sink] = [nodes.parent[first + node], nodes.sink[first + node]];
    const delay = nodes.resistance[first + node] * (nodes.capacitance[first + node] / 2 + loadAt(node));
    const stage = (stageOf[node] = stageOf[above]);
    arrival[node] = arrival[above] + delay;
    wireDelay[node] = wireDelay[above] + delay;
    if (sink === NONE && typeAt[node] === NONE) continue;
    const limit = sink === NONE ? nets.slewLimit[net] : Math.min(nets.slewLimit[net], sinks.slewLimit[sink]);
    slewBudget[stage] = Math.min(slewBudget[stage], limit - wireSlewFactor * wireDelay[node]);
    if (sink !== NONE) delays[sink - nets.firstSink[net]] = arrival[node];
    else {
      arrival[node] += gateDelay(repeaters[typeAt[node]], node);
      wireDelay[node] = 0;
      stageOf[node] = node;
    }
  }
  let { cost } = driver;
  let violation = violationOf(driver, below[0], slewBudget[0]);
  for (const { node, type } of placed) {
    cost += repeaters[type].cost;
    violation += violationOf(repeaters[type], below[node], slewBudget[node]);
  }
  return { size, repeaters: placed, cost, violation, driverLoad: below[0], delays };
}

export const sameChoice = (a: Choice, b: Choice): boolean =>
  a.size === b.size &&
  a.repeaters.length === b.repeaters.length &&
  a.repeaters.every(({ node, type }, index) => node === b.repeaters[index].node && type === b.repeaters[index].type);

/** Differences of time, cost or violation below this come from rounding. */
export const TOLERANCE = 1e-6;

/** Limits come before timing and cost, so only these options are ever compared. */
export function leastViolating(options: Option[]): Option[] {
  const least = options.reduce((low, { violation }) => Math.min(low, violation), Infinity);
  return options.filter(({ violation }) => violation <= least + TOLERANCE);
}

/** The first item with the highest score. There must be one. */
export function bestOf<T>(items: readonly T[], score: (item: T) => number): T {
  let [best, highest] = [items[0], -Infinity];
  for (const item of items) {
    const value = score(item);
    if (value > highest) [best, highest] = [item, value];
  }
  return best;
}
