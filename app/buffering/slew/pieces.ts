import { NOTHING, traces } from '../trace.ts';

/** A sliver narrower than this is rounding. Its neighbours are read this far beyond their ends. */
export const SLIVER = 1e-8;

/**
 * One straight piece of a candidate's required time, as a function of the output slew x of the gate that will drive
 * it: `requiredTime - sensitivity * x` for x in `from..to`. Outside that range, some other piece is at least as good.
 */
export interface Piece {
  load: number;
  cost: number;
  slewBudget: number;
  requiredTime: number;
  sensitivity: number;
  from: number;
  to: number;
  trace: number;
  /** Joined to `trace` if the piece survives pruning. */
  pending: number;
}

/** The part of a piece's range that is still in question, as the ends of disjoint intervals. */
export class Remainder {
  ends: number[] = [];

  reset({ from, to }: Piece): void {
    this.ends = [from, to];
  }

  get isEmpty(): boolean {
    return this.ends.length === 0;
  }

  /** Calls `visit` on each part where `rival`, given a head start, is defined and no worse than `piece`. */
  cover(
    piece: Piece,
    rival: Piece,
    headStart: number,
    consume: boolean,
    visit?: (from: number, to: number) => void,
  ): void {
    let { from, to } = rival;
    if (rival.requiredTime < Infinity) {
      const lead = rival.requiredTime + headStart - piece.requiredTime;
      const fading = rival.sensitivity - piece.sensitivity;
      if (fading > 0) to = Math.min(to, lead / fading);
      else if (fading < 0) from = Math.max(from, lead / fading);
      else if (lead < 0) return;
    }
    const { ends } = this;
    if (from >= to || from >= ends[ends.length - 1] || to <= ends[0]) return;
    const rest: number[] = [];
    for (let i = 0; i < ends.length; i += 2) {
      const low = Math.max(from, ends[i]);
      const high = Math.min(to, ends[i + 1]);
      if (low >= high) {
        rest.push(ends[i], ends[i + 1]);
        continue;
      }
      visit?.(low, high);
      if (low - ends[i] > SLIVER) rest.push(ends[i], low);
      if (ends[i + 1] - high > SLIVER) rest.push(high, ends[i + 1]);
    }
    if (consume) this.ends = rest;
  }
}

/**
 * Cuts from each piece the slews at which a cheaper, lighter one is no worse. With tolerances, a piece also gives way
 * to one that is up to `timeSlack` slower or in the same band of cost. The result is in order of cost, then of load.
 */
export function prunePieces(pieces: Piece[], timeSlack = 0, costBand = 1): Piece[] {
  const band = (piece: Piece): number => Math.ceil(piece.cost / costBand);
  pieces.sort((a, b) => band(a) - band(b) || a.load - b.load || b.requiredTime - a.requiredTime || 0);
  const kept: Piece[] = [];
  const remainder = new Remainder();
  for (const piece of pieces) {
    remainder.reset(piece);
    for (let i = kept.length - 1; i >= 0 && !remainder.isEmpty; i--) {
      const rival = kept[i];
      if (rival.load <= piece.load && rival.slewBudget >= piece.slewBudget)
        remainder.cover(piece, rival, timeSlack, true);
    }
    if (remainder.isEmpty) continue;
    const { ends } = remainder;
    const trace = traces.join(piece.trace, piece.pending);
    for (let i = 0; i < ends.length; i += 2)
      kept.push({ ...piece, from: ends[i], to: ends[i + 1], trace, pending: NOTHING });
  }
  return costBand === 1 ? kept : kept.sort((a, b) => a.cost - b.cost || a.load - b.load);
}

/** Adds to `pairs` the merged pieces whose required time comes from `critical`, each with its lightest partners. */
export function pairPieces(critical: Piece[], others: Piece[], pairs: Piece[]): void {
  const remainder = new Remainder();
  for (const piece of critical) {
    let cost = NaN;
    for (const other of others) {
      if (other.cost !== cost) remainder.reset(piece);
      cost = other.cost;
      if (remainder.isEmpty) continue;
      // A partner that tightens the slew budget does not rule out the heavier ones.
      remainder.cover(piece, other, 0, other.slewBudget >= piece.slewBudget, (from, to) => {
        const slewBudget = Math.min(piece.slewBudget, other.slewBudget);
        const load = piece.load + other.load;
        pairs.push({ ...piece, load, cost: piece.cost + cost, slewBudget, from, to, pending: other.trace });
      });
    }
  }
}
