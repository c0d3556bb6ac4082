/**
 * Widths and sizes are discrete, so each round prices every turn of a knob, makes the most promising together, and keeps
 * them only if the model agrees. The number that it makes at once follows its success.
 */
import type { Estimator, Move } from './estimate.ts';
import type { SizeKnob, WidthKnob } from './knobs.ts';

export interface SearchSpace {
  estimator: Estimator;
  widthKnobs: WidthKnob[];
  sizeKnobs: SizeKnob[];
  widths: number[];
  slewLimit: number;
  /** The capacitance that may still be added. Negative while there is too much. */
  room: number;
}

export interface SearchRules {
  rounds: number;
  costOf(move: Move): number;
  /** What a unit of cost is worth in the objective, to begin with. */
  price: number;
  /** With this the aim is the least cost, and the price rises for as long as the objective stays within it. */
  bound?: number;
  report(fraction: number): void;
}

const TRIES_A_ROUND = 4;
const RESTING_ROUNDS = 12;
const PRICE_STEP = 1.6;
const MOST_PRICE_STEPS = 40;

/** The best move of each knob, best first. */
function rankMoves(space: SearchSpace, worthOf: (move: Move) => number, isResting: (move: Move) => boolean): Move[] {
  const { estimator, widthKnobs, sizeKnobs, widths, slewLimit } = space;
  const slopes = estimator.slopes();
  estimator.run();
  const offers = [
    ...widthKnobs.map((knob) => estimator.widthMoves(knob, widths, slopes)),
    ...sizeKnobs.map((knob) => estimator.sizeMoves(knob, slewLimit, slopes)),
  ];
  const bestFirst = (moves: Move[]): Move[] => moves.sort((a, b) => worthOf(b) - worthOf(a));
  return bestFirst(
    offers.flatMap((own) => bestFirst(own.filter((move) => worthOf(move) > 0 && !isResting(move))).slice(0, 1)),
  );
}

/** Makes the moves if the objective with their cost falls, and no limit is passed. Returns the new value, or null. */
export function attempt(space: SearchSpace, moves: Move[], isGood: (value: number) => boolean): number | null {
  const { estimator } = space;
  const undo = moves.map((move) => estimator.make(move));
  estimator.run();
  const value = estimator.chip.worstSlew <= space.slewLimit ? estimator.value() : Infinity;
  if (value < Infinity && isGood(value)) {
    for (const { fF } of moves) space.room -= fF;
    return value;
  }
  for (const move of undo.reverse()) estimator.make(move);
  return null;
}

export function search(space: SearchSpace, { rounds, costOf, price, bound, report }: SearchRules): void {
  const { estimator } = space;
  const restsUntil = new Map<Move['knob'], Map<Move['to'], number>>();
  let [batch, priceSteps] = [4, 0];
  for (let round = 0; round < rounds && priceSteps < MOST_PRICE_STEPS; round++) {
    report(round / rounds);
    estimator.resample();
    let value = estimator.value();
    const worthOf = (move: Move): number => -move.change - price * costOf(move);
    const ranked = rankMoves(space, worthOf, ({ knob, to }) => (restsUntil.get(knob)?.get(to) ?? 0) > round);
    let [isBlocked, isIdle] = [space.room < 0, true];
    for (let tries = 0; tries < TRIES_A_ROUND && ranked.length > 0; tries++) {
      const moves: Move[] = [];
      for (let room = space.room; moves.length < batch && ranked.length > 0;) {
        const move = ranked.shift() as Move;
        if (move.fF > Math.max(room, 0)) isBlocked ||= tries === 0;
        else room -= moves[moves.push(move) - 1].fF;
      }
      if (moves.length === 0) break;
      isIdle = false;
      const cost = moves.reduce((sum, move) => sum + costOf(move), 0);
      const reached = attempt(space, moves, (next) => next + price * cost < value && next <= (bound ?? Infinity));
      if (reached !== null) [value, batch] = [reached, Math.max(batch, Math.ceil(moves.length * 1.5))];
      else {
        const [{ knob, to }] = moves;
        restsUntil.set(knob, (restsUntil.get(knob) ?? new Map()).set(to, round + RESTING_ROUNDS));
        ranked.unshift(...moves.slice(1));
        batch = Math.ceil(moves.length / 2);
      }
    }
    if (space.room < 0 || (bound === undefined ? isBlocked && isIdle : isIdle))
      [price, priceSteps] = [price * PRICE_STEP, priceSteps + 1];
    else if (isIdle) return;
  }
}
