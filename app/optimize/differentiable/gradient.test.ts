import { describe, expect, test } from 'vitest';
import { generatedDesign } from '../../../testing/generated-design.ts';
import { NONE } from '../../common/columns.ts';
import { Random } from '../../common/random.ts';
import { cellCount } from '../../design/queries.ts';
import { Timer } from '../../timing/timer.ts';
import { Campaign } from '../campaign/campaign.ts';
import { buildModel } from './build-model.ts';
import { DensityField } from './density.ts';
import { DiscreteUpdate } from './discrete-update.ts';
import { Objective } from './objective.ts';
import { realize } from './realize.ts';

function campaignOn(sdc = '') {
  const { design, constraints } = generatedDesign(300, { sdc });
  const options = { effort: 'quick', timeLimitSeconds: Infinity, seed: 1 } as const;
  const timer = new Timer(design, constraints);
  return new Campaign({ timer, options, onProgress() {}, isCancelled: () => false }, Infinity);
}

function objectiveOf({ timer, kit, design }: Campaign, smoothing: number, margin = 0) {
  const model = buildModel(timer, kit, { spacing: kit.repeaters.spacing });
  new DensityField(design, kit.freeArea).update(model);
  const weights = { perLeakageNw: 0.05, perDenseUm2: 2, perUm2: 0.5, perStrain: 100, smoothing, faintFlow: 0 };
  return new Objective(timer, model, weights, margin);
}

/** Checks `slopes` against the difference from a step of `step` in each chosen variable. Returns the steep ones' count. */
function compare(objective: Objective, values: Float64Array, slopes: Float64Array, chosen: number[], step: number) {
  const costNow = (recentres: boolean) => {
    objective.model.trees.isStale.fill(1);
    return objective.evaluate(recentres).smoothCost;
  };
  const cost = costNow(true);
  const claimed = chosen.map((at) => slopes[at]);
  chosen.forEach((at, index) => {
    const value = values[at];
    values[at] += step;
    const measured = (costNow(false) - cost) / step;
    values[at] = value;
    expect(Math.abs(claimed[index] - measured), `${claimed[index]} against ${measured}`).toBeLessThan(
      1e-3 + 1e-4 * Math.abs(measured),
    );
  });
  return claimed.filter((slope) => Math.abs(slope) > 5).length;
}

describe.each([
  ['the true maximum', 0],
  ['the smooth maximum', 8],
])('under %s', (_, smoothing) => {
  test.each(['whole', 'fractional'])('slopes match finite differences at %s values', (kind) => {
    const campaign = campaignOn('set_max_transition 70 [current_design]\nset_max_capacitance 12 [current_design]');
    const objective = objectiveOf(campaign, smoothing, 20);
    const { gates, nodes, ladders, trees } = objective.model;
    const random = new Random(7);
    const fraction = () => (kind === 'whole' ? Math.round(random.next()) : 0.1 + 0.8 * random.next());
    const canGrow = (size: number) => size !== NONE && ladders.above[Math.floor(size)] > size;
    const canShrink = (size: number) => size !== NONE && ladders.below[Math.ceil(size)] < size;
    for (const { size } of [gates, nodes]) size.forEach((value, at) => (size[at] += canGrow(value) ? fraction() : 0));
    nodes.size.forEach((size, at) => size !== NONE && random.next() < 0.3 && (nodes.presence[at] = fraction()));
    // Like gates tie for the maximum, where it has no slope.
    nodes.ownLoad.forEach((_, at) => (nodes.ownLoad[at] += 0.2 * random.next()));
    objective.evaluate();
    expect(trees.strain.filter((strain) => strain > 0).length).toBeGreaterThan(10);

    const some = (count: number, accepts: (at: number) => boolean) =>
      [...Array(count).keys()]
        .filter(accepts)
        .map((at) => [random.next(), at])
        .sort((a, b) => a[0] - b[0])
        .slice(0, 40)
        .map(([, at]) => at);
    const cells = (accepts: typeof canGrow) => some(cellCount(campaign.design), (at) => accepts(gates.size[at]));
    const buffers = (accepts: typeof canGrow) =>
      some(nodes.size.length, (at) => nodes.presence[at] > 0 && accepts(nodes.size[at]));
    const absent = some(nodes.size.length, (at) => nodes.size[at] !== NONE && nodes.presence[at] === 0);
    const step = 1e-7;
    const steep = [
      compare(objective, gates.size, gates.up, cells(canGrow), step),
      compare(objective, gates.size, gates.down, cells(canShrink), -step),
      compare(objective, nodes.size, nodes.up, buffers(canGrow), step),
      compare(objective, nodes.size, nodes.down, buffers(canShrink), -step),
      compare(objective, nodes.presence, nodes.presenceSlope, absent, step),
      compare(
        objective,
        nodes.presence,
        nodes.presenceSlope,
        buffers(() => true),
        -step,
      ),
    ];
    expect(Math.min(...steep)).toBeGreaterThan(2);
  });
});

test.each([
  ['one clock', ''],
  [
    'a false path and a multicycle path',
    'set_false_path -from [get_ports in*]\nset_multicycle_path 2 -to [all_outputs]',
  ],
  ['a second clock', 'create_clock -name io -period 100\nset_input_delay 60 -clock io -add_delay [get_ports in*]'],
  ['a propagated clock and derates', 'set_propagated_clock clk\nset_timing_derate -late 1.1'],
])('the calibrated model has the slacks of the timer, with %s and with buffers in its trees', (_, sdc) => {
  const campaign = campaignOn(`${sdc}\nset_clock_uncertainty -setup 100 [get_clocks clk]`);
  const first = objectiveOf(campaign, 5);
  const update = new DiscreteUpdate(campaign.design, first.model, 0.2);
  for (let iteration = 0; iteration < 5; iteration++) {
    first.evaluate();
    update.step({ shrinks: false, spareUm2: Infinity });
  }
  realize(campaign, first.model);

  const objective = objectiveOf(campaign, 5);
  expect(objective.model.nodes.presence.filter((presence) => presence === 1).length).toBeGreaterThan(5);
  const timed = campaign.score();
  expect(timed.tnsPs).toBeLessThan(-100);
  objective.calibrate(Infinity);
  const { tnsPs, worstSlackPs } = objective.evaluate();
  expect(tnsPs).toBeCloseTo(timed.tnsPs, 1);
  expect(worstSlackPs).toBeCloseTo(timed.worstSlackPs!, 2);
});

test('timing only the trees that changed agrees with timing them all', () => {
  const campaign = campaignOn();
  const objective = objectiveOf(campaign, 5, 50);
  const update = new DiscreteUpdate(campaign.design, objective.model, 0.1);
  const start = objective.evaluate().shortfallPs;
  for (let iteration = 0; iteration < 20; iteration++) {
    update.step({ shrinks: true, spareUm2: Infinity });
    objective.evaluate();
  }
  const { shortfallPs } = objective.evaluate();
  objective.model.trees.isStale.fill(1);
  expect(shortfallPs).toBeLessThan(0.9 * start);
  expect(Math.abs(objective.evaluate().shortfallPs / shortfallPs - 1)).toBeLessThan(1e-3);
});
