/**
 * A repeater's delay grows with the slew of the gate before it, which is not yet known on the way up. So a candidate's
 * required time is a piecewise-linear function of that slew, and pruning cuts pieces. No polynomial bound is known.
 * Lillis, Cheng and Lin, "Optimal Wire Sizing and Buffer Insertion for Low Power and a Generalized Delay Model", VI.
 */
import { beginProgramme } from '../candidates.ts';
import { climb, type Programme } from '../climb.ts';
import { defaultBound, minCost, TIGHT_BOUND } from '../cost/min-cost.ts';
import { heldPoint, select } from '../curve.ts';
import { evaluate } from '../evaluate.ts';
import { allows, capacitanceFactor, costOf, costUnits, idealGate, violationOf, wireSlewFactor } from '../model.ts';
import type { AlgorithmOptions } from '../options.ts';
import {
  BLOCKED,
  NEGATIVE,
  NO_SINK,
  POSITIVE,
  type Curve,
  type CurvePoint,
  type Gate,
  type NetProblem,
} from '../problem.ts';
import { NOTHING, traces } from '../trace.ts';
import { pairPieces, part, prunePieces, SLIVER, type Piece } from './pieces.ts';

type Sides = Piece[][];

/** The tolerances of thinning, in ps. Bands of cost widen in step, and become one band at the third. */
const FINEST_SLACK = 1 / 64;
const COARSEST_SLACK = 1 << 16;
const SLACK_OF_ONE_BAND = 256;

export function slewAware(problem: NetProblem, options: AlgorithmOptions): Curve {
  const { goal = 'curve' } = options;
  // Merges compare every pair of pieces, and costs and widths both multiply them.
  const share = (goal === 'fastest' ? 4 : 1 / 8) / (problem.wireSizing?.widths.length ?? 1) ** 2;
  const bound = options.maxCandidates ?? Math.max(TIGHT_BOUND, Math.round(share * defaultBound(problem)));
  beginProgramme(problem);
  const programme = new SlewProgramme(problem, goal !== 'fastest', bound);
  const root = climb(problem.tree, programme)[POSITIVE];
  const points: CurvePoint[] = [];
  problem.drivers.forEach((gate, driver) => {
    for (const piece of root) {
      const requiredTime = timeBefore(gate, piece) - gate.penalty;
      if (requiredTime === -Infinity) continue;
      const solution = traces.solution(piece.trace, driver);
      points.push(heldPoint(solution, requiredTime, costOf(problem, solution)));
    }
  });
  if (points.length === 0) return leastViolating(problem, options);
  const { hasThinned } = programme;
  return { points: select(points, goal), violation: 0, exact: !hasThinned, thinnedTo: hasThinned ? bound : undefined };
}

/** Violations do not depend on input slews, so the plain programme finds the least. Its points are timed again. */
function leastViolating(problem: NetProblem, options: AlgorithmOptions): Curve {
  const plain = minCost(problem, options);
  const points = plain.points.map((point) => {
    const solution = point.solution();
    return heldPoint(solution, evaluate(problem, solution, true).requiredTime, point.cost);
  });
  return { ...plain, points: select(points, options.goal ?? 'curve'), exact: false };
}

/** The required time at the input of a gate that drives the piece, or -Infinity if the piece does not apply. */
function timeBefore(gate: Gate, piece: Piece): number {
  const slew = gate.intrinsicSlew + gate.slewResistance * piece.load;
  if (slew < piece.from - 4 * SLIVER || slew > piece.to + 4 * SLIVER) return -Infinity;
  if (violationOf(gate, piece.load, piece.slewBudget) > 0) return -Infinity;
  return piece.requiredTime - piece.sensitivity * slew - gate.intrinsicDelay - gate.resistance * piece.load;
}

/** No gate's output slew can reach this, however the net is buffered. */
function slewCeiling(problem: NetProblem): number {
  const { tree, repeaters, drivers } = problem;
  const widest = capacitanceFactor(problem, Math.max(1, ...(problem.wireSizing?.widths ?? [])));
  const heaviest = Math.max(0, ...repeaters.map(({ inputLoad }) => inputLoad));
  let load = 0;
  for (let node = 0; node < tree.nodeCount; node++) {
    if (node > 0) load += widest * tree.capacitance[node];
    if (tree.polarity[node] !== NO_SINK) load += tree.sinkLoad[node];
    if (tree.site[node] !== BLOCKED) load += heaviest;
  }
  return 1 + Math.max(...[...repeaters, ...drivers].map((gate) => gate.intrinsicSlew + gate.slewResistance * load));
}

class SlewProgramme implements Programme<Sides> {
  hasThinned = false;
  private lastSlack = 0;
  private readonly problem: NetProblem;
  private readonly countsCost: boolean;
  private readonly bound: number;
  private readonly ideal: Gate;
  private readonly ceiling: number;

