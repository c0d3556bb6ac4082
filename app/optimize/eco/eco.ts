import { UserError } from '../../common/errors.ts';
import type { Edit } from '../../design/edits.ts';
import { netCount, pinName } from '../../design/queries.ts';
import { strictGatingSlacks } from '../../timing/reports/gating.ts';
import { forEachViolation, type LimitKind } from '../../timing/reports/limits.ts';
import type { Fix, OptimizeContext, OptimizeOptions, Optimizer } from '../optimizer.ts';
import { type BanReason, isFrozen } from '../rules/permissions.ts';
import { readSettings } from '../settings.ts';
import { Kit } from './moves/kit.ts';
import type { Targets } from './outlook.ts';
import { Proposer } from './proposer.ts';
import { Repair } from './repair.ts';
import { Rounds } from './rounds.ts';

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

/** The slack that a repair keeps in hand for rerouting, in stages' delay of each corner. */
const SETUP_MARGIN = 0.6;
const HOLD_MARGIN = 0.4;
/** A chip that fails a hold check works at no speed. */
const HOLD_WEIGHT = 100;
/** What a pin over a limit costs, in stages' delay. */
const LIMIT_WORTH = 30;

const USUAL_FIXES: Fix[] = ['setup', 'hold', 'limits'];

/** A fanout limit stands in for a load that is not known yet. A routed design that breaks it this often was not built to it. */
const IGNORED_FANOUT_SHARE = 0.02;

function repairsFanout({ timer, options, onNote }: OptimizeContext, { design, permissions }: Kit): boolean {
  if (options.fix || !design.corners.some(({ extraction }) => extraction)) return true;
  let count = 0;
  forEachViolation(
    timer,
    (kind, pin) => (count += Number(kind === 'fanout' && !isFrozen(permissions, design.pins.net[pin]))),
  );
  if (count <= Math.max(IGNORED_FANOUT_SHARE * netCount(design), 10)) return true;
  onNote?.(
    `${count} data nets were routed over their fanout limit, and eco left that as it is. Choose to fix limits to have it repaired.`,
  );
  return false;
}

function targetsFor(context: OptimizeContext, kit: Kit, limitMarginPercent: number): Targets {
  const { timer, options } = context;
  const { fix = USUAL_FIXES, slackMarginPs, holdMarginPs, repairHold, endpoints = [] } = options;
  const limits: LimitKind[] = fix.includes('limits') ? ['slew', 'capacitance'] : [];
  if (fix.includes('limits') && repairsFanout(context, kit)) limits.push('fanout');
  const chosen = new Set<number>();
  for (const check of endpoints.length > 0 ? (['setup', 'hold'] as const) : [])
    timer.forEachEndpoint(check, (pin) => endpoints.includes(pinName(timer.design, pin)) && chosen.add(pin));
  return {
    setup: {
      repairs: fix.includes('setup'),
      marginPs: slackMarginPs ?? SETUP_MARGIN,
      isMarginRequired: slackMarginPs !== undefined,
      weight: 1,
    },
    hold: {
      repairs: fix.includes('hold') || repairHold === true,
      marginPs: holdMarginPs ?? HOLD_MARGIN,
      isMarginRequired: holdMarginPs !== undefined,
      weight: HOLD_WEIGHT,
    },
    limits: { repairs: new Set(limits), margin: limitMarginPercent / 100, worth: LIMIT_WORTH },
    endpoints: endpoints.length > 0 ? chosen : undefined,
  };
}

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
  const gates = options.fix?.includes('gating') ? [...strictGatingSlacks(timer).keys()] : [];
  return timer.countingGates(gates, () => {
    // Clock nets stay frozen for all but the moves that are made for them.
    const kit = new Kit(timer, { ...options, allow: allowances(options).filter((reason) => reason !== 'clock') });
    const repair = new Repair(context, kit, targetsFor(context, kit, settings['limit-margin']));
    const proposer = new Proposer(kit, repair.placer, {
      swapsPins: settings['swap-pins'],
      clonesGates: settings['clone-gates'],
      movesCells: settings['move-cells'],
      skewsClocks: settings['clock-buffers'],
    });
    new Rounds(repair, proposer, settings['net-price'], options.effort).run();
    return repair.finish();
  });
}

export const eco: Optimizer = {
  name: 'eco',
  summary:
    'Repairs setup, hold and limits in every scenario with the fewest nets to be rerouted. The choice for a routed design.',
  settings: SETTINGS,
  allowances,
  run,
};
