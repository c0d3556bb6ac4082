/** The clock that a design has, without variation. Its times are the timer's own late ones. */
import { NONE } from '../../common/columns.ts';
import { EARLY } from '../../common/lanes.ts';
import type { Design } from '../../design/design.ts';
import { masterOf, pinName } from '../../design/queries.ts';
import { routedLength } from '../../design/rerouting.ts';
import { repeaterOf } from '../../design/signals.ts';
import { DelayCalculator } from '../../timing/models/delay-calculator.ts';
import { switchedLoad, transitionRates } from '../../timing/reports/power.ts';
import { slewScaleAt } from '../../timing/state.ts';
import type { Timer } from '../../timing/timer.ts';
import { type DrawnWire, wiresOfRoute } from '../../wires/drawing.ts';
import { chosenRoute } from '../../wires/steiner-route.ts';
import { greatest, least, sum } from '../solver/series.ts';
import { absurdityOf, type WholeClockFigures } from './figures.ts';
import { capacitanceOfClock, type ClockModel, type Stage } from './model.ts';
import { worstPathSkew } from './path-skew.ts';
import { type ClockChoice, type ClockProbe, withProbe } from './probe.ts';
import { sharedTrace } from './trace.ts';

export interface PinTime {
  pin: number;
  /** From the clock's own edge, its source latency included. */
  arrival: number;
  earlyArrival: number;
  slew: number;
}

export interface ClockView {
  /** In the scenario's corner. */
  design: Design;
  model: ClockModel;
  /** By tap, on the edge that leads to a sink. Null where none does. */
  taps: (PinTime | null)[];
  sinks: PinTime[];
  figures: WholeClockFigures;
  warnings: string[];
}

/** The wires of a net's chosen route, in the order of its stage's. Empty if it has none. */
export const chosenWires = (design: Design, net: number): DrawnWire[] =>
  chosenRoute(design, net) ? wiresOfRoute(design.routes[net]) : [];

function timeAt(
  { scenario: { state } }: ClockProbe,
  stage: Stage,
  pin: number,
  edge: number,
  signal?: number,
): PinTime {
  const { slot } = stage.signals[edge].find(({ id }) => id === signal) ?? stage.signals[edge][0];
  const delays = new DelayCalculator(state);
  const at = (state.nodes.firstSlot[stage.net * 2 + edge] + slot) * 2;
  delays.crossWire(stage.net, pin, EARLY + edge);
  const earlyArrival = state.slots.arrival[at + 1] + delays.wireDelay;
  delays.crossWire(stage.net, pin, edge);
  const slew = delays.pinSlew / slewScaleAt(state, pin);
  return { pin, arrival: state.slots.arrival[at] + delays.wireDelay, earlyArrival, slew };
}

function costsOf({ scenario }: ClockProbe, stages: Stage[]): Pick<WholeClockFigures, 'areaUm2' | 'powerUw'> {
  const { design } = scenario;
  const rateOf = transitionRates(scenario);
  const supply = design.library.masters.find(({ hasTiming }) => hasTiming)?.voltage ?? 0;
  const costs = { areaUm2: 0, powerUw: 0 };
  for (const { net, drivers } of stages) {
    const masters = drivers.flatMap(({ cell }) => (cell === NONE ? [] : masterOf(design, cell)));
    // fF V² / ps is mW.
    costs.powerUw += 500 * switchedLoad(scenario, net) * (masters[0]?.voltage ?? supply) ** 2 * rateOf(net);
    costs.powerUw += sum(masters.map(({ leakageNw }) => leakageNw)) / 1000;
    costs.areaUm2 += sum(masters.filter(({ kind }) => kind === 'core').map(({ areaUm2 }) => areaUm2));
  }
  return costs;
}

function figuresOf(probe: ClockProbe, model: ClockModel, sinks: PinTime[]): WholeClockFigures {
  const { design, state, constraints } = probe.scenario;
  const stages = model.stages.filter(({ activeEdges }) => activeEdges.length > 0);
  const cells = stages.flatMap(({ drivers }) => drivers.map(({ cell }) => cell)).filter((cell) => cell !== NONE);
  const drawn = stages.flatMap(({ net }) => chosenWires(design, net));
  const arrivals = sinks.length > 0 ? sinks.map(({ arrival }) => arrival) : [0];
  const pair = worstPathSkew(probe.scenario, new Map(sinks.map(({ pin, arrival }) => [pin, arrival])));
  const buffers = cells.filter((cell) => repeaterOf(design, cell)).length;
  const links = drawn.filter(({ kind }) => kind === 'link').length;
  const length = sum(stages.map(({ net }) => routedLength(design, net) ?? state.nets.length[net]));
  const isMesh =
    drawn.some(({ kind }) => kind === 'mesh') || (links === 0 && stages.some(({ shape }) => shape.drivers > 1));
  return {
    clock: constraints.clocks[probe.clock].name,
    scenario: probe.name,
    periodPs: constraints.clocks[probe.clock].period,
    isIdeal: probe.isIdeal,
    topology: isMesh ? 'mesh' : links > 0 ? 'links' : buffers > 0 ? 'tree' : 'unbuffered',
    ...{ sinks: sinks.length, buffers, gates: cells.length - buffers, links },
    wireLength: length,
    wireUm: length / design.floorplan.dbuPerUm,
    wireCapFF: sum(stages.map(({ net }) => state.nets.wireCapacitance[net])),
    capFF: capacitanceOfClock(model),
    latencyPs: greatest(arrivals),
    maxDelayPs: greatest(arrivals),
    skewPs: greatest(arrivals) - least(arrivals),
    pathSkewPs: Math.abs(pair?.skewPs ?? 0),
    pathSkewPins: pair && [pinName(design, pair.launch), pinName(design, pair.capture)],
    slewPs: greatest([0, ...sinks.map(({ slew }) => slew)]),
    ...costsOf(probe, stages),
  };
}

export function sinkTimesOf(probe: ClockProbe, { sinks, stages, taps } = sharedTrace(probe)): PinTime[] {
  return sinks.map(({ tap, edge, signal }) => timeAt(probe, stages[taps.stage[tap]], taps.pin[tap], edge, signal));
}

export function viewOf(probe: ClockProbe, model = sharedTrace(probe)): ClockView {
  const { pin, stage } = model.taps;
  const sinks = sinkTimesOf(probe, model);
  const sinkAt = new Map(model.sinks.map(({ tap }, sink) => [tap, sinks[sink]]));
  const taps = Array.from(pin, (own, tap) => {
    const [edge] = model.stages[stage[tap]].activeEdges;
    return sinkAt.get(tap) ?? (edge === undefined ? null : timeAt(probe, model.stages[stage[tap]], own, edge));
  });
  const figures = figuresOf(probe, model, sinks);
  const { clock, isIdeal, topology, periodPs, skewPs, slewPs } = figures;
  const warnings =
    topology === 'unbuffered' ? absurdityOf(`The clock ${clock}`, periodPs, Math.max(skewPs, slewPs / 2)) : [];
  if (sinks.length === 0) warnings.push(`The clock ${clock} reaches no register.`);
  else if (isIdeal) {
    warnings.push(
      `The constraints leave ${clock} ideal, so slacks ignore its network. These figures are as if it were propagated.`,
    );
  }
  return { design: probe.scenario.design, model, taps, sinks, figures, warnings };
}

export const viewClock = (timer: Timer, choice: ClockChoice): ClockView => withProbe(timer, choice, viewOf);

export const clockFiguresOf = ({ figures }: ClockView): WholeClockFigures => figures;
