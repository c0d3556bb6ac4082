import { wireCapacitance, withWidths } from '../../app/design/clock/rc-graph.ts';
import { decompose } from '../../app/clock/sizing/decompose.ts';
import { sizeNetwork } from '../../app/clock/sizing/size.ts';
import { ElmoreSolver } from '../../app/clock/solver/elmore.ts';
import { deviation, greatest, mean, range } from '../../app/clock/solver/series.ts';
import { buildNetwork } from '../../app/clock/topology/build.ts';
import { DEFAULT_VARIATION } from '../../app/clock/variation/model.ts';
import { Sampler } from '../../app/clock/variation/sampler.ts';
import { simulateDelays } from '../../main/clock/ngspice.ts';
import { printTable } from '../table.ts';
import { MEASURING_SEED, sinksOf, sizedWithin, skewsOf } from './networks.ts';

const SPICE_TRIALS = 100;

async function decomposition(): Promise<void> {
  const rows = [];
  for (const name of ['r1', 'r2', 'r3']) {
    const linked = buildNetwork(sinksOf(name), 'links');
    // Sizing for the mean delay leaves skew, so that the links carry current.
    const skewed = withWidths(linked, sizeNetwork(linked, { objective: 'weighted-delay' }));
    const errors = [];
    for (const network of [linked, skewed, buildNetwork(sinksOf(name), 'mesh')]) {
      const { tree, sink } = decompose(new ElmoreSolver(network).update());
      const [whole, cut] = await Promise.all([simulateDelays(network), simulateDelays(tree)]);
      errors.push(`${(100 * greatest(cut.map((delay, copy) => Math.abs(delay / whole[sink[copy]] - 1)))).toFixed(4)}%`);
    }
    rows.push([name, ...errors]);
  }
  printTable("The decomposed tree's worst error in ngspice", ['Set', 'Links', 'Links with skew', 'Mesh'], rows);
}

async function ranking(): Promise<void> {
  const [tree, linked] = (['tree', 'links'] as const).map((topology) => buildNetwork(sinksOf('r1'), topology));
  const networks = {
    Tree: tree,
    Links: linked,
    'direct at 1.2': sizedWithin(linked, 'direct', wireCapacitance(tree) * 1.2),
  };
  const rows = [];
  for (const [label, network] of Object.entries(networks)) {
    const sampler = Sampler.of(network, DEFAULT_VARIATION);
    const simulated = [];
    for (let trial = 0; trial < SPICE_TRIALS; trial++) {
      simulated.push(range(await simulateDelays(sampler.chip(network, MEASURING_SEED, trial))));
    }
    const skews = await skewsOf(network, SPICE_TRIALS);
    const figures = [
      mean(skews),
      mean(simulated),
      deviation(skews),
      deviation(simulated),
      range(await simulateDelays(network)),
    ];
    rows.push([label, ...figures.map((value) => value.toFixed(2))]);
  }
  const header = ['Network', 'Mean skew', 'in ngspice', 'SD of skew', 'in ngspice', 'Nominal skew in ngspice'];
  printTable(`The same ${SPICE_TRIALS} trials of r1, in ps`, header, rows);
}

export async function accuracy(): Promise<void> {
  await decomposition();
  await ranking();
}
