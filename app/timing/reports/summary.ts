import { standsInRows } from '../../design/library.ts';
import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { cellCount, driverOf, masterOf, netCount, pinName } from '../../design/queries.ts';
import { countWires, type WireCounts } from '../../wires/net-wire.ts';
import { type Excess, excessesIn, forEachViolation, worstExcesses } from './limits.ts';
import { leakageUw, switchingUw } from './power.ts';
import type {
  Check,
  LimitViolation,
  ScenarioSummary,
  SlackSummary,
  TimingCoverage,
  TimingSummary,
} from '../report-types.ts';
import type { Timer } from '../timer.ts';
import { type ScenarioTimer, sideOf } from '../scenario.ts';
import { strictGatingSlacks } from './gating.ts';

export const slackSummary = (timer: Timer | ScenarioTimer, check: Check): SlackSummary =>
  summaryOf((visit) => timer.forEachEndpoint(check, (_, slack) => visit(slack)));

function summaryOf(forEach: (visit: (slack: number) => void) => void): SlackSummary {
  let [worst, tnsPs, failing, endpoints] = [Infinity, 0, 0, 0];
  forEach((slack) => {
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
    if (!standsInRows(master) || !master.hasTiming || master.pins.length === 0) continue;
    cells++;
    areaUm2 += areas ? areas[design.cells.master[cell]] : master.areaUm2;
  }
  return { cells, areaUm2 };
}

function failuresOf(timer: Timer | ScenarioTimer, excesses: Excess[]): Omit<ScenarioSummary, keyof Costs> {
  const count = (kind: Excess['kind']): number => excesses.filter((excess) => excess.kind === kind).length;
  const gating = strictGatingSlacks(timer);
  return {
    setup: slackSummary(timer, 'setup'),
    hold: slackSummary(timer, 'hold'),
    ...(gating.size > 0 && { gatingHold: summaryOf((visit) => gating.forEach(visit)) }),
    slewViolations: count('slew'),
    capViolations: count('capacitance'),
    fanoutViolations: count('fanout'),
  };
}

type Costs = Pick<ScenarioSummary, 'cells' | 'areaUm2' | 'wireUm' | 'leakageUw' | 'switchingUw'>;

function wireUm({ design, state }: ScenarioTimer): number {
  let length = 0;
  for (let net = 0; net < netCount(design); net++) length += state.nets.length[net];
  return length / design.floorplan.dbuPerUm;
}

function leastKnownWires({ scenarios }: Timer): WireCounts | undefined {
  const byExtraction = new Map(scenarios.map(({ design }) => [design.extraction, design]));
  const counts = [...byExtraction.values()].flatMap((design) => countWires(design) ?? []);
  return counts.sort((a, b) => b.estimated - a.estimated)[0];
}

export function timingSummary(timer: Timer): TimingSummary {
  timer.updateArrivals();
  const area = logicArea(timer.design);
  const excesses = timer.scenarios.map(excessesIn);
  const own = timer.scenarios.map((scenario, index): ScenarioSummary => ({
    ...failuresOf(scenario, excesses[index]),
    ...area,
    wireUm: wireUm(scenario),
    leakageUw: leakageUw(scenario),
    switchingUw: switchingUw(scenario),
  }));
  const most = (figure: keyof Costs): number => Math.max(...own.map((figures) => figures[figure]));
  const wires = leastKnownWires(timer);
  return {
    ...failuresOf(timer, worstExcesses(excesses.flat())),
    ...area,
    wireUm: most('wireUm'),
    leakageUw: most('leakageUw'),
    switchingUw: most('switchingUw'),
    scenarios: Object.fromEntries(timer.scenarios.map(({ name }, index) => [name, own[index]])),
    ...(wires && { wires }),
  };
}

/** By `instance/pin` or port name. It has no prototype, since a port may be called anything. */
export function endpointSlacks(timer: Timer, check: Check): Record<string, number> {
  const slacks: Record<string, number> = Object.create(null);
  timer.forEachEndpoint(check, (pin, slack) => (slacks[pinName(timer.design, pin)] = slack));
  return slacks;
}

/** Each cell's worst slack, or Infinity where no timed path touches it. */
export function cellSlacks(timer: Timer, check: Check = 'setup'): Float32Array {
  timer.update();
  const { pins } = timer.design;
  const slacks = new Float32Array(cellCount(timer.design)).fill(Infinity);
  const { cell: cellOf, net, count } = pins;
  const side = sideOf(check);
  for (const { state } of timer.scenarios) {
    const { slack } = state.pins;
    for (let pin = 0; pin < count; pin++) {
      const cell = cellOf[pin];
      if (cell === NONE || net[pin] === NONE) continue;
      const at = pin * 4 + side;
      const own = slack[at] < slack[at + 1] ? slack[at] : slack[at + 1];
      if (own < slacks[cell]) slacks[cell] = own;
    }
  }
  return slacks;
}

/** The worst slack through a net, or Infinity. */
export function netSlack(timer: Timer, net: number, check: Check = 'setup'): number {
  const driver = driverOf(timer.design, net);
  return driver === NONE ? Infinity : timer.pinSlack(driver, check);
}

/** The furthest over its limit comes first. */
export function limitViolations(timer: Timer): LimitViolation[] {
  const violations: LimitViolation[] = [];
  forEachViolation(timer, (kind, pin, value, limit, { name }) =>
    violations.push({ kind, pin: pinName(timer.design, pin), value, limit, scenario: name }),
  );
  return violations.sort((a, b) => b.value / b.limit - a.value / a.limit);
}

/** An endpoint is unconstrained if no mode checks it. */
export function timingCoverage(timer: Timer): TimingCoverage {
  timer.updateArrivals();
  const { design, scenarios } = timer;
  const unconstrainedEndpoints: TimingCoverage['unconstrainedEndpoints'] = [];
  for (let pin = 0; pin < design.pins.count; pin++) {
    let [reason, isChecked]: [string | null, boolean] = [null, false];
    for (const { graph, state } of scenarios) {
      const plan = graph.plans.list[state.pins.plan[pin]];
      reason ??= plan.unconstrained;
      isChecked ||= plan.items.length > 0;
    }
    if (reason && !isChecked) unconstrainedEndpoints.push({ pin: pinName(design, pin), reason });
  }
  const loops = new Map<string, TimingCoverage['brokenLoops'][number]>();
  for (const [cell, cuts] of scenarios.flatMap(({ graph }) => [...graph.binding.loopCuts])) {
    const name = (index: number | null): string => pinName(design, design.cells.firstPin[cell] + (index ?? 0));
    for (const { from, to } of cuts) loops.set(`${cell} ${from} ${to}`, { from: name(from), to: name(to) });
  }
  return { unconstrainedEndpoints, brokenLoops: [...loops.values()] };
}
