// What no assignment can better: the earliest arrival and the latest required time at each net. Waghmode, VI.D.
import type { Goal } from '../../buffering/problem.ts';
import { solveNet } from '../../buffering/solve.ts';
import type { Assignment } from '../circuit/assignment.ts';
import { type Circuit, rangeOf } from '../circuit/circuit.ts';
import { problemOf } from '../circuit/net-solver.ts';
import { bestOf, measure, type Option, TOLERANCE } from '../circuit/option.ts';
import { SearchAbandoned } from './pareto.ts';

/** The options that a net has: all that are within its limits, or as near to them as can be. */
export class NetOptions {
  readonly circuit: Circuit;
  /** By net: those that may use repeaters that are not offered, and so are on no curve. */
  readonly standing: Option[][];
  readonly allowedViolation: number[] = [];
  readonly cheapest: Option[];
  private readonly due: Float64Array;

  constructor({ circuit, options }: Assignment, initial: readonly Option[]) {
    this.circuit = circuit;
    this.due = new Float64Array(circuit.sinks.net.length);
    this.standing = options.map((option, net) => [initial[net], option]);
    this.cheapest = options.map((_, net) => {
      const all = this.solve(net, () => 0, 'curve');
      this.allowedViolation[net] = Math.min(...all.map(({ violation }) => violation)) + TOLERANCE;
      this.standing[net] = this.allowed(net, this.standing[net]);
      return bestOf(this.allowed(net, all), ({ cost }) => -cost);
    });
  }

  /** The options that can be the best under these required times at the net's sinks. */
  under(net: number, requiredAt: (sink: number) => number, goal: Goal): Option[] {
    return [this.cheapest[net], ...this.allowed(net, this.solve(net, requiredAt, goal))];
  }

  private allowed(net: number, options: Option[]): Option[] {
    return options.filter(({ violation }) => violation <= this.allowedViolation[net]);
  }

  private solve(net: number, requiredAt: (sink: number) => number, goal: Goal): Option[] {
    const { circuit, due } = this;
    if (!circuit.nets.isFree[net]) return this.standing[net];
    for (const sink of rangeOf(circuit.nets.firstSink, net)) due[sink] = requiredAt(sink);
    const curve = solveNet(problemOf(circuit, net, due, null), { goal });
    if (curve.thinnedTo !== undefined) throw new SearchAbandoned();
    const size = circuit.nets.size[net];
    const found = curve.points.map((point) => measure(circuit, net, { size, repeaters: point.solution().repeaters }));
    return [...this.standing[net], ...found];
  }
}

export function requiredUnder(
  { nets }: Circuit,
  net: number,
  { delays }: Option,
  requiredAt: (sink: number) => number,
): number {
  return delays.reduce((least, delay, at) => Math.min(least, requiredAt(nets.firstSink[net] + at) - delay), Infinity);
}

/** By net, at its driver's input, and by sink. */
export interface Times {
  net: Float64Array;
  sink: Float64Array;
}

/** With every net at the best of `optionsOf`: Q-best, or with only the cheapest option, Q-worst. */
export function requiredTimes(
  circuit: Circuit,
  optionsOf: (net: number, requiredAt: (sink: number) => number) => Option[],
): Times {
  const { netCount, nets, sinks, arcs } = circuit;
  const times = { net: new Float64Array(netCount), sink: Float64Array.from(sinks.required) };
  const requiredAt = (sink: number): number => times.sink[sink];
  for (let net = netCount - 1; net >= 0; net--) {
    for (const sink of rangeOf(nets.firstSink, net)) {
      for (const arc of rangeOf(sinks.firstArc, sink))
        times.sink[sink] = Math.min(times.sink[sink], times.net[arcs.net[arc]] - arcs.delay[arc]);
    }
    times.net[net] = Math.max(
      ...optionsOf(net, requiredAt).map((option) => requiredUnder(circuit, net, option, requiredAt)),
    );
  }
  return times;
}

/** T-best, by net. Each sink is given the option that suits it alone, so the true earliest time may be later. */
export function earliestArrivals(options: NetOptions): Float64Array {
  const { netCount, nets, sinks, arcs } = options.circuit;
  const arrivals = Float64Array.from(nets.start);
  for (let net = 0; net < netCount; net++) {
    rangeOf(nets.firstSink, net).forEach((sink, at) => {
      const out = rangeOf(sinks.firstArc, sink);
      const best = out.length > 0 ? options.under(net, (other) => (other === sink ? 0 : Infinity), 'fastest') : [];
      const arrival = arrivals[net] + Math.min(...best.map(({ delays }) => delays[at]));
      for (const arc of out) arrivals[arcs.net[arc]] = Math.max(arrivals[arcs.net[arc]], arrival + arcs.delay[arc]);
    });
  }
  return arrivals;
}
