/** Boosted wires in ngspice. The booster is behavioural: a comparator, a timer, and then a resistor to the supply. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Booster } from '../app/buffering/booster/model.ts';
import { ANY_REPEATER, emptyTree, POSITIVE, type RcTree } from '../app/buffering/problem.ts';
import { Random } from '../app/common/random.ts';

export interface BoosterCase {
  tree: RcTree;
  driver: { resistance: number };
  booster: Booster;
  sites: number[];
}

/** A wire of 5 to 12 mm in a 180 nm technology with ten sites. On an uneven one each section has its own width. */
export function randomBoosterCase(seed: number, isUniform: boolean): BoosterCase {
  const random = new Random(seed);
  const tree = emptyTree(12);
  const sectionUm = random.between(5000, 12_000) / 11;
  for (let node = 1; node < 12; node++) {
    const width = isUniform ? 1 : random.between(0.4, 2.5);
    tree.parent[node] = node - 1;
    tree.resistance[node] = (0.076e-3 * sectionUm) / width;
    tree.capacitance[node] = 0.118 * sectionUm * (0.5 + 0.5 * width);
    if (node < 11) tree.site[node] = ANY_REPEATER;
  }
  tree.polarity[11] = POSITIVE;
  tree.sinkLoad[11] = random.between(2, 41);
  const booster = {
    resistance: random.pick([0.18, 0.36]),
    inputLoad: 20,
    intrinsicDelay: 30,
    threshold: random.pick([0.3, 0.4]),
  };
  const sites = Array.from({ length: 10 }, (_, index) => index + 1);
  return { tree, driver: { resistance: random.between(0.15, 0.5) }, booster, sites };
}

/** The time to half the swing at the sink after a step, in ps, for each placement of boosters. */
export function spiceDelays({ tree, driver, booster }: BoosterCase, placements: number[][]): number[] {
  const sink = tree.nodeCount - 1;
  const lines = ['boosted wires', 'Vin in 0 pwl(0 0 0.01p 1)'];
  placements.forEach((nodes, copy) => {
    const at = (node: number): string => `w${copy}n${node}`;
    lines.push(`Rd${copy} in ${at(0)} ${driver.resistance}k`, `Cs${copy} ${at(sink)} 0 ${tree.sinkLoad[sink]}f`);
    for (let node = 1; node <= sink; node++) {
      lines.push(`R${at(node)} ${at(node - 1)} ${at(node)} ${tree.resistance[node]}k`);
      lines.push(`Ca${at(node)} ${at(node - 1)} 0 ${tree.capacitance[node] / 2}f`);
      lines.push(`Cb${at(node)} ${at(node)} 0 ${tree.capacitance[node] / 2}f`);
    }
    for (const wire of nodes.map(at)) {
      lines.push(
        `Cin${wire} ${wire} 0 ${booster.inputLoad}f`,
        // Past the threshold, 1 mA charges this capacitor to 1 V in the intrinsic delay.
        `Bt${wire} 0 t${wire} i=0.5m*(1+tanh(500*(v(${wire})-${booster.threshold})))`,
        `Ct${wire} t${wire} 0 ${booster.intrinsicDelay}f`,
        `Bd${wire} 0 ${wire} i=0.5*(1+tanh(50*(v(t${wire})-1)))*(1-v(${wire}))/${booster.resistance}k`,
      );
    }
    lines.push(`.meas tran delay${copy} when v(${at(sink)})=0.5 rise=1`);
  });
  const folder = mkdtempSync(join(tmpdir(), 'slackline-spice-'));
  try {
    writeFileSync(join(folder, 'wire.cir'), [...lines, '.tran 1p 2n uic', '.end', ''].join('\n'));
    const output = execFileSync('ngspice', ['-b', 'wire.cir'], { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
    return placements.map((_, copy) => {
      const seconds = new RegExp(`^delay${copy}\\s*=\\s*(\\S+)`, 'm').exec(output)?.[1];
      if (!seconds) throw new Error(`ngspice measured no delay:\n${output}`);
      return Number(seconds) * 1e12;
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
