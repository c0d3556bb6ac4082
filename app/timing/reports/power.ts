import { NONE } from '../../common/columns.ts';
import { cellCount, driverOf, masterOf, netCount, pinsOfNet } from '../../design/queries.ts';
import { NetFlag, pinCapacitance, Value } from '../state.ts';
import type { ScenarioTimer } from '../scenario.ts';

/** Transitions a clock cycle. Without simulation, data is assumed to switch in one cycle of ten. */
export const DATA_ACTIVITY = 0.1;
export const CLOCK_ACTIVITY = 2;

export function leakageUw({ design }: ScenarioTimer): number {
  let total = 0;
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (design.cells.master[cell] !== NONE) total += masterOf(design, cell).leakageNw;
  }
  return total / 1000;
}

/** Each net's transitions a ps, at the rate of the fastest clock that reaches it. */
export function transitionRates(timer: ScenarioTimer): (net: number) => number {
  timer.updateArrivals();
  const { nets, nodes } = timer.state;
  const { clocks } = timer.constraints;
  const { tags } = timer.graph.rules;
  const fastest = (periods: number[]): number => periods.reduce((a, b) => Math.min(a, b), Infinity);
  const anyClock = fastest(clocks.map(({ period }) => period));
  const periods = tags.sets.map((set) => fastest(set.map((tag) => clocks[tags.list[tag].clock]?.period ?? Infinity)));
  return (net) => {
    if (nets.value[net] !== Value.unknown) return 0;
    const period = periods[nodes.tagSet[net * 2]];
    const activity = nets.flags[net] & NetFlag.carriesClock ? CLOCK_ACTIVITY : DATA_ACTIVITY;
    return activity / (period === Infinity ? anyClock : period);
  };
}

export const switchedLoad = ({ design, state }: ScenarioTimer, net: number): number =>
  state.nets.flags[net] & NetFlag.ideal
    ? pinsOfNet(design, net).reduce((sum, pin) => sum + pinCapacitance(state, pin, 0), 0)
    : 0.5 * (state.nets.load[net * 4] + state.nets.load[net * 4 + 1]);

/** ½CV² for each transition of each net. */
export function switchingUw(timer: ScenarioTimer): number {
  const { design } = timer;
  const rateOf = transitionRates(timer);
  const supply = design.library.masters.find(({ hasTiming }) => hasTiming)?.voltage ?? 0;
  let total = 0;
  for (let net = 0; net < netCount(design); net++) {
    const driver = driverOf(design, net);
    if (driver === NONE) continue;
    const cell = design.pins.cell[driver];
    const voltage = cell === NONE ? supply : masterOf(design, cell).voltage;
    total += 0.5 * switchedLoad(timer, net) * voltage * voltage * rateOf(net);
  }
  // fF V² / ps is mW.
  return total * 1000;
}
