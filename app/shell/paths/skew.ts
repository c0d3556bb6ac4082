import { NONE } from '../../common/columns.ts';
import { LATE } from '../../common/lanes.ts';
import type { Check } from '../../timing/report-types.ts';
import { type ScenarioTimer, sideOf } from '../../timing/scenario.ts';
import { launchLatency } from '../../timing/paths/points.ts';
import { isFirstHop, SteeredSearch } from '../../timing/paths/steered-search.ts';

export interface Skew {
  scenario: ScenarioTimer;
  clock: string;
  source: { pin: number; edge: number; latency: number };
  target: { pin: number; edge: number; latency: number };
  /** These two are signed as they count towards the skew. */
  uncertainty: number;
  credit: number;
  skew: number;
}

/** For each register's check, the register of the same clock with a path to it whose latency costs the check most. */
export function skewsOf(scenario: ScenarioTimer, check: Check): Skew[] {
  const { checks, design, state, graph, constraints } = scenario;
  const side = sideOf(check);
  const sign = side === LATE ? 1 : -1;
  const search = new SteeredSearch(state, side, (hop) => [
    !isFirstHop(hop) ? 0 : hop.isLaunch ? -sign * launchLatency(scenario, hop, side) : Infinity,
    0,
  ]);
  const skews: Skew[] = [];
  scenario.forEachEndpoint(check, (pin) => {
    for (const item of graph.plans.list[state.pins.plan[pin]].items) {
      const { capture, dataFlow, dataEdge, launch } = item;
      if (capture.side !== side || capture.tables.length === 0 || dataFlow.slot === NONE) continue;
      if (launch.clock < 0 || launch.clock !== capture.tag.clock || item.ignoresClockLatency) continue;
      const credits = checks.pessimism.creditsFor(pin, item);
      const [found] = search.cheapest(design.pins.net[pin] * 2 + dataEdge, dataFlow.slot, 0, 1, credits);
      if (!found) continue;
      checks.measure(pin, item);
      const { first } = found;
      const source = { pin: first.input, edge: first.inEdge, latency: launchLatency(scenario, first, side) };
      const target = { pin: pin + capture.clockOffset, edge: capture.clockEdge, latency: checks.captureLatency };
      const [uncertainty, credit] = [sign * item.uncertainty, -sign * found.credit];
      const skew = source.latency - target.latency + uncertainty + credit;
      skews.push({ scenario, clock: constraints.clocks[launch.clock].name, source, target, uncertainty, credit, skew });
    }
  });
  return skews;
}
