import { NONE } from '../../common/columns.ts';
import { driverOf } from '../../design/queries.ts';
import { isFrozen } from '../rules/permissions.ts';
import type { View } from './forecast/view.ts';
import { cutsOf, delaysOf } from './moves/buffer-moves.ts';
import { solutionsOf } from './moves/engine-moves.ts';
import { carriesClock } from './moves/clock-moves.ts';
import { clonesOf, lighterLoadsOf, relocationsOf, resizesOf, swapsOf } from './moves/gate-moves.ts';
import { groupingsOf, sharpeningsOf } from './moves/groupings.ts';
import type { Kit } from './moves/kit.ts';
import type { Move } from './moves/move.ts';
import { shiftsOf } from './moves/shift-moves.ts';
import type { Placer } from './placer.ts';

export interface Repertoire {
  swapsPins: boolean;
  clonesGates: boolean;
  movesCells: boolean;
  /** Clock buffers may be resized and inserted to move slack between stages. */
  skewsClocks: boolean;
}

/** The net engine is asked about setup where one buffer may not do: on a net whose slew is this many stages' typical one. */
const SLOW_NET = 4;

/** Lists the moves that might help a net in one view. */
export class Proposer {
  private readonly kit: Kit;
  private readonly placer: Placer;
  readonly repertoire: Repertoire;

  constructor(kit: Kit, placer: Placer, repertoire: Repertoire) {
    this.kit = kit;
    this.placer = placer;
    this.repertoire = repertoire;
  }

  movesFor(view: View, net: number): Move[] {
    const { kit, repertoire } = this;
    const { design } = kit;
    const driver = driverOf(design, net);
    if (driver === NONE || !view.ripples.switches(net) || carriesClock(view, net)) return [];
    const cell = design.pins.cell[driver];
    const isOpen = this.placer.legalizer !== null && !isFrozen(kit.permissions, net);
    const moves: Move[] = cell === NONE ? [] : resizesOf(kit, cell);
    if (cell !== NONE && repertoire.swapsPins) moves.push(...swapsOf(kit, cell, design.cells.master[cell]));
    if (view.check === 'hold') return isOpen ? moves.concat(delaysOf(kit, view, net)) : moves;
    moves.push(...lighterLoadsOf(kit, net));
    if (cell !== NONE && repertoire.movesCells && this.placer.legalizer) moves.push(...relocationsOf(kit, view, cell));
    if (!isOpen) return moves;
    moves.push(...shiftsOf(kit, view, net), ...cutsOf(kit, view, net));
    if (cell !== NONE && repertoire.clonesGates) moves.push(...clonesOf(kit, view, net));
    const { cells, typicalSlew, spacing } = kit.stockIn(view.scenario.design);
    const isOverLimit = view.limits?.open.has(net) === true;
    if (isOverLimit) moves.push(...groupingsOf(kit, view, net), ...sharpeningsOf(kit, view, net));
    const isSlow = view.ripples.slewAt(driver, 0) > SLOW_NET * typicalSlew && design.nets.pinCount[net] > 4;
    if (cells.length > 0 && (isOverLimit || isSlow || kit.wires.of(net).length > 5 * spacing))
      moves.push(...solutionsOf(kit, view, net, (x, y) => this.placer.hasRoom(cells[0].master, x, y)));
    return moves;
  }
}
