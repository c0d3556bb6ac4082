import { expect, test } from 'vitest';
import { needShared } from '../../testing/environment.ts';
import { generatedDesign } from '../../testing/generated-design.ts';
import { designFromText } from '../../testing/load-design.ts';
import { sketch } from '../../testing/protected-designs.ts';
import { loadRoutedBlock } from '../../testing/routed-blocks.ts';
import { wireErrors } from '../../testing/wire-errors.ts';
import { findNet, netCount } from '../design/queries.ts';
import { chooseWireModel, routedWireModel } from '../formats/link/wire-model.ts';
import { congestionOf, usageAt } from './congestion.ts';
import { withDoubt, withRouter } from './prediction.ts';
import { RcTree } from './rc-tree.ts';

/** Buffers that each drive an inverter 400 µm along the row. */
function bundle(wires) {
  const cells = Array.from({ length: wires }, (_, at) => [
    `b${at} BUF_X1 ${2 + 2 * at} A=a Y=n${at}`,
    `i${at} INV_X1 ${402 + 2 * at} A=n${at}`,
  ]);
  return designFromText(sketch({ cells: cells.flat(), inputs: { a: 0 }, outputs: {} })).design;
}

function totalsOf(design, wire, net) {
  const tree = new RcTree();
  tree.load({ ...design, wire }, net);
  return { fF: tree.totalCapacitance(), kOhm: tree.resistance.subarray(0, tree.count).reduce((a, b) => a + b, 0) };
}

test('usage is in proportion to the wires that pass, and 0 where none does', () => {
  const [few, many] = [5, 20].map((wires) => congestionOf(bundle(wires)));
  expect(usageAt(few, 200_000, 800)).toBeGreaterThan(0.01);
  expect(usageAt(many, 200_000, 800) / usageAt(few, 200_000, 800)).toBeCloseTo(4, 3);
  expect(usageAt(many, 700_000, 800)).toBeCloseTo(0, 6);
});

test('a wire is longer where tracks are short', () => {
  const design = bundle(5);
  const map = congestionOf(design);
  const [roomy, crowded] = [0.2, 1].map((usage) => {
    const wire = withRouter(design, design.wire, { ...map, usage: map.usage.map(() => usage) });
    return totalsOf(design, wire, findNet(design, 'n0'));
  });
  expect(crowded.kOhm / roomy.kOhm).toBeGreaterThan(1.1);
  expect(crowded.fF / roomy.fF).toBeGreaterThan(crowded.kOhm / roomy.kOhm);
});

test('doubt makes every wire worse, but for those that are exempt', () => {
  const { design } = generatedDesign(300);
  const isExempt = Uint8Array.from({ length: netCount(design) }, (_, net) => net % 2);
  const routed = withRouter(design, design.wire, congestionOf(design));
  const doubted = withDoubt(routed, 1, isExempt);
  for (let net = 0; net < netCount(design); net++) {
    const [own, expected, feared] = [design.wire, routed, doubted].map((wire) => totalsOf(design, wire, net));
    if (isExempt[net]) expect(feared).toEqual(own);
    else if (own.fF > 0) expect(Math.min(feared.fF / expected.fF, feared.kOhm / expected.kOhm)).toBeGreaterThan(1.1);
  }
});

test.for(['sky_clocking', 'sky_vslc', 'gf_sn76489'])(
  'on %s the routed model has under half the error of the plain one',
  (block, context) => {
    needShared(context);
    const { design } = loadRoutedBlock(block, ['tt']);
    const plain = wireErrors(design, chooseWireModel(design.library.layers, {}).wire);
    const routed = wireErrors(design, routedWireModel(design, {}, 'routed').wire);
    for (const kind of ['capacitance', 'delay']) expect(routed[kind].error).toBeLessThan(plain[kind].error / 2);
    expect(Math.abs(routed.capacitance.total - 1)).toBeLessThan(0.2);
  },
);
