import { NONE } from '../../../common/columns.ts';
import { DRIVES } from '../../../design/design.ts';
import { loadsOf, pinsOfCell } from '../../../design/queries.ts';
import { Arc, ArcRole, NetFlag, rowOf, type TimingState } from '../../../timing/state.ts';
import type { Effect } from './effect.ts';

/**
 * Turns delays in a clock tree into what they do to data paths: a register that is clocked later launches later, and
 * to its checks the data seems to come earlier.
 */
export function passToRegisters(state: TimingState, effect: Effect): void {
  const { design, models, nets } = state;
  const { arcs } = models;
  for (let index = 0; index < effect.count; index++) {
    const pin = effect.at[index] >> 1;
    if (!(nets.flags[design.pins.net[pin]] & NetFlag.carriesClock)) continue;
    const [edge, delay, cell] = [effect.at[index] & 1, effect.delay[index], design.pins.cell[pin]];
    if (design.pins.role[pin] & DRIVES) {
      for (const load of loadsOf(design, design.pins.net[pin])) effect.add(load, edge, delay);
    } else if (cell !== NONE) {
      const [row, first] = [rowOf(state, pin), design.cells.firstPin[cell]];
      let launches = false;
      for (let out = models.firstArcOut[row]; out < models.firstArcOut[row + 1]; out++) {
        const at = models.arcsOut[out] * Arc.size;
        const output = first + arcs[at + Arc.to];
        if (arcs[at + Arc.inEdge] !== edge || design.pins.net[output] === NONE) continue;
        effect.add(output, arcs[at + Arc.outEdge], delay);
        launches ||= arcs[at + Arc.role] === ArcRole.launch;
      }
      for (const checked of launches ? pinsOfCell(design, cell) : []) {
        if (state.pins.plan[checked] === 0 || nets.flags[design.pins.net[checked]] & NetFlag.carriesClock) continue;
        effect.add(checked, 0, -delay);
        effect.add(checked, 1, -delay);
      }
    } else continue;
    effect.delay[index] = 0;
  }
}
