import { NONE } from '../../common/columns.ts';
import { netCount, pinsOfCell } from '../../design/queries.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import { ArcRole, NetFlag } from '../../timing/state.ts';
import { Adjacency } from '../../timing/structure/adjacency.ts';

/** The two clock pins, and how much later the capturing one is. */
export interface PathSkew {
  launch: number;
  capture: number;
  skewPs: number;
}

/** Of the sinks that logic joins, the two that are furthest apart. Exceptions do not count. `arrival` is by pin. */
export function worstPathSkew(scenario: ScenarioTimer, arrival: Map<number, number>): PathSkew | null {
  const { design, state, graph } = scenario;
  graph.sortedStages();
  const adjacent = new Adjacency(state);
  const times = new Float64Array(design.pins.count).fill(NaN);
  for (const [pin, time] of arrival) times[pin] = time;
  const at = (pin: number): number => times[pin];
  // By net: of the sinks that launch data onto it, the first and the last.
  const [first, last] = [0, 0].map(() => new Int32Array(netCount(design)).fill(NONE));
  const offer = (net: number, pin: number): void => {
    if (pin === NONE) return;
    if (first[net] === NONE || at(pin) < at(first[net])) first[net] = pin;
    if (last[net] === NONE || at(pin) > at(last[net])) last[net] = pin;
  };
  for (const net of state.order.subarray(0, netCount(design))) {
    if (state.nets.flags[net] & NetFlag.carriesClock) continue;
    adjacent.listFanin(net);
    for (let index = 0; index < adjacent.count; index++)
      if (!Number.isNaN(times[adjacent.inputs[index]])) offer(net, adjacent.inputs[index]);
    adjacent.listFanin(net, ArcRole.through);
    for (let index = 0; index < adjacent.count; index++) {
      offer(net, first[adjacent.nets[index]]);
      offer(net, last[adjacent.nets[index]]);
    }
  }
  let worst: PathSkew | null = null;
  for (const capture of arrival.keys()) {
    for (const pin of pinsOfCell(design, design.pins.cell[capture])) {
      const { items } = graph.plans.list[state.pins.plan[pin]];
      if (!items.some((item) => pin + item.capture.clockOffset === capture)) continue;
      for (const launch of [first[design.pins.net[pin]], last[design.pins.net[pin]]]) {
        const skewPs = at(capture) - at(launch);
        if (launch !== NONE && (!worst || Math.abs(skewPs) > Math.abs(worst.skewPs)))
          worst = { launch, capture, skewPs };
      }
    }
  }
  return worst;
}