  constructor(problem: NetProblem, countsCost: boolean, bound: number) {
    this.problem = problem;
    this.countsCost = countsCost;
    this.bound = bound;
    this.ideal = idealGate(problem);
    this.ceiling = slewCeiling(problem);
  }

  start(node: number): Sides {
    const { tree, slewLimit = Infinity } = this.problem;
    if (tree.polarity[node] === NO_SINK)
      return [[this.piece(0, Infinity, Infinity)], [this.piece(0, Infinity, Infinity)]];
    const sides: Sides = [[], []];
    const slewBudget = Math.min(slewLimit, tree.slewLimit[node]);
    sides[tree.polarity[node]].push(this.piece(tree.sinkLoad[node], tree.requiredTime[node], slewBudget));
    return sides;
  }

  merge(first: Sides, second: Sides): Sides {
    return [POSITIVE, NEGATIVE].map((polarity) => {
      const pairs: Piece[] = [];
      pairPieces(first[polarity], second[polarity], pairs);
      pairPieces(second[polarity], first[polarity], pairs);
      return this.prune(pairs);
    });
  }

  addRepeaters(sides: Sides, node: number): void {
    const { problem } = this;
    const offers = sides.map((pieces) => pieces.slice());
    problem.repeaters.forEach((repeater, type) => {
      if (!allows(problem, problem.tree.site[node], type)) return;
      sides.forEach((pieces, polarity) => {
        const target = offers[repeater.inverting ? 1 - polarity : polarity];
        let last: Piece | undefined;
        for (const driven of pieces) {
          const requiredTime = timeBefore(repeater, driven) + repeater.slewSensitivity * repeater.nominalSlew;
          if (requiredTime <= (last?.requiredTime ?? -Infinity)) continue;
          const cost = driven.cost + this.charge(repeater.cost);
          if (cost === last?.cost) target.pop();
          last = this.piece(repeater.inputLoad, requiredTime, problem.slewLimit ?? Infinity);
          last.cost = cost;
          last.sensitivity = repeater.slewSensitivity;
          last.trace = driven.trace;
          last.pending = traces.repeater(node, type);
          target.push(last);
        }
      });
    });
    offers.forEach((pieces, polarity) => (sides[polarity] = this.prune(pieces)));
  }

  addWire(sides: Sides, node: number): void {
    const { problem } = this;
    const { tree, wireSizing, wireCost = 0 } = problem;
    if (tree.resistance[node] === 0 && tree.capacitance[node] === 0) return;
    const slewFactor = wireSlewFactor(problem);
    sides.forEach((pieces, polarity) => {
      const extended = (wireSizing?.widths ?? [1]).flatMap((width, index) => {
        const capacitance = tree.capacitance[node] * capacitanceFactor(problem, width);
        const extraCost = this.charge(wireCost * (capacitance - tree.capacitance[node]));
        return pieces.map((piece): Piece => {
          const delay = (tree.resistance[node] / width) * (capacitance / 2 + piece.load);
          const longer = part(piece);
          longer.load += capacitance;
          longer.cost += extraCost;
          longer.slewBudget -= slewFactor * delay;
          longer.requiredTime -= delay;
          longer.pending = wireSizing ? traces.width(node, index) : NOTHING;
          return longer;
        });
      });
      sides[polarity] = wireSizing ? this.prune(extended) : extended;
    });
  }

  private charge(cost: number): number {
    return this.countsCost ? costUnits(cost) : 0;
  }

  private piece(load: number, requiredTime: number, slewBudget: number): Piece {
    const to = this.ceiling;
    return {
      load,
      cost: 0,
      slewBudget,
      requiredTime,
      sensitivity: 0,
      from: this.ideal.intrinsicSlew - 8 * SLIVER,
      to,
      trace: NOTHING,
      pending: NOTHING,
    };
  }

  private prune(pieces: Piece[]): Piece[] {
    const { ideal } = this;
    // No gate gives a load a sharper edge than the ideal one does.
    const reachable = pieces.filter(
      ({ load, to, slewBudget }) =>
        ideal.intrinsicSlew + ideal.slewResistance * load < to + 8 * SLIVER &&
        violationOf(ideal, load, slewBudget) === 0,
    );
    const floor = ideal.resistance;
    let kept = prunePieces(reachable, { floor, timeSlack: 0, costBand: 1 });
    // Dropping pieces outright would leave slews with no candidate, so the list is thinned by ever wider tolerances.
    let timeSlack = Math.max(FINEST_SLACK, this.lastSlack / 4);
    for (; kept.length > this.bound && timeSlack <= COARSEST_SLACK; timeSlack *= 2) {
      this.hasThinned = true;
      this.lastSlack = timeSlack;
      const costBand = Math.max(1, (timeSlack * (kept[kept.length - 1].cost - kept[0].cost)) / SLACK_OF_ONE_BAND);
      kept = prunePieces(kept, { floor, timeSlack, costBand });
    }
    return kept;
  }
}
