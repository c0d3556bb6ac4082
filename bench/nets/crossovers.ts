/** The measurements behind `chooseAlgorithm`. */
import type { AlgorithmName } from '../../app/buffering/algorithms.ts';
import { chooseAlgorithm } from '../../app/buffering/choose.ts';
import type { Goal, NetProblem, Repeater } from '../../app/buffering/problem.ts';
import { solveNet } from '../../app/buffering/solve.ts';
import { printTable } from '../table.ts';
import { figure, timed, times } from './measure.ts';
import { library, problemOf, randomNet, REGIONS, twoPinNet, type Region } from './technology.ts';

/** All in one thread, as a caller that lets the engine choose would run them. */
function compare(problem: NetProblem, goal: Goal, names: AlgorithmName[]): string[] {
  const durations = names.map((algorithm) => timed(() => solveNet(problem, { algorithm, goal }), 2).ms);
  const chosen = chooseAlgorithm(problem, { goal });
  return [...durations.map(figure), chosen, times(durations[names.indexOf(chosen)] / Math.min(...durations))];
}

const libraryOf = (types: number): Repeater[] => library(types, [2.88, 0.18], [1.5, 24], [29, 36.4]);

export function crossovers(): void {
  const names: AlgorithmName[] = ['lillis', 'convex', 'few-sinks', 'candidate-tree'];
  const nets: [Region, number, number][] = [
    ['square', 1, 4],
    ['square', 1, 300],
    ['square', 10, 100],
    ['square', 10, 3000],
    ['square', 300, 300],
    ['square', 300, 5000],
    ['square', 3000, 30_000],
    ['strip', 3000, 30_000],
  ];
  const rows = nets.flatMap(([region, sinks, positions]) =>
    [1, 4, 16].map((types) => {
      const problem = problemOf(randomNet({ sinks, positions, size: REGIONS[region] }), libraryOf(types));
      return [region, sinks, positions, types, ...compare(problem, 'fastest', names)];
    }),
  );
  const verdict = ['Chosen', 'Against the best'];
  printTable('The fastest solution, in ms', ['Net', 'Sinks', 'Positions', 'Types', ...names, ...verdict], rows);

  const curveRows = [5, 30, 1000].flatMap((positions) =>
    [1, 4, 16].map((types) => {
      const repeaters = libraryOf(types).map((type) => ({ ...type, cost: 1 + Math.round(type.inputLoad / 1.5) }));
      return [
        positions,
        types,
        ...compare(problemOf(twoPinNet(10_000, positions), repeaters), 'curve', ['min-cost', 'few-sinks']),
      ];
    }),
  );
  printTable(
    'The area-delay curve of a 10 mm two-pin net, in ms',
    ['Positions', 'Types', 'min-cost', 'few-sinks', ...verdict],
    curveRows,
  );
}
