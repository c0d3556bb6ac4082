// The changes that a repair is made of, as plain data. A move is proposed without places, and gets them if it is promising.
import { NONE } from '../../../common/columns.ts';
import type { Placement } from '../../../design/changer.ts';
import type { Design } from '../../../design/design.ts';
import { pinsOfCell } from '../../../design/queries.ts';

interface Common {
  /** The neighbours that must make room. */
  pushes?: [cell: number, to: Placement][];
  /** It returns something to what the input had. */
  takesBack?: boolean;
}

/** A cell takes another size or threshold voltage, another order of its inputs, or another place. */
export interface Resize extends Common {
  kind: 'resize';
  cell: number;
  master: number;
  /** For each pin, the pin whose net it takes. */
  order?: number[];
  /** Where it would rather stand. */
  near?: Placement;
  at?: Placement;
}

export interface NewBuffer {
  master: number;
  /** Its position on the net's wire. */
  node: number;
  /** An earlier buffer of the move, or ROOT. */
  parent: number;
  at?: Placement;
  /** The removed cell and net that it brings back. */
  revives?: [cell: number, net: number];
}

export interface Insert extends Common {
  kind: 'insert';
  net: number;
  buffers: NewBuffer[];
  /** The loads that go behind a buffer, and which. */
  feeds: Map<number, number>;
}

/** A twin of the net's driver takes over some loads. */
export interface Clone extends Common {
  kind: 'clone';
  net: number;
  cell: number;
  master: number;
  sinks: number[];
  at?: Placement;
}

/** Loads go over to another net that carries the same signal. If they are all that it has, the net goes, with its driver. */
export interface Shift extends Common {
  kind: 'shift';
  net: number;
  to: number;
  sinks: number[];
  removes: number;
}

export type Move = Resize | Insert | Clone | Shift;

export const netsOfCell = (design: Design, cell: number): number[] =>
  pinsOfCell(design, cell)
    .map((pin) => design.pins.net[pin])
    .filter((net) => net !== NONE);

/** The nets that a move changes. It rebuilds the first, and only loads the others a little more or less. */
export function netsOfMove(design: Design, move: Move): { rebuilt: number[]; loaded: number[] } {
  const pushed = move.pushes?.flatMap(([cell]) => netsOfCell(design, cell)) ?? [];
  if (move.kind === 'insert') return { rebuilt: [move.net], loaded: pushed };
  if (move.kind === 'shift')
    return { rebuilt: [move.net, move.to], loaded: move.removes === NONE ? [] : netsOfCell(design, move.removes) };
  const nets = netsOfCell(design, move.cell);
  const rebuilt = nets.filter((net) => design.pins.cell[design.nets.firstPin[net]] === move.cell);
  return { rebuilt, loaded: nets.concat(pushed) };
}

/** Equal for moves that do the same, wherever their cells stand. */
export function keyOf(move: Move): string {
  if (move.kind === 'resize') return `resize ${move.cell} ${move.master} ${move.order} ${move.near?.x}`;
  if (move.kind === 'insert')
    return `insert ${move.buffers.map(({ master }) => master)} ${[...move.feeds.keys()].sort()}`;
  return `${move.kind} ${move.kind === 'clone' ? move.master : move.to} ${move.sinks.toSorted()}`;
}
