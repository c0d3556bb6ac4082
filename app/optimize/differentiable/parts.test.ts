import { expect, test } from 'vitest';
import { generatedDesign } from '../../../testing/generated-design.ts';
import { NONE } from '../../common/columns.ts';
import { SteinerBuilder, type SteinerTree } from '../../wires/steiner.ts';
import { Timer } from '../../timing/timer.ts';
import { createToolkit } from '../library/toolkit.ts';
import { buildModel } from './build-model.ts';
import { DensityField } from './density.ts';
import { DiscreteUpdate } from './discrete-update.ts';
import { rebranch } from './rebranch.ts';

/** A driver, and ten sinks in a row behind it. */
const chain = () => new SteinerBuilder().build([...Array(11).keys()], new Array(11).fill(0), 11);
const parentsOf = ({ count, x, parent, point }: SteinerTree) =>
  Object.fromEntries([...Array(count).keys()].filter((n) => point[n] > 0).map((n) => [point[n], x[parent[n]]]));

test('re-branching lifts a fifth of the sinks, each by its share of the greatest criticality', () => {
  const tree = rebranch(chain(), [0, 0, 0, 0, 0, 0, 20, 0, 30, 0, 100]);
  // Sink 10 rises all 10 levels, and sink 8 by 0.3 of 8, rounded up. Sink 6 is one too many.
  expect(parentsOf(tree)).toEqual({ ...parentsOf(chain()), 10: 0, 8: 5 });
  // The end of the chain went with sink 10, and sink 8 left a Steiner point for sink 9.
  expect(tree.count).toBe(12);
  expect(tree.parent.every((parent, node) => parent < node)).toBe(true);
});

test('re-branching leaves a net alone that has no failing sink', () => {
  expect(parentsOf(rebranch(chain(), new Array(11).fill(0)))).toEqual(parentsOf(chain()));
});

function modelled() {
  const { design, constraints } = generatedDesign(300);
  const timer = new Timer(design, constraints);
  const kit = createToolkit(timer, {}, Infinity);
  const model = buildModel(timer, kit, { spacing: kit.repeaters.spacing });
  const { firstNode, count } = model.trees;
  const candidates = Array.from({ length: count }, (_, tree) =>
    Array.from({ length: firstNode[tree + 1] - firstNode[tree] }, (_, at) => firstNode[tree] + at).filter(
      (node) => model.nodes.size[node] !== NONE && model.nodes.presence[node] === 0,
    ),
  );
  return { design, kit, model, candidates };
}

const GROW = { shrinks: false, spareUm2: Infinity };

test('a tree gets one buffer an iteration, at its most negative slope, and loses one at a positive slope late', () => {
  const { design, model, candidates } = modelled();
  const { presence, presenceSlope } = model.nodes;
  const [a, b, c] = candidates.find((list) => list.length >= 3)!;
  const update = new DiscreteUpdate(design, model, 1);
  [presenceSlope[a], presenceSlope[b], presenceSlope[c]] = [-1, -3, 5];
  update.step(GROW);
  expect([presence[a], presence[b], presence[c]]).toEqual([0, 1, 0]);
  [presenceSlope[a], presenceSlope[b]] = [0, 2];
  for (let iteration = 0; iteration < 5; iteration++) update.step(GROW);
  expect(presence[b]).toBe(1);
  update.step({ ...GROW, shrinks: true });
  expect(presence[b]).toBe(0);
});

test('a tree over its quota gives way to one with a gentler slope', () => {
  const { design, model, candidates } = modelled();
  const { presence, presenceSlope } = model.nodes;
  const [crowded, plain] = candidates.filter((list) => list.length >= 4 && list.length <= 10);
  for (const node of crowded.slice(1, 4)) presence[node] = 1;
  // Two buffers over the quota leave e^-2 of the slope.
  [presenceSlope[crowded[0]], presenceSlope[plain[0]]] = [-7, -1];
  new DiscreteUpdate(design, model, 0.01).step(GROW);
  expect([presence[crowded[0]], presence[plain[0]]]).toEqual([0, 1]);
});

test('only the steepest share of the gates grow, by one size', () => {
  const { design, model } = modelled();
  const { size, up } = model.gates;
  const growable = [...size.keys()].filter((gate) => model.ladders.above[size[gate]] > size[gate]).slice(0, 100);
  growable.forEach((gate, index) => (up[gate] = -1 - index));
  const before = size.slice();
  new DiscreteUpdate(design, model, 0.02).step(GROW);
  expect(growable.map((gate) => size[gate] - before[gate])).toEqual([...new Array(98).fill(0), 1, 1]);
});

test('the potential rises where cells gather, and not far from there', () => {
  const { design, kit, model } = modelled();
  const { x, y, potential, size } = model.gates;
  const field = new DensityField(design, kit.freeArea);
  const { nodes } = model;
  field.update(model);
  const gate = [...size.keys()].reduce((a, b) => (potential[b] > 0 && potential[b] < potential[a] ? b : a));
  const before = potential.slice();
  const distance = (other: number) => Math.abs(x[other] - x[gate]) + Math.abs(y[other] - y[gate]);
  const far = [...size.keys()].reduce((a, b) => (potential[b] > 0 && distance(b) > distance(a) ? b : a), gate);
  for (const node of [...nodes.size.keys()].filter((at) => nodes.size[at] !== NONE && !nodes.presence[at]).slice(0, 10))
    [nodes.x[node], nodes.y[node], nodes.presence[node]] = [x[gate], y[gate], 1];
  field.update(model);
  expect(potential[gate] - before[gate]).toBeGreaterThan(0.01);
  expect(potential[far] - before[far]).toBeLessThan(0.25 * (potential[gate] - before[gate]));
  expect(potential.every((value) => value >= 0 && value <= 1)).toBe(true);
});
