/** The call that the circuit optimiser makes: one point at a price, under limits and a tight bound on candidates. */
import { worth } from '../../app/buffering/curve.ts';
import type { NetProblem, Price, Repeater } from '../../app/buffering/problem.ts';
import { solveNet } from '../../app/buffering/solve.ts';
import { printTable } from '../table.ts';
import { figure, percent, timed } from './measure.ts';
import { buffer, driverOf, randomNet, type Technology } from './technology.ts';

/** Round figures for a 45 nm library, with area in µm² as the cost. */
const TECHNOLOGY: Technology = { kOhmPerUm: 3.5e-3, fFPerUm: 0.1, sinkLoad: [1, 3] };

const sized = (base: Repeater, size: number, cost: number): Repeater => ({
  ...base,
  intrinsicSlew: 5,
  slewResistance: 1.2 * base.resistance,
  maxLoad: 60 * size,
  cost,
});

const REPEATERS = [
  ...[1, 2, 4, 8].map((size) => sized(buffer(2.3 / size, 0.9 * size, 18), size, 0.4 + 0.4 * size)),
  ...[1, 4, 8].map((size) => sized(buffer(2.3 / size, 1.7 * size, 6, true), size, 0.266 * (1 + size))),
];
const DRIVERS = [1, 2, 4].map((size) => ({
  ...driverOf(3 / size, 12),
  intrinsicSlew: 6,
  slewResistance: 3.6 / size,
  maxLoad: 50 * size,
  cost: 0.8 * size,
  penalty: 3 * size,
}));

function realisticNets(sinks: number, positions: number, count: number): NetProblem[] {
  return Array.from({ length: count }, (_, seed) => {
    const sideUm = (10 + 20 * (seed % 8)) * sinks ** 0.25;
    const tree = randomNet({ sinks, positions, size: [sideUm, sideUm], technology: TECHNOLOGY, seed, spreadPs: 100 });
    return { tree, repeaters: REPEATERS, drivers: DRIVERS, slewLimit: 200 };
  });
}

export function bounded(): void {
  const sizes = [
    [1, 3, 200],
    [4, 10, 200],
    [20, 60, 80],
    [200, 500, 8],
    [5000, 12_000, 2],
  ];
  const rows = sizes.map(([sinks, positions, count]) => {
    const nets = realisticNets(sinks, positions, count);
    const priceOf = (index: number): Price => ({
      costWeight: [1, 3, 10][index % 3] / Math.sqrt(sinks),
      target: Infinity,
    });
    const run = (maxCandidates: number): number =>
      nets.reduce((sum, net, index) => {
        const [point] = solveNet(net, { goal: priceOf(index), maxCandidates }).points;
        return sum + worth(priceOf(index), point.requiredTime, point.cost);
      }, 0);
    const isExact = sinks <= 20;
    const best = isExact ? run(Infinity) : Math.max(run(32), run(200));
    const cells = [4, 8, 16].flatMap((bound) => {
      const { ms, value } = timed(() => run(bound));
      return [figure((1000 * ms) / count), percent((best - value) / Math.abs(best))];
    });
    return [sinks, positions, isExact ? 'exact' : 'bounds 32, 200', ...cells];
  });
  const header = ['Sinks', 'Positions', 'Against', ...[4, 8, 16].flatMap((bound) => [`Bound ${bound}: µs`, 'Loss'])];
  printTable('One point at a price, for each net: 7 repeaters, 3 drivers, slew and load limits', header, rows);
}
