import { NONE } from '../../common/columns.ts';
import { isFill, type Master } from '../library.ts';
import type { Lane } from './lanes.ts';

// What a site costs, so that each concern outweighs all those after it.
const EMPTY = 2 ** 36;
const FOREIGN = 2 ** 24;
const NO_DECAP = 2 ** 12;

/**
 * Chooses the fill for a gap in lanes of one pitch and height. It leaves as few sites empty as it can, then prefers
 * the masters that the design has already, then decaps, then few cells. Decaps never come from outside the design.
 */
export class FillKit {
  private readonly pieces: { master: Master; sites: number; cost: number }[];
  /** By the length of the gap: the least cost, and the piece at its end. */
  private readonly costs = [0];
  private readonly lastPieces = [NONE];

  /** `counts` are the design's cells of each master. */
  constructor(masters: Master[], counts: ArrayLike<number>, { step, height }: Lane) {
    const suits = (master: Master): boolean =>
      isFill(master) && master.height === height && master.width > 0 && master.width % step === 0;
    this.pieces = [...masters.keys()]
      .filter((id) => suits(masters[id]) && (counts[id] > 0 || masters[id].kind === 'filler'))
      .sort((a, b) => counts[b] - counts[a])
      .map((id) => {
        const [master, sites] = [masters[id], masters[id].width / step];
        return {
          master,
          sites,
          cost: 1 + sites * (counts[id] === 0 ? FOREIGN : master.kind === 'decap' ? 0 : NO_DECAP),
        };
      });
  }

  /** Whether it can fill a gap to the last site. */
  fills(sites: number): boolean {
    return this.choose(sites).reduce((sum, piece) => sum + piece.sites, 0) === sites;
  }

  /** Widest first. */
  choose(sites: number): { master: Master; sites: number }[] {
    const { pieces, costs, lastPieces } = this;
    for (let length = costs.length; length <= sites; length++) {
      [costs[length], lastPieces[length]] = [costs[length - 1] + EMPTY, NONE];
      pieces.forEach((piece, index) => {
        const cost = piece.sites <= length ? costs[length - piece.sites] + piece.cost : Infinity;
        if (cost < costs[length]) [costs[length], lastPieces[length]] = [cost, index];
      });
    }
    const chosen: typeof pieces = [];
    for (let left = sites; left > 0; left -= pieces[lastPieces[left]]?.sites ?? 1) {
      if (lastPieces[left] !== NONE) chosen.push(pieces[lastPieces[left]]);
    }
    return chosen.sort((a, b) => b.sites - a.sites);
  }
}
