import { expect, test } from 'vitest';
import { BUFFER, judge, randomCircuit, searchFor, starNet } from '../../../testing/circuits.ts';
import { Random } from '../../common/random.ts';

test('after any changes of buffers and sizes, it agrees with timing the circuit anew', () => {
  for (let seed = 1; seed <= 10; seed++) {
    const repeaters = [BUFFER, { ...BUFFER, resistance: 0.2, inputLoad: 5, cost: 2 }];
    const circuit = randomCircuit(seed, { nets: 20, sites: 60, sizes: 3, slewLimit: 200, repeaters });
    const { assignment } = searchFor(circuit);
    const random = new Random(seed);
    for (let change = 0; change < 40; change++) {
      const net = random.below(20);
      const sites = circuit.nets[net].isSite.flatMap((is, node) => (is && random.next() < 0.5 ? [node] : []));
      assignment.choose(net, {
        size: random.below(3),
        repeaters: sites.map((node) => ({ node, type: random.below(2) })),
      });
      // A query in between leaves some times known and others stale.
      assignment.slack(random.below(20));
      if (change % 4 > 0) continue;
      const { slack, cost, violation } = judge(circuit, assignment.options);
      expect(assignment.worstSlack()).toBeCloseTo(slack, 6);
      expect(Math.min(...circuit.nets.map((_, other) => assignment.slack(other)))).toBeCloseTo(slack, 6);
      expect(assignment.cost).toBeCloseTo(cost, 6);
      expect(assignment.options.reduce((sum, option) => sum + option.violation, 0)).toBeCloseTo(violation, 5);
    }
  }
});

test('times a chain deeper than the call stack', () => {
  const count = 30_000;
  const nets = Array.from({ length: count }, (_, net) =>
    starNet([net + 1 < count ? { sites: 0, to: net + 1 } : { sites: 0, required: 0 }]),
  );
  const { assignment } = searchFor({ nets, repeaters: [] });
  expect([assignment.worstSlack(), assignment.slack(0)]).toEqual([-14 * count, -14 * count]);
});
