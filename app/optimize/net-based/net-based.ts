// Buffers one net at a time with van Ginneken's programme, and sizes its driver under a delay penalty. A pass is linear
// in the nets. Sze, Alpert, Hu and Shi, "Path-Based Buffer Insertion", section III; Alpert et al., "Simultaneous
// Driver Sizing and Buffer Insertion Using a Delay Penalty Estimation Technique".
import { Random } from '../../common/random.ts';
import { Campaign } from '../campaign/campaign.ts';
import { easeFailingEndpoints } from '../circuit/fastest.ts';
import { passOver, type PassRules } from '../circuit/net-pass.ts';
import { penaltiesOf, type Search, type Sizing } from '../circuit/net-solver.ts';
import { TOLERANCE } from '../circuit/option.ts';
import { optimizeInRounds } from '../circuit/rounds.ts';
import { DRIVER_SIZINGS } from '../plans/net-problem.ts';
import type { Optimizer } from '../optimizer.ts';
import { readSettings, type Setting } from '../settings.ts';
import { NET_ORDERS, type NetOrder, orderNets } from './orders.ts';

export interface NetBasedRules {
  goal: PassRules['goal'];
  order: NetOrder;
  sizing: Sizing;
  /** At most. They end when one changes nothing. */
  passes: number;
  seed: number;
}

export function bufferNetByNet(search: Search, { goal, order, sizing, passes, seed }: NetBasedRules): void {
  const { assignment } = search;
  const rules = { goal, penalties: penaltiesOf(assignment.circuit, sizing) };
  const random = new Random(seed);
  for (let pass = 0; pass < passes; pass++) {
    const [cost, slack] = [assignment.cost, assignment.worstSlack()];
    passOver(search, orderNets(assignment, order, random), rules, (done) =>
      search.proceed((pass + done) / (passes + 1)),
    );
    if (Math.abs(assignment.cost - cost) < TOLERANCE && !(assignment.worstSlack() > slack + TOLERANCE)) break;
  }
}

const SETTINGS = [
  {
    name: 'goal',
    summary: 'The cheapest buffering that meets timing, or the fastest on every failing net.',
    kind: 'choice',
    initial: 'min-cost',
    choices: ['min-cost', 'min-delay'],
  },
  { name: 'order', summary: 'The order of the nets.', kind: 'choice', initial: 'slack', choices: NET_ORDERS },
  {
    name: 'driver-sizing',
    summary: 'Keep each driver, take the fastest, or charge a size for its load, and also for its area.',
    kind: 'choice',
    initial: 'penalty',
    choices: DRIVER_SIZINGS,
  },
  { name: 'penalty-scale', summary: 'Multiplies the delay penalty.', kind: 'number', initial: 1, least: 0, most: 100 },
  {
    name: 'area-weight',
    summary: 'For area-penalty: the ps that a µm² of driver costs.',
    kind: 'number',
    initial: 1,
    least: 0,
    most: 1e6,
  },
] as const satisfies Setting[];

export const netBased: Optimizer = {
  name: 'net-based',
  title: 'Net by net',
  summary: 'Buffers each failing net and sizes its driver, with a delay penalty for the stage before.',
  settings: SETTINGS,
  run(context) {
    const { effort, seed } = context.options;
    const settings = readSettings(SETTINGS, context.options.settings);
    const sizing = {
      mode: settings['driver-sizing'],
      scale: settings['penalty-scale'],
      areaWeight: settings['area-weight'],
    };
    const rules = { order: settings.order, sizing, seed };
    return optimizeInRounds(new Campaign(context, 3), effort, {
      stage: 'Buffering net by net',
      fit: { sizesGates: sizing.mode !== 'none' },
      solve(search) {
        if (settings.goal === 'min-delay') return bufferNetByNet(search, { ...rules, goal: 'delay', passes: 1 });
        bufferNetByNet(search, { ...rules, goal: 'cost', passes: 2 });
        // A net on a path that still fails has been made as fast as it can be, though that may gain no endpoint anything.
        easeFailingEndpoints(search.assignment);
        bufferNetByNet(search, { ...rules, goal: 'cost', passes: 1 });
      },
    });
  },
};
