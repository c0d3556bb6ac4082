/**
 * Three ways to speed up the minimum-cost programme for a little slack: predictive pruning with too high a resistance,
 * convex pruning within each cost, and looking up one buffer and one inverter for a load instead of trying all b.
 * Li, "Fast Interconnect Optimization", II.G.
 */
import type { CandidateList, Sides } from '../candidates.ts';
import { costUnits, violationOf } from '../model.ts';
import type { AlgorithmOptions, Approximations } from '../options.ts';
import { ANY_REPEATER, type Curve, type NetProblem, type Repeater } from '../problem.ts';
import { traces } from '../trace.ts';
import { minCost } from './min-cost.ts';
import { CostProgramme, levelEnd } from './programme.ts';

export const DEFAULT_APPROXIMATIONS: Approximations = {
  aggressiveness: 0.05,
  convexPruning: true,
  libraryLookup: true,
};

export function approximate(problem: NetProblem, options: AlgorithmOptions): Curve {
  const { aggressiveness, convexPruning, libraryLookup } = { ...DEFAULT_APPROXIMATIONS, ...options.approximations };
  const resistances = problem.repeaters.map(({ resistance }) => resistance);
  const range = resistances.length === 0 ? 0 : Math.max(...resistances) - Math.min(...resistances);
  const curve = minCost(problem, options, {
    Programme: libraryLookup ? LookupProgramme : CostProgramme,
    extraResistance: aggressiveness * range,
    isConvex: convexPruning,
  });
  return { ...curve, exact: curve.exact && aggressiveness === 0 && !convexPruning && !libraryLookup };
}

/** The fastest type for each range of load, counting the time that an average repeater takes to drive it. */
class Lookup {
  readonly types: number[] = [];
  /** The load up to which each of `types` is the fastest. */
  readonly upTo: number[] = [];
  readonly averageResistance: number;

  constructor(repeaters: readonly Repeater[], inverting: boolean) {
    this.averageResistance = repeaters.reduce((sum, { resistance }) => sum + resistance, 0) / repeaters.length;
    const unloaded = repeaters.map(
      ({ intrinsicDelay, inputLoad }) => intrinsicDelay + this.averageResistance * inputLoad,
    );
    const types = [...repeaters.keys()].filter((type) => repeaters[type].inverting === inverting);
    let type: number | undefined = types.sort((a, b) => unloaded[a] - unloaded[b]).at(0);
    while (type !== undefined) {
      let successor: number | undefined;
      let crossing = Infinity;
      for (const other of types) {
        const gain = repeaters[type].resistance - repeaters[other].resistance;
        if (gain <= 0 || (unloaded[other] - unloaded[type]) / gain >= crossing) continue;
        crossing = (unloaded[other] - unloaded[type]) / gain;
        successor = other;
      }
      this.types.push(type);
      this.upTo.push(crossing);
      type = successor;
    }
  }
}

class LookupProgramme extends CostProgramme {
  private readonly buffers = new Lookup(this.problem.repeaters, false);
  private readonly inverters = new Lookup(this.problem.repeaters, true);

  protected override offerRepeated(sides: Sides, polarity: number, node: number, place: number): void {
    if (this.problem.tree.site[node] === ANY_REPEATER) {
      this.offerLookedUp(sides[polarity], this.buffers, place);
      this.offerLookedUp(sides[1 - polarity], this.inverters, place);
    }
    // The table knows neither a site's own types nor the limits, so where it has no answer every type is tried.
    if (this.batch.size === 0) super.offerRepeated(sides, polarity, node, place);
  }

  /** One new candidate for each cost. */
  private offerLookedUp(source: CandidateList, lookup: Lookup, place: number): void {
    const { batch, problem } = this;
    const { types, upTo, averageResistance } = lookup;
    if (types.length === 0) return;
    batch.reserve(batch.size + source.size);
    let range = 0;
    for (let first = 0, end; first < source.size; first = end) {
      end = levelEnd(source, first);
      const slot = batch.size;
      let bestScore = -Infinity;
      for (let i = first; i < end; i++) {
        const load = source.load[i];
        while (range > 0 && load <= upTo[range - 1]) range--;
        while (load > upTo[range]) range++;
        const repeater = problem.repeaters[types[range]];
        const requiredTime = source.requiredTime[i] - repeater.intrinsicDelay - repeater.resistance * load;
        const score = requiredTime - averageResistance * repeater.inputLoad;
        if (score <= bestScore) continue;
        const cost = source.cost[i] + costUnits(repeater.cost);
        if (cost > this.rules.maxCost || violationOf(repeater, load, source.slewBudget[i]) > 0) continue;
        bestScore = score;
        batch.size = slot + 1;
        batch.load[slot] = repeater.inputLoad;
        batch.requiredTime[slot] = requiredTime;
        batch.cost[slot] = cost;
        batch.slewBudget[slot] = problem.slewLimit ?? Infinity;
        batch.violation[slot] = source.violation[i];
        batch.trace[slot] = source.trace[i];
        batch.pending[slot] = traces.repeater(place, types[range]);
      }
    }
  }
}
