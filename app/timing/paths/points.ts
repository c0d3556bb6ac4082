/** A path pin by pin, and the clock paths that launch and capture it. */
import { NONE } from '../../common/columns.ts';
import { EARLY, LATE } from '../../common/lanes.ts';
import { DelayCalculator } from '../models/delay-calculator.ts';
import type { Hop } from '../numbers/path-search.ts';
import type { ScenarioTimer } from '../scenario.ts';
import { slewScaleAt } from '../state.ts';
import type { PathEnd } from './find.ts';

export interface Point {
  pin: number;
  edge: number;
  side: number;
  /** From the point before. At the first, the delay of the driver outside the port. */
  delay: number;
  arrival: number;
  slew: number;
  isDriver: boolean;
}

type Destination = Pick<Point, 'pin' | 'edge' | 'side' | 'arrival'>;

/** A common multiple of two periods is looked for over as many cycles as the timer does. */
const MOST_CYCLES = 1000;

function pointsTo({ design, state }: ScenarioTimer, first: Hop | null, end: Destination, isClock: boolean): Point[] {
  const { side } = end;
  const delays = new DelayCalculator(state);
  const points: Point[] = [];
  const add = (pin: number, edge: number, isClockPin: boolean, gateDelay?: number): number => {
    if (isClockPin) delays.crossClockWire(design.pins.net[pin], pin, side + edge);
    else delays.crossWire(design.pins.net[pin], pin, side + edge);
    const delay = gateDelay ?? (points.length > 0 ? delays.wireDelay : 0);
    const slew = delays.pinSlew / slewScaleAt(state, pin);
    points.push({ pin, edge, side, delay, arrival: 0, slew, isDriver: gateDelay !== undefined });
    return delays.wireDelay;
  };
  for (let hop = first; hop; hop = hop.next) {
    const wireDelay = hop.input === NONE ? 0 : add(hop.input, hop.inEdge, hop.isLaunch);
    add(hop.output, hop.outEdge, false, hop.delay - wireDelay);
  }
  if (points.at(-1)?.pin !== end.pin) add(end.pin, end.edge, isClock);
  let { arrival } = end;
  for (const point of points.toReversed()) arrival = (point.arrival = arrival) - point.delay;
  return points;
}

export const dataPoints = ({ scenario, first, pin, item, arrival }: PathEnd): Point[] =>
  pointsTo(scenario, first, { pin, edge: item.dataEdge, side: item.capture.side, arrival }, false);

/** As OpenSTA has it: a register's output, and not its clock pin. */
export const startOf = ({ first, pin }: PathEnd): number => first?.output ?? pin;

/** From a propagated clock's source to a register's pin, where it arrives in `slot`. */
export function clockPoints(scenario: ScenarioTimer, slot: number, end: Destination): Point[] {
  const { search } = scenario.checks;
  let first: Hop | null = null;
  for (let node = scenario.design.pins.net[end.pin] * 2 + end.edge; slot !== NONE;) {
    const hop: Hop | undefined = search.hopsInto(node, slot, end.side)[0];
    if (!hop) break;
    first = { ...hop, next: first };
    slot = hop.fromSlot;
    if (slot !== NONE) node = search.nodeBefore(hop);
  }
  return pointsTo(scenario, first, end, true);
}

/** When the clock arrives at the pin of the register that `hop` crosses. */
export function launchLatency({ state, checks, design }: ScenarioTimer, hop: Hop, side: number): number {
  if (hop.fromSlot === NONE) return hop.shift;
  const delays = new DelayCalculator(state);
  delays.crossClockWire(design.pins.net[hop.input], hop.input, side + hop.inEdge);
  const slot = state.nodes.firstSlot[checks.search.nodeBefore(hop)] + hop.fromSlot;
  return state.slots.arrival[slot * 2 + side / EARLY] + delays.wireDelay;
}

/** The times of the two clock edges. The timer keeps only their distance, so this finds the first cycle that has it. */
export function edgeTimes({ scenario, item }: PathEnd): { launch: number; capture: number; isDelayLimit: boolean } {
  const { launch, capture, allowance, uncertainty } = item;
  const distance = allowance + (capture.side === LATE ? uncertainty : -uncertainty);
  const [from, to] = [launch.clock, capture.tag.clock].map((clock) => scenario.constraints.clocks[clock]);
  const start = from?.waveform[launch.clockEdge] ?? 0;
  for (let cycle = 0; from && to && cycle < MOST_CYCLES; cycle++) {
    const time = start + cycle * from.period;
    const cycles = (time + distance - to.waveform[capture.tag.clockEdge]) / to.period;
    if (Math.abs(cycles - Math.round(cycles)) < 1e-6 && time + distance >= -1e-6 * to.period)
      return { launch: time, capture: time + distance, isDelayLimit: false };
  }
  return { launch: 0, capture: distance, isDelayLimit: true };
}
