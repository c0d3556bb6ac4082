import { strictGatingSlacks } from '../../timing/reports/gating.ts';
import type { Optimizer } from '../optimizer.ts';

/** The gating checks that only Slackline makes count as hold checks if they pass, so that they stay so, or on request. */
export const mindingGates = (optimizer: Optimizer): Optimizer => ({
  ...optimizer,
  run(context) {
    const { timer, options } = context;
    const counted = [...strictGatingSlacks(timer)].filter(([, slack]) => slack >= 0 || options.fix?.includes('gating'));
    return timer.countingGates(
      counted.map(([pin]) => pin),
      () => optimizer.run(context),
    );
  },
});
