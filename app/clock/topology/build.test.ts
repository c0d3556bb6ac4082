import { expect, test } from 'vitest';
import { denseSinkDelays, randomSinks, sharedSinks, sinksAt, skewOf, trialsOf } from '../../../testing/clocks.ts';
import { needShared } from '../../../testing/environment.ts';
import { Random } from '../../common/random.ts';
import { applyClockEdit } from '../../design/clock/clock-edit.ts';
import { editsByHand } from '../edits/by-hand.ts';
import { clockFigures } from '../network/figures.ts';
import { type ClockNetwork, sinkSetOf, WireKind } from '../../design/clock/network.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import { deviation } from '../solver/series.ts';
import { buildNetwork } from './build.ts';
import { retune } from './links.ts';
import { cheapestMatching } from './matching.ts';

/** How much longer each wire is than the distance between its ends. */
const snaking = ({ wires, x, y }: ClockNetwork) =>
  Array.from(wires.from, (a, wire) => {
    const b = wires.to[wire];
    return wires.length[wire] - Math.abs(x[a] - x[b]) - Math.abs(y[a] - y[b]);
  });

test.each(['tree', 'links'] as const)('%s: zero skew, sinks in place, and wires that reach', (topology) => {
  for (let seed = 1; seed <= 12; seed++) {
    const set = { ...randomSinks(seed * 6, seed), source: seed % 2 ? { x: -50, y: 9 } : null };
    const network = buildNetwork(set, topology, topology === 'links' ? { linkLayer: 'thick', linkBudget: 0.3 } : {});
    expect(skewOf(denseSinkDelays(network))).toBeLessThan(1e-8);
    expect(sinkSetOf(network)).toEqual(set);
    expect(Math.min(...snaking(network))).toBeGreaterThan(-1e-6);
    const { links, wires } = clockFigures(network);
    expect(wires - links).toBe(network.x.length - 1);
  }
});

test('a sink with a delay of its own makes its neighbour snake', () => {
  const network = buildNetwork(
    sinksAt([
      [0, 0, 10, 11],
      [10, 0],
    ]),
    'tree',
  );
  // 1e-4 · L · (10 + 0.1 L) = 11 at L = 1,000.
  expect([...network.wires.length]).toEqual([expect.closeTo(1000, 6)]);
  expect(snaking(network)[0]).toBeCloseTo(990, 6);
  expect(skewOf(denseSinkDelays(network))).toBeLessThan(1e-9);
});

test.each(['tree', 'links', 'mesh'] as const)('%s: one sink, coincident sinks and sinks in a line', (topology) => {
  const figuresOf = (places: number[][], source = null) =>
    clockFigures(buildNetwork({ ...sinksAt(places), source }, topology));
  expect(figuresOf([[7, 7]])).toMatchObject({ sinks: 1, wireLength: 0, maxDelayPs: 0.2, skewPs: 0 });
  expect(figuresOf([[7, 7]], { x: 0, y: 3 })).toMatchObject({ wireLength: 11, skewPs: 0 });
  expect(figuresOf(new Array(3000).fill([5, 5]))).toMatchObject({ sinks: 3000, wireLength: 0, skewPs: 0 });
  const pairs = buildNetwork(sinksAt([0, 0, 300, 300, 900, 900, 1000].map((x) => [x, 4])), topology);
  expect(new Set(pairs.sinks.node).size).toBe(4);
  expect(clockFigures(pairs).skewPs).toBeCloseTo(topology === 'mesh' ? skewOf(denseSinkDelays(pairs)) : 0, 9);
});

test('the trees of r1 to r4 are within 5% of the length of BST-DME’s', (context) => {
  needShared(context);
  for (const [name, length] of Object.entries({ r1: 1320666, r2: 2602908, r3: 3388951, r4: 6828510 })) {
    const { wireLength, skewPs } = clockFigures(buildNetwork(sharedSinks(name), 'tree'));
    expect(Math.abs(wireLength / length - 1)).toBeLessThan(0.05);
    expect(skewPs).toBeLessThan(1e-6);
  }
});

