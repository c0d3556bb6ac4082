// Where clocks go: which nets clock a register, and when a generated clock reaches its source.
import { NONE } from '../../common/columns.ts';
import { type Lanes, EARLY } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { masterOf } from '../../design/queries.ts';
import { roleOfArc } from '../models/active-arcs.ts';
import { DelayCalculator } from '../models/delay-calculator.ts';
import { ArcRole, NetFlag, type TimingState } from '../state.ts';
import type { TagRules } from './tag-rules.ts';

const CLOCKED_ARC = /Edge|Rising|Falling/;
const LATENCY_TOLERANCE = 1e-3;

/** Whether a clock pin lies on the net or behind it. If none does, the nets that were searched are marked. */
export function reachesClockPin(state: TimingState, start: number): boolean {
  const { design, nets } = state;
  const reached = new Set([start]);
  for (const net of reached) {
    for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) {
      const cell = design.pins.cell[pin];
      if (cell === NONE) continue;
      const [master, firstPin] = [masterOf(design, cell), design.cells.firstPin[cell]];
      if (master.pins[pin - firstPin].isClock) return true;
      // Arcs that a constant switches off count too: a clock tree that is idle in this mode is still one.
      for (const arc of master.arcs) {
        if (firstPin + arc.from !== pin) continue;
        if (CLOCKED_ARC.test(arc.kind)) return true;
        const next = design.pins.net[firstPin + arc.to];
        if (next !== NONE && roleOfArc(master, arc) === ArcRole.through) reached.add(next);
      }
    }
  }
  for (const net of reached) nets.flags[net] |= NetFlag.clocksNothing;
  return false;
}

/** `reachesClockPin`, without searching again where the answer is known to be no. */
export const isClockBranch = (state: TimingState, net: number): boolean =>
  !(state.nets.flags[net] & NetFlag.clocksNothing) && reachesClockPin(state, net);

function arrivalAtSource(state: TimingState, rules: TagRules, clock: number, lane: number): number {
  const { design, nodes, slots } = state;
  const [edge, isEarly] = [lane & 1, lane >= EARLY];
  const delays = new DelayCalculator(state);
  const times = rules.constraints.clocks[clock].sources.flatMap((pin) => {
    const net = design.pins.net[pin];
    if (net === NONE) return [];
    const node = net * 2 + edge;
    const tagSet = nodes.tagSet[node];
    const flows =
      design.pins.role[pin] & DRIVES
        ? rules.tags.sets[tagSet].map((tag, slot) => ({ tag, slot }))
        : rules.atLoad(tagSet, pin, edge);
    delays.crossWire(net, pin, lane);
    return flows
      .filter(
        ({ tag, slot }) =>
          slot !== NONE && rules.tags.list[tag].kind === 'clock' && rules.tags.list[tag].clock === clock,
      )
      .map(({ slot }) => slots.arrival[(nodes.firstSlot[node] + slot) * 2 + Number(isEarly)] + delays.wireDelay);
  });
  const arrival = isEarly ? Math.min(...times) : Math.max(...times);
  return Number.isFinite(arrival) ? arrival : 0;
}

/** Measures `rules.tracedLatencies`. Returns whether one has changed, so that the ports must be timed again. */
export function traceLatencies(state: TimingState, rules: TagRules): boolean {
  let hasChanged = false;
  for (const [clock, old] of rules.tracedLatencies) {
    const latency = old.map((_, lane) => arrivalAtSource(state, rules, clock, lane)) as Lanes;
    if (latency.every((time, lane) => Math.abs(time - old[lane]) < LATENCY_TOLERANCE)) continue;
    rules.tracedLatencies.set(clock, latency);
    hasChanged = true;
  }
  return hasChanged;
}
