// Small circuits under the linear model, and a timer and a search for them that share no code with the optimisers.
import { evaluate } from '../app/buffering/evaluate.ts';
import { emptyTree, POSITIVE, type Repeater } from '../app/buffering/problem.ts';
import { Random } from '../app/common/random.ts';
import { Assignment } from '../app/optimize/circuit/assignment.ts';
import {
  buildCircuit,
  type Choice,
  type GateSize,
  type NetSpec,
  type SinkSpec,
} from '../app/optimize/circuit/circuit.ts';
import type { Search } from '../app/optimize/circuit/net-solver.ts';
import { repeater } from './nets.ts';

export interface TestCircuit {
  nets: NetSpec[];
  repeaters: Repeater[];
}

export const gate = (fields: Partial<GateSize> = {}): GateSize => ({
  intrinsicDelay: 10,
  resistance: 2,
  intrinsicSlew: 0,
  slewResistance: 2,
  maxLoad: Infinity,
  cost: 0,
  inputLoad: 2,
  ...fields,
});

export const BUFFER = repeater({ intrinsicDelay: 20, resistance: 0.5, slewResistance: 0.5, inputLoad: 2, cost: 1 });

/** A branch from the driver to each sink, of so many positions with a stretch of wire after each. */
export function starNet(
  branches: { sites: number; to?: number; required?: number; delay?: number }[],
  fields: Partial<NetSpec> = {},
): NetSpec {
  const net = { parent: [-1], resistance: [0], capacitance: [0], isSite: [false], sinks: [] as SinkSpec[] };
  for (const { sites, to, required = Infinity, delay = 0 } of branches) {
    for (let step = 0; step <= sites; step++) {
      net.parent.push(step === 0 ? 0 : net.parent.length - 1);
      net.resistance.push(step === 0 ? 0 : 0.5);
      net.capacitance.push(step === 0 ? 0 : 20);
      net.isSite.push(step < sites);
    }
    const arcs = to === undefined ? [] : [{ net: to, delay }];
    net.sinks.push({
      node: net.parent.length - 1,
      polarity: POSITIVE,
      slewLimit: Infinity,
      required,
      gate: -1,
      loads: [2],
      arcs,
    });
  }
  return {
    ...net,
    sizes: [gate()],
    slewLimit: Infinity,
    start: 0,
    isFree: true,
    initial: { size: 0, repeaters: [] },
    ...fields,
  };
}

interface Shape {
  nets: number;
  /** In the whole circuit. */
  sites: number;
  repeaters?: Repeater[];
  slewLimit?: number;
  sizes?: number;
}

/** Reconvergent, with forks in the wires. Every output is required at 0. */
export function randomCircuit(
  seed: number,
  { nets: count, sites, repeaters = [BUFFER], slewLimit = Infinity, sizes = 1 }: Shape,
): TestCircuit {
  const random = new Random(seed);
  const scales = Array.from({ length: sizes }, (_, size) => 2 ** size);
  const nets = Array.from({ length: count }, (_, index) => {
    const resistance = random.between(1, 4);
    const net = starNet([], {
      slewLimit,
      start: random.between(0, 50),
      sizes: scales.map((scale) => gate({ resistance: resistance / scale, cost: 0.5 * scale, inputLoad: 2 * scale })),
    });
    const add = (parent: number): number => {
      net.resistance.push(random.between(0.05, 0.6));
      net.capacitance.push(random.between(2, 25));
      net.isSite.push(false);
      return net.parent.push(parent) - 1;
    };
    const inner = [0];
    for (let left = 1 + random.below(3); left > 0; left--) {
      let node = random.pick(inner);
      for (let steps = 1 + random.below(3); steps > 0; steps--) inner.push((node = add(node)));
      const to = index + 1 + random.below(Math.min(count - index, 6));
      const arcs = to < count ? [{ net: to, delay: random.between(0, 10) }] : [];
      const isSized = to < count && sizes > 1;
      const required = to < count ? Infinity : 0;
      const loads = isSized ? scales.map((scale) => 2 * scale) : [2];
      net.sinks.push({
        node: add(node),
        polarity: POSITIVE,
        slewLimit: Infinity,
        required,
        gate: isSized ? to : -1,
        loads,
        arcs,
      });
    }
    return { net, inner };
  });
  const places = nets.flatMap(({ net, inner }) => inner.slice(1).map((node) => ({ net, node, key: random.next() })));
  for (const { net, node } of places.sort((a, b) => a.key - b.key).slice(0, sites)) net.isSite[node] = true;
  return { nets: nets.map(({ net }) => net), repeaters };
}

export function withDeadline({ nets, repeaters }: TestCircuit, deadline: number): TestCircuit {
  const due = (sink: SinkSpec): SinkSpec => ({ ...sink, required: sink.required < Infinity ? deadline : Infinity });
  return { repeaters, nets: nets.map((net) => ({ ...net, sinks: net.sinks.map(due) })) };
}

export function searchFor({ nets, repeaters }: TestCircuit): Search {
  const circuit = buildCircuit(nets, { repeaters, offered: repeaters.length, wireSlewFactor: Math.log(9) });
  const assignment = new Assignment(
    circuit,
    nets.map(({ initial }) => initial),
  );
  return { assignment, costWeight: 1e-9, proceed: () => true };
}

export interface Outcome {
  slack: number;
  cost: number;
  violation: number;
}

export function judge({ nets, repeaters }: TestCircuit, choices: readonly Choice[]): Outcome {
  const outcome = { slack: Infinity, cost: 0, violation: 0 };
  const required: number[] = [];
  for (let index = nets.length - 1; index >= 0; index--) {
    const net = nets[index];
    const tree = emptyTree(net.parent.length);
    tree.parent.set(net.parent);
    tree.resistance.set(net.resistance);
    tree.capacitance.set(net.capacitance);
    for (const sink of net.sinks) {
      tree.polarity[sink.node] = sink.polarity;
      tree.sinkLoad[sink.node] = sink.loads[choices[sink.gate]?.size ?? 0];
      tree.requiredTime[sink.node] = Math.min(sink.required, ...sink.arcs.map((arc) => required[arc.net] - arc.delay));
    }
    const problem = {
      tree,
      repeaters,
      drivers: net.sizes.map((size) => ({ ...size, penalty: 0 })),
      slewLimit: net.slewLimit,
    };
    const own = evaluate(problem, { driver: choices[index].size, repeaters: choices[index].repeaters, widths: [] });
    required[index] = own.requiredTime;
    outcome.slack = Math.min(outcome.slack, own.requiredTime - net.start);
    outcome.cost += own.cost;
    outcome.violation += own.violation;
  }
  return outcome;
}

/** Of every way to buffer the circuit, those with the least violation. */
export function bruteForce(circuit: TestCircuit): Outcome[] {
  const places = circuit.nets.flatMap(({ isSite }, net) => isSite.flatMap((is, node) => (is ? [{ net, node }] : [])));
  const base = circuit.repeaters.length + 1;
  const all = Array.from({ length: base ** places.length }, (_, code) => {
    const choices = circuit.nets.map((): Choice => ({ size: 0, repeaters: [] }));
    places.forEach(({ net, node }, digit) => {
      const type = (Math.floor(code / base ** digit) % base) - 1;
      if (type >= 0) choices[net].repeaters.push({ node, type });
    });
    return judge(circuit, choices);
  });
  const least = all.reduce((low, { violation }) => Math.min(low, violation), Infinity);
  return all.filter(({ violation }) => violation <= least + 1e-6);
}
