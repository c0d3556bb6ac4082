// How far the heuristics are from the optimum, on random circuits that are small enough to have a known one.
import { makeFastest } from '../../app/optimize/circuit/fastest.ts';
import { Allowance } from '../../app/optimize/exact/pareto.ts';
import { findOptimum } from '../../app/optimize/exact/subgraphs.ts';
import { judge, randomCircuit, searchFor, withDeadline } from '../../testing/circuits.ts';
import { printTable } from '../table.ts';
import { type Algorithm, lab, netBased, pbbi } from './linear.ts';

const CIRCUITS = 20;

const exact: Algorithm = ({ assignment }, fastest) => {
  const initial = [...assignment.options];
  assignment.restore(fastest);
  findOptimum(assignment, initial, 'auto', new Allowance(Infinity, () => true));
};

export function optimum(): void {
  const algorithms = [exact, lab(), pbbi(), netBased('slack')];
  const rows = [1, 1.1, 1.3].map((ratio) => {
    const totals = algorithms.map(() => 0);
    for (let seed = 1; seed <= CIRCUITS; seed++) {
      const open = randomCircuit(seed, { nets: 30, sites: 120 });
      const fastest = searchFor(open);
      makeFastest(fastest);
      const circuit = withDeadline(open, -ratio * fastest.assignment.worstSlack());
      algorithms.forEach((algorithm, at) => {
        const search = searchFor(circuit);
        algorithm(search, fastest.assignment.options);
        const { slack, cost } = judge(circuit, search.assignment.options);
        if (slack < -1e-3) throw new Error(`Circuit ${seed} misses its deadline by ${-slack} ps`);
        totals[at] += cost;
      });
    }
    return [ratio.toFixed(1), ...totals];
  });
  printTable(
    `Buffers in ${CIRCUITS} random circuits of 30 gates`,
    ['Constraint', 'exact', 'lab', 'pbbi', 'Net-based'],
    rows,
  );
}
