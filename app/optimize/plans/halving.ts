import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { driverOf, loadsOf, pinX, pinY } from '../../design/queries.ts';
import { nearestFree } from '../../wires/free-area.ts';
import type { Toolkit } from '../library/toolkit.ts';
import { isFrozen } from '../rules/permissions.ts';
import { ROOT, type TreePlan } from './tree-plan.ts';

/** For a net over a limit: the strongest buffer takes the farther half of its loads, from half-way there. */
export function halvingOf(design: Design, kit: Toolkit, net: number): TreePlan | null {
  const [buffer] = kit.repeaters.cells
    .filter(({ inverting }) => !inverting)
    .sort((a, b) => a.resistance - b.resistance);
  const [driver, sinks] = [driverOf(design, net), loadsOf(design, net)];
  if (!buffer || driver === NONE || sinks.length === 0 || isFrozen(kit.permissions, net)) return null;
  const offset = (pin: number, along: typeof pinX): number => along(design, pin) - along(design, driver);
  const distance = (pin: number): number => Math.abs(offset(pin, pinX)) + Math.abs(offset(pin, pinY));
  const far = sinks.toSorted((a, b) => distance(a) - distance(b)).slice(sinks.length >> 1);
  const [x, y] = [pinX, pinY].map((along) =>
    Math.round(along(design, driver) + far.reduce((sum, pin) => sum + offset(pin, along), 0) / (2 * far.length)),
  );
  const place = nearestFree(kit.freeArea, x, y, Infinity);
  if (!place) return null;
  const repeaters = [{ master: buffer.master, x: place[0], y: place[1], parent: ROOT, cell: NONE }];
  const isFar = new Set(far);
  return {
    net,
    driverMaster: NONE,
    oldCells: [],
    repeaters,
    sinks,
    feeds: sinks.map((pin) => (isFar.has(pin) ? 0 : ROOT)),
  };
}
