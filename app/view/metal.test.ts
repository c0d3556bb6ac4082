import { expect, test } from 'vitest';
import { importSample } from '../../testing/format-samples.ts';
import { ROUTED_SAMPLE, ROUTED_SAMPLE_ECO } from '../../testing/routed-sample.ts';
import { NONE } from '../common/columns.ts';
import { applyEdits } from '../design/edits.ts';
import { findNet } from '../design/queries.ts';
import { MetalKind, metalOf, metalOwners, netsToRoute } from './metal.ts';

const load = () => importSample(ROUTED_SAMPLE).design;

test('the power grid comes first, then wires, then vias, each on its layer', () => {
  const design = load();
  const { layers, boxes, kind, layer, net } = metalOf(design);
  const drawn = Array.from(kind, (own, at) => [own, layers[layer[at]], net[at]]);
  expect(drawn).toEqual([
    [MetalKind.power, 'm1', findNet(design, 'VDD')],
    ...['in[0]', 'n1', 'n2'].map((name) => [MetalKind.wire, 'm2', findNet(design, name)]),
    [MetalKind.via, 'm1', findNet(design, 'n1')],
  ]);
  expect([...boxes.subarray(0, 4)]).toEqual([0, 950, 20000, 1050]);
});

test('the wires of a changed net are no longer its own, and it is listed to be routed', () => {
  const design = load();
  const [supply, kept, changed] = ['VDD', 'n1', 'n2'].map((name) => findNet(design, name));
  expect(netsToRoute(design)).toEqual([]);
  applyEdits(design, ROUTED_SAMPLE_ECO);
  const owners = metalOwners(design);
  expect([owners[supply], owners[kept], owners[changed]]).toEqual([supply, kept, NONE]);
  expect(netsToRoute(design).map(({ name, isNew }) => [name, isNew])).toEqual([
    ['in[0]', false],
    ['n2', false],
    ['late', true],
  ]);
});
