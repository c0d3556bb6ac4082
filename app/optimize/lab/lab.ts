import { Campaign } from '../campaign/campaign.ts';
import { optimizeInRounds } from '../circuit/rounds.ts';
import type { Effort, Optimizer } from '../optimizer.ts';
import { readSettings, type Setting } from '../settings.ts';
import { lookAheadAndBackOff } from './look-ahead-back-off.ts';

const CYCLES: Record<Effort, number> = { quick: 1, normal: 1, thorough: 4 };

const SETTINGS = [
  {
    name: 'level',
    summary: 'How many buffers ahead each choice is judged. Each level takes several times as long.',
    kind: 'number',
    initial: 1,
    least: 0,
    most: 4,
    isWhole: true,
  },
  {
    name: 'greedy-share',
    summary: 'The share of the buffer area that is placed greedily. Looking ahead places the rest.',
    kind: 'number',
    initial: 0.8,
    least: 0,
    most: 1,
  },
] as const satisfies Setting[];

export const lab: Optimizer = {
  name: 'lab',
  title: 'Fewest buffers',
  summary: 'Adds buffers by looking ahead and takes back the least useful, for few buffers. It sizes no gates.',
  settings: SETTINGS,
  run(context) {
    const { effort } = context.options;
    const { level, 'greedy-share': greedyShare } = readSettings(SETTINGS, context.options.settings);
    return optimizeInRounds(new Campaign(context, 3), effort, {
      stage: 'Looking ahead and backing off',
      fit: { sizesGates: false },
      solve: (search) => lookAheadAndBackOff(search, { level, greedyShare, cycles: CYCLES[effort] }),
    });
  },
};
