import { expect, test } from 'vitest';
import { DERATED, meshEdits, PROPAGATED, ringEdits, sampleClock } from '../../../testing/buffered-clock.ts';
import { simulateClock } from '../../../testing/clock-spice.ts';
import { needProgram } from '../../../testing/environment.ts';
import { resizeEdit } from '../../design/edits.ts';
import { findMaster } from '../../design/library.ts';
import { driverOf, pinName } from '../../design/queries.ts';
import { worstPaths } from '../../timing/reports/paths.ts';
import { Timer } from '../../timing/timer.ts';
import { addLinks } from '../links/add-links.ts';
import { Chip } from './chip.ts';
import { firstLoadItem, firstStrengthItem } from './model.ts';
import { Sensitivity } from './sensitivity.ts';
import { viewClock } from './view.ts';

const SHAPES = {
  'a ring of links': (timer: Timer, leaves: number[]) => timer.apply(ringEdits(timer.design, leaves)),
  'chosen links': (timer: Timer) => addLinks(timer, { capBudget: 0.2 }),
  'a mesh': (timer: Timer, leaves: number[]) => timer.apply(meshEdits(timer.design, leaves, 4)),
};

test.for(Object.entries(SHAPES))('unequal drivers on %s arrive within 3% of ngspice', async ([, shape], context) => {
  needProgram(context, 'ngspice');
  const { design, constraints, leaves } = sampleClock({
    sdc: `${PROPAGATED}; set_input_transition 60 clk`,
    wire: { ohmPerUm: 40, fFPerUm: 0.2 },
    fanouts: [9, 4],
  });
  const timer = new Timer(design, constraints);
  timer.apply([
    resizeEdit(design, design.pins.cell[driverOf(design, leaves[0])], findMaster(design.library, 'BUF_X1')),
  ]);
  shape(timer, leaves);
  const { model, sinks } = viewClock(timer, {});
  expect(model.stages.some(({ shape }) => shape.drivers > 2)).toBe(true);
  const simulated = await simulateClock(model);
  expect(Math.max(...sinks.map(({ arrival }, sink) => Math.abs(arrival / simulated[sink] - 1)))).toBeLessThan(0.03);
});

test('an ideal clock is seen as if it were propagated, and the timer is left as it was', () => {
  const [real, ideal] = [DERATED, `${DERATED.split(';').slice(1).join(';')}; set_ideal_network [get_ports clk]`].map(
    (sdc) => {
      const { design, constraints } = sampleClock({ sdc });
      return new Timer(design, constraints);
    },
  );
  const slack = () => worstPaths(ideal, { check: 'setup', count: 1 })[0].slackPs;
  const before = slack();
  const [ofReal, ofIdeal] = [real, ideal].map((timer) => viewClock(timer, {}));
  expect({ ...ofIdeal.figures, isIdeal: false }).toEqual(ofReal.figures);
  expect([ofReal.warnings, ofIdeal.warnings]).toEqual([[], [expect.stringContaining('leave clk ideal')]]);
  expect(slack()).toBe(before);
});

test('the skew along a path is the largest between the ends of any path', () => {
  const { design, constraints } = sampleClock();
  const timer = new Timer(design, constraints);
  const { sinks, figures } = viewClock(timer, {});
  const arrivals = new Map(sinks.map(({ pin, arrival }) => [pinName(design, pin), arrival]));
  const skews = worstPaths(timer, { check: 'hold', count: 1e5, perEndpoint: 60 }).map(({ startpoint, endpoint }) =>
    Math.abs(arrivals.get(endpoint.replace(/\w+$/, 'CK'))! - arrivals.get(startpoint)!),
  );
  expect(figures.pathSkewPs).toBeCloseTo(Math.max(...skews.filter(Number.isFinite)), 3);
});

test('a clock without buffers that is too slow for its period gets a warning', () => {
  const warningsAt = (ohmPerUm: number) => {
    const { design, constraints } = sampleClock({ fanouts: [], wire: { ohmPerUm, fFPerUm: 0.2 } });
    return viewClock(new Timer(design, constraints), {}).warnings;
  };
  expect(warningsAt(1)).toEqual([]);
  expect(warningsAt(500)).toEqual([expect.stringContaining('has no buffers')]);
});

test('the sensitivities are close to finite differences', () => {
  const { design, constraints, leaves } = sampleClock();
  const timer = new Timer(design, constraints);
  timer.apply(ringEdits(design, leaves));
  const { model } = viewClock(timer, {});
  const chip = new Chip(model);
  const weight = chip.run().map((_, sink) => Math.sin(sink));
  const sensitivity = new Sensitivity(chip);
  sensitivity.find(weight);
  const valueAt = (item: number, factor: number) => {
    chip.factor.fill(1)[item] = factor;
    return chip.run().reduce((sum, time, sink) => sum + time * weight[sink], 0);
  };
  const ranges = [0, firstLoadItem(model), firstStrengthItem(model), chip.factor.length];
  for (const kind of [0, 1, 2]) {
    const items = [...chip.factor.keys()].slice(ranges[kind], ranges[kind + 1]);
    const exact = items.map((item) => (valueAt(item, 1.001) - valueAt(item, 0.999)) / 0.002);
    const errors = items.map((item, at) => sensitivity.ofItem[item] - exact[at]);
    expect(Math.hypot(...errors)).toBeLessThan(0.2 * Math.hypot(...exact));
  }
});
