/** A clock's slews by the timer itself, on both edges and in every scenario. */
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { type Design, LOADS } from '../../design/design.ts';
import { cellCount } from '../../design/queries.ts';
import { DelayCalculator } from '../../timing/models/delay-calculator.ts';
import type { Timer } from '../../timing/timer.ts';
import { scenariosOfClock, withProbe } from '../model/probe.ts';
import { sharedTrace } from '../model/trace.ts';

export interface Slews {
  worst: { pin: number; slew: number };
  /** The worst on the nets of cells that `before` lacks. */
  ofRepeaters: number;
  /** The same for those with one driver. */
  ofBranches: number;
}

export function worstSlewOf(timer: Timer, clock: string, before: Design): Slews {
  const slews: Slews = { worst: { pin: NONE, slew: 0 }, ofRepeaters: 0, ofBranches: 0 };
  const isNew = (cell: number): boolean => cell >= cellCount(before) || before.cells.master[cell] === NONE;
  for (const { name } of scenariosOfClock(timer, { clock })) {
    withProbe(timer, { clock, scenario: name }, (probe) => {
      const { design, state } = probe.scenario;
      const { stages } = sharedTrace(probe);
      const delays = new DelayCalculator(state);
      for (const { net, shape, drivers } of stages) {
        for (const pin of shape.pins.filter((own) => design.pins.role[own] & LOADS)) {
          for (const edge of [RISE, FALL]) {
            delays.crossWire(net, pin, edge);
            const slew = delays.pinSlew;
            if (slew > slews.worst.slew) slews.worst = { pin, slew };
            if (!isNew(drivers[0]?.cell ?? NONE)) continue;
            slews.ofRepeaters = Math.max(slews.ofRepeaters, slew);
            if (drivers.length === 1) slews.ofBranches = Math.max(slews.ofBranches, slew);
          }
        }
      }
    });
  }
  return slews;
}
