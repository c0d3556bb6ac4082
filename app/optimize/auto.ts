import { Campaign } from './campaign.ts';
import { Relaxation } from './lagrangian/relaxation.ts';
import { tune } from './lagrangian/tuning.ts';
import type { Optimizer } from './optimizer.ts';

export const auto: Optimizer = {
  name: 'auto',
  summary:
    'Sizes, rebuffers and swaps pins over the whole design at once, then recovers area. The best choice for most designs.',
  run(context) {
    const campaign = new Campaign(context, tune('KINDS', 4));
    campaign.rates.perUm2 *= tune('BETA', 1);
    const { timer } = campaign;
    const period = Math.min(...timer.constraints.clocks.map(({ period }) => period), 1e9);
    const relaxation = new Relaxation(campaign, tune('MARGIN', 0.005) * period);
    const rounds = tune('N', 40);
    let score = campaign.start;
    for (let round = 0; round < rounds && !campaign.mustStop; round++) {
      const done = round / rounds;
      const scale = period - Math.min(score.worstSlackPs ?? 0, 0);
      relaxation.reprice((tune('PACE', 8) * (1 - done * tune('DECAY', 0.5))) / scale, score);
      const temper = {
        threshold: tune('THR', 0.05),
        caution: tune('CAU', 0.02) * (tune('CAU2', 3) / tune('CAU', 0.02)) ** done,
      };
      const plan = String((globalThis as any).process.env.PLAN ?? 'sbsm');
      let kind = plan[round % plan.length];
      if (kind === 'b' && done > tune('BEND', 0.87)) kind = 's';
      const n =
        kind === 'b' ? relaxation.rebuffer(temper) : kind === 'm' ? relaxation.move(temper) : relaxation.size(temper);
      score = done >= tune('LEGAL', 0.5) ? campaign.checkpoint() : campaign.score();
      campaign.report(`${round} ${kind} ${n} v${score.violation.toFixed(1)}`, done, score);
    }
    return campaign.finish();
  },
};
