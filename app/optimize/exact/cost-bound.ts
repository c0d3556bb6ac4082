// A lower bound on what the rest of a circuit must cost, by Lagrangian relaxation. Every path pays a price for each ps
// that it is late. The prices add up to a flow, under which each net can be solved alone. Any flow gives a true bound.
import { type Circuit, rangeOf } from '../circuit/circuit.ts';
import { bestOf, type Option } from '../circuit/option.ts';

export interface Flow {
  /** By net, of the paths that start there. By sink, of those that end there, and of all that cross it. By arc. */
  start: Float64Array;
  end: Float64Array;
  sink: Float64Array;
  arc: Float64Array;
}

export interface CostBound {
  flow: Flow;
  /** By net: its least cost with its delays priced, and the price of its own start and required times. */
  shares: number[];
  /** Of the whole circuit. */
  total: number;
}

const ROUNDS = 12;
const STEPS_A_ROUND = 150;
/** At the first step, a path that is late by the whole delay of the circuit has its price multiplied by e to this. */
const PACE = 20;
/** Beyond this, rounding would spoil the bound. In costs of the circuit for each delay of the circuit. */
const MOST_FLOW = 1e3;

const logAdd = (a: number, b: number): number =>
  a === -Infinity || b === -Infinity ? Math.max(a, b) : Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));

export function pricedCost({ nets }: Circuit, net: number, { cost, delays }: Option, flow: Flow): number {
  return delays.reduce((sum, delay, at) => sum + flow.sink[nets.firstSink[net] + at] * delay, cost);
}

/** A path's price is e to the weighted sum of how late it has been, so the prices of all paths follow from two sweeps. */
class PathPrices {
  private readonly circuit: Circuit;
  /** By sink: its delays so far, each times its weight. */
  private readonly history: Float64Array;
  private weight = 0;
  private readonly logOffset: number;
  private readonly logCeiling: number;

  constructor(circuit: Circuit, firstFlow: number) {
    this.circuit = circuit;
    this.history = new Float64Array(circuit.sinks.net.length);
    this.logOffset = Math.log(firstFlow) - this.sweep().logTotal;
    this.logCeiling = Math.log(MOST_FLOW * firstFlow);
  }

  record(options: Option[], weight: number): void {
    this.weight += weight;
    options.forEach(({ delays }, net) =>
      delays.forEach((delay, at) => (this.history[this.circuit.nets.firstSink[net] + at] += weight * delay)),
    );
  }

  flow(): Flow {
    const { nets, sinks, arcs } = this.circuit;
    const { before, after, logTotal } = this.sweep();
    const offset = Math.min(this.logOffset, this.logCeiling - logTotal);
    const reached = (sink: number): number => offset + before[sinks.net[sink]] + this.history[sink];
    const start = nets.start.map((time, net) => Math.exp(offset + this.term(time) + after[net]));
    const end = sinks.required.map((time, sink) => Math.exp(reached(sink) + this.term(-time)));
    const arc = arcs.delay.map((delay, at) =>
      Math.exp(reached(arcs.sink[at]) + this.term(delay) + after[arcs.net[at]]),
    );
    const sink = end.slice();
    arc.forEach((price, at) => (sink[arcs.sink[at]] += price));
    return { start, end, sink, arc };
  }

  private term(time: number): number {
    return time === -Infinity ? time : this.weight * time;
  }

  /** Logarithms of the sums over the paths up to each net's driver, and from there on. */
  private sweep(): { before: Float64Array; after: Float64Array; logTotal: number } {
    const { nets, sinks, arcs, netCount } = this.circuit;
    const before = nets.start.map((time) => this.term(time));
    const after = new Float64Array(netCount).fill(-Infinity);
    arcs.sink.forEach((sink, arc) => {
      const through = before[sinks.net[sink]] + this.history[sink] + this.term(arcs.delay[arc]);
      before[arcs.net[arc]] = logAdd(before[arcs.net[arc]], through);
    });
    for (let sink = sinks.net.length - 1; sink >= 0; sink--) {
      let onward = this.term(-sinks.required[sink]);
      for (let arc = sinks.firstArc[sink]; arc < sinks.firstArc[sink + 1]; arc++)
        onward = logAdd(onward, this.term(arcs.delay[arc]) + after[arcs.net[arc]]);
      after[sinks.net[sink]] = logAdd(after[sinks.net[sink]], this.history[sink] + onward);
    }
    const logTotal = after.reduce((sum, onward, net) => logAdd(sum, this.term(nets.start[net]) + onward), -Infinity);
    return { before, after, logTotal: logTotal === -Infinity ? 0 : logTotal };
  }
}

/** `best` must be each net's option of least priced cost. */
function boundUnder(circuit: Circuit, flow: Flow, best: Option[]): CostBound {
  const { nets, sinks, arcs } = circuit;
  const priced = (price: number, time: number): number => (price > 0 ? price * time : 0);
  const shares = best.map((option, net) =>
    rangeOf(nets.firstSink, net).reduce(
      (sum, sink) => sum - priced(flow.end[sink], sinks.required[sink]),
      pricedCost(circuit, net, option, flow) + priced(flow.start[net], nets.start[net]),
    ),
  );
  const ofArcs = arcs.delay.reduce((sum, delay, arc) => sum + flow.arc[arc] * delay, 0);
  return { flow, shares, total: shares.reduce((a, b) => a + b, ofArcs) };
}

/**
 * Climbs towards the best flow over a pool of options, which is quick. After each round `bestUnder` solves the nets
 * exactly, which gives a true bound and adds to the pool. `cost` and `delay` set the scales.
 */
export function findCostBound(
  circuit: Circuit,
  pools: Option[][],
  bestUnder: (net: number, flow: Flow) => Option,
  { cost, delay }: { cost: number; delay: number },
): CostBound {
  const prices = new PathPrices(circuit, cost / delay);
  const bounds: CostBound[] = [];
  for (let round = 0, step = 1; round < ROUNDS; round++) {
    let peak: CostBound | undefined;
    for (; step <= (round + 1) * STEPS_A_ROUND; step++) {
      const flow = prices.flow();
      const chosen = pools.map((pool, net) => bestOf(pool, (option) => -pricedCost(circuit, net, option, flow)));
      const bound = boundUnder(circuit, flow, chosen);
      if (!peak || bound.total > peak.total) peak = bound;
      prices.record(chosen, PACE / (delay * Math.sqrt(step)));
    }
    const { flow } = peak as CostBound;
    const best = pools.map((pool, net) => pool[pool.push(bestUnder(net, flow)) - 1]);
    bounds.push(boundUnder(circuit, flow, best));
  }
  return bestOf(bounds, ({ total }) => total);
}
