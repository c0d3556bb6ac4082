import { NONE } from '../../common/columns.ts';
import { append } from '../../common/maps.ts';
import type { Choice, Circuit } from './circuit.ts';
import { measure, type Option } from './option.ts';

/**
 * A choice for every net of a circuit, and the timing that follows. Times are at the input of a net's driver. A change
 * only marks its two cones as stale, and a query recomputes no more than it depends on.
 */
export class Assignment {
  readonly circuit: Circuit;
  readonly options: Option[];
  /** The sinks that have a required time of their own. */
  readonly endpoints: number[];
  cost = 0;
  private readonly delay: Float64Array;
  /** NaN where stale. What depends on a stale time is stale too. */
  private readonly arrivals: Float64Array;
  private readonly requireds: Float64Array;
  /** The nets that a net's driver loads. */
  private readonly loaded = new Map<number, number[]>();
  private readonly stack: number[] = [];

  constructor(circuit: Circuit, choices: readonly Choice[]) {
    const { netCount, nets, sinks } = circuit;
    this.circuit = circuit;
    this.delay = new Float64Array(sinks.net.length);
    this.arrivals = new Float64Array(netCount).fill(NaN);
    this.requireds = new Float64Array(netCount).fill(NaN);
    this.endpoints = [...sinks.net.keys()].filter((sink) => sinks.required[sink] < Infinity);
    sinks.gate.forEach((gate, sink) => gate !== NONE && append(this.loaded, gate, sinks.net[sink]));
    choices.forEach(({ size }, net) => (nets.size[net] = size));
    this.options = choices.map((choice, net) => measure(circuit, net, choice));
    this.options.forEach(({ delays, cost }, net) => {
      this.delay.set(delays, nets.firstSink[net]);
      this.cost += cost;
    });
  }

  /** The option must have been measured with the net's sinks at their present sizes. */
  take(net: number, option: Option): void {
    const { circuit, options } = this;
    if (option === options[net]) return;
    this.cost += option.cost - options[net].cost;
    options[net] = option;
    this.delay.set(option.delays, circuit.nets.firstSink[net]);
    this.spoilArrivalsAfter(net);
    this.spoilRequiredsFrom(net);
    if (option.size === circuit.nets.size[net]) return;
    circuit.nets.size[net] = option.size;
    for (const before of this.netsLoadedBy(net)) this.choose(before, options[before]);
  }

  choose(net: number, choice: Choice): void {
    this.take(net, measure(this.circuit, net, choice));
  }

  /** Goes back to a copy of `options`. */
  restore(saved: readonly Choice[]): void {
    saved.forEach((choice, net) => choice !== this.options[net] && this.choose(net, choice));
  }

  netsLoadedBy(net: number): readonly number[] {
    return this.loaded.get(net) ?? [];
  }

  setRequired(endpoint: number, time: number): void {
    this.circuit.sinks.required[endpoint] = time;
    this.spoilRequiredsFrom(this.circuit.sinks.net[endpoint]);
  }

  arrival(net: number): number {
    if (Number.isNaN(this.arrivals[net])) this.computeArrival(net);
    return this.arrivals[net];
  }

  required(net: number): number {
    if (Number.isNaN(this.requireds[net])) this.computeRequired(net);
    return this.requireds[net];
  }

  slack(net: number): number {
    return this.required(net) - this.arrival(net);
  }

  sinkArrival(sink: number): number {
    return this.arrival(this.circuit.sinks.net[sink]) + this.delay[sink];
  }

  sinkRequired(sink: number): number {
    const { sinks, arcs } = this.circuit;
    let required = sinks.required[sink];
    for (let arc = sinks.firstArc[sink]; arc < sinks.firstArc[sink + 1]; arc++)
      required = Math.min(required, this.required(arcs.net[arc]) - arcs.delay[arc]);
    return required;
  }

  arcArrival(arc: number): number {
    return this.sinkArrival(this.circuit.arcs.sink[arc]) + this.circuit.arcs.delay[arc];
  }

  endpointSlack(endpoint: number): number {
    return this.circuit.sinks.required[endpoint] - this.sinkArrival(endpoint);
  }

  worstSlack(): number {
    return this.endpoints.reduce((worst, endpoint) => Math.min(worst, this.endpointSlack(endpoint)), Infinity);
  }

  /** What the net's required time would be with another option. */
  requiredWith(net: number, { delays }: Option): number {
    const first = this.circuit.nets.firstSink[net];
    let required = Infinity;
    for (let index = 0; index < delays.length; index++)
      required = Math.min(required, this.sinkRequired(first + index) - delays[index]);
    return required;
  }

  private spoilArrivalsAfter(changed: number): void {
    const { stack, arrivals } = this;
    const { nets, sinks, arcs } = this.circuit;
    for (let net: number | undefined = changed; net !== undefined; net = stack.pop()) {
      const end = sinks.firstArc[nets.firstSink[net + 1]];
      for (let arc = sinks.firstArc[nets.firstSink[net]]; arc < end; arc++) {
        if (Number.isNaN(arrivals[arcs.net[arc]])) continue;
        arrivals[arcs.net[arc]] = NaN;
        stack.push(arcs.net[arc]);
      }
    }
  }

  private spoilRequiredsFrom(changed: number): void {
    const { stack, requireds } = this;
    const { nets, sinks, arcs, fanin } = this.circuit;
    for (let net: number | undefined = changed; net !== undefined; net = stack.pop()) {
      if (Number.isNaN(requireds[net])) continue;
      requireds[net] = NaN;
      for (let at = nets.firstFanin[net]; at < nets.firstFanin[net + 1]; at++)
        stack.push(sinks.net[arcs.sink[fanin[at]]]);
    }
  }

  /** A net stays on the stack until all that it depends on is known. A stale input makes the result NaN. */
  private computeArrival(wanted: number): void {
    const { stack, arrivals, delay } = this;
    const { nets, sinks, arcs, fanin } = this.circuit;
    for (stack.push(wanted); stack.length > 0;) {
      const net = stack[stack.length - 1];
      const depth = stack.length;
      let latest = nets.start[net];
      for (let at = nets.firstFanin[net]; at < nets.firstFanin[net + 1]; at++) {
        const sink = arcs.sink[fanin[at]];
        if (Number.isNaN(arrivals[sinks.net[sink]])) stack.push(sinks.net[sink]);
        latest = Math.max(latest, arrivals[sinks.net[sink]] + delay[sink] + arcs.delay[fanin[at]]);
      }
      arrivals[net] = latest;
      if (stack.length === depth) stack.pop();
    }
  }

  private computeRequired(wanted: number): void {
    const { stack, requireds, delay } = this;
    const { nets, sinks, arcs } = this.circuit;
    for (stack.push(wanted); stack.length > 0;) {
      const net = stack[stack.length - 1];
      const depth = stack.length;
      let earliest = Infinity;
      for (let sink = nets.firstSink[net]; sink < nets.firstSink[net + 1]; sink++) {
        earliest = Math.min(earliest, sinks.required[sink] - delay[sink]);
        for (let arc = sinks.firstArc[sink]; arc < sinks.firstArc[sink + 1]; arc++) {
          if (Number.isNaN(requireds[arcs.net[arc]])) stack.push(arcs.net[arc]);
          earliest = Math.min(earliest, requireds[arcs.net[arc]] - arcs.delay[arc] - delay[sink]);
        }
      }
      requireds[net] = earliest;
      if (stack.length === depth) stack.pop();
    }
  }
}
