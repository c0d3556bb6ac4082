// The comparisons of Sze et al. and of Waghmode, under their linear model.
import { NET_ORDERS } from '../../app/optimize/net-based/orders.ts';
import { printTable } from '../table.ts';
import {
  type Algorithm,
  countBuffers,
  lab,
  linearCircuits,
  netBased,
  NO_SIZING,
  pbbi,
  type Result,
  solve,
} from './linear.ts';

const saving = (ours: number, baseline: number): string => `${(100 * (1 - ours / baseline)).toFixed(0)}%`;
const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
const mean = (values: number[]): number => sum(values) / values.length;

function total(ratio: number, algorithm: Algorithm): Result {
  const results = linearCircuits().map((circuit) => solve(circuit, ratio, algorithm));
  const of = (field: keyof Result): number => sum(results.map((result) => result[field]));
  return { buffers: of('buffers'), addedArea: of('addedArea'), seconds: of('seconds') };
}

export function tightest(): void {
  const circuits = linearCircuits();
  const algorithms = [netBased('slack'), pbbi(), lab()];
  // So that the first circuit's times do not include compiling.
  for (const algorithm of algorithms) solve(circuits[2], 1, algorithm);
  const results = circuits.map((circuit) => algorithms.map((algorithm) => solve(circuit, 1, algorithm)));
  printTable(
    'Buffers at the least achievable delay',
    [
      'Circuit',
      'Positions',
      'Delay (ps)',
      'Min delay',
      'Net-based',
      'pbbi',
      'lab',
      'Net-based (s)',
      'pbbi (s)',
      'lab (s)',
    ],
    circuits.map(({ name, circuit, leastDelay, fastest }, at) => [
      name,
      sum([...circuit.nodes.isSite]),
      leastDelay.toFixed(0),
      countBuffers(fastest),
      ...results[at].map(({ buffers }) => buffers),
      ...results[at].map(({ seconds }) => seconds.toFixed(2)),
    ]),
  );
  const buffers = (column: number): number => sum(results.map((row) => row[column].buffers));
  printTable(
    'The claims at the least achievable delay',
    ['Claim', 'Here', 'Paper'],
    [
      ['pbbi: fewer buffers than net-based, in all', saving(buffers(1), buffers(0)), '16%'],
      [
        'lab: fewer buffers than pbbi, mean',
        saving(mean(results.map((row) => row[2].buffers / row[1].buffers)), 1),
        '36%',
      ],
      [
        'lab: times faster than pbbi, mean',
        mean(results.map((row) => row[1].seconds / row[2].seconds)).toFixed(1),
        '3',
      ],
    ],
  );
}

/** Sze's table IX. */
const PAPER_SAVINGS = { '1.0': 15, '1.1': 25, '1.2': 34, '1.3': 38, '1.4': 41, '1.5': 46 };

export function constraints(): void {
  printTable(
    'Buffers in all ten circuits as the constraint loosens',
    [
      'Constraint',
      'Net-based, one pass',
      'Net-based',
      'pbbi',
      'lab',
      'pbbi against one pass',
      'pbbi against net-based',
      'Paper',
      'lab against pbbi',
    ],
    Object.entries(PAPER_SAVINGS).map(([ratio, paper]) => {
      const algorithms = [netBased('slack', NO_SIZING, 1), netBased('slack'), pbbi(), lab()];
      const counts = algorithms.map((algorithm) => total(Number(ratio), algorithm).buffers);
      const [once, byNet, byPath, ahead] = counts;
      return [ratio, ...counts, saving(byPath, once), saving(byPath, byNet), `${paper}%`, saving(ahead, byPath)];
    }),
  );
}

export function gateSizing(): void {
  const sizing = { mode: 'penalty', scale: 0.3, areaWeight: 0 } as const;
  printTable(
    'Added area (µm²) with gate sizing',
    [
      'Constraint',
      'Net-based, one pass',
      'Net-based',
      'pbbi, path only',
      'pbbi',
      'Against one pass',
      'Against net-based',
      'Paper',
    ],
    [1, 1.5].map((ratio) => {
      const algorithms = [
        netBased('slack', sizing, 1),
        netBased('slack', sizing),
        pbbi('path'),
        pbbi('path-and-sinks'),
      ];
      const areas = algorithms.map((algorithm) => total(ratio, algorithm).addedArea);
      const savings = [saving(areas[3], areas[0]), saving(areas[3], areas[1])];
      return [ratio.toFixed(1), ...areas.map((area) => area.toFixed(0)), ...savings, ratio === 1 ? '71%' : ''];
    }),
  );
}

export function netOrders(): void {
  const counts = NET_ORDERS.map((order) => total(1, netBased(order)).buffers);
  printTable(
    'Net orders at the least achievable delay (the paper finds them all alike)',
    ['Order', 'Buffers', 'Against the mean'],
    NET_ORDERS.map((order, at) => [order, counts[at], `${(100 * (counts[at] / mean(counts) - 1)).toFixed(0)}%`]),
  );
}

export function levels(): void {
  const variants: [string, Algorithm][] = [
    ['lab, greedy with back-off only', lab(0, 1)],
    ['lab, level 0, share 0.8', lab(0)],
    ['lab, level 1, share 0.8', lab(1)],
    ['lab, level 2, share 0.8', lab(2)],
    ['lab, level 1, share 0', lab(1, 0)],
    ['pbbi', pbbi()],
    ['pbbi without equation 7', pbbi('none', false)],
  ];
  printTable(
    'Variants at 1.1 times the least delay',
    ['Variant', 'Buffers', 'Seconds'],
    variants.map(([name, algorithm]) => {
      const { buffers, seconds } = total(1.1, algorithm);
      return [name, buffers, seconds.toFixed(1)];
    }),
  );
}
