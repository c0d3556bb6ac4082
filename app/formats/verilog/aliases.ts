import { NONE } from '../../common/columns.ts';
import { type Design, DRIVES, LOADS } from '../../design/design.ts';
import { driverOf, pinsOfNet } from '../../design/queries.ts';

/** The pins of an alias's net with this role, on the driver's side of the module's boundary or on the other. */
function pinsOnSide(design: Design, alias: number, role: number, isDriverSide: boolean): number[] {
  const { aliases, pins } = design;
  if (!aliases || aliases.net[alias] === NONE) return [];
  const net = aliases.net[alias];
  const isInside = (pin: number): boolean =>
    pins.cell[pin] >= aliases.firstCell[alias] && pins.cell[pin] < aliases.endCell[alias];
  const driver = driverOf(design, net);
  const isInout = aliases.role[alias] === (DRIVES | LOADS);
  const flowsOut = isInout ? driver !== NONE && isInside(driver) : aliases.role[alias] === DRIVES;
  const all = pinsOfNet(design, net).filter((pin) => pins.role[pin] & role);
  const onSide = all.filter((pin) => isInside(pin) === (flowsOut === isDriverSide));
  // A wire that only passes through a module has its driver outside, whichever port is asked about.
  return onSide.length === 0 && isDriverSide ? all : onSide;
}

/** The leaf loads that a signal reaches after it crosses a module's pin. */
export const loadsBeyond = (design: Design, alias: number): number[] => pinsOnSide(design, alias, LOADS, false);

/** The leaf drivers of the signal that crosses a module's pin. */
export const driversBefore = (design: Design, alias: number): number[] => pinsOnSide(design, alias, DRIVES, true);
