import { expect, test } from 'vitest';
import { BUFFER, judge, randomCircuit, searchFor, starNet, withDeadline } from '../../../testing/circuits.ts';
import { makeFastest } from '../circuit/fastest.ts';
import { Menus } from '../circuit/menus.ts';
import { lookAheadAndBackOff } from './look-ahead-back-off.ts';
import { LookAhead } from './look-ahead.ts';

const buffersOf = ({ assignment }) => assignment.options.map(({ repeaters }) => repeaters.length);

test('prefers the net that two late paths share to one that gains more for itself', () => {
  const branch = starNet([{ sites: 6, to: 2 }]);
  const nets = [branch, branch, starNet([{ sites: 4, required: 0 }], { start: -Infinity })];
  const search = searchFor({ nets, repeaters: [BUFFER] });
  const menus = new Menus(search);
  menus.refresh([0, 1, 2], 0);
  expect(menus.stepUp(0).gain).toBeGreaterThan(menus.stepUp(2).gain);
  const ranked = (level) =>
    new LookAhead(search.assignment, menus, search.assignment.endpoints).rank(level).map(({ net }) => net);
  expect(ranked(0)).toEqual([2, 0]);
  // As in the thesis's figure 2: a step that gains nothing alone is the better one once the next is seen.
  expect(ranked(2)).toEqual([0, 2]);
  expect(buffersOf(search)).toEqual([0, 0, 0]);
});

test('backs off where the slack suffers least, and never below the floor', () => {
  const nets = [starNet([{ sites: 6, required: 300 }]), starNet([{ sites: 6, required: 2000 }])];
  const search = searchFor({ nets, repeaters: [BUFFER] });
  const { assignment } = search;
  makeFastest(search);
  const [fastest] = buffersOf(search);
  const menus = new Menus(search);
  menus.refresh([0, 1], 0);
  menus.backOff([0, 1], 0);
  const [kept, spare] = buffersOf(search);
  expect([kept > 0, kept < fastest, spare]).toEqual([true, true, 0]);
  expect(assignment.worstSlack()).toBeGreaterThanOrEqual(0);
  menus.backOff([0, 1], -Infinity, kept - 1);
  expect(buffersOf(search)).toEqual([kept - 1, 0]);
  expect(assignment.worstSlack()).toBeLessThan(0);
});

test('meets even the tightest constraint at every level and share, and looking ahead never adds cost', () => {
  for (let seed = 1; seed <= 6; seed++) {
    const open = randomCircuit(seed, { nets: 40, sites: 160 });
    const fastest = searchFor(open);
    makeFastest(fastest);
    const circuit = withDeadline(open, -fastest.assignment.worstSlack());
    const [greedy, ...others] = [
      [0, 1],
      [0, 0.8],
      [1, 0.8],
      [2, 0.5],
      [1, 0],
    ].map(([level, greedyShare]) => {
      const search = searchFor(circuit);
      lookAheadAndBackOff(search, { level, greedyShare, cycles: 2 });
      const { slack, cost } = judge(circuit, search.assignment.options);
      expect(slack).toBeGreaterThan(-1e-5);
      return cost;
    });
    expect(greedy).toBeLessThan(fastest.assignment.cost);
    expect(Math.max(...others)).toBeLessThanOrEqual(greedy);
  }
});
