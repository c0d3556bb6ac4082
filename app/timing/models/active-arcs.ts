// Which of a master's arcs count, and with what sense, once some of its pins are constant.
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { findMasterPin, type Master, type Sense, type TimingArc } from '../../design/library.ts';
import { evaluateLogic, type Logic, signalsOf } from '../../design/logic.ts';
import { ArcRole, Value } from '../state.ts';

/** An expression with more free inputs than this is not enumerated, and counts as unknown. */
const MOST_FREE_INPUTS = 12;

/** A master with a `Value` for each pin. */
export interface PinValues {
  master: Master;
  values: number[];
}

type ValueOf = (name: string) => boolean;

/** Calls `visit` for each setting of the inputs that are not constant. Returns false if there are too many. */
function forEachSetting({ master, values }: PinValues, logic: Logic, visit: (valueOf: ValueOf) => void): boolean {
  const known = (name: string): number => values[findMasterPin(master, name)] ?? Value.unknown;
  const free = signalsOf(logic).filter((name) => known(name) === Value.unknown);
  if (free.length > MOST_FREE_INPUTS) return false;
  for (let bits = 0; bits < 1 << free.length; bits++) {
    visit((name) => (free.includes(name) ? ((bits >> free.indexOf(name)) & 1) === 1 : known(name) === Value.high));
  }
  return true;
}

export function valueOfLogic(cell: PinValues, logic: Logic): number {
  let seen = 0;
  forEachSetting(cell, logic, (valueOf) => (seen |= evaluateLogic(logic, valueOf) ? Value.high : Value.low));
  return seen === Value.low || seen === Value.high ? seen : Value.unknown;
}

/** How `logic` follows one input: null if it does not. */
export function senseOfLogic(cell: PinValues, logic: Logic, input: string): Sense | null {
  let [rises, falls] = [false, false];
  const isComplete = forEachSetting(cell, logic, (valueOf) => {
    const at = (value: boolean): boolean => evaluateLogic(logic, (name) => (name === input ? value : valueOf(name)));
    if (at(true) && !at(false)) rises = true;
    if (at(false) && !at(true)) falls = true;
  });
  if (!isComplete || (rises && falls)) return 'both';
  return rises ? 'positive' : falls ? 'negative' : null;
}

/** Adds the outputs that the constant inputs decide. */
export function withConstantOutputs(cell: PinValues): PinValues {
  const { master, values } = cell;
  const enables = master.pins.flatMap((pin, index) => (pin.direction === 'input' && !pin.isClock ? [index] : []));
  const isShutGate = master.isClockGate && enables.length > 0 && enables.every((pin) => values[pin] === Value.low);
  const hasConstants = values.some((value) => value !== Value.unknown);
  return {
    master,
    values: master.pins.map((pin, index) => {
      if (values[index] !== Value.unknown || pin.direction !== 'output') return values[index];
      if (isShutGate) return Value.low;
      if (!pin.logic || (!hasConstants && signalsOf(pin.logic).length > 0)) return Value.unknown;
      if (pin.threeState && valueOfLogic(cell, pin.threeState) !== Value.low) return Value.unknown;
      return valueOfLogic(cell, pin.logic);
    }),
  };
}

/** The arcs that constants leave. A default arc gives way to a conditional one whose condition is known to hold. */
export function activeArcs(cell: PinValues): TimingArc[] {
  const { master, values } = cell;
  if (values.every((value) => value === Value.unknown)) return master.arcs;
  const condition = (arc: TimingArc): number => (arc.when ? valueOfLogic(cell, arc.when) : Value.unknown);
  const isSibling = (a: TimingArc, b: TimingArc): boolean => a.from === b.from && a.to === b.to && a.kind === b.kind;
  const certain = master.arcs.filter((arc) => condition(arc) === Value.high);
  return master.arcs.flatMap((arc) => {
    if (values[arc.from] !== Value.unknown || values[arc.to] !== Value.unknown) return [];
    if (arc.when ? condition(arc) === Value.low : certain.some((other) => isSibling(arc, other))) return [];
    if (arc.kind !== 'combinational') return [arc];
    const { logic, threeState } = master.pins[arc.to];
    if (threeState && valueOfLogic(cell, threeState) === Value.high) return [];
    const input = master.pins[arc.from].name;
    if (!logic || !signalsOf(logic).includes(input)) return [arc];
    const sense = senseOfLogic(cell, logic, input);
    if (sense === 'both' || sense === arc.sense) return [arc];
    return sense !== null && arc.sense === 'both' ? [{ ...arc, sense }] : [];
  });
}

/** Whether a constant holds a latch open, which makes it a buffer. */
export function isHeldOpen(cell: PinValues): boolean {
  const { storage } = cell.master;
  return storage?.kind === 'latch' && storage.clock !== null && valueOfLogic(cell, storage.clock) === Value.high;
}

/** An `ArcRole`, or NONE for a check and for asynchronous set and clear, through which no path is timed. */
export function roleOfArc(master: Master, arc: TimingArc): number {
  if (arc.kind === 'risingEdge' || arc.kind === 'fallingEdge') return ArcRole.launch;
  if (arc.kind === 'enable' || arc.kind === 'disable') return ArcRole.through;
  if (arc.kind !== 'combinational') return NONE;
  const next = master.storage?.kind === 'latch' && !master.isClockGate ? master.storage.next : null;
  const isClocked = master.arcs.some(({ to, kind }) => to === arc.to && kind.endsWith('Edge'));
  return next && isClocked && signalsOf(next).includes(master.pins[arc.from].name)
    ? ArcRole.latchData
    : ArcRole.through;
}

/** The edges at an arc's input that can cause `outEdge`. */
export function inputEdges({ kind, sense }: TimingArc, outEdge: number): number[] {
  if (kind === 'risingEdge') return [RISE];
  if (kind === 'fallingEdge') return [FALL];
  if (sense === 'both') return [RISE, FALL];
  // The sense of a three-state arc names the edge of the control pin, whichever way the output goes.
  const edge = kind === 'combinational' ? outEdge : RISE;
  return [sense === 'positive' ? edge : 1 - edge];
}
