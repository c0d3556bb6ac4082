/** The operations that only look at a network. */
import { nodeNames, WIRE_KINDS } from '../../app/design/clock/network.ts';
import { sinkDelaysOf } from '../../app/clock/solver/elmore.ts';
import { greatest, least, range } from '../../app/clock/solver/series.ts';
import { writeSpiceDeck } from '../../app/clock/spice/deck.ts';
import { nameOf } from '../../app/design/names.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import type { Workspace } from '../project/workspace.ts';
import { type ClockRequest, type ClockResult, requireNetwork, resultFor, withProject } from './clock-project.ts';
import { simulateDelays } from './ngspice.ts';
import { meansWholeClock, reportWholeClock, type WholeClockReport } from './whole-clock.ts';

export interface ClockReport extends ClockResult {
  driverOhms: number;
  layers: string[];
  sinkDelays: { sink: string; x: number; y: number; loadFF: number; delayPs: number }[];
  /** Lengths are in the input's unit. */
  wireList: { from: string; to: string; kind: string; layer: string; length: number; width: number }[];
}

export function reportClock(request: ClockRequest): Promise<ClockReport | WholeClockReport> {
  return withProject(request, (workspace) => {
    if (meansWholeClock(workspace, request)) return reportWholeClock(workspace, request);
    const network = requireNetwork(workspace, request.net);
    const { wires, sinks, layers, x, y } = network;
    const names = nodeNames(network);
    return {
      ...resultFor(workspace, network),
      driverOhms: network.driverResistance * 1000,
      layers: layers.map(({ name }) => name),
      sinkDelays: Array.from(sinkDelaysOf(network), (delayPs, sink) => ({
        sink: nameOf(sinks.names, sink),
        x: x[sinks.node[sink]],
        y: y[sinks.node[sink]],
        loadFF: sinks.load[sink],
        delayPs,
      })),
      wireList: Array.from(wires.from, (from, wire) => ({
        from: names[from],
        to: names[wires.to[wire]],
        kind: WIRE_KINDS[wires.kind[wire]],
        layer: layers[wires.layer[wire]].name,
        length: wires.length[wire],
        width: wires.width[wire],
      })),
    };
  });
}

export interface ClockCheck extends ClockResult {
  /** Delays to half the swing. `delayRatio` has the least and the greatest of a sink's over its Elmore delay. */
  ngspice: { maxDelayPs: number; skewPs: number; delayRatio: [number, number] };
  sinkDelays: { sink: string; elmorePs: number; ngspicePs: number }[];
}

export function checkClock(request: ClockRequest, control: JobControl): Promise<ClockCheck> {
  enterStage(control, 'Opening the project', 0);
  return withProject(request, async (workspace) => {
    const network = requireNetwork(workspace, request.net);
    const { names, offset } = network.sinks;
    enterStage(control, 'Simulating with ngspice', 0.1);
    const [elmore, simulated] = [sinkDelaysOf(network), await simulateDelays(network, control.isCancelled)];
    const ratios = simulated.map((delay, sink) => (delay - offset[sink]) / (elmore[sink] - offset[sink]));
    return {
      ...resultFor(workspace, network),
      ngspice: {
        maxDelayPs: greatest(simulated),
        skewPs: range(simulated),
        delayRatio: [least(ratios), greatest(ratios)],
      },
      sinkDelays: Array.from(elmore, (elmorePs, sink) => ({
        sink: nameOf(names, sink),
        elmorePs,
        ngspicePs: simulated[sink],
      })),
    };
  });
}

export function spiceDeckOf(workspace: Workspace, net?: string): string {
  const network = requireNetwork(workspace, net);
  return writeSpiceDeck(network, network.name, (sink) => nameOf(network.sinks.names, sink));
}
