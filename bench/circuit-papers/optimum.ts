// How far the heuristics are from the optimum, on random circuits that are small enough to have a known one,
// and from the exact search's lower bound on larger ones.
import { makeFastest } from '../../app/optimize/circuit/fastest.ts';
import { freeNets } from '../../app/optimize/circuit/circuit.ts';
import { solveNets, withPresent } from '../../app/optimize/circuit/net-solver.ts';
import { bestOf, type Option } from '../../app/optimize/circuit/option.ts';
import { findCostBound, type Flow, pricedCost } from '../../app/optimize/exact/cost-bound.ts';
import { delayVectors } from '../../app/optimize/exact/delay-vectors.ts';
import { Allowance } from '../../app/optimize/exact/pareto.ts';
import { findOptimum } from '../../app/optimize/exact/subgraphs.ts';
import { judge, randomCircuit, searchFor, withDeadline } from '../../testing/circuits.ts';
import { printTable } from '../table.ts';
import { type Algorithm, lab, type LinearCircuit, linearCircuits, netBased, pbbi, solve } from './linear.ts';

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

/** No assignment that meets the least achievable delay has fewer buffers. */
function fewestBuffers(linear: LinearCircuit): number {
  const { circuit, leastDelay } = linear;
  const allowance = new Allowance(Infinity, () => true);
  const bestUnder = (net: number, flow: Flow): Option =>
    bestOf(
      delayVectors(circuit, net, { maxViolation: 0, weights: flow.sink }, allowance),
      (option) => -pricedCost(circuit, net, option, flow),
    );
  let fewest = 0;
  solve(linear, 1, (search, fastest) => {
    const { assignment } = search;
    const gateArea = assignment.cost;
    assignment.restore(fastest);
    const pools = solveNets(search, freeNets(circuit), 'curve', null).map((choices, net) =>
      withPresent(assignment, net, choices),
    );
    const { total } = findCostBound(circuit, pools, bestUnder, { cost: assignment.cost, delay: leastDelay });
    fewest = Math.ceil((total - gateArea) / circuit.repeaters[0].cost);
  });
  return fewest;
}

export function lowerBound(): void {
  const rows = linearCircuits()
    .slice(0, 5)
    .map((linear) => {
      const [byPath, ahead] = [pbbi(), lab()].map((algorithm) => solve(linear, 1, algorithm).buffers);
      const fewest = fewestBuffers(linear);
      return [linear.name, byPath, ahead, fewest, `${(100 * (1 - fewest / byPath)).toFixed(0)}%`];
    });
  printTable(
    'Buffers at the least achievable delay, and a lower bound',
    ['Circuit', 'pbbi', 'lab', 'Bound', 'Most that can be saved on pbbi'],
    rows,
  );
}
