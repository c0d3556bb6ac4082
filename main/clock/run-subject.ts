/** What a Monte Carlo run is of: one network, or a design's whole clock. */
import type { ClockChoice } from '../../app/clock/model/probe.ts';
import { type ClockView, viewClock } from '../../app/clock/model/view.ts';
import { clockFigures } from '../../app/clock/network/figures.ts';
import { sinkDelaysOf } from '../../app/clock/solver/elmore.ts';
import type { AnyPlan } from '../../app/clock/variation/any-trials.ts';
import type { Variation } from '../../app/clock/variation/model.ts';
import { planTrials, SUMS_A_SINK, type Trials } from '../../app/clock/variation/trials.ts';
import { planWholeClock, sumCountOf } from '../../app/clock/yield/plan.ts';
import { spreadSources, timingYieldOf } from '../../app/clock/yield/report.ts';
import { sinkCount } from '../../app/design/clock/rc-graph.ts';
import { nameOf } from '../../app/design/names.ts';
import { pinName } from '../../app/design/queries.ts';
import type { Workspace } from '../project/workspace.ts';
import { requireNetwork, resultFor } from './clock-project.ts';
import type { SubjectFigures } from './run-table.ts';

export interface RunSubject {
  /** For a whole clock: how to find it again. */
  choice?: ClockChoice;
  plan(
    variation: Variation,
    seed: number,
  ): { plan: AnyPlan; sumCount: number; figuresOf(trials: Trials): SubjectFigures };
  describe(): { warnings: string[]; sinks: { sink: string; delayPs: number }[] };
}

export function networkSubject(workspace: Workspace, net?: string): RunSubject {
  const network = requireNetwork(workspace, net);
  return {
    plan: (variation, seed) => ({
      plan: planTrials(network, variation, seed),
      sumCount: sinkCount(network) * SUMS_A_SINK,
      figuresOf: () => clockFigures(network),
    }),
    describe: () => ({
      warnings: resultFor(workspace, network).warnings,
      sinks: Array.from(sinkDelaysOf(network), (delayPs, sink) => ({
        sink: nameOf(network.sinks.names, sink),
        delayPs,
      })),
    }),
  };
}

export function clockSubject({ timer, design }: Workspace, choice: ClockChoice): RunSubject {
  let known: ClockView | undefined;
  return {
    choice,
    plan(variation, seed) {
      const { plan, view } = planWholeClock(timer, choice, { variation, seed });
      const latches = Math.max(...plan.scenarios.map(({ paths }) => paths.latches));
      if (latches > 0)
        view.warnings.push(`${latches} of the endpoints are latches. What they lend to the next stage does not vary.`);
      known = view;
      return {
        plan,
        sumCount: sumCountOf(plan),
        figuresOf: ({ skews, sinkSums }) => ({
          net: view.figures.clock,
          ...view.figures,
          ...timingYieldOf(design, plan, sinkSums, skews.length),
          spreadSources: spreadSources(view.design, view.model, variation),
        }),
      };
    },
    describe() {
      const { warnings, sinks } = known ?? viewClock(timer, choice);
      return { warnings, sinks: sinks.map(({ pin, arrival }) => ({ sink: pinName(design, pin), delayPs: arrival })) };
    },
  };
}
