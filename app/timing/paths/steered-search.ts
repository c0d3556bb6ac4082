import { NONE } from '../../common/columns.ts';
import { type FoundPath, type Hop, PathSearch } from '../numbers/path-search.ts';
import type { TimingState } from '../state.ts';

/** What a hop costs, or Infinity to forbid it, and the stage that a path is in before it. Stages are the caller's own. */
export type Steering = (hop: Hop, stage: number) => [cost: number, stage: number];

/** A slot and a stage travel through the search as one number. */
const SLOTS_A_STAGE = 2 ** 32;

export const isFirstHop = (hop: Hop): boolean => hop.fromSlot === NONE || hop.isLaunch;

/**
 * A search for paths under other costs and rules than the timer's. It works out the least cost from every slot back to a
 * start, and offers each hop at what it adds to that, so the search never follows a path that leads nowhere.
 */
export class SteeredSearch extends PathSearch {
  private readonly timing: TimingState;
  private readonly side: number;
  private readonly steer: Steering;
  private readonly leastCosts = new Map<number, number>();

  /** It holds until the design changes. */
  constructor(state: TimingState, side: number, steer: Steering) {
    super(state);
    this.timing = state;
    this.side = side;
    this.steer = steer;
  }

  /** The paths of least cost and credit, with their cost as their first hop's loss. */
  cheapest(node: number, slot: number, stage: number, count: number, creditOf: (first: Hop) => number): FoundPath[] {
    const least = this.leastCost(node, slot + stage * SLOTS_A_STAGE);
    if (least === Infinity) return [];
    return this.worst(node, slot + stage * SLOTS_A_STAGE, this.side, count, creditOf).map(
      ({ first, loss, credit }) => ({
        first: { ...first, loss: first.loss + least },
        loss: loss + least,
        credit,
      }),
    );
  }

  override hopsInto(node: number, place: number): Hop[] {
    const hops = this.pricedHops(node, place);
    const least = hops[0]?.loss;
    for (const hop of hops) hop.loss -= least;
    return hops;
  }

  private pricedHops(node: number, place: number): Hop[] {
    const hops = super.hopsInto(node, place % SLOTS_A_STAGE, this.side);
    for (const hop of hops) {
      const [cost, stage] = this.steer(hop, Math.floor(place / SLOTS_A_STAGE));
      hop.loss = cost;
      if (isFirstHop(hop) || cost === Infinity) continue;
      hop.fromSlot += stage * SLOTS_A_STAGE;
      hop.loss += this.leastCost(this.nodeBefore(hop), hop.fromSlot);
    }
    return hops.filter(({ loss }) => loss < Infinity).sort((a, b) => a.loss - b.loss);
  }

  private leastCost(node: number, place: number): number {
    const key = this.timing.nodes.firstSlot[node] + place;
    if (!this.leastCosts.has(key)) {
      this.leastCosts.set(key, Infinity);
      this.leastCosts.set(key, this.pricedHops(node, place)[0]?.loss ?? Infinity);
    }
    return this.leastCosts.get(key) as number;
  }
}
