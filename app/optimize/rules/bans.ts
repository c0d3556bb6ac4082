// What can be banned, the reasons for it, and whom each reason binds.
import { byteColumn, intColumn } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { plainName } from '../../design/names.ts';

/**
 * What may not be done to a cell, as bits. To `push` is to move it only to make room for another (or to remove fill for that), to `rewire` is to swap
 * its pins or clone it, and to `reconnect` is to put any pin of it on another net, even of the same signal.
 */
export const Ban = { resize: 1, move: 2, rewire: 4, push: 8, remove: 16, reconnect: 32 } as const;
const BAN_COUNT = 6;
export const ANY_BAN = 2 ** BAN_COUNT - 1;

/** An optimiser, a designer's edit of one cell or net, or a change list that is being applied. */
export type Asker = 'optimizer' | 'hand' | 'list';

/** Whom a reason binds besides the optimisers. `hand` binds hand edits where they would change connections. */
type Binds = 'all' | 'hand' | 'optimizer';

/** Each text completes "it is …". */
export const REASONS = {
  'dont-touch': { binds: 'all', text: 'marked dont_touch' },
  'dont-touch-net': { binds: 'hand', text: 'on a dont_touch net' },
  macro: { binds: 'all', text: 'not a standard cell' },
  antenna: { binds: 'all', text: 'an antenna diode' },
  fixed: { binds: 'all', text: 'fixed' },
  'special-net': { binds: 'all', text: 'part of special, analog or fixed wiring' },
  'no-rows': { binds: 'all', text: 'in a placement without rows' },
  constraint: { binds: 'hand', text: 'named by a constraint' },
  diode: { binds: 'hand', text: 'guarded by an antenna diode' },
  clock: { binds: 'hand', text: 'part of a clock network' },
  'clock-buffer': { binds: 'optimizer', text: 'a buffer of a clock tree' },
  'clock-register': { binds: 'optimizer', text: 'a load of a propagated clock' },
  ideal: { binds: 'hand', text: 'part of an ideal network' },
  loop: { binds: 'hand', text: 'part of a loop' },
  constant: { binds: 'hand', text: 'tied to a constant' },
  'shared-net': { binds: 'hand', text: 'three-state, bidirectional, undriven or outside a pad' },
  unplaced: { binds: 'hand', text: 'not placed' },
  tall: { binds: 'optimizer', text: 'more than one row high' },
  'port-buffer': { binds: 'optimizer', text: 'a buffer at a port' },
  decap: { binds: 'optimizer', text: 'a decap that is to be kept' },
  untimed: { binds: 'optimizer', text: 'timed by no constraint' },
  scope: { binds: 'optimizer', text: 'outside the chosen region or paths' },
  preset: { binds: 'optimizer', text: 'held by the preset' },
} as const satisfies Record<string, { binds: Binds; text: string }>;

export type BanReason = keyof typeof REASONS;
const REASON_NAMES = Object.keys(REASONS) as BanReason[];
const BITS = Object.fromEntries(REASON_NAMES.map((name, index) => [name, 1 << index])) as Record<BanReason, number>;

/** The bans that are only a default, which users can lift. */
export const ALLOWANCES = ['port-buffer', 'untimed', 'clock-buffer'] as const satisfies BanReason[];

/** Cells and nets that are added later lie beyond the columns, and are free. */
export interface Bans {
  cellBans: Uint8Array;
  /** No pin joins or leaves these nets, so no repeater goes in or comes out. */
  isNetFrozen: Uint8Array;
  /** A bit for each reason: by cell and then ban, and by net. */
  cellReasons: Int32Array;
  netReasons: Int32Array;
}

export const isBanned = ({ cellBans }: Bans, cell: number, ban: number): boolean =>
  cell < cellBans.length && (cellBans[cell] & ban) !== 0;

export const isFrozen = ({ isNetFrozen }: Bans, net: number): boolean =>
  net < isNetFrozen.length && isNetFrozen[net] === 1;

const reasonsIn = (bits: number): BanReason[] => REASON_NAMES.filter((name) => bits & BITS[name]);

/** The reasons for any of these bans on a cell, the weightiest first. */
export function whyBanned({ cellReasons }: Bans, cell: number, ban: number = ANY_BAN): BanReason[] {
  let bits = 0;
  for (let index = 0; index < BAN_COUNT; index++) if (ban & (1 << index)) bits |= cellReasons[cell * BAN_COUNT + index];
  return reasonsIn(bits);
}

export const whyFrozen = ({ netReasons }: Bans, net: number): BanReason[] => reasonsIn(netReasons[net]);

const VERBS = ['be resized', 'be moved', 'have its pins swapped', 'be pushed aside', 'be removed', 'be reconnected'];

/** For one ban that the cell has. */
export const banMessage = ({ cells }: Design, bans: Bans, cell: number, ban: number): string =>
  `${plainName(cells.names, cell)} is ${REASONS[whyBanned(bans, cell, ban)[0]].text}, so it cannot ${VERBS[Math.log2(ban)]}`;

export const freezeMessage = ({ nets }: Design, bans: Bans, net: number): string =>
  `the net ${plainName(nets.names, net)} is ${REASONS[whyFrozen(bans, net)[0]].text}, so it keeps its pins and wires`;

/** Collects the bans that bind one asker. Nobody asks for a push, so every ban on that binds all. */
export class BanList {
  readonly bans: Bans;
  readonly asker: Asker;
  private readonly lifted: readonly BanReason[];

  constructor(cells: number, nets: number, asker: Asker, lifted: readonly BanReason[]) {
    this.asker = asker;
    this.lifted = lifted;
    this.bans = {
      cellBans: byteColumn(cells),
      isNetFrozen: byteColumn(nets),
      cellReasons: intColumn(cells * BAN_COUNT),
      netReasons: intColumn(nets),
    };
  }

  /** Whether the reason bans more than pushing. */
  binds(reason: BanReason): boolean {
    const { binds } = REASONS[reason];
    return (this.asker === 'optimizer' || binds === 'all' || binds === this.asker) && !this.lifted.includes(reason);
  }

  ban(cell: number, bans: number, reason: BanReason): void {
    if (this.lifted.includes(reason)) return;
    if (!this.binds(reason)) bans &= Ban.push;
    else if (this.asker === 'hand' && REASONS[reason].binds === 'hand') bans &= ~(Ban.resize | Ban.move);
    if (bans & (Ban.resize | Ban.move | Ban.rewire)) bans |= Ban.remove;
    const { cellBans, cellReasons } = this.bans;
    const bit = BITS[reason];
    cellBans[cell] |= bans;
    for (let index = 0; index < BAN_COUNT; index++)
      if (bans & (1 << index)) cellReasons[cell * BAN_COUNT + index] |= bit;
  }

  freeze(net: number, reason: BanReason): void {
    if (!this.binds(reason)) return;
    this.bans.isNetFrozen[net] = 1;
    this.bans.netReasons[net] |= BITS[reason];
  }
}