test('links keep to their count and budget, and cut the variation of skew', async () => {
  const set = randomSinks(300, 4);
  const [tree, linked] = [buildNetwork(set, 'tree'), buildNetwork(set, 'links', { linkBudget: 0.05 })];
  const linkLength = linked.wires.length.reduce((sum, length, at) => sum + (linked.wires.kind[at] ? length : 0), 0);
  expect(linkLength / clockFigures(tree).wireLength).toBeLessThanOrEqual(0.05);
  expect(deviation((await trialsOf(linked, 500)).skews)).toBeLessThan(deviation((await trialsOf(tree, 500)).skews) / 2);
  expect(clockFigures(buildNetwork(set, 'links', { links: 3 })).links).toBe(3);
});

test('retuning restores zero skew around a link that was added by hand', () => {
  const built = buildNetwork(randomSinks(40, 2), 'links', { links: 2 });
  expect(retune(built)).toEqual(built);
  const [edit] = editsByHand(built, { action: 'addLink', from: 's1', to: 's2', width: 2, layer: 'thick' });
  const [linked] = applyClockEdit([built], edit);
  expect(skewOf(denseSinkDelays(linked))).toBeGreaterThan(1);
  const retuned = retune(linked);
  expect(skewOf(denseSinkDelays(retuned))).toBeLessThan(1e-8);
  expect(retuned.wires.width.filter((_, wire) => retuned.wires.kind[wire] === WireKind.link).sort()).toEqual(
    Float64Array.of(1, 1, 2),
  );
});

test('a mesh has loops, and its taps all switch at once', () => {
  const set = randomSinks(200, 3);
  const mesh = buildNetwork(set, 'mesh', { meshLines: 8, meshTaps: 4, linkLayer: 'thick' });
  const { from, to, kind, layer } = mesh.wires;
  const nodesOf = (wanted: number) => new Set([...from, ...to].filter((_, at) => kind[at % kind.length] === wanted));
  const taps = [...nodesOf(WireKind.tree)].filter((node) => nodesOf(WireKind.mesh).has(node));
  const { wireDelay } = new ElmoreSolver(mesh).update();
  expect(taps).toHaveLength(4 * 3);
  expect(skewOf(taps.map((tap) => wireDelay[tap]))).toBeLessThan(1e-6);
  expect(from.length - mesh.x.length + 1).toBe(7 * 5 + 11);
  expect(layer.every((value, wire) => value === (kind[wire] === WireKind.mesh ? 1 : 0))).toBe(true);
  expect(sinkSetOf(mesh)).toEqual(set);
});

test.each([
  ['tree', { layer: 'gold' }, /no layer gold. The layers are thin, thick/],
  ['tree', { links: 3 }, /applies to the topology links/],
  ['links', { linkBudget: -1 }, /must be a positive number, not -1/],
  ['mesh', { meshLines: 4, meshTaps: 5 }, /1 to 4 taps a side, not 5/],
  ['mesh', { meshLines: 4000 }, /1 to 128 lines/],
] as const)('%s with %j is refused', (topology, options, message) => {
  expect(() => buildNetwork(randomSinks(5, 1), topology, options)).toThrow(message);
});

test('the matching is the cheapest of all', () => {
  const random = new Random(1);
  const cheapest = (cost: number[][], free: number[]): number =>
    cost.length === 0
      ? 0
      : Math.min(
          ...free.map(
            (at) =>
              cost[0][at] +
              cheapest(
                cost.slice(1),
                free.filter((other) => other !== at),
              ),
          ),
        );
  for (let round = 0; round < 100; round++) {
    const rows = 1 + random.below(5);
    const columns = [...new Array(rows + random.below(2)).keys()];
    const cost = Array.from({ length: rows }, () => columns.map(() => random.below(20)));
    const matched = cheapestMatching(cost);
    expect(new Set(matched).size).toBe(rows);
    expect(matched.reduce((sum, column, row) => sum + cost[row][column], 0)).toBe(cheapest(cost, columns));
  }
});
