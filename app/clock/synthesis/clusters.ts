/** Divides loads into groups that one repeater each can drive, by cuts that share out the capacitance evenly. */
import type { Design } from '../../design/design.ts';
import { SteinerBuilder } from '../../wires/steiner.ts';
import { sum } from '../solver/series.ts';
import type { Cutter } from './cutter.ts';
import { centreOf, distance, type TreeNode } from './tree.ts';

/** By load, its share of the capacitance of the wire that joins them all. */
export function wireSharesOf({ wire, floorplan }: Design, loads: readonly TreeNode[]): Float64Array {
  const [xs, ys] = [loads.map(({ x }) => x), loads.map(({ y }) => y)];
  const { count, x, y, parent, point } = new SteinerBuilder().build(xs, ys, loads.length, 0);
  const shares = new Float64Array(loads.length);
  const owner = [0];
  for (let node = 1; node < count; node++) {
    const above = parent[node];
    owner[node] = point[node] < 0 ? owner[above] : point[node];
    const um = (Math.abs(x[node] - x[above]) + Math.abs(y[node] - y[above])) / floorplan.dbuPerUm;
    for (const end of [node, above]) shares[owner[end]] += (um * wire.fFPerUm) / 2;
  }
  return shares;
}

export interface ClusterRules {
  /** The weight of a full cluster. */
  capacity: number;
  fits(loads: readonly TreeNode[]): boolean;
}

/** Starts from the whole, however it was cut before. */
export function clustersOf(
  whole: Cutter,
  rules: ClusterRules,
  planned = Math.ceil(whole.weight / rules.capacity),
): TreeNode[][] {
  const clusters: TreeNode[][] = [];
  const divide = (start: number, end: number, count: number, direction: number): void => {
    const loads = count <= 1 || end - start === 1 ? whole.loadsIn(start, end, direction) : null;
    if (loads && (loads.length === 1 || rules.fits(loads))) return void clusters.push(loads);
    const [first, all] = [Math.max(count >> 1, 1), Math.max(count, 2)];
    const cut = whole.cut(start, end, first / all);
    divide(start, cut.middle, first, cut.direction);
    divide(cut.middle, end, all - first, cut.direction);
  };
  whole.mend();
  divide(0, whole.count, planned, 0);
  return clusters;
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
