import { expect, test } from 'vitest';
import { generatedDesign } from '../../../testing/generated-design.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { IO_SDC, sketch } from '../../../testing/protected-designs.ts';
import { cloneDesign } from '../../design/design.ts';
import { netCount } from '../../design/queries.ts';
import { timingSummary } from '../../timing/reports/summary.ts';
import { Timer } from '../../timing/timer.ts';
import { findOptimizer } from '../registry.ts';

function optimize({ design, constraints }, settings) {
  const timer = new Timer(cloneDesign(design), constraints);
  const options = { effort: 'normal', timeLimitSeconds: Infinity, seed: 1, settings };
  const edits = findOptimizer('auto').run({ timer, options, onProgress() {}, isCancelled: () => false });
  /** Timed afresh, with every wire this many times as long. */
  const stretched = (times) => {
    const wire = { ...design.wire, ohmPerUm: times * design.wire.ohmPerUm, fFPerUm: times * design.wire.fFPerUm };
    return timingSummary(new Timer({ ...cloneDesign(timer.design), wire }, constraints));
  };
  return { edits, timer, stretched };
}

const SMALL = generatedDesign(800);

test('caution keeps slack in hand for longer wires, and leaves the timer nominal', () => {
  const [bold, cautious] = [0, 1].map((caution) => optimize(SMALL, { caution }));
  expect(timingSummary(cautious.timer)).toEqual(cautious.stretched(1));
  expect(bold.stretched(1.3).setup.tnsPs).toBeLessThan(-10);
  expect(cautious.stretched(1.3).setup.tnsPs).toBeGreaterThan(bold.stretched(1.3).setup.tnsPs / 2);
});

test('a price on edits shortens the list, and still mends the timing', () => {
  const [free, priced] = [0, 2].map((price) => optimize(SMALL, { 'edit-price': price }));
  const { tnsPs } = timingSummary(new Timer(SMALL.design, SMALL.constraints)).setup;
  expect(priced.edits.length).toBeLessThan(0.7 * free.edits.length);
  expect(priced.stretched(1).setup.tnsPs).toBeGreaterThan(0.05 * tnsPs);
});

test('a tree with slack to spare is rebuilt within max-loads', () => {
  const buffers = Array.from({ length: 12 }, (_, at) => `b${at} BUF_X4 ${10 + 12 * at} A=n Y=m${at}`);
  const loads = Array.from({ length: 120 }, (_, at) => {
    const group = Math.floor(at / 10);
    return `g${at} NAND2_X1 ${12 + 12 * group + 0.8 * (at % 10)} A=m${group} B=m${group} Y=y${at}`;
  });
  const outputs = Object.fromEntries(loads.map((_, at) => [`y${at}`, 12 + 1.2 * at]));
  const cells = ['d NAND2_X4 2 A=a B=a Y=n', ...buffers, ...loads];
  const sdc = IO_SDC.replace('1000', '5000');
  const mostLoads = (limit) => {
    const { design } = optimize(designFromText(sketch({ cells, inputs: { a: 0 }, outputs, sdc })), {
      'max-loads': limit,
      'edit-price': 0,
    }).timer;
    return Math.max(...design.nets.pinCount.subarray(0, netCount(design))) - 1;
  };
  expect(mostLoads(1000)).toBeGreaterThan(12);
  expect(mostLoads(12)).toBeLessThanOrEqual(12);
});
