// A slew limit on one pin is met by a buffer or two beside it. Held to that limit, its whole tree would fill with buffers.
import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { loadsOf, netCount, pinX, pinY } from '../../design/queries.ts';
import { limitAt, LimitChecker } from '../../timing/reports/limits.ts';
import { pinCapacitance } from '../../timing/state.ts';
import { nearestFree } from '../../wires/free-area.ts';
import { inputLoadOf, slewOf } from '../library/repeaters.ts';
import type { ToolState } from '../library/toolkit.ts';
import { isFrozen } from '../rules/permissions.ts';
import { mayBufferBefore } from '../rules/together.ts';
import { LIMIT_MARGIN } from './net-problem.ts';
import { ROOT, type TreePlan } from './tree-plan.ts';

/** A pin's limit is its own if it is below this share of the limit that buffers have anyway. */
const TIGHT = 0.8;
/** Where more of a net's loads than this share have one, they are better served together. */
const MOST_SHIELDED = 0.25;

/** The smallest chain of one or two buffers that brings this slew within the limit at this load. */
function chainFor({ design, kit }: ToolState, slew: number, load: number, limit: number): number[] {
  const buffers = kit.permissions.repeaters.filter((master) => !kit.repeaterPins[master]?.inverts);
  // Even cells that abut have some wire between them.
  const wire = (2 * kit.freeArea.rowHeight * design.wire.fFPerUm) / design.floorplan.dbuPerUm;
  const slewAfter = (chain: number[]): number =>
    chain.reduce((input, master, at) => {
      const next = at + 1 < chain.length ? inputLoadOf(design, chain[at + 1]) : load;
      return slewOf(design, master, input, next + wire);
    }, slew);
  const bulk = (chain: number[]): number => chain.reduce((sum, master) => sum + kit.bulk[master], 0);
  const chains = buffers.flatMap((last) => [[last], ...buffers.map((first) => [first, last])]);
  chains.sort((a, b) => bulk(a) - bulk(b));
  const within = (most: number): number[] | undefined => chains.find((chain) => slewAfter(chain) <= most);
  return within(LIMIT_MARGIN * limit) ?? within(limit) ?? [];
}

export function shieldsFor(state: ToolState): TreePlan[] {
  const { design, kit } = state;
  if (kit.limits.slew.byScope.size === 0) return [];
  const usual = Math.min(kit.limits.slew.design, ...kit.repeaters.cells.map(({ maxSlew }) => maxSlew));
  const checker = new LimitChecker(state, kit.limits);
  const plans: TreePlan[] = [];
  for (let net = 0; net < netCount(design); net++) {
    if (isFrozen(kit.permissions, net)) continue;
    const slews = new Map<number, number>();
    checker.check(net, (kind, pin, slew, limit) => kind === 'slew' && limit < TIGHT * usual && slews.set(pin, slew));
    const sinks = slews.size > 0 ? loadsOf(design, net) : [];
    const tight = sinks.filter((pin) => slews.has(pin) && mayBufferBefore(design, kit.permissions, pin));
    const isDriversJob = tight.length === sinks.length && state.nets.length[net] < kit.repeaters.spacing;
    if (tight.length === 0 || isDriversJob || tight.length > Math.max(MOST_SHIELDED * sinks.length, 2)) continue;
    const plan: TreePlan = {
      net,
      driverMaster: NONE,
      oldCells: [],
      repeaters: [],
      sinks,
      feeds: sinks.map(() => ROOT),
    };
    for (const pin of tight) {
      const place = nearestFree(kit.freeArea, pinX(design, pin), pinY(design, pin), Infinity);
      if (!place) continue;
      const load = Math.max(pinCapacitance(state, pin, RISE), pinCapacitance(state, pin, FALL));
      const [sink, [x, y]] = [sinks.indexOf(pin), place];
      for (const master of chainFor(state, slews.get(pin) as number, load, limitAt(state, kit.limits, 'slew', pin)))
        plan.feeds[sink] = plan.repeaters.push({ master, x, y, parent: plan.feeds[sink], cell: NONE }) - 1;
    }
    if (plan.repeaters.length > 0) plans.push(plan);
  }
  return plans;
}
