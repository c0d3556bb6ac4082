import { clockFigures } from '../../app/clock/network/figures.ts';
import { wireCapacitance } from '../../app/design/clock/rc-graph.ts';
import { deviation, greatest, mean } from '../../app/clock/solver/series.ts';
import { buildNetwork } from '../../app/clock/topology/build.ts';
import { printTable } from '../table.ts';
import { sinksOf, sizedWithin, skewsOf } from './networks.ts';

const BST_DME_LENGTHS = { r1: 1_320_666, r2: 2_602_908, r3: 3_388_951, r4: 6_828_510 };

/** Li's Table XVI, for tree, links and sized links: delay, maximum skew and SD of skew in ps, and capacitance in pF. */
// prettier-ignore
const PUBLISHED = {
  r1: [[1774, 346, 68, 30.72], [1804, 218, 42, 33.02], [1518, 99, 18, 42.1]],
  r2: [[4299, 1029, 167, 61.14], [4304, 481, 85, 61.6], [2960, 205, 30, 76.14]],
  r3: [[6165, 1422, 263, 79.22], [6477, 1146, 187, 86.69], [4125, 391, 69, 104.34]],
  r4: [[16200, 4472, 789, 161.35], [16339, 2034, 447, 162.62], [8424, 769, 169, 187.14]],
};
const PUBLISHED_TRIALS = 500;
const TRIALS = 50_000;
const AIMED_CAPACITANCE = 1.2;

export function trees(): void {
  const rows = Object.entries(BST_DME_LENGTHS).map(([name, reference]) => {
    const { sinks, wireLength, skewPs } = clockFigures(buildNetwork(sinksOf(name), 'tree'));
    return [
      name,
      sinks,
      wireLength.toFixed(0),
      reference,
      (wireLength / reference).toFixed(3),
      skewPs.toExponential(0),
    ];
  });
  printTable('Zero-skew trees', ['Set', 'Sinks', 'Length', 'BST-DME', 'Ratio', 'Skew, ps'], rows);
}

/** The ratio of two SDs on the same trials, and its 95% margin from the ratios of 20 groups of them. */
function pairedRatio(skews: Float32Array, reference: Float32Array): string {
  const [groups, studentT] = [20, 2.093];
  const ratios = Array.from({ length: groups }, (_, group) => {
    const [from, to] = [group, group + 1].map((end) => (end * skews.length) / groups);
    return deviation(skews.subarray(from, to)) / deviation(reference.subarray(from, to));
  });
  const margin = (studentT * deviation(ratios)) / Math.sqrt(groups);
  return `${(deviation(skews) / deviation(reference)).toFixed(3)} ± ${margin.toFixed(3)}`;
}

export async function variation(): Promise<void> {
  const [rows, comparison]: (string | number)[][][] = [[], []];
  for (const [name, published] of Object.entries(PUBLISHED)) {
    const set = sinksOf(name);
    const [tree, linked] = [buildNetwork(set, 'tree'), buildNetwork(set, 'links')];
    const [plain, , theirs] = published;
    const ntws = sizedWithin(linked, 'ntws', (wireCapacitance(tree) * theirs[3]) / plain[3]);
    const networks = {
      Tree: tree,
      Links: linked,
      ntws,
      direct: sizedWithin(linked, 'direct', wireCapacitance(ntws)),
      [`direct at ${AIMED_CAPACITANCE}`]: sizedWithin(linked, 'direct', wireCapacitance(tree) * AIMED_CAPACITANCE),
      Mesh: buildNetwork(set, 'mesh'),
    };
    const runs = await Promise.all(Object.values(networks).map((network) => skewsOf(network, TRIALS)));
    Object.entries(networks).forEach(([label, network], index) => {
      const { maxDelayPs, skewPs, wireCapFF } = clockFigures(network);
      const [skews, paper] = [runs[index], published[index]];
      const ratios = (sd: number, ofSd: number, cap: number, ofCap: number): string[] => [
        (sd / ofSd).toFixed(3),
        (cap / ofCap).toFixed(3),
      ];
      rows.push([
        name,
        label,
        ...(paper ? [...paper, ...ratios(paper[2], plain[2], paper[3], plain[3])] : new Array(6).fill('')),
        maxDelayPs.toFixed(0),
        skewPs.toFixed(2),
        ...[mean(skews), greatest(skews.subarray(0, PUBLISHED_TRIALS)), deviation(skews), wireCapFF / 1000].map(
          (value) => value.toFixed(2),
        ),
        ...ratios(deviation(skews), deviation(runs[0]), wireCapFF, wireCapacitance(tree)),
      ]);
    });
    const extra = wireCapacitance(tree) * 1.5;
    const roomy = await Promise.all(
      (['direct', 'ntws'] as const).map((method) => skewsOf(sizedWithin(linked, method, extra), TRIALS)),
    );
    comparison.push([name, pairedRatio(runs[3], runs[2]), pairedRatio(roomy[0], roomy[1])]);
  }
  const header = ['Delay', 'Max. skew', 'SD', 'Wire pF', 'SD ratio', 'Cap. ratio'];
  printTable(
    `Li's Table XVI beside our figures, in ps (${TRIALS} trials; the maximum is of the first ${PUBLISHED_TRIALS})`,
    [
      'Set',
      'Network',
      ...header.map((title) => `Li: ${title}`),
      'Delay',
      'Nominal skew',
      'Mean skew',
      ...header.slice(1),
    ],
    rows,
  );
  printTable(
    "direct's SD of skew over ntws's",
    ['Set', "At ntws's capacitance", 'Both allowed 1.5 times the tree'],
    comparison,
  );
}
