// The moves of a clock tree: other sizes for its buffers, and a buffer more before the registers that want a later clock.
import { NONE } from '../../../common/columns.ts';
import { DRIVES } from '../../../design/design.ts';
import { driverOf, pinsOfCell } from '../../../design/queries.ts';
import { repeaterOf } from '../../../design/signals.ts';
import { NetFlag } from '../../../timing/state.ts';
import { fitRepeater } from '../../library/repeaters.ts';
import { whyFrozen } from '../../rules/permissions.ts';
import type { View } from '../forecast/view.ts';
import { chainOf, forkOf } from './buffer-moves.ts';
import { resizesOf } from './gate-moves.ts';
import type { Kit } from './kit.ts';
import { type Move, netsOfCell } from './move.ts';
import { netBefore } from './shift-moves.ts';

const LEVELS_ABOVE_LEAVES = 2;
const BUFFER_TYPES = 3;

export const carriesClock = ({ scenario }: View, net: number): boolean =>
  (scenario.state.nets.flags[net] & NetFlag.carriesClock) !== 0;

/** The clock nets that are over a limit and, with `skews`, those before the registers at the ends of failing paths. */
export function clockNetsOf(kit: Kit, view: View, skews: boolean): number[] {
  const { design } = kit;
  const { goals, graph, limits } = view;
  const nets = new Set([...(limits?.open.keys() ?? [])].filter((net) => carriesClock(view, net)));
  const ends = goals.pins.filter((_, index) => goals.slackAt(index) < goals.aim[index]);
  const starts = graph.nets.filter((net) => view.failsOn(net)).map((net) => design.nets.firstPin[net]);
  for (const pin of skews ? [...ends, ...starts] : []) {
    const cell = design.pins.cell[pin];
    for (let net of cell === NONE ? [] : netsOfCell(design, cell).filter((own) => carriesClock(view, own))) {
      for (let level = 0; level <= LEVELS_ABOVE_LEAVES && net !== NONE; level++, net = netBefore(design, net))
        nets.add(net);
    }
  }
  return [...nets].filter((net) => view.ripples.switches(net) && driverOf(design, net) !== NONE);
}

export function clockMovesOf(kit: Kit, view: View, net: number, skews: boolean): Move[] {
  const { design, permissions } = kit;
  const cell = design.pins.cell[driverOf(design, net)];
  const moves: Move[] = repeaterOf(design, cell) ? resizesOf(kit, cell, true) : [];
  if (!skews || whyFrozen(permissions, net).some((reason) => reason !== 'clock')) return moves;
  const wire = kit.wires.of(net);
  /** What a ps more on this clock pin wins at the register's checks, less what it loses at its outputs. */
  const wishOf = (clock: number): number => {
    const register = design.pins.cell[clock];
    const flowAt = (pin: number): number => (view.graph.flowAt(pin, 0) || 0) + (view.graph.flowAt(pin, 1) || 0);
    const pins = register === NONE ? [] : pinsOfCell(design, register).filter((pin) => design.pins.net[pin] !== NONE);
    return pins.reduce((sum, pin) => sum + (design.pins.role[pin] & DRIVES ? -1 : 1) * flowAt(pin), 0);
  };
  const wishing = wire.sinks.filter((pin) => wishOf(pin) > 0.1).sort((a, b) => wishOf(b) - wishOf(a) || a - b);
  const groups =
    wishing.length > 1 ? [wishing, ...wishing.slice(0, 3).map((pin) => [pin])] : wishing.map((pin) => [pin]);
  const { typicalSlew, cells } = kit.stockIn(view.scenario.design);
  const own = permissions.clockBuffers
    .map((master) => fitRepeater(view.scenario.design, master, typicalSlew))
    .filter(({ inverting }) => !inverting);
  const types = (own.length > 0 ? own : cells).toSorted((a, b) => a.cost - b.cost).slice(0, BUFFER_TYPES);
  for (const sinks of groups) {
    const node = forkOf(
      wire,
      sinks.map((pin) => wire.nodeOf.get(pin) ?? 0),
    );
    for (const { master } of types) moves.push(...chainOf(kit, net, [master], node, sinks));
  }
  return moves;
}
