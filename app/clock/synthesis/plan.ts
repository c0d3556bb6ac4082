/** Grows trees in several styles, refines the best of them a little, and the best of those in full. */
import { sum } from '../solver/series.ts';
import type { Ground } from './ground.ts';
import { Grower, type Style } from './grow.ts';
import { ASSUMED_SLEW, capacityOf, inputFFOf, type Repeater, responseOf } from './kit.ts';
import { costOf, Refiner, type Scale, type Sites } from './refine.ts';
import type { TreeTimer } from './tree-timer.ts';
import { copyOfTree, driversUnder, type TreeNode } from './tree.ts';

export interface Plan {
  roots: TreeNode[];
  scale: Scale;
  /** What each refinement may spend. */
  work: number;
}

const SHAPES: Omit<Style, 'repeater'>[] = [
  { fill: 0.85, wireSkew: 0.25, pull: 'middle' },
  { fill: 0.85, wireSkew: 0.25, pull: null },
  { fill: 0.85, wireSkew: 0.35, pull: 'driver' },
  { fill: 0.7, wireSkew: 0.25, pull: 'middle' },
  { fill: 0.7, wireSkew: 0.25, pull: 'driver' },
  { fill: 0.95, wireSkew: 0.45, pull: 'driver' },
  { fill: 0.95, wireSkew: 0.45, pull: 'middle' },
  { fill: 0.7, wireSkew: 0.15, pull: null },
];
const MOST_REPEATERS = 4;
/** Refinement removes most of a first tree's skew, so that says little about it. */
const FIRST_SKEW_WEIGHT = 0.25;
/** Work for each pin: plenty while that is quick, and then what a large tree needs. */
const [AMPLE, AMPLE_UP_TO, NEEDED] = [1200, 5e5, 25];
/** All first trees together have about this many pins. */
const PINS_GROWN = 60_000;
const FINALISTS = 4;

function stageDelayOf({ maxSlew }: TreeTimer, repeater: Repeater): number {
  return responseOf(repeater, ASSUMED_SLEW * maxSlew, capacityOf(repeater, maxSlew)).delay;
}

/** The repeaters that multiply their drive in the least time come first. */
export function stylesFor(timer: TreeTimer): Style[] {
  const slowness = (repeater: Repeater): number => {
    const { wire, floorplan } = timer.design;
    const wireFF = (20 * wire.fFPerUm * repeater.master.height) / floorplan.dbuPerUm;
    const gain = capacityOf(repeater, timer.maxSlew) / (inputFFOf(repeater) + wireFF);
    return stageDelayOf(timer, repeater) / Math.log(1 + gain);
  };
  const ranked = timer.kit.repeaters.toSorted((a, b) => slowness(a) - slowness(b));
  const best = ranked.filter((own) => slowness(own) < 1.3 * slowness(ranked[0])).slice(0, MOST_REPEATERS);
  return SHAPES.flatMap((shape) => best.map((repeater) => ({ repeater, ...shape })));
}

export function planTree(
  timer: TreeTimer,
  ground: Ground,
  given: TreeNode[],
  report: (fraction: number) => void,
): Plan {
  const pins = sum(driversUnder(given).map(({ children, meshed }) => (meshed ?? children).length));
  const work = Math.max(Math.min(AMPLE * pins, AMPLE_UP_TO), NEEDED * pins);
  const styles = stylesFor(timer).slice(0, Math.max(Math.floor(PINS_GROWN / pins), 2));
  const trees = styles.map((style, index) => {
    report((0.2 * index) / styles.length);
    const roots = given.map(copyOfTree);
    new Grower(timer, ground, style).grow(roots);
    return roots;
  });
  const fF = sum(trees[0].map((root) => timer.time(root, root.inputSlew).fF));
  const scale = { ps: stageDelayOf(timer, styles[0].repeater), fF: fF || 1 };
  const sites: Sites = {
    find: ({ domain }, repeater, centre) => ground.placeNear(repeater, centre, domain),
    take() {},
  };
  const ranked = (list: TreeNode[][], cost: (roots: TreeNode[], index: number) => number): TreeNode[][] =>
    list
      .map((roots, index) => ({ roots, cost: cost(roots, index) }))
      .sort((a, b) => a.cost - b.cost)
      .map(({ roots }) => roots);
  let finalists = ranked(trees, (roots) => costOf(timer, roots, scale, FIRST_SKEW_WEIGHT)).slice(0, FINALISTS);
  if (work > 4 * NEEDED * pins) {
    finalists = ranked(finalists, (roots, index) => {
      report(0.2 + (0.3 * index) / FINALISTS);
      return new Refiner(timer, roots, sites, scale).run({ softness: [0.3, 0.06], work: work / FINALISTS });
    });
  }
  const [roots] = finalists;
  new Refiner(timer, roots, sites, scale).run({ softness: [0.25, 0.04], work }, (done) => report(0.5 + done / 2));
  return { roots, scale, work };
}
