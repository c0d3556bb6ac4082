import { expect, test } from 'vitest';
import { instantiate, loadKernel } from '../../../main/clock/kernel.ts';
import { DERATED, PROPAGATED, sampleClock } from '../../../testing/buffered-clock.ts';
import { variedChip } from '../../../testing/varied-chip.ts';
import { Timer } from '../../timing/timer.ts';
import { addLinks } from '../links/add-links.ts';
import { Chip } from '../model/chip.ts';
import { viewClock } from '../model/view.ts';
import { variationOf } from '../variation/model.ts';
import { firstSlackSum, planWholeClock, SUMS_A_SLACK } from './plan.ts';
import { spreadSources, timingYieldOf } from './report.ts';
import { wholeClockTrials } from './whole-trials.ts';

const kernel = await loadKernel();
const DIVIDED = 'create_generated_clock -name slow -source clk -divide_by 2 [get_pins */clock_gate/GCK]';
const SETTINGS = {
  'a gated tree': { sdc: PROPAGATED },
  'links and derates': { sdc: DERATED, hasLinks: true },
  'a generated clock and correlation': { sdc: `${DIVIDED}; ${DERATED}`, correlation: 0.5 },
  'links in three corners': { sdc: DERATED, hasLinks: true, hasCorners: true },
};

test.for(Object.entries(SETTINGS))(
  "each trial's slacks and skew are the timer's for that chip, with %s",
  ([, setting]) => {
    const { design, constraints } = sampleClock(setting);
    const timer = new Timer(design, constraints);
    if (setting.hasLinks) expect(addLinks(timer, {}).length).toBeGreaterThan(0);
    const variation = variationOf({ correlation: setting.correlation, correlationLengthUm: 10 });
    const { plan } = planWholeClock(timer, {}, { variation, seed: 5, window: 1e6 });
    const run = wholeClockTrials(plan, instantiate(kernel));
    let [worstError, largestChange] = [0, 0];
    for (const trial of [0, 1, 6]) {
      const { skews, sinkSums } = run(trial, trial + 1);
      const chips = plan.scenarios.map(
        (_, scenario) => new Timer(variedChip(design, plan, scenario, trial), constraints),
      );
      expect(skews[0]).toBeCloseTo(viewClock(chips[0], {}).figures.skewPs, 1.5);
      const slacks = new Map<string, number>();
      for (const check of ['setup', 'hold'] as const) {
        for (const chip of chips) {
          chip.forEachEndpoint(check, (pin, slack) =>
            slacks.set(`${check} ${pin}`, Math.min(slack, slacks.get(`${check} ${pin}`) ?? Infinity)),
          );
        }
      }
      expect(plan.endpoints.length).toBe(slacks.size);
      plan.endpoints.forEach(({ pin, check, slack }, index) => {
        const change = sinkSums[firstSlackSum(plan) + index * SUMS_A_SLACK + 1];
        worstError = Math.max(worstError, Math.abs(slack + change - slacks.get(`${check} ${pin}`)!));
        largestChange = Math.max(largestChange, Math.abs(change));
      });
    }
    expect(largestChange).toBeGreaterThan(3);
    expect(worstError).toBeLessThan(0.02);
  },
);

test('leaving out the paths and endpoints that cannot matter changes no yield', () => {
  const base = sampleClock();
  let worst = Infinity;
  new Timer(base.design, base.constraints).forEachEndpoint('setup', (_, slack) => (worst = Math.min(worst, slack)));
  const { design, constraints } = sampleClock({
    sdc: `${PROPAGATED}; set_clock_uncertainty -setup ${15 + worst - 1} clk; set_false_path -hold -to [all_clocks]`,
  });
  const timer = new Timer(design, constraints);
  const [pruned, whole] = [undefined, 1e6].map((window) => {
    const { plan } = planWholeClock(timer, {}, { variation: variationOf({}), seed: 1, window });
    const { sinkSums } = wholeClockTrials(plan, instantiate(kernel))(0, 1001);
    return { plan, ...timingYieldOf(design, plan, sinkSums, 1001) };
  });
  expect(pruned.plan.scenarios[0].paths.slack.length).toBeLessThan(whole.plan.scenarios[0].paths.slack.length / 2);
  expect(pruned.timingYield).toEqual(whole.timingYield);
  const { share, setup, hold } = pruned.timingYield;
  expect(setup.slackPs).toBeCloseTo(1, 2);
  expect([share > 0.2 && share < 0.9, hold.share, hold.slackPs]).toEqual([true, 1, null]);
  expect(pruned.endpointsAtRisk[0].share).toBeGreaterThanOrEqual(share);
  expect(pruned.endpointsAtRisk[0].share).toBeLessThan(1);
});

test('the buffer that is named first is the one whose strength moves the skew most', () => {
  const { design, constraints } = sampleClock();
  const { model } = viewClock(new Timer(design, constraints), {});
  const chip = new Chip(model);
  const skew = () => Math.max(...chip.run()) - Math.min(...chip.arrival);
  const effects = Array.from({ length: model.driverCount }, (_, driver) => {
    const item = chip.factor.length - model.driverCount + driver;
    const [weak, strong] = [0.95, 1.05].map((strength) => ((chip.factor[item] = strength), skew()));
    chip.factor[item] = 1;
    return Math.abs(weak - strong) / 2;
  });
  const sources = spreadSources(design, model, variationOf({}));
  expect(sources[0].skewPs / Math.max(...effects.slice(1))).toBeCloseTo(1, 0.5);
  expect(new Set(sources.map(({ kind }) => kind))).toEqual(new Set(['buffer', 'wire']));
});
