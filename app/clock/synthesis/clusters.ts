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

/** Numbers sort far faster than objects, so each holds a position above an index. */
const INDEXES = 2 ** 21;

/** The straight cut that gives the first part this share of the weight, and leaves both most compact. */
export function cut(loads: readonly TreeNode[], share: number, weightOf: (load: TreeNode) => number): TreeNode[][] {
  const { length } = loads;
  const weights = loads.map(weightOf);
  const wanted = share * sum(weights);
  const [sumX, sumY] = [sum(loads.map(({ x }) => x)), sum(loads.map(({ y }) => y))];
  const cuts = DIRECTIONS.map((along) => {
    const order = new Float64Array(length);
    for (let at = 0; at < length; at++) order[at] = Math.round(along(loads[at])) * INDEXES + at;
    order.sort();
    for (let at = 0; at < length; at++) order[at] -= Math.floor(order[at] / INDEXES) * INDEXES;
    let [count, weight, x, y] = [0, 0, 0, 0];
    for (; count === 0 || (count < length - 1 && weight + weights[order[count]] / 2 < wanted); count++) {
      weight += weights[order[count]];
      x += loads[order[count]].x - sumX / length;
      y += loads[order[count]].y - sumY / length;
    }
    // The scatter between the parts. The greater it is, the less is left within them.
    return { order, count, between: (x * x + y * y) / (count * (length - count)) };
  });
  const { order, count } = cuts.reduce((best, own) => (own.between > best.between ? own : best));
  const sorted = loads.map((_, at) => loads[order[at]]);
  return [sorted.slice(0, count), sorted.slice(count)];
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
