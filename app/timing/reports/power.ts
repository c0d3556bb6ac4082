import { NONE } from '../../common/columns.ts';
import { cellCount, driverOf, masterOf, netCount, pinsOfNet } from '../../design/queries.ts';
import { NetFlag, pinCapacitance, Value } from '../state.ts';
import type { ScenarioTimer } from '../scenario.ts';

/** Transitions a clock cycle. Without simulation, data is assumed to switch in one cycle of ten. */
const DATA_ACTIVITY = 0.1;
const CLOCK_ACTIVITY = 2;

export function leakageUw({ design }: ScenarioTimer): number {
  let total = 0;
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (design.cells.master[cell] !== NONE) total += masterOf(design, cell).leakageNw;
  }
  return total / 1000;
}

/** ½CV² for each transition of each net, at the rate of the fastest clock that reaches the net. */
export function switchingUw(timer: ScenarioTimer): number {
  timer.updateArrivals();
  const { design, state, constraints } = timer;
  const { nets, nodes } = state;
  const { tags } = timer.graph.rules;
  const fastest = (periods: number[]): number => periods.reduce((a, b) => Math.min(a, b), Infinity);
  const anyClock = fastest(constraints.clocks.map(({ period }) => period));
  const periods = tags.sets.map((set) =>
    fastest(set.map((tag) => constraints.clocks[tags.list[tag].clock]?.period ?? Infinity)),
  );
  const supply = design.library.masters.find(({ hasTiming }) => hasTiming)?.voltage ?? 0;
  let total = 0;
  for (let net = 0; net < netCount(design); net++) {
    const driver = driverOf(design, net);
    if (driver === NONE || nets.value[net] !== Value.unknown) continue;
    const cell = design.pins.cell[driver];
    const voltage = cell === NONE ? supply : masterOf(design, cell).voltage;
    const load =
      nets.flags[net] & NetFlag.ideal
        ? pinsOfNet(design, net).reduce((sum, pin) => sum + pinCapacitance(state, pin, 0), 0)
        : 0.5 * (nets.load[net * 4] + nets.load[net * 4 + 1]);
    const period = periods[nodes.tagSet[net * 2]];
    const activity = nets.flags[net] & NetFlag.carriesClock ? CLOCK_ACTIVITY : DATA_ACTIVITY;
    total += (0.5 * load * voltage * voltage * activity) / (period === Infinity ? anyClock : period);
  }
  // fF V² / ps is mW.
  return total * 1000;
}
