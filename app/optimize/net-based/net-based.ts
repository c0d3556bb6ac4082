// Buffers one net at a time with van Ginneken's programme, from the outputs back, sizing each driver under a delay
// penalty. Alpert et al., "Simultaneous Driver Sizing and Buffer Insertion Using a Delay Penalty Estimation Technique".
import { solveNet } from '../../buffering/solve.ts';
import { NONE, resized } from '../../common/columns.ts';
import { driverOf, netCount } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import { LimitChecker } from '../../timing/limits.ts';
import { Campaign } from '../campaign.ts';
import { NetProblems, type ProblemOptions } from '../net-problem.ts';
import { planOf } from '../net-solution.ts';
import type { Effort, Optimizer } from '../optimizer.ts';
import { isFrozen } from '../permissions.ts';
import { costOf, violationOf } from '../score.ts';
import type { ToolState } from '../toolkit.ts';
import type { TreePlan } from '../tree-plan.ts';

const PASSES: Record<Effort, number> = { quick: 2, normal: 6, thorough: 12 };
/** Nets of one band of levels are solved together, and the timer is updated between bands. */
const BANDS = 12;
const CANDIDATES = 8;
/** A pass that gains less than this share of the cost is the last. */
const LEAST_GAIN = 0.005;

interface BufferingJob extends ToolState {
  chosenNets: Int32Array;
  problemOptions: ProblemOptions;
  /** In ps for each µm². */
  costWeight: number;
}

export const netBufferingKernel: Kernel<BufferingJob, TreePlan[]> = {
  name: 'net buffering',
  grain: 16,
  prepare(job) {
    const { design, kit, costWeight } = job;
    const problems = new NetProblems(job, kit, job.problemOptions);
    const checker = new LimitChecker(job, kit.limits);
    return (from, to) => {
      const plans: TreePlan[] = [];
      for (const net of job.chosenNets.subarray(from, to)) {
        const driver = driverOf(design, net);
        const isLate = Math.min(job.pins.slack[driver * 4], job.pins.slack[driver * 4 + 1]) < 0;
        if (!isLate && violationOf(checker, net) === 0) continue;
        const real = problems.build(net, !isFrozen(kit.permissions, net));
        // Penalties are relative, so the present size's is taken off them all.
        const target = real.arrival - real.problem.drivers[real.currentDriver].penalty;
        const [point] = solveNet(real.problem, { goal: { costWeight, target }, maxCandidates: CANDIDATES }).points;
        const solution = point.solution();
        if (solution.repeaters.length > 0 || solution.driver !== real.currentDriver)
          plans.push(planOf(kit, real, solution));
      }
      return plans;
    };
  },
};

/** The nets that have a driver and a load, from the outputs back. */
function netsByLevel({ design, timer }: Campaign): Int32Array {
  timer.update();
  timer.graph.levels.sortedStages();
  const isDriven = (net: number): boolean => driverOf(design, net) !== NONE && design.nets.pinCount[net] > 1;
  return timer.state.order.slice(0, netCount(design)).filter(isDriven).reverse();
}

export const netBased: Optimizer = {
  name: 'net-based',
  summary: 'Buffers each failing net and sizes its driver, with a delay penalty for the stage before.',
  run(context) {
    const campaign = new Campaign(context, 3);
    const { timer, rates } = campaign;
    const passes = PASSES[context.options.effort];
    const settings = { problemOptions: { driverSizing: 'penalty' } as const, costWeight: rates.perUm2 };
    let score = campaign.start;
    for (let pass = 0; pass < passes && !campaign.mustStop; pass++) {
      const nets = netsByLevel(campaign);
      for (let band = 0; band < BANDS && !campaign.mustStop; band++) {
        campaign.report(`Buffering, pass ${pass + 1}`, (pass + band / BANDS) / passes, score);
        const part = nets.subarray(
          Math.floor((nets.length * band) / BANDS),
          Math.floor((nets.length * (band + 1)) / BANDS),
        );
        const job = { ...campaign.toolState(), ...settings, chosenNets: resized(part, part.length) };
        for (const plan of timer.team.run(netBufferingKernel, job, [0, part.length]).flat()) campaign.applyPlan(plan);
      }
      const before = costOf(score, rates);
      score = campaign.checkpoint();
      if (before - costOf(score, rates) < LEAST_GAIN * (before - rates.perUm2 * score.areaUm2)) break;
    }
    return campaign.finish();
  },
};
