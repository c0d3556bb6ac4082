import { NONE } from '../../common/columns.ts';
import { type Design, DRIVES, LOADS } from '../../design/design.ts';
import type { Master, TimingArc } from '../../design/library.ts';
import { masterOf } from '../../design/queries.ts';
import type { Budget } from '../tcl/budget.ts';

/** How a pin follows another, as bits. */
export const SAME_SENSE = 1;
export const INVERTED = 2;

const STEPS_PER_PIN = 12;

export const isLaunchArc = ({ kind }: TimingArc): boolean => kind === 'risingEdge' || kind === 'fallingEdge';
export const isCheckArc = ({ kind }: TimingArc): boolean => kind.endsWith('Rising') || kind.endsWith('Falling');
export const isSequential = (master: Master): boolean =>
  master.storage !== null || master.arcs.some((arc) => isLaunchArc(arc) || isCheckArc(arc));

/** The pins of a cell at one end of the arcs that `accepts` picks. */
export function arcPins(
  design: Design,
  cell: number,
  end: 'from' | 'to',
  accepts: (arc: TimingArc) => boolean,
): number[] {
  const indexes = new Set(
    masterOf(design, cell)
      .arcs.filter(accepts)
      .map((arc) => arc[end]),
  );
  return [...indexes].map((index) => design.cells.firstPin[cell] + index);
}

/** Whether a pin is at that end of such an arc. */
export function isArcPin(
  design: Design,
  pin: number,
  end: 'from' | 'to',
  accepts: (arc: TimingArc) => boolean,
): boolean {
  const cell = design.pins.cell[pin];
  const index = pin - design.cells.firstPin[cell];
  return cell !== NONE && masterOf(design, cell).arcs.some((arc) => arc[end] === index && accepts(arc));
}

export function driversOf({ nets, pins }: Design, net: number): number[] {
  const drivers: number[] = [];
  for (let pin = nets.firstPin[net]; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) drivers.push(pin);
  return drivers;
}

/**
 * The pins that `starts` reach through wires and combinational arcs, each with its senses.
 * The walk includes the pins where `stopsAt` holds, and goes no further.
 */
export function walk(
  design: Design,
  starts: readonly number[],
  direction: 'forward' | 'backward',
  budget: Budget,
  stopsAt: (pin: number) => boolean = () => false,
): Map<number, number> {
  const { pins, nets, cells } = design;
  const isForward = direction === 'forward';
  const senses = new Map<number, number>();
  const pending: number[] = [];
  const reach = (pin: number, sense: number): void => {
    budget.spend(STEPS_PER_PIN);
    const known = senses.get(pin) ?? 0;
    if ((known | sense) === known) return;
    senses.set(pin, known | sense);
    if (!stopsAt(pin)) pending.push(pin);
  };
  for (const pin of starts) reach(pin, SAME_SENSE);
  for (let pin = pending.pop(); pin !== undefined; pin = pending.pop()) {
    const sense = senses.get(pin)!;
    const [net, cell] = [pins.net[pin], pins.cell[pin]];
    if (net !== NONE && !isForward && pins.role[pin] & LOADS)
      for (const driver of driversOf(design, net)) reach(driver, sense);
    if (net !== NONE && isForward && pins.role[pin] & DRIVES) {
      for (let load = nets.firstPin[net]; load !== NONE; load = pins.next[load])
        if (pins.role[load] & LOADS) reach(load, sense);
    }
    if (cell === NONE) continue;
    const master = masterOf(design, cell);
    // A latch's data passes through it only as a path's end.
    if (master.storage?.kind === 'latch' && master.arcs.some(isLaunchArc)) continue;
    const flipped = ((sense << 1) | (sense >> 1)) & 3;
    for (const arc of master.arcs) {
      if (arc.kind !== 'combinational' || cells.firstPin[cell] + (isForward ? arc.from : arc.to) !== pin) continue;
      const next = arc.sense === 'positive' ? sense : arc.sense === 'negative' ? flipped : SAME_SENSE | INVERTED;
      reach(cells.firstPin[cell] + (isForward ? arc.to : arc.from), next);
    }
  }
  return senses;
}
