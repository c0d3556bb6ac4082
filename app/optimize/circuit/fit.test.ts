import { expect, test } from 'vitest';
import { generatedDesign } from '../../../testing/generated-design.ts';
import { driverOf } from '../../design/queries.ts';
import { Timer } from '../../timing/timer.ts';
import { Campaign } from '../campaign/campaign.ts';
import { makeFastest } from './fastest.ts';
import { fitCircuit } from './fit.ts';
import { plansOf } from './plans.ts';

function fitted(campaign) {
  const { cells: repeaters, spacing } = campaign.kit.repeaters;
  return fitCircuit(campaign, { target: 5, band: 80, sizesGates: true, repeaters, spacing });
}

function campaignFor(sdc) {
  const { design, constraints } = generatedDesign(1200, { sdc });
  const options = { effort: 'quick', timeLimitSeconds: Infinity, seed: 1 };
  return new Campaign({ timer: new Timer(design, constraints), options, onProgress() {}, isCancelled: () => false });
}

const SEVERAL_CLOCKS = `
create_clock -name slow -period 610
set_input_delay 400 -clock slow -add_delay [get_ports in*1*]
set_multicycle_path 2 -setup -from [lindex [all_registers -clock_pins] 3]
set_false_path -from [lindex [all_registers -clock_pins] 7]`;

test.for([
  ['one clock', ''],
  ['two clocks and exceptions', SEVERAL_CLOCKS],
])('with %s, every net has the slack that the timer gives it, before and after buffering', ([, sdc]) => {
  const campaign = campaignFor(sdc);
  for (let round = 0; round < 2; round++) {
    const circuit = fitted(campaign);
    const { assignment, trees } = circuit;
    expect(trees.length).toBeGreaterThan(100);
    const errors = trees.map(
      ({ net }, index) => assignment.slack(index) + 5 - campaign.timer.pinSlack(driverOf(campaign.design, net)),
    );
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.05);
    expect(plansOf(campaign.design.library, circuit)).toEqual([]);
    makeFastest({ assignment, costWeight: 1, proceed: () => true });
    for (const plan of plansOf(campaign.design.library, circuit)) campaign.applyPlan(plan);
  }
});

test('predicts most of what buffering gains', () => {
  const campaign = campaignFor('');
  const circuit = fitted(campaign);
  const { assignment } = circuit;
  const before = assignment.worstSlack();
  makeFastest({ assignment, costWeight: 1, proceed: () => true });
  for (const plan of plansOf(campaign.design.library, circuit)) campaign.applyPlan(plan);
  const [predicted, found] = [
    assignment.worstSlack() - before,
    campaign.score().worstSlackPs - campaign.start.worstSlackPs,
  ];
  expect(predicted).toBeGreaterThan(20);
  expect(Math.abs(found / predicted - 1)).toBeLessThan(0.35);
});
