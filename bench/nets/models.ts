/** The experiments that measure quality and not speed: wire widths, slews, the delay penalty and boosters. */
import { spawnSync } from 'node:child_process';
import { insertBoosters } from '../../app/buffering/booster/insertion.ts';
import { BOOSTER_MODELS, BoostedWire } from '../../app/buffering/booster/model.ts';
import { DelayPenalty } from '../../app/buffering/delay-penalty.ts';
import { evaluate } from '../../app/buffering/evaluate.ts';
import type { NetProblem } from '../../app/buffering/problem.ts';
import { solveNet } from '../../app/buffering/solve.ts';
import { randomBoosterCase, spiceDelays } from '../../testing/booster-spice.ts';
import { printTable } from '../table.ts';
import { figure, percent, timed } from './measure.ts';
import { buffer, driverOf, library, LILLIS, randomNet, REGIONS } from './technology.ts';

function lillisNet(sinks: number, repeaters: NetProblem['repeaters'], size = REGIONS.square): NetProblem {
  return {
    tree: randomNet({ sinks, positions: 2 * sinks, size, technology: LILLIS }),
    repeaters,
    drivers: [driverOf(0.3)],
  };
}

const delayOf = (problem: NetProblem): number => -solveNet(problem, { goal: 'fastest' }).points[0].requiredTime;

export function capDp(): void {
  const sizes = [
    [1, 0],
    [2, 1],
    [4, 1],
    [8, 0],
    [8, 1],
    [16, 1],
    [16, 0],
  ];
  const repeaters = sizes.map(([size, inverts]) => buffer(3.17 / size, 10 * size, 300, inverts === 1));
  const rows = [25, 100, 300].map((sinks) => {
    const problem = lillisNet(sinks, repeaters);
    const best = delayOf(problem);
    const cells = [1, 10, 50].flatMap((resolution) => {
      const { ms, value } = timed(
        () => -solveNet(problem, { algorithm: 'capdp', resolution }).points[0].requiredTime,
        2,
      );
      return [figure(ms), percent(value / best - 1)];
    });
    return [sinks, figure(best), ...cells];
  });
  const steps = [1, 10, 50].flatMap((resolution) => [`${resolution} fF: ms`, 'Excess']);
  printTable('capdp by resolution, 7 types', ['Sinks', 'Least delay ps', ...steps], rows);

  const module = lillisNet(15, [], [100_000, 100_000]);
  const widthRows = [
    [2, 1 - 101 / 127],
    [4, 1 - 94.5 / 127],
    [6, 1 - 94.5 / 127],
  ].map(([widest, paper]) => {
    const widths = Array.from({ length: widest }, (_, index) => index + 1);
    const delay = delayOf({ ...module, wireSizing: { widths, areaShare: 1 } });
    return [`1 to ${widest}`, figure(delay / 1000), percent(1 - delay / delayOf(module)), percent(paper)];
  });
  printTable('Wire sizing alone, 15 sinks on a 100 mm module', ['Widths', 'Delay ns', 'Gain', 'Paper'], widthRows);
}

export function slews(): void {
  const cases = [
    [20, 1, 2.99 / 2.93],
    [20, 8, 3.3 / 3.07],
    [20, 32, 4.37 / 3.47],
    [30, 1, 3.42 / 3.39],
    [30, 8, 3.91 / 3.46],
    [30, 32, 5.59 / 3.73],
  ];
  const rows = cases.map(([sinks, factor, paper]) => {
    const repeaters = library(5, [3.17, 3.17 / 8], [10, 80], [300, 300]);
    for (const type of repeaters) type.slewSensitivity = (factor * 0.08 * type.resistance) / 3.17;
    const problem = lillisNet(sinks, repeaters);
    const blind = -evaluate(problem, solveNet(problem, { goal: 'fastest' }).points[0].solution(), true).requiredTime;
    const { ms, value } = timed(
      () => -solveNet(problem, { algorithm: 'slew-aware', goal: 'fastest' }).points[0].requiredTime,
      2,
    );
    return [sinks, factor, figure(blind), figure(value), percent(blind / value - 1), percent(paper - 1), figure(ms)];
  });
  const header = ['Sinks', 'Sensitivity ×', 'Slew-blind ps', 'slew-aware ps', 'Cost of ignoring slew', 'Paper', 'ms'];
  printTable('slew-aware against the slew-blind optimum, both timed with slews', header, rows);
}

export function delayPenalty(): void {
  const repeaters = [
    ...library(16, [2.88, 0.18], [1.5, 12], [29, 36.4]),
    ...library(32, [2.88, 0.09], [3, 96], [12, 14], true),
  ].map((type) => ({ ...type, slewSensitivity: 0.2, intrinsicSlew: 10, nominalSlew: 30 }));
  const penalty = new DelayPenalty(repeaters);
  const loads = Float64Array.from({ length: 100_000 }, (_, index) => 1.5 * 20_000 ** ((index + 0.5) / 100_000));
  const direct = timed(() => loads.map((load) => penalty.direct(load)));
  const table = timed(() => loads.map((load) => penalty.of(load)));
  const worst = direct.value.reduce(
    (most, value, index) => Math.max(most, Math.abs(table.value[index] / value - 1)),
    0,
  );
  const row = [`${(100 * worst).toFixed(4)}%`, '0.1%', figure(10 * direct.ms), figure(10 * table.ms)];
  printTable('The delay penalty table, 48 types', ['Worst error', 'Paper', 'Direct ns', 'Table ns'], [row]);
}

export function boosters(): void {
  if (spawnSync('which', ['ngspice']).status !== 0) return console.log('\nThe booster comparison needs ngspice.');
  const rows = [true, false].flatMap((isUniform) => {
    const cases = Array.from({ length: 10 }, (_, seed) => randomBoosterCase(seed, isUniform));
    const simulated = cases.map((study) =>
      spiceDelays(
        study,
        study.sites.map((node) => [node]),
      ),
    );
    return BOOSTER_MODELS.map((model, index) => {
      const excess = cases.map(({ tree, driver, booster, sites }, which) => {
        const [node] = insertBoosters(new BoostedWire(tree, driver, booster, model), sites, 1).at(-1)!.nodes;
        return simulated[which][sites.indexOf(node)] / Math.min(...simulated[which]) - 1;
      });
      const mean = excess.reduce((sum, value) => sum + value) / excess.length;
      const paper = (isUniform ? [0.0238, 0.0273] : [0.018, 0.072])[index];
      return [isUniform ? 'uniform' : 'uneven', model, percent(mean), percent(Math.max(...excess)), percent(paper)];
    });
  });
  printTable(
    "One booster: ngspice's delay at the model's position, over that at the best",
    ['Wire', 'Model', 'Mean', 'Worst', 'Paper'],
    rows,
  );

  const study = randomBoosterCase(0, true);
  const placements = insertBoosters(
    new BoostedWire(study.tree, study.driver, study.booster, 'parallel'),
    study.sites,
    5,
  );
  const delays = spiceDelays(
    study,
    placements.map(({ nodes }) => nodes),
  );
  const several = placements.map(({ nodes, delay }, index) => [
    nodes.length,
    nodes.join(' '),
    figure(delay),
    figure(delays[index]),
  ]);
  printTable('Several boosters on a uniform wire', ['Boosters', 'At', 'Model ps', 'ngspice ps'], several);
}
