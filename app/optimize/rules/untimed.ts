// What no constraint times has no slack to weigh against its area, so an optimiser would only shrink it.
import { NONE } from '../../common/columns.ts';
import { type Design, DRIVES } from '../../design/design.ts';
import { cellCount, driverOf, masterOf, netCount, pinsOfNet } from '../../design/queries.ts';
import { LimitChecker, limitRules } from '../../timing/reports/limits.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import { NetFlag } from '../../timing/state.ts';
import type { Timer } from '../../timing/timer.ts';
import { Ban, type BanList } from './bans.ts';
import { inputNetOf, outputNetOf, repeaterOf } from '../../design/signals.ts';

/** A repair changes the loads and slews all through the net's tree of repeaters, so all of that must be free to follow. */
function markTree(design: Design, isConstrained: Uint8Array, start: number): void {
  for (const waiting = [start]; waiting.length > 0;) {
    const net = waiting.pop() as number;
    if (net === NONE || isConstrained[net]) continue;
    isConstrained[net] = 1;
    for (const cell of pinsOfNet(design, net).map((pin) => design.pins.cell[pin]))
      if (repeaterOf(design, cell)) waiting.push(inputNetOf(design, cell), outputNetOf(design, cell));
  }
}

/** By net: 1 if in some mode it carries a clock or a checked path, or in some scenario is over a limit. */
function constrainedNets({ design, scenarios }: Timer, modes: ScenarioTimer[]): Uint8Array {
  const isConstrained = new Uint8Array(netCount(design));
  for (const mode of modes) {
    mode.update();
    const { slack } = mode.state.pins;
    for (let net = 0; net < isConstrained.length; net++) {
      const at = design.nets.firstPin[net] * 4;
      const isTimed = at >= 0 && Math.min(slack[at], slack[at + 1], slack[at + 2], slack[at + 3]) < Infinity;
      if (isTimed || mode.state.nets.flags[net] & NetFlag.carriesClock) isConstrained[net] = 1;
    }
  }
  for (const scenario of scenarios) {
    const checker = new LimitChecker(scenario.state, limitRules(scenario.constraints));
    for (let net = 0; net < isConstrained.length; net++) {
      if (isConstrained[net] || driverOf(design, net) === NONE) continue;
      const note = (): void => markTree(design, isConstrained, net);
      checker.check(net, note);
      checker.checkFanout(net, note);
    }
  }
  return isConstrained;
}

/** A cell goes by the outputs that have loads, and by its inputs only if there are none. */
export function banUntimed(list: BanList, timer: Timer, modes: ScenarioTimer[]): void {
  const { design } = timer;
  const { pins, cells, nets } = design;
  const isConstrained = constrainedNets(timer, modes);
  for (let net = 0; net < isConstrained.length; net++) {
    if (!isConstrained[net] && nets.pinCount[net] > 1) list.freeze(net, 'untimed');
  }
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (cells.master[cell] === NONE || masterOf(design, cell).kind !== 'core') continue;
    let [drivesLoads, drivesTimed, isChecked] = [false, false, false];
    for (let pin = cells.firstPin[cell], end = pin + masterOf(design, cell).pins.length; pin < end; pin++) {
      const net = pins.net[pin];
      if (net === NONE || nets.pinCount[net] < 2) continue;
      if (pins.role[pin] & DRIVES) {
        drivesLoads = true;
        drivesTimed ||= isConstrained[net] === 1;
      } else isChecked ||= modes.some((mode) => mode.checkedSlack(pin, 'setup') < Infinity);
    }
    if (drivesLoads ? !drivesTimed : !isChecked)
      list.ban(cell, Ban.resize | Ban.move | Ban.rewire | Ban.push, 'untimed');
  }
}
