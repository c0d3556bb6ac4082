import { sinkDelaysOf } from '../solver/elmore.ts';
import { greatest, range, sum } from '../solver/series.ts';
import { type ClockNetwork, type Topology, WireKind } from '../../design/clock/network.ts';
import { sinkCount, wireCapacitance, wireCount } from '../../design/clock/rc-graph.ts';

/** A network without variation. Delays are Elmore delays, and include the driver's. */
export interface ClockFigures {
  net: string;
  topology: Topology;
  sinks: number;
  wires: number;
  links: number;
  /** In the input's unit. */
  wireLength: number;
  wireLengthUm: number;
  /** Length times width, in µm of default-width wire. */
  wireAreaUm: number;
  wireCapFF: number;
  sinkCapFF: number;
  maxDelayPs: number;
  skewPs: number;
}

export function clockFigures(network: ClockNetwork): ClockFigures {
  const { wires, umPerUnit } = network;
  const delays = sinkDelaysOf(network);
  return {
    net: network.name,
    topology: network.topology,
    sinks: sinkCount(network),
    wires: wireCount(network),
    links: wires.kind.filter((kind) => kind === WireKind.link).length,
    wireLength: sum(wires.length),
    wireLengthUm: sum(wires.length) * umPerUnit,
    wireAreaUm: sum(wires.length.map((length, wire) => length * wires.width[wire])) * umPerUnit,
    wireCapFF: wireCapacitance(network),
    sinkCapFF: sum(network.sinks.load),
    maxDelayPs: greatest(delays),
    skewPs: range(delays),
  };
}
