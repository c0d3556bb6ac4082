import { expect, test } from 'vitest';
import { instantiate, loadKernel } from '../../../main/clock/kernel.ts';
import { PROPAGATED, sampleClock } from '../../../testing/buffered-clock.ts';
import { nameOf } from '../../design/names.ts';
import { driverOf, netCount, pinName, pinsOfNet } from '../../design/queries.ts';
import { Signals } from '../../design/signals.ts';
import { Timer } from '../../timing/timer.ts';
import { addLinks, linkByHand } from '../links/add-links.ts';
import { viewClock } from '../model/view.ts';
import { deviation } from '../solver/series.ts';
import { variationOf } from '../variation/model.ts';
import { planWholeClock } from '../yield/plan.ts';
import { wholeClockTrials } from '../yield/whole-trials.ts';
import { sizeWholeClock } from './size-clock.ts';

const kernel = await loadKernel();
const wire = { ohmPerUm: 30, fFPerUm: 0.2 };

function sample(sdc = PROPAGATED) {
  const { design, constraints, leaves } = sampleClock({ sdc, wire });
  const timer = new Timer(design, constraints);
  return { timer, design, leaves, figures: () => viewClock(timer, {}).figures };
}

function skewDeviation(timer: Timer): number {
  const { plan } = planWholeClock(timer, {}, { variation: variationOf({}), seed: 77 });
  return deviation(wholeClockTrials(plan, instantiate(kernel))(0, 2000).skews);
}

test('links and direct sizing steady the skew within their budgets, and every register keeps its signal', () => {
  const { timer, design, figures } = sample();
  const signals = () =>
    viewClock(timer, {})
      .sinks.map(({ pin }) => `${pin} ${new Signals(design).describe(design.pins.net[pin])}`)
      .sort();
  const [plain, plainDeviation, plainSignals] = [figures(), skewDeviation(timer), signals()];
  addLinks(timer, { capBudget: 0.08 });
  const linked = figures();
  expect(linked.capFF).toBeLessThan(plain.capFF * 1.08);
  expect(timer.graph.binding.loopCuts.size).toBe(0);
  const edits = sizeWholeClock(timer, { capBudget: 1.1 });
  expect(edits.map(({ kind }) => kind)).toContain('resize');
  expect(figures().capFF).toBeLessThan(linked.capFF * 1.1);
  expect(figures().skewPs).toBeLessThan(linked.skewPs);
  expect(skewDeviation(timer)).toBeLessThan(0.75 * plainDeviation);
  expect(signals()).toEqual(plainSignals);
});

test('ntws lowers the latency with widths that the technology allows, one to a net', () => {
  const { timer, design, figures } = sample();
  const before = figures();
  const edits = sizeWholeClock(timer, { objective: 'max-delay', keepBuffers: true });
  expect(new Set(edits.map(({ kind }) => kind))).toEqual(new Set(['route']));
  expect(figures().latencyPs).toBeLessThan(before.latencyPs - 1);
  for (const { nodes } of Object.values(design.routes)) {
    expect([[2], [3], [4]]).toContainEqual([...new Set(nodes.slice(1).map(({ width }) => width))]);
  }
  expect(() => sizeWholeClock(timer, { widths: [0.5, 1] })).toThrow('allow wires of 1, 2, 3, 4');
});

test('power and area are saved within a delay bound, and a bound that cannot be met changes nothing', () => {
  for (const [objective, figure] of [
    ['power', 'capFF'],
    ['area', 'areaUm2'],
  ] as const) {
    const { timer, figures } = sample();
    const before = figures();
    expect(() => sizeWholeClock(timer, { objective, maxDelayPs: 5 })).toThrow('cannot be met');
    expect(figures()).toEqual(before);
    sizeWholeClock(timer, { objective, maxDelayPs: before.latencyPs * 1.2, maxSlewPs: 80 });
    expect(figures()[figure]).toBeLessThan(before[figure]);
    expect(figures().latencyPs).toBeLessThan(before.latencyPs * 1.2);
  }
});

test('what is marked dont_touch keeps its pins, its wires and its size', () => {
  const { timer, design, leaves } = sample();
  const [first, second] = leaves.map((net) => nameOf(design.nets.names, net));
  timer.constraints.dontTouchNets.push(leaves[0]);
  timer.constraints.dontTouchCells.push(design.pins.cell[driverOf(design, leaves[1])]);
  const pins = leaves.slice(0, 2).map((net) => pinsOfNet(design, net));
  const ends = [0, 2].map((leaf) => pinName(design, driverOf(design, leaves[leaf])));
  expect(() => linkByHand(timer, {}, { from: ends[0], to: ends[1] })).toThrow('is protected');
  const edits = [...addLinks(timer, { capBudget: 0.3 }), ...sizeWholeClock(timer, { objective: 'zero-skew' })];
  expect(edits.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['reconnect', 'resize']));
  expect(leaves.slice(0, 2).map((net) => pinsOfNet(design, net))).toEqual(pins);
  expect(edits.filter((edit) => edit.net === first || edit.cell === `${second}_buffer`)).toEqual([]);
});

test('a link by hand joins two subtrees, but never a gated one with a free one, or a net with its own feeder', () => {
  const { timer, design, leaves, figures } = sample();
  const nets = [...Array(netCount(design)).keys()];
  const endOf = (net: number) => pinName(design, pinsOfNet(design, net).at(-1)!);
  const named = (isWanted: (name: string) => boolean) =>
    nets.find((net) => !leaves.includes(net) && isWanted(nameOf(design.nets.names, net)))!;
  for (const other of [named((name) => /^ck\d+_0_/.test(name)), named((name) => /^ck\d+_1_/.test(name))]) {
    expect(() => linkByHand(timer, {}, { from: endOf(leaves[0]), to: endOf(other) })).toThrow('cannot be linked');
  }
  linkByHand(timer, {}, { from: endOf(leaves[0]), to: endOf(leaves[1]) });
  expect(figures()).toMatchObject({ topology: 'links', links: 1 });
});
