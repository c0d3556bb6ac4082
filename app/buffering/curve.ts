/** From the candidates at the root to the points that are reported. */
import { NoSolutionError, type CandidateList } from './candidates.ts';
import { baseWireCost, COST_UNITS, costUnits, violationOf } from './model.ts';
import type { Curve, CurvePoint, Goal, NetProblem, NetSolution, Price } from './problem.ts';
import { traces } from './trace.ts';

/** Differences below this come from rounding. */
export const ROUNDING = 1e-7;

export const worth = ({ costWeight, target }: Price, requiredTime: number, cost: number): number =>
  Math.min(requiredTime, target) - costWeight * cost;

/** Tries every driver on every candidate, and keeps what the goal asks for among those of least violation. */
export function curveAtDriver(problem: NetProblem, list: CandidateList, goal: Goal): Curve {
  const { drivers } = problem;
  const { size, load, slewBudget } = list;
  if (size === 0) throw new NoSolutionError();
  let violation = Infinity;
  for (let driver = 0; driver < drivers.length && violation > 0; driver++) {
    for (let i = 0; i < size; i++) {
      violation = Math.min(violation, list.violation[i] + violationOf(drivers[driver], load[i], slewBudget[i]));
    }
  }
  const wireCost = baseWireCost(problem);
  const price = typeof goal === 'object' ? goal : undefined;
  const points: CurvePoint[] = [];
  let bestWorth = -Infinity;
  for (let driver = 0; driver < drivers.length; driver++) {
    const gate = drivers[driver];
    for (let i = 0; i < size; i++) {
      const requiredTime = list.requiredTime[i] - gate.penalty - gate.intrinsicDelay - gate.resistance * load[i];
      const cost = (list.cost[i] + costUnits(gate.cost)) / COST_UNITS + wireCost;
      const pointWorth = price ? worth(price, requiredTime, cost) : 0;
      if (pointWorth < bestWorth) continue;
      if (list.violation[i] + violationOf(gate, load[i], slewBudget[i]) > violation * (1 + ROUNDING)) continue;
      if (pointWorth > bestWorth) points.length = 0;
      bestWorth = pointWorth;
      points.push({ cost, requiredTime, driver, solution: traces.later(list.trace[i], driver) });
    }
  }
  return { points: select(points, goal), violation, exact: true };
}

/** The points that the goal asks for, out of any points. */
export function select(points: CurvePoint[], goal: Goal): CurvePoint[] {
  if (points.length === 1) return points;
  points.sort((a, b) => a.cost - b.cost);
  const front: CurvePoint[] = [];
  for (const point of points) {
    const last = front.at(-1);
    if (last && point.requiredTime <= last.requiredTime + ROUNDING) continue;
    if (last && point.cost <= last.cost + ROUNDING) front.pop();
    front.push(point);
  }
  if (goal === 'curve') return front;
  if (goal === 'fastest') return front.slice(-1);
  const worthOf = (point: CurvePoint): number => worth(goal, point.requiredTime, point.cost);
  return [front.reduce((best, point) => (worthOf(point) > worthOf(best) ? point : best))];
}

/** A point that holds its solution, and so outlives the next programme. */
export function heldPoint(solution: NetSolution, requiredTime: number, cost: number): CurvePoint {
  return { cost, requiredTime, driver: solution.driver, solution: () => solution };
}
