import { NONE } from '../../common/columns.ts';
import type { Placement } from '../../design/changer.ts';
import { CellStatus } from '../../design/design.ts';
import { samePlacement } from '../../design/edits.ts';
import type { Rect } from '../../design/floorplan.ts';
import { outlineAt } from '../../design/legalize/fillers.ts';
import { Legalizer, type LegalizerRules, type Spot } from '../../design/legalize/legalizer.ts';
import { Ban, whyBanned } from '../rules/permissions.ts';
import type { Kit } from './moves/kit.ts';
import type { Clone, Insert, Move, Resize } from './moves/move.ts';

/** In row heights: how far a changed cell may be from where it is wanted, and from how far on pushing is tried too. */
const REACH = 16;
const CLOSE = 2;
const MOST_PUSHED = 3;

export const overlaps = (a: Rect, b: Rect): boolean =>
  a.left < b.right && b.left < a.right && a.bottom < b.top && b.bottom < a.top;

/** Finds the sites for a move's cells. */
export class Placer {
  /** Null without rows, where cells are only sized. */
  readonly legalizer: Legalizer | null;
  private readonly kit: Kit;
  private readonly rowHeight: number;

  constructor(kit: Kit, rules: LegalizerRules) {
    const { rows } = kit.design.floorplan;
    this.kit = kit;
    this.legalizer = rows.length > 0 ? new Legalizer(kit.design, rules) : null;
    this.rowHeight = rows[0]?.height ?? 0;
  }

  /** Whether a master fits on free sites close to a point. */
  hasRoom(master: number, x: number, y: number): boolean {
    return Boolean(this.legalizer?.peek(master, x, y, { reach: 2 * CLOSE * this.rowHeight }));
  }

  /** The move on free sites, and also with neighbours pushed if those sites are far. None if there is no room. */
  place(move: Move): Move[] {
    if (move.kind === 'shift') return [move];
    if (!this.legalizer) return move.kind === 'resize' ? [move] : [];
    if (move.kind === 'insert') return this.placeBuffers(move);
    return move.kind === 'clone' ? this.placeTwin(move) : this.placeResized(move);
  }

  private placeResized(move: Resize): Move[] {
    const { design, permissions } = this.kit;
    const { cell, master, at, near } = move;
    if (at) return this.isFree(master, at, cell) ? [move] : [];
    if ((master === design.cells.master[cell] && !near) || design.cells.status[cell] === CellStatus.unplaced)
      return [move];
    const [x, y] = [near?.x ?? design.cells.x[cell], near?.y ?? design.cells.y[cell]];
    // The legaliser keeps a gate beside its diode. Any other cell that may not move shifts no more than its size needs.
    const spots = this.spotsFor(master, x, y, cell, NONE);
    const isHeld = whyBanned(permissions, cell, Ban.move).some((reason) => reason !== 'diode');
    const isClose = ({ at: to }: Spot): boolean => Math.abs(to.x - x) + Math.abs(to.y - y) <= CLOSE * this.rowHeight;
    return spots.filter((spot) => !isHeld || isClose(spot)).map((spot) => withSpot(move, spot));
  }

  private placeTwin(move: Clone): Move[] {
    const { x, y } = this.kit.design.cells;
    return this.spotsFor(move.master, x[move.cell], y[move.cell], NONE, move.net).map((spot) => withSpot(move, spot));
  }

  private placeBuffers(move: Insert): Move[] {
    const { design, wires } = this.kit;
    const wire = wires.of(move.net);
    const [first] = move.buffers;
    if (first.at) return this.isFree(first.master, first.at, NONE) ? [move] : [];
    const taken: Rect[] = [];
    const buffers: Insert['buffers'] = [];
    for (const buffer of move.buffers) {
      const master = design.library.masters[buffer.master];
      const [x, y] = [wire.x[buffer.node] - master.width / 2, wire.y[buffer.node] - master.height / 2];
      if (move.buffers.length === 1) {
        const spots = this.spotsFor(buffer.master, x, y, NONE, move.net);
        return spots.map(({ at, pushed }) => ({ ...move, buffers: [{ ...buffer, at }], pushes: pushed }));
      }
      // The legaliser does not know of the move's other buffers, so the search moves on past them.
      let at: Placement | undefined;
      for (let step = 0; step < 4 * REACH && !at; step++) {
        const [across, up] = [((step % 3) - 1) * Math.min(step, 1), (Math.floor(step / 3) + 1) >> 1];
        const spot = this.peek(
          buffer.master,
          x + across * master.width,
          y + (Math.floor(step / 3) & 1 ? up : -up) * master.height,
          NONE,
          move.net,
          false,
        );
        if (!spot) return [];
        if (!taken.some((rect) => overlaps(rect, outlineAt(master, spot.at)))) at = spot.at;
      }
      if (!at) return [];
      taken.push(outlineAt(master, at));
      buffers.push({ ...buffer, at });
    }
    return [{ ...move, buffers }];
  }

  private spotsFor(master: number, x: number, y: number, cell: number, net: number): Spot[] {
    const free = this.peek(master, x, y, cell, net, false);
    if (free && Math.abs(free.at.x - x) + Math.abs(free.at.y - y) <= CLOSE * this.rowHeight) return [free];
    const pushing = this.peek(master, x, y, cell, net, true);
    const isWanted = pushing && pushing.pushed.length > 0 && pushing.pushed.length <= MOST_PUSHED;
    return [...(free ? [free] : []), ...(isWanted ? [pushing] : [])];
  }

  private peek(master: number, x: number, y: number, cell: number, net: number, mayPush: boolean): Spot | null {
    return this.legalizer?.peek(master, x, y, { cell, net, mayPush, reach: REACH * this.rowHeight }) ?? null;
  }

  private isFree(master: number, at: Placement, cell: number): boolean {
    const spot = this.legalizer?.peek(master, at.x, at.y, { cell, reach: 0, staysInRow: true });
    return Boolean(spot && samePlacement({ ...spot.at, orientation: at.orientation }, at));
  }
}

const withSpot = <Own extends Resize | Clone>(move: Own, { at, pushed }: Spot): Own => ({
  ...move,
  at,
  pushes: pushed,
});
