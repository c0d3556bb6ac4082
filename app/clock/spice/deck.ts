/** An RC graph as a SPICE deck: a step through the driver's resistance, and each sink's delay to half the swing. */
import { UserError } from '../../common/errors.ts';
import { capacitanceOf, type RcGraph, sinkCount, SOURCE } from '../../design/clock/rc-graph.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import { greatest } from '../solver/series.ts';

/** In units of the greatest Elmore delay, which no 50% delay much exceeds. */
const RISE_TIME = 0.01;
const STOP_TIME = 1.2;
const TIME_STEPS = 300;

const value = (amount: number, unit: number): string => (amount * unit).toExponential(9);
/** Only ever in a comment, and never at its start, where some simulators look for commands. */
const asText = (name: string): string => JSON.stringify(name).replace(/[^ -~]/g, '?');

export function writeSpiceDeck(graph: RcGraph, title: string, sinkName: (sink: number) => string): string {
  const { wires, sinks } = graph;
  const solver = new ElmoreSolver(graph).update();
  const slowest = solver.driverDelay + greatest(solver.wireDelay) || 1;
  const [rise, stop, step] = [RISE_TIME, STOP_TIME, STOP_TIME / TIME_STEPS].map((share) =>
    value(share * slowest, 1e-12),
  );
  const lines = [
    `* Clock network ${asText(title)}, written by Slackline`,
    '* Each wire is one pi section. Node n0 is the source.',
    `Vclock in 0 PWL(0 0 ${rise} 1)`,
    `Rdriver in n${SOURCE} ${value(graph.driverResistance, 1e3)}`,
  ];
  const capacitance = graph.nodeCapacitance.slice();
  wires.width.forEach((width, wire) => {
    for (const end of [wires.from[wire], wires.to[wire]]) capacitance[end] += capacitanceOf(wires, wire) / 2;
    lines.push(`Rwire${wire} n${wires.from[wire]} n${wires.to[wire]} ${value(wires.resistance[wire] / width, 1e3)}`);
  });
  capacitance.forEach((fF, node) => fF > 0 && lines.push(`Cwire${node} n${node} 0 ${value(fF, 1e-15)}`));
  sinks.node.forEach((node, sink) => {
    lines.push(
      `* Sink ${sink} is ${asText(sinkName(sink))}`,
      `Csink${sink} n${node} 0 ${value(sinks.load[sink], 1e-15)}`,
    );
  });
  // The default tolerances suit picofarads, and these capacitors can be a million times smaller.
  lines.push('.options noinit chgtol=1e-20 abstol=1e-15', `.tran ${step} ${stop} 0 ${step}`);
  sinks.node.forEach((node, sink) => {
    lines.push(`.meas tran delay${sink} trig v(in) val=0.5 rise=1 targ v(n${node}) val=0.5 rise=1`);
  });
  return `${lines.join('\n')}\n.end\n`;
}

/** Each sink's delay in ps, with its offset, from what ngspice printed for that deck. */
export function readSpiceDelays(graph: RcGraph, output: string): Float64Array {
  const delays = new Float64Array(sinkCount(graph)).fill(NaN);
  for (const [, sink, seconds] of output.matchAll(/^delay(\d+) *= *(\S+)/gm)) {
    delays[Number(sink)] = Number(seconds) * 1e12 + graph.sinks.offset[Number(sink)];
  }
  const missing = delays.filter(Number.isNaN).length;
  if (missing === 0) return delays;
  const cause = /^.*\b(error|too small|singular)\b.*$/im.exec(output)?.[0].trim() ?? 'it gave no reason';
  throw new UserError(`ngspice measured no delay for ${missing} of the ${delays.length} sinks: ${cause}`);
}
