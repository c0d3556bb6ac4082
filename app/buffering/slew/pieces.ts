import { NOTHING, traces } from '../trace.ts';

/** A sliver narrower than this is rounding. Its neighbours are read a little beyond their ends. */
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

export interface Pruning {
  /** The least resistance that will drive a piece, for predictive pruning. */
  floor: number;
  /** Exact at 0 and 1. Beyond that, a piece gives way to one that is this much slower, or in the same band of cost. */
  timeSlack: number;
  costBand: number;
}

export function part(piece: Piece, from = piece.from, to = piece.to): Piece {
  const { load, cost, slewBudget, requiredTime, sensitivity, trace, pending } = piece;
  return { load, cost, slewBudget, requiredTime, sensitivity, from, to, trace, pending };
}

/** The part of one piece's range that no rival has taken yet. */
class Remainder {
  /** The ends of disjoint intervals, in the first `count` entries. */
  ends: number[] = [];
  count = 0;
  /** Set by `contest`. */
  from = 0;
  to = 0;
  private spare: number[] = [];

  reset({ from, to }: Piece): void {
    this.ends[0] = from;
    this.ends[1] = to;
    this.count = 2;
  }

  /** Finds where `rival`, given a head start, is defined and no worse. False if that cannot touch the remainder. */
  contest(piece: Piece, rival: Piece, headStart: number): boolean {
    let { from, to } = rival;
    if (rival.requiredTime < Infinity) {
      const lead = rival.requiredTime + headStart - piece.requiredTime;
      const fading = rival.sensitivity - piece.sensitivity;
      if (fading > 0) to = Math.min(to, lead / fading);
      else if (fading < 0) from = Math.max(from, lead / fading);
      else if (lead < 0) return false;
    }
    this.from = from;
    this.to = to;
    return from < to && from < this.ends[this.count - 1] && to > this.ends[0];
  }

  /** Gives up what the last `contest` found. */
  concede(): void {
    const { ends, spare, from, to } = this;
    let count = 0;
    for (let i = 0; i < this.count; i += 2) {
      if (Math.min(from, ends[i + 1]) - ends[i] > SLIVER) {
        spare[count++] = ends[i];
        spare[count++] = Math.min(from, ends[i + 1]);
      }
      if (ends[i + 1] - Math.max(to, ends[i]) > SLIVER) {
        spare[count++] = Math.max(to, ends[i]);
        spare[count++] = ends[i + 1];
      }
    }
    this.ends = spare;
    this.spare = ends;
    this.count = count;
  }

  /** Concedes to each of the first `count` rivals that is as light and as easy on the slew, latest first. */
  face(piece: Piece, rivals: Piece[], count: number, { floor, timeSlack }: Pruning): void {
    for (let i = count - 1; i >= 0 && this.count > 0; i--) {
      const rival = rivals[i];
      if (rival.load > piece.load || rival.slewBudget < piece.slewBudget) continue;
      if (this.contest(piece, rival, timeSlack + floor * (piece.load - rival.load))) this.concede();
    }
  }
}

const remainder = new Remainder();

/** Whether a piece adds nothing to an envelope that has `rival` in it. */
function isUnder(piece: Piece, rival: Piece, floor: number): boolean {
  const lead = rival.requiredTime - piece.requiredTime - floor * (rival.load - piece.load);
  const fading = rival.sensitivity - piece.sensitivity;
  const isFaster = lead >= fading * piece.from && lead >= fading * piece.to;
  return isFaster && rival.from <= piece.from && rival.to >= piece.to && rival.slewBudget >= piece.slewBudget;
}

/** Cuts from each piece the slews at which a cheaper, lighter one is no worse. Sorts by cost, then by load. */
export function prunePieces(pieces: Piece[], pruning: Pruning): Piece[] {
  const { floor, costBand } = pruning;
  const bandOf = (piece: Piece): number => Math.ceil(piece.cost / costBand);
  pieces.sort((a, b) => bandOf(a) - bandOf(b) || a.load - b.load || b.requiredTime - a.requiredTime || 0);
  const kept: Piece[] = [];
  // All that is left of a band is heavier than its pieces so far, so their upper envelope speaks for them.
  const envelope: Piece[] = [];
  let envelopeSize = 0;
  let cheaperCount = 0;
  let band = NaN;
  for (const piece of pieces) {
    if (bandOf(piece) !== band) {
      band = bandOf(piece);
      cheaperCount = kept.length;
      envelopeSize = 0;
    }
    remainder.reset(piece);
    remainder.face(piece, envelope, envelopeSize, pruning);
    remainder.face(piece, kept, cheaperCount, pruning);
    if (remainder.count === 0) continue;
    piece.trace = traces.join(piece.trace, piece.pending);
    piece.pending = NOTHING;
    // Holes in the middle stay in, since two fragments would cost more than they save.
    kept.push(part(piece, remainder.ends[0], remainder.ends[remainder.count - 1]));
    let size = 0;
    for (let i = 0; i < envelopeSize; i++) if (!isUnder(envelope[i], piece, floor)) envelope[size++] = envelope[i];
    envelope[size] = piece;
    envelopeSize = size + 1;
  }
  return costBand === 1 ? kept : kept.sort((a, b) => a.cost - b.cost || a.load - b.load);
}

/** Adds to `pairs` the merged pieces whose required time comes from `critical`, each with its lightest partners. */
export function pairPieces(critical: Piece[], others: Piece[], pairs: Piece[]): void {
  for (const piece of critical) {
    let cost = NaN;
    for (const other of others) {
      if (other.cost !== cost) remainder.reset(piece);
      cost = other.cost;
      if (remainder.count === 0 || !remainder.contest(piece, other, 0)) continue;
      const { ends, from, to } = remainder;
      for (let i = 0; i < remainder.count; i += 2) {
        if (from >= ends[i + 1] || to <= ends[i]) continue;
        const pair = part(piece, Math.max(from, ends[i]), Math.min(to, ends[i + 1]));
        pair.load += other.load;
        pair.cost += cost;
        pair.slewBudget = Math.min(piece.slewBudget, other.slewBudget);
        pair.pending = other.trace;
        pairs.push(pair);
      }
      // A partner that tightens the slew budget does not rule out the heavier ones.
      if (other.slewBudget >= piece.slewBudget) remainder.concede();
    }
  }
}
