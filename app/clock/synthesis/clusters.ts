/** Divides loads into groups that one repeater each can drive, by cuts that share out the capacitance evenly. */
import type { Design } from '../../design/design.ts';
import { SteinerBuilder } from '../../wires/steiner.ts';
import { sum } from '../solver/series.ts';
import { centreOf, distance, type Point, type TreeNode } from './tree.ts';

const DIRECTIONS: ((point: Point) => number)[] = [({ x }) => x, ({ y }) => y, ({ x, y }) => x + y, ({ x, y }) => x - y];

/** Each load's capacitance, with its share of the wire that joins them all. */
export function weightsOf({ wire, floorplan }: Design, loads: readonly TreeNode[]): Map<TreeNode, number> {
  const [xs, ys] = [loads.map(({ x }) => x), loads.map(({ y }) => y)];
  const { count, x, y, parent, point } = new SteinerBuilder().build(xs, ys, loads.length, 0);
  const weights = loads.map(({ inputFF }) => inputFF);
  const owner = [0];
  for (let node = 1; node < count; node++) {
    const above = parent[node];
    owner[node] = point[node] < 0 ? owner[above] : point[node];
    const um = (Math.abs(x[node] - x[above]) + Math.abs(y[node] - y[above])) / floorplan.dbuPerUm;
    for (const end of [node, above]) weights[owner[end]] += (um * wire.fFPerUm) / 2;
  }
  return new Map(loads.map((load, index) => [load, weights[index]]));
}

function scatterOf(points: readonly Point[]): number {
  let [sumX, sumY, squares] = [0, 0, 0];
  for (const { x, y } of points) {
    sumX += x;
    sumY += y;
    squares += x * x + y * y;
  }
  return squares - (sumX * sumX + sumY * sumY) / points.length;
}

/** The straight cut that gives the first part this share of the weight, and leaves both most compact. */
export function cut(loads: readonly TreeNode[], share: number, weightOf: (load: TreeNode) => number): TreeNode[][] {
  const wanted = share * sum(loads.map(weightOf));
  const cuts = DIRECTIONS.map((along) => {
    const sorted = loads.toSorted((a, b) => along(a) - along(b));
    let [count, weight] = [1, weightOf(sorted[0])];
    while (count < sorted.length - 1 && weight + weightOf(sorted[count]) / 2 < wanted)
      weight += weightOf(sorted[count++]);
    const parts = [sorted.slice(0, count), sorted.slice(count)];
    return { parts, scatter: scatterOf(parts[0]) + scatterOf(parts[1]) };
  });
  return cuts.reduce((best, own) => (own.scatter < best.scatter ? own : best)).parts;
}

export interface ClusterRules {
  weightOf(load: TreeNode): number;
  /** The weight of a full cluster. */
  capacity: number;
  fits(loads: readonly TreeNode[]): boolean;
}

export function clustersOf(loads: readonly TreeNode[], rules: ClusterRules, planned?: number): (readonly TreeNode[])[] {
  const count = planned ?? Math.ceil(sum(loads.map(rules.weightOf)) / rules.capacity);
  if (loads.length === 1 || (count <= 1 && rules.fits(loads))) return [loads];
  const [first, all] = [Math.max(count >> 1, 1), Math.max(count, 2)];
  const [a, b] = cut(loads, first / all, rules.weightOf);
  return [...clustersOf(a, rules, first), ...clustersOf(b, rules, all - first)];
}

const PARTNERS = 3;

/** A cut may have parted neighbours. Each of the lighter clusters joins one near it, if one repeater can drive both. */
export function merged(clusters: (readonly TreeNode[])[], rules: ClusterRules): (readonly TreeNode[])[] {
  const all = clusters.map((loads) => ({ loads, ...centreOf(loads), fF: sum(loads.map(({ inputFF }) => inputFF)) }));
  const left = new Set(all);
  for (const own of all.toSorted((a, b) => a.fF - b.fF)) {
    if (own.fF > rules.capacity / 3) break;
    const partner = [...left]
      .filter((other) => other !== own && other.fF + own.fF < rules.capacity)
      .sort((a, b) => distance(a, own) - distance(b, own))
      .slice(0, PARTNERS)
      .find(({ loads }) => rules.fits([...loads, ...own.loads]));
    if (!partner) continue;
    const loads = [...partner.loads, ...own.loads];
    Object.assign(partner, centreOf(loads), { loads, fF: partner.fF + own.fF });
    left.delete(own);
  }
  return Array.from(left, ({ loads }) => loads);
}
