import { UserError } from '../../common/errors.ts';
import type { Edit } from '../../design/edits.ts';
import type { OptimizeContext, OptimizeOptions, Optimizer } from '../optimizer.ts';
import type { BanReason } from '../rules/permissions.ts';
import { readSettings } from '../settings.ts';
import { Kit } from './moves/kit.ts';
import { Proposer } from './proposer.ts';
import { Repair } from './repair.ts';
import { Rounds } from './rounds.ts';
import { targetsFor } from './targets.ts';

const SETTINGS = [
  {
    name: 'net-price',
    kind: 'number',
    initial: 1,
    least: 0,
    most: 1000,
    summary: 'How much a change must win for each net to be rerouted. Lower it for more gain from more changes.',
  },
  {
    name: 'limit-margin',
    kind: 'number',
    initial: 5,
    least: 0,
    most: 50,
    summary: 'The percentage of a slew or capacitance limit that a repair keeps in hand.',
  },
  { name: 'swap-pins', kind: 'switch', initial: true, summary: 'Exchange equivalent inputs.' },
  { name: 'clone-gates', kind: 'switch', initial: true, summary: 'Let a twin take over some loads of a gate.' },
  { name: 'move-cells', kind: 'switch', initial: true, summary: 'Let a critical cell move to shorten its wires.' },
  {
    name: 'size-registers',
    kind: 'switch',
    initial: false,
    summary: 'Resize the registers of a propagated clock, whose clock nets must then be rerouted.',
  },
  {
    name: 'clock-buffers',
    kind: 'switch',
    initial: false,
    summary: 'Where the data paths have run out, resize and insert clock buffers to move slack between stages.',
  },
] as const;

function allowances({ allow = [], settings }: OptimizeOptions): BanReason[] {
  const { 'clock-buffers': skews, 'size-registers': sizes } = readSettings(SETTINGS, settings);
  return [
    ...allow,
    ...(skews ? (['clock', 'clock-buffer'] as const) : []),
    ...(sizes ? (['clock-register'] as const) : []),
  ];
}

function run(context: OptimizeContext): Edit[] {
  const { timer, options } = context;
  const settings = readSettings(SETTINGS, options.settings);
  if (options.removeBuffers)
    throw new UserError('eco changes only what a violation needs, so it cannot take all buffers out first.');
  // Clock nets stay frozen for all but the moves that are made for them.
  const kit = new Kit(timer, { ...options, allow: allowances(options).filter((reason) => reason !== 'clock') });
  const repair = new Repair(context, kit, targetsFor(context, kit.permissions, settings['limit-margin'] / 100));
  const proposer = new Proposer(kit, repair.placer, {
    swapsPins: settings['swap-pins'],
    clonesGates: settings['clone-gates'],
    movesCells: settings['move-cells'],
    skewsClocks: settings['clock-buffers'],
  });
  new Rounds(repair, proposer, settings['net-price'], options.effort).run();
  return repair.finish();
}

export const eco: Optimizer = {
  name: 'eco',
  title: 'Fewest changes',
  summary:
    'Repairs setup, hold and limits in every scenario with the fewest nets to be rerouted. The choice for a routed design.',
  settings: SETTINGS,
  allowances,
  run,
};
