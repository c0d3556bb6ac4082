import { NONE } from '../../common/columns.ts';
import { FALL, LATE, RISE } from '../../common/lanes.ts';
import { type Design, LOADS } from '../../design/design.ts';
import { masterPinOf } from '../../design/queries.ts';
import type { SpefHeader } from './header.ts';

/** The library's capacitance of a pin, between its rising and falling values. Ports have none. */
export function libraryCapacitance(design: Design, pin: number): number {
  if (pin === NONE || design.pins.cell[pin] === NONE) return 0;
  const { capacitance } = masterPinOf(design, pin);
  return (capacitance[LATE + RISE] + capacitance[LATE + FALL]) / 2;
}

/** How much of a net's total the file says is this pin's own. `stated` is its `*L` value, if it has one. */
export function includedCapacitance(design: Design, header: SpefHeader, pin: number, stated?: number): number {
  if (header.pinCapacitance === 'NONE' || pin === NONE || design.pins.cell[pin] === NONE) return 0;
  if (header.pinCapacitance === 'INPUT_ONLY' && !(design.pins.role[pin] & LOADS)) return 0;
  return stated ?? libraryCapacitance(design, pin);
}
