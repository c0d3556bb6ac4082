import { expect, test } from 'vitest';
import { denseSinkDelays } from '../../../testing/clocks.ts';
import { needShared } from '../../../testing/environment.ts';
import { importSample, SAMPLE_VERILOG, spefWith } from '../../../testing/format-samples.ts';
import { loadSharedDesign } from '../../../testing/load-design.ts';
import { findNet, netCount } from '../../design/queries.ts';
import { routedLength } from '../../design/rerouting.ts';
import { hasExtraction } from '../../wires/rc-tree.ts';
import { clockFigures } from '../network/figures.ts';
import { nodeNames } from '../../design/clock/network.ts';
import { withWidths } from '../../design/clock/rc-graph.ts';
import { sizeNetwork } from '../sizing/size.ts';
import { sum } from '../solver/series.ts';
import { extractedNetwork } from './extracted.ts';
import { placedSinksOfNet, sinksOfNet } from './from-design.ts';

const LOOP = '1 g1:Y n1:1 0.5\n2 n1:1 b1:A 0.25\n3 g1:Y b1:A 3';

function load(resistors: string, texts = {}) {
  const net = `*D_NET n1 10\n*CONN\n*I g1:Y O\n*I b1:A I\n*CAP\n1 g1:Y 1\n2 n1:1 6\n3 b1:A 3\n*RES\n${resistors}\n*END`;
  const { design } = importSample({ spef: spefWith(net), ...texts });
  return { design, net: findNet(design, 'n1') };
}

function extracted(resistors: string, texts = {}) {
  const { design, net } = load(resistors, texts);
  return extractedNetwork(design, net, 0.1);
}

test('a loop keeps its delay, and can be sized', () => {
  const network = extracted(LOOP);
  // Around a ring of 3.75 kΩ, the sink's 5 fF sees 0.75 ∥ 3, and the inner 6 fF sees 0.5 · 3 / 3.75.
  const delay = 0.1 * 12 + 5 * 0.6 + 6 * 0.4;
  expect(clockFigures(network)).toMatchObject({
    wires: 3,
    wireCapFF: expect.closeTo(10, 9),
    maxDelayPs: expect.closeTo(delay, 9),
  });
  const [faster] = denseSinkDelays(withWidths(network, sizeNetwork(network, { objective: 'max-delay' })));
  expect(faster).toBeLessThan(delay * 0.7);
  const [driver, sink, inner] = [0, network.sinks.node[0], 3 - network.sinks.node[0]].map((node) => network.x[node]);
  expect(inner).toBeCloseTo(driver + ((sink - driver) * 2) / 3, 1);
});

test('shorts and parallel resistors are merged', () => {
  const network = extracted('1 g1:Y n1:1 0\n2 n1:1 b1:A 2\n3 g1:Y b1:A 2');
  expect(nodeNames(network)).toEqual(['@source', 'b1/A']);
  expect(clockFigures(network).maxDelayPs).toBeCloseTo(0.1 * 12 + 5, 6);
});

test('a sink that no resistor reaches is named', () => {
  expect(() => extracted('1 g1:Y n1:1 0.5')).toThrow(/disconnected.*b1\/A/);
});

test('without placement a net can be taken as extracted, but nothing can be built for it', () => {
  const unplaced = { def: undefined, verilog: SAMPLE_VERILOG };
  expect(extracted(LOOP, unplaced)).toMatchObject({ isPlaced: false });
  const { design, net } = load(LOOP, unplaced);
  expect(() => placedSinksOfNet(design, net)).toThrow(/b1\/A is not placed/);
  expect(() => extractedNetwork(design, findNet(design, 'clk'))).toThrow(/clk has no extracted wires/);
});

test("a cell's resistance comes from its table", () => {
  const { design, net } = load(LOOP);
  expect(sinksOfNet(design, net).driverResistance).toBeCloseTo(20 / 10 / Math.LN2, 6);
});

test.for(['gcd_routed', 'gcd_spef'])('every net of %s keeps its capacitance', (name, context) => {
  needShared(context);
  const { design } = loadSharedDesign(name);
  const { firstNode, nodeCount, nodeCapacitance } = design.extraction;
  const nets = [...new Array(netCount(design)).keys()].filter(
    (net) => hasExtraction(design, net) && design.nets.pinCount[net] > 1,
  );
  expect(nets.length).toBeGreaterThan(100);
  for (const net of nets) {
    const network = extractedNetwork(design, net);
    expect(clockFigures(network).wireCapFF).toBeCloseTo(
      sum(nodeCapacitance.subarray(firstNode[net], firstNode[net] + nodeCount[net])),
      6,
    );
    expect([...network.x, ...network.y].every(Number.isFinite)).toBe(true);
  }
});

test('an extracted net is as long as its route', (context) => {
  needShared(context);
  const { design } = loadSharedDesign('gcd_routed');
  const net = findNet(design, 'clk');
  expect(clockFigures(extractedNetwork(design, net)).wireLength).toBeCloseTo(routedLength(design, net)!, 3);
});
