/**
 * A booster's effect depends only on when it fires and on how many follow it, so for each position and count only the
 * earliest firing matters: O(kn²) for k boosters on n positions. The model runs from the driver, and so does this.
 * Waghmode, "Buffer Insertion in Large Circuits Using Look-ahead and Back-off Techniques", VII.B.
 */
import { UserError } from '../../common/errors.ts';
import type { BoostedWire } from './model.ts';

const MOST_STEPS = 2e9;

export interface BoosterPlacement {
  nodes: number[];
  delay: number;
}

/** The fastest placement of 0, 1, … `most` boosters on the given nodes, leaving out a count that gains nothing. */
export function insertBoosters(wire: BoostedWire, sites: readonly number[], most: number): BoosterPlacement[] {
  most = Math.min(most, sites.length);
  if ((most * sites.length) ** 2 / 4 > MOST_STEPS) {
    throw new UserError(`${most} boosters on ${sites.length} positions are too many to study. Use a wider spacing.`);
  }
  const curve: BoosterPlacement[] = [{ nodes: [], delay: wire.delay([]) }];
  for (let count = 1; count <= most; count++) {
    const placement = placeExactly(wire, sites, count);
    if (placement.delay < curve[curve.length - 1].delay) curve.push(placement);
  }
  return curve;
}

function placeExactly(wire: BoostedWire, sites: readonly number[], count: number): BoosterPlacement {
  let times = Float64Array.from(sites, (node) => wire.firstThreshold(node, count));
  const cameFrom: Int32Array[] = [];
  for (let placed = 1; placed < count; placed++) {
    const earliest = new Float64Array(sites.length).fill(Infinity);
    const from = new Int32Array(sites.length);
    for (let next = placed; next < sites.length; next++) {
      for (let last = placed - 1; last < next; last++) {
        const time = wire.nextThreshold(sites[last], times[last], sites[next], count - placed);
        if (time >= earliest[next]) continue;
        earliest[next] = time;
        from[next] = last;
      }
    }
    times = earliest;
    cameFrom.push(from);
  }
  let delay = Infinity;
  let site = 0;
  for (let last = count - 1; last < sites.length; last++) {
    const time = wire.sinkTime(sites[last], times[last]);
    if (time >= delay) continue;
    delay = time;
    site = last;
  }
  const nodes = [sites[site]];
  for (const from of cameFrom.reverse()) nodes.unshift(sites[(site = from[site])]);
  return { nodes, delay };
}
