/** The minimum-cost experiments of Shi, Li and Alpert, and of Li's sections II.F and II.G. */
import type { NetProblem } from '../../app/buffering/problem.ts';
import { solveNet, type SolveOptions } from '../../app/buffering/solve.ts';
import { Random } from '../../app/common/random.ts';
import { printTable } from '../table.ts';
import { figure, measure, percent, race, times, type Point } from './measure.ts';
import { driverOf, library, problemOf, randomNet } from './technology.ts';

const UNTHINNED = { goal: 'curve', maxCandidates: Infinity } as const;

export async function predictivePruning(): Promise<void> {
  const cases = [
    [337, 30, 3.2],
    [1944, 30, 14.5],
    [1944, 50, 17.3],
    [2676, 50, 13],
  ];
  const repeaters = library(6, [1.44, 0.18], [2.9, 23.2], [36.4, 36.4]);
  const rows = [];
  for (const sideUm of [10_000, 1000]) {
    for (const [sinks, maxCost, paper] of cases) {
      const problem = problemOf(randomNet({ sinks, positions: sinks, size: [sideUm, sideUm] }), repeaters);
      const options = { ...UNTHINNED, algorithm: 'min-cost', maxCost } as const;
      const [base, ours] = await race(problem, { ...options, predictivePruning: false }, options);
      rows.push([sideUm / 1000, sinks, maxCost, figure(base), figure(ours), times(base / ours), times(paper)]);
    }
  }
  const header = ['Square mm', 'Sinks', 'Most buffers', 'Without ms', 'With ms', 'Speed-up', 'Paper'];
  printTable('min-cost with and without predictive pruning, 6 types', header, rows);
}

/** Li's rule: step down from the fastest point for as long as a step loses at most 10 ps. */
function byTenPsRule(points: Point[]): Point {
  let index = points.length - 1;
  while (index > 0 && points[index].requiredTime - points[index - 1].requiredTime <= 10) index--;
  return points[index];
}

/** Nets whose sinks follow a histogram of `[fewest, most, share]`, with a position every `spacingUm` or so. */
function netsOf(count: number, histogram: number[][], sideUm: number, spacingUm: number): NetProblem[] {
  const random = new Random(count);
  const repeaters = [
    ...library(8, [0.945, 0.12], [6.27, 49.4], [36.4, 36.4]),
    ...library(16, [0.945, 0.12], [15.4, 121.56], [18.2, 18.2], true),
  ];
  return Array.from({ length: count }, (_, seed) => {
    let rank = (seed + 0.5) / count;
    const [fewest, most] = histogram.find(([, , share]) => (rank -= share) <= 0) ?? histogram.at(-1)!;
    const sinks = fewest + random.below(most - fewest + 1);
    const positions = Math.round((0.75 * sideUm * Math.sqrt(sinks)) / spacingUm) + sinks;
    return {
      tree: randomNet({ sinks, positions, size: [sideUm, sideUm], seed, spreadPs: 200 }),
      repeaters,
      drivers: [driverOf(0.5)],
    };
  });
}

export async function approximations(): Promise<void> {
  const groups = [
    {
      name: 'ChipA',
      nets: netsOf(
        40,
        [
          [1, 5, 0.944],
          [6, 20, 0.056],
        ],
        10_000,
        100,
      ),
      paper: [1.12, 1.18, 1.7, 7.18, 9.41],
      loss: 0.0016,
    },
    {
      name: 'ChipB',
      nets: netsOf(
        20,
        [
          [6, 20, 0.029],
          [21, 50, 0.581],
          [51, 100, 0.345],
          [101, 150, 0.045],
        ],
        3000,
        100,
      ),
      paper: [2.16, 2.52, 4.29, 12.85, 24.82],
      loss: 0.0157,
    },
  ];
  const only = (aggressiveness: number, convexPruning: boolean, libraryLookup: boolean): SolveOptions => ({
    algorithm: 'approximate',
    approximations: { aggressiveness, convexPruning, libraryLookup },
  });
  const variants: [string, SolveOptions][] = [
    ['predictive (exact)', { algorithm: 'min-cost' }],
    ['aggressive', only(0.05, false, false)],
    ['convex', only(0, true, false)],
    ['lookup', only(0, false, true)],
    ['all three', { algorithm: 'approximate' }],
  ];
  const total = (curves: Point[][]): number => curves.reduce((sum, curve) => sum + byTenPsRule(curve).requiredTime, 0);
  const rows = [];
  for (const { name, nets, paper, loss } of groups) {
    const unbuffered = total(nets.map((net) => solveNet({ ...net, repeaters: [] }).points));
    const base = await measure(nets, { ...UNTHINNED, algorithm: 'min-cost', predictivePruning: false });
    for (const [index, [variant, options]] of variants.entries()) {
      const { ms, value } = await measure(nets, { ...UNTHINNED, ...options });
      const lost = percent((total(base.value) - total(value)) / (total(base.value) - unbuffered));
      const paperLost = index === variants.length - 1 ? percent(loss) : '';
      rows.push([
        name,
        variant,
        figure(base.ms),
        figure(ms),
        times(base.ms / ms),
        times(paper[index]),
        lost,
        paperLost,
      ]);
    }
  }
  const header = ['Nets like', 'Pruning', 'Baseline ms', 'ms', 'Speed-up', 'Paper', 'Slack gain lost', 'Paper'];
  printTable('approximate against min-cost without predictive pruning, 24 types', header, rows);
}
