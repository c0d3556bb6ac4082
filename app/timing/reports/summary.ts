import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { cellCount, driverOf, masterOf, netCount, pinName } from '../../design/queries.ts';
import { forEachViolation } from './limits.ts';
import { leakageUw, switchingUw } from './power.ts';
import type { Check, LimitViolation, SlackSummary, TimingCoverage, TimingSummary } from '../report-types.ts';
import type { Timer } from '../timer.ts';

export function slackSummary(timer: Timer, check: Check): SlackSummary {
  let [worst, tnsPs, failing, endpoints] = [Infinity, 0, 0, 0];
  timer.forEachEndpoint(check, (_, slack) => {
    endpoints++;
    worst = Math.min(worst, slack);
    if (slack >= 0) return;
    failing++;
    tnsPs += slack;
  });
  return { worstSlackPs: endpoints > 0 ? worst : null, tnsPs, failing, endpoints };
}

/** Standard cells with signal pins: no macros, fillers or taps. `areas` replaces the masters' own. */
export function logicArea(design: Design, areas?: number[]): { cells: number; areaUm2: number } {
  let [cells, areaUm2] = [0, 0];
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (design.cells.master[cell] === NONE) continue;
    const master = masterOf(design, cell);
    if (master.kind === 'block' || master.kind === 'pad' || !master.hasTiming || master.pins.length === 0) continue;
    cells++;
    areaUm2 += areas ? areas[design.cells.master[cell]] : master.areaUm2;
  }
  return { cells, areaUm2 };
}

export function timingSummary(timer: Timer): TimingSummary {
  const { design, state } = timer;
  const counts = { slew: 0, capacitance: 0, fanout: 0 };
  forEachViolation(timer, (kind) => counts[kind]++);
  let length = 0;
  for (let net = 0; net < netCount(design); net++) length += state.nets.length[net];
  return {
    setup: slackSummary(timer, 'setup'),
    hold: slackSummary(timer, 'hold'),
    slewViolations: counts.slew,
    capViolations: counts.capacitance,
    fanoutViolations: counts.fanout,
    ...logicArea(design),
    wireUm: length / design.floorplan.dbuPerUm,
    leakageUw: leakageUw(timer),
    switchingUw: switchingUw(timer),
  };
}

/** By `instance/pin` or port name. It has no prototype, since a port may be called anything. */
export function endpointSlacks(timer: Timer, check: Check): Record<string, number> {
  const slacks: Record<string, number> = Object.create(null);
  timer.forEachEndpoint(check, (pin, slack) => (slacks[pinName(timer.design, pin)] = slack));
  return slacks;
}

/** Each cell's worst setup slack, or Infinity where no timed path touches it. */
export function cellSlacks(timer: Timer): Float32Array {
  timer.update();
  const { pins } = timer.design;
  const { slack } = timer.state.pins;
  const slacks = new Float32Array(cellCount(timer.design)).fill(Infinity);
  const { cell: cellOf, net, count } = pins;
  for (let pin = 0; pin < count; pin++) {
    const cell = cellOf[pin];
    if (cell === NONE || net[pin] === NONE) continue;
    const own = slack[pin * 4] < slack[pin * 4 + 1] ? slack[pin * 4] : slack[pin * 4 + 1];
    if (own < slacks[cell]) slacks[cell] = own;
  }
  return slacks;
}

/** The worst setup slack through a net, or Infinity. */
export function netSlack(timer: Timer, net: number): number {
  const driver = driverOf(timer.design, net);
  return driver === NONE ? Infinity : timer.pinSlack(driver);
}

/** The furthest over its limit comes first. */
export function limitViolations(timer: Timer): LimitViolation[] {
  const violations: LimitViolation[] = [];
  forEachViolation(timer, (kind, pin, value, limit) =>
    violations.push({ kind, pin: pinName(timer.design, pin), value, limit }),
  );
  return violations.sort((a, b) => b.value / b.limit - a.value / a.limit);
}

export function timingCoverage(timer: Timer): TimingCoverage {
  timer.updateArrivals();
  const { design, graph, state } = timer;
  const coverage: TimingCoverage = { unconstrainedEndpoints: [], brokenLoops: [] };
  for (let pin = 0; pin < design.pins.count; pin++) {
    const reason = graph.plans.list[state.pins.plan[pin]].unconstrained;
    if (reason) coverage.unconstrainedEndpoints.push({ pin: pinName(design, pin), reason });
  }
  for (const [cell, cuts] of graph.binding.loopCuts) {
    const name = (index: number | null): string => pinName(design, design.cells.firstPin[cell] + (index ?? 0));
    for (const { from, to } of cuts) coverage.brokenLoops.push({ from: name(from), to: name(to) });
  }
  return coverage;
}
