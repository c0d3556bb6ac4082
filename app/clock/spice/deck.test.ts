import { expect, test } from 'vitest';
import { runNgspice, simulateDelays } from '../../../main/clock/ngspice.ts';
import { randomSinks, sharedSinks, sinksAt, trialsOf, withRandomWidths } from '../../../testing/clocks.ts';
import { needProgram, needShared } from '../../../testing/environment.ts';
import { withWidths } from '../../design/clock/rc-graph.ts';
import { decompose } from '../sizing/decompose.ts';
import { sizeNetwork } from '../sizing/size.ts';
import { ElmoreSolver, sinkDelaysOf } from '../solver/elmore.ts';
import { deviation, mean, range } from '../solver/series.ts';
import { buildNetwork } from '../topology/build.ts';
import { DEFAULT_VARIATION } from '../variation/model.ts';
import { Sampler } from '../variation/sampler.ts';
import { readSpiceDelays, writeSpiceDeck } from './deck.ts';

test('a lone capacitor switches after ln 2 times R C, at any scale', async (context) => {
  needProgram(context, 'ngspice');
  for (const load of [0.5, 5e4]) {
    const [delay] = await simulateDelays(buildNetwork(sinksAt([[0, 0, load]]), 'tree'));
    expect(delay / (0.02 * load)).toBeCloseTo(Math.LN2, 3);
  }
});

test('the deck is the network: its phase at a low frequency gives our Elmore delays', async (context) => {
  needProgram(context, 'ngspice');
  const mesh = withRandomWidths(buildNetwork(randomSinks(12, 1), 'mesh', { meshLines: 4 }), 1);
  const prints = Array.from(mesh.sinks.node, (node) => `print vi(n${node})`).join('\n');
  const deck = writeSpiceDeck(mesh, 'mesh', String)
    .replace(/PWL.*/, 'AC 1')
    .replace(/\.tran[^]*/, `.control\nac lin 1 1k 1k\n${prints}\n.endc\n.end\n`);
  const lags = [...(await runNgspice(deck)).matchAll(/^vi\(n\d+\) = (\S+)/gm)].map(
    ([, part]) => (-part / (2e3 * Math.PI)) * 1e12,
  );
  expect(lags.map((lag, sink) => lag / sinkDelaysOf(mesh)[sink])).toEqual(new Array(12).fill(expect.closeTo(1, 5)));
});

test('in ngspice the decomposed tree is within 0.2% of the network', async (context) => {
  needProgram(context, 'ngspice');
  needShared(context);
  const linked = buildNetwork(sharedSinks('r1'), 'links');
  for (const network of [linked, withRandomWidths(linked, 1), buildNetwork(sharedSinks('r1'), 'mesh')]) {
    const { tree, sink } = decompose(new ElmoreSolver(network).update());
    const [whole, cut] = await Promise.all([simulateDelays(network), simulateDelays(tree)]);
    expect(Math.max(...cut.map((delay, copy) => Math.abs(delay / whole[sink[copy]] - 1)))).toBeLessThan(0.002);
  }
});

test('on r1, ngspice ranks tree, links and sized links as the product does, trial by trial', async (context) => {
  needProgram(context, 'ngspice');
  needShared(context);
  const [tree, linked] = (['tree', 'links'] as const).map((topology) => buildNetwork(sharedSinks('r1'), topology));
  const results = [];
  for (const network of [tree, linked, withWidths(linked, sizeNetwork(linked, {}))]) {
    const { skews } = await trialsOf(network, 16);
    const sampler = Sampler.of(network, DEFAULT_VARIATION);
    const simulated = [];
    for (let trial = 0; trial < skews.length; trial++) {
      simulated.push(range(await simulateDelays(sampler.chip(network, 1, trial))));
      // Elmore's is not the 50% delay, so the two agree only roughly.
      expect(Math.abs(simulated[trial] / skews[trial] - 1)).toBeLessThan(0.25);
    }
    results.push([mean(simulated), deviation(simulated), mean(skews), deviation(skews)]);
  }
  for (let figure = 0; figure < 4; figure++) {
    expect(results[1][figure]).toBeLessThan(results[0][figure]);
    expect(results[2][figure]).toBeLessThan(results[1][figure]);
  }
});

test('names stay inside comments, and a failed simulation says why', () => {
  const network = buildNetwork(
    sinksAt([
      [0, 0],
      [9, 9],
    ]),
    'tree',
  );
  const lines = writeSpiceDeck(network, 'a\n.control', () => 'b\r\n*# echo \\').split('\n');
  expect(lines.filter((line) => /control|echo/.test(line)).map((line) => line.slice(0, 6))).toEqual([
    '* Cloc',
    '* Sink',
    '* Sink',
  ]);
  expect(() => readSpiceDelays(network, 'delay0 = 1e-9\nError: out of interval')).toThrow(
    /1 of the 2 sinks: Error: out of interval/,
  );
});
