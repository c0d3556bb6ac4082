/** The speed-ups of Li's chapter II for the fastest solution. The papers' figures are from its Tables I to VII. */
import type { CandidateList } from '../../app/buffering/candidates.ts';
import { ConvexProgramme } from '../../app/buffering/fastest/convex.ts';
import type { NetProblem, RcTree, Repeater } from '../../app/buffering/problem.ts';
import type { SolveOptions } from '../../app/buffering/solve.ts';
import { printTable } from '../table.ts';
import { figure, race, times } from './measure.ts';
import { library, problemOf, randomNet, REGIONS, twoPinNet, type Region } from './technology.ts';

type Case = [net: Region | '2 mm' | '20 mm', sinks: number, positions: number, types: number, paper: number];

/** The mean length of the baseline's list at a position. Its time is in proportion, and the papers' is unknown. */
function meanListLength(problem: NetProblem): number {
  let total = 0;
  let count = 0;
  class Counting extends ConvexProgramme {
    protected override findBest(list: CandidateList, site: number, best: Int32Array): void {
      total += list.size;
      count++;
      super.findBest(list, site, best);
    }
  }
  new Counting(problem, 0).solve();
  return Math.round(total / count);
}

function treeOf([net, sinks, positions]: Case): RcTree {
  if (net === '2 mm' || net === '20 mm') return twoPinNet(1000 * parseInt(net), positions);
  return randomNet({ sinks, positions, size: REGIONS[net] });
}

async function compare(
  title: string,
  cases: Case[],
  libraryOf: (types: number) => Repeater[],
  ours: SolveOptions,
): Promise<void> {
  const rows = [];
  for (const row of cases) {
    const [net, sinks, positions, types, paper] = row;
    const problem = problemOf(treeOf(row), libraryOf(types));
    const [base, fast] = await race(problem, { algorithm: types === 1 ? 'van-ginneken' : 'lillis' }, ours);
    rows.push([
      net,
      sinks,
      positions,
      types,
      meanListLength(problem),
      figure(base),
      figure(fast),
      times(base / fast),
      times(paper),
    ]);
  }
  printTable(
    title,
    ['Net', 'Sinks', 'Positions', 'Types', 'Mean list', 'Baseline ms', 'ms', 'Speed-up', 'Paper'],
    rows,
  );
}

export const convexHull = (): Promise<void> =>
  compare(
    'convex, without predictive pruning, against lillis',
    [
      ['square', 337, 336, 64, 2.17],
      ['square', 337, 10_957, 64, 7.47],
      ['square', 1944, 64_323, 8, 2.01],
      ['square', 1944, 64_323, 16, 3.53],
      ['square', 1944, 64_323, 32, 6.44],
      ['square', 1944, 64_323, 64, 11.67],
      ['square', 2676, 87_475, 64, 11.36],
      ['strip', 337, 10_957, 64, 7.47],
      ['strip', 1944, 64_323, 64, 11.67],
    ],
    (types) => library(types, [11.52, 0.18], [0.36, 23.4], [29, 36.4]),
    { algorithm: 'convex', predictivePruning: false },
  );

export const candidateTree = (): Promise<void> =>
  compare(
    'candidate-tree against van-ginneken (one type) and lillis (five)',
    [
      ['20 mm', 1, 5185, 1, 87.3],
      ['square', 337, 13_753, 1, 19.6],
      ['square', 2676, 108_793, 1, 57.1],
      ['square', 12_052, 472_591, 1, 82.7],
      ['strip', 337, 13_753, 1, 19.6],
      ['strip', 2676, 108_793, 1, 57.1],
      ['strip', 12_052, 472_591, 1, 82.7],
      ['20 mm', 1, 5185, 5, 10.85],
      ['square', 1944, 145_416, 5, 16.8],
      ['strip', 1944, 145_416, 5, 16.8],
    ],
    (types) => library(types, [2.88, 0.18], [1.5, 24], [36.4, 36.4]),
    { algorithm: 'candidate-tree' },
  );

export const fewSinks = (): Promise<void> =>
  compare(
    'few-sinks against van-ginneken (one type) and lillis',
    [
      ['2 mm', 1, 10_404, 1, 13.7 / 0.05],
      ['2 mm', 1, 10_404, 16, 83.97 / 1.1],
      ['square', 25, 12_407, 1, 21.43 / 0.26],
      ['square', 25, 12_407, 8, 200.61 / 1.76],
      ['strip', 25, 12_407, 1, 21.43 / 0.26],
      ['strip', 25, 12_407, 8, 200.61 / 1.76],
      ['short', 25, 12_407, 1, 21.43 / 0.26],
      ['short', 25, 12_407, 8, 200.61 / 1.76],
      ['short', 25, 12_407, 16, 334.92 / 3.26],
      ['square', 337, 53_437, 16, 757.62 / 17.23],
      ['strip', 337, 53_437, 16, 757.62 / 17.23],
    ],
    (types) => library(types, [2.88, 0.18], [1.46, 23.4], [29, 36.4]),
    { algorithm: 'few-sinks' },
  );
