import { expect, test } from 'vitest';
import { judge, randomCircuit, searchFor, starNet, withDeadline } from '../../../testing/circuits.ts';
import { Random } from '../../common/random.ts';
import { makeFastest } from '../circuit/fastest.ts';
import { bufferNetByNet } from './net-based.ts';
import { NET_ORDERS, orderNets } from './orders.ts';

// 0 -> 1 is the worst path. 2, 3 and 4 meet in 5 on three paths that fail by less. 6 is heavy and passes.
const NETS = [
  starNet([{ sites: 0, to: 1 }]),
  starNet([{ sites: 1, required: -30 }], { start: -Infinity }),
  ...[2, 1, 0].map((start) => starNet([{ sites: 0, to: 5 }], { start })),
  starNet([{ sites: 0, required: -70 }], { start: -Infinity }),
  starNet([{ sites: 3, required: 1000 }]),
];
const orderOf = (order, seed = 1) =>
  orderNets(searchFor({ nets: NETS, repeaters: [] }).assignment, order, new Random(seed)).join('');

test.for([
  ['forward', '0123456'],
  ['backward', '6543210'],
  ['slack', '0125346'],
  ['paths-forward', '0125346'],
  ['paths-backward', '1052346'],
  ['load', '6102345'],
  ['paths-load', '1025346'],
  ['path-count', '5012346'],
  ['path-weight', '5012346'],
])('%s', ([order, nets]) => expect(orderOf(order)).toBe(nets));

test('random follows the seed', () => {
  expect([...orderOf('random')].sort().join('')).toBe('0123456');
  expect(orderOf('random', 2)).toBe(orderOf('random', 2));
  expect(orderOf('random', 2)).not.toBe(orderOf('random', 3));
});

test.for(NET_ORDERS)('in %s order, minimum cost meets a loose constraint for less than minimum delay', (order) => {
  const open = randomCircuit(3, { nets: 30, sites: 120 });
  const fastest = searchFor(open);
  makeFastest(fastest);
  const circuit = withDeadline(open, -1.2 * fastest.assignment.worstSlack());
  const [cheap, fast] = ['cost', 'delay'].map((goal) => {
    const search = searchFor(circuit);
    bufferNetByNet(search, { goal, order, sizing: { mode: 'none' }, passes: 5, seed: 1 });
    return judge(circuit, search.assignment.options);
  });
  expect(cheap.slack).toBeGreaterThan(-1e-5);
  expect(fast.slack).toBeGreaterThan(cheap.slack);
  expect(cheap.cost).toBeLessThan(0.7 * fast.cost);
});
