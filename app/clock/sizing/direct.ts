/**
 * Sizes for low variation of skew on the real graph, which Li's dissertation leaves as future work: stochastic
 * descent on sampled chips, with adjoint gradients, while the nominal skew is held at zero. Linear in the wires for a
 * tree with links.
 */
import type { ClockNetwork } from '../../design/clock/network.ts';
import { planElimination } from '../../wires/elimination.ts';
import type { Variation } from '../variation/model.ts';
import { descendLevel } from './level-descent.ts';
import { type Limits, withinLimits } from './limits.ts';
import { SkewObjective } from './skew-objective.ts';

const SAMPLES_A_STEP = 64;
const SAMPLES_TO_JUDGE = 256;
/** Widths cannot level sinks that hang along a mesh, and trying hard would spend the budget on that. */
const SKEW_WEIGHT = { tree: 1, mesh: 0.02 };

export function sizeDirectly(
  network: ClockNetwork,
  limits: Limits,
  { variation, seed, report }: { variation: Variation; seed: number; report(fraction: number): void },
): Float64Array {
  const elimination = planElimination(network);
  const isTreeLike = network.topology === 'tree' || network.topology === 'links';
  const sized = descendLevel(network, limits, {
    objectiveFor() {
      const objective = new SkewObjective(network, elimination, variation, seed);
      return (width, gradient) => objective.estimate(width, SAMPLES_A_STEP, gradient);
    },
    skewWeight: isTreeLike ? SKEW_WEIGHT.tree : SKEW_WEIGHT.mesh,
    report,
  });
  // A coarse list of widths, or a budget without room, may leave nothing better than the start.
  const start = withinLimits(network, network.wires.width, limits);
  const [before, after] = [start, sized].map((width) => {
    const onSameSamples = new SkewObjective(network, elimination, variation, seed + 1);
    return onSameSamples.estimate(width, SAMPLES_TO_JUDGE, new Float64Array(width.length));
  });
  return after < before ? sized : start;
}
