// The moves within a tree of buffers that add no cell: a buffer goes, or loads change their place in the tree.
import { NONE } from '../../../common/columns.ts';
import type { Design } from '../../../design/design.ts';
import { driverOf, loadsOf, pinX, pinY } from '../../../design/queries.ts';
import { inputNetOf, outputNetOf, repeaterOf } from '../../../design/signals.ts';
import { Ban, isBanned, isFrozen, whyFrozen } from '../../rules/permissions.ts';
import { arePartsOfOneNet } from '../../rules/preset.ts';
import { withCompanions } from '../../rules/together.ts';
import type { View } from '../forecast/view.ts';
import type { Kit } from './kit.ts';
import type { Shift } from './move.ts';

const MOST_LEVELS_UP = 3;
const MOST_OTHER_BRANCHES = 3;

const isBuffer = (design: Design, cell: number): boolean => repeaterOf(design, cell)?.inverts === false;

/** The net before the buffer that drives this one, or NONE. */
export function netBefore(design: Design, net: number): number {
  const driver = driverOf(design, net);
  return driver !== NONE && isBuffer(design, design.pins.cell[driver])
    ? inputNetOf(design, design.pins.cell[driver])
    : NONE;
}

const netsAfter = (design: Design, net: number): number[] =>
  loadsOf(design, net)
    .filter((pin) => isBuffer(design, design.pins.cell[pin]))
    .map((pin) => outputNetOf(design, design.pins.cell[pin]))
    .filter((own) => own !== NONE);

const breaksPreset = ({ design, permissions }: Kit, net: number, to: number): boolean =>
  permissions.preset !== null && !arePartsOfOneNet(design, permissions, net, to);

/** The net's driver goes, and its loads go to `to`. One that the run has added may also leave a clock tree. */
export function removalOf(kit: Kit, net: number, to: number, isAdded = false): Shift[] {
  const { design, permissions } = kit;
  const isBarred = (own: number): boolean =>
    whyFrozen(permissions, own).some((reason) => !isAdded || reason !== 'clock');
  if (net === NONE || to === NONE || isBarred(net) || isBarred(to) || breaksPreset(kit, net, to)) return [];
  const removes = design.pins.cell[driverOf(design, net)];
  if (isBanned(permissions, removes, Ban.remove) || (kit.mustLast(net) && kit.mustLast(to))) return [];
  return [{ kind: 'shift', net, to, sinks: loadsOf(design, net), removes }];
}

/** None if the loads may not go there, if they are all that the net has, or if one of them feeds `to`. */
export function shiftOf(kit: Kit, net: number, to: number, loads: number[]): Shift[] {
  const { design, permissions } = kit;
  if (to === NONE || to === net || isFrozen(permissions, net) || isFrozen(permissions, to)) return [];
  if (breaksPreset(kit, net, to)) return [];
  const sinks = withCompanions(design, permissions, loads);
  if (!sinks || sinks.length >= design.nets.pinCount[net] - 1 || sinks.some((pin) => kit.keepsNet(pin))) return [];
  for (let own = to; own !== NONE && !isFrozen(permissions, own); own = netBefore(design, own)) {
    if (sinks.some((pin) => design.pins.cell[pin] === design.pins.cell[driverOf(design, own)])) return [];
  }
  // The loads of a port stay behind its buffer.
  const isShielded = (own: number): boolean =>
    isBanned(permissions, design.pins.cell[driverOf(design, own)], Ban.remove);
  if (design.pins.cell[driverOf(design, to)] === NONE ? isShielded(net) : kit.mustLast(to) && isShielded(to)) return [];
  return [{ kind: 'shift', net, to, sinks, removes: NONE }];
}

/** The most critical loads move up the tree or to another branch, and the least critical down or to another branch. */
export function shiftsOf(kit: Kit, view: View, net: number): Shift[] {
  const { design } = kit;
  const before = netBefore(design, net);
  const moves = removalOf(kit, net, before);
  if (design.nets.pinCount[net] < 3 || isFrozen(kit.permissions, net)) return moves;
  const loads = loadsOf(design, net).sort((a, b) => view.slackAt(a) - view.slackAt(b) || a - b);
  const [worst, easiest] = [loads[0], loads[loads.length - 1]];
  for (let up = before, level = 0; up !== NONE && level < MOST_LEVELS_UP; up = netBefore(design, up), level++) {
    moves.push(...shiftOf(kit, net, up, [worst]));
    if (level === 0 && loads.length > 2) moves.push(...shiftOf(kit, net, up, loads.slice(0, 2)));
  }
  const nearest = (pin: number, nets: number[]): number[] => {
    const distanceTo = (other: number): number => {
      const driver = design.nets.firstPin[other];
      return Math.abs(pinX(design, driver) - pinX(design, pin)) + Math.abs(pinY(design, driver) - pinY(design, pin));
    };
    return nets.toSorted((a, b) => distanceTo(a) - distanceTo(b) || a - b).slice(0, MOST_OTHER_BRANCHES);
  };
  const siblings = before === NONE ? [] : netsAfter(design, before).filter((other) => other !== net);
  for (const to of nearest(worst, siblings)) moves.push(...shiftOf(kit, net, to, [worst]));
  for (const to of nearest(easiest, [...siblings, ...netsAfter(design, net)])) {
    moves.push(...shiftOf(kit, net, to, [easiest]));
    if (loads.length > 3) moves.push(...shiftOf(kit, net, to, loads.slice(loads.length >> 1)));
  }
  return moves;
}
