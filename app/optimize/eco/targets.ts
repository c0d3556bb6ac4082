// What a run of `eco` is to repair, and how much it keeps in hand.
import { netCount, pinName } from '../../design/queries.ts';
import { forEachViolation, type LimitKind } from '../../timing/reports/limits.ts';
import type { Fix, OptimizeContext } from '../optimizer.ts';
import { isFrozen, type Permissions } from '../rules/permissions.ts';
import type { LimitTarget } from './forecast/limit-goals.ts';
import type { SlackTarget } from './forecast/slack-goals.ts';

/** A margin is in ps if it is required, and otherwise in stages' delay of each corner. So is a limit's worth. */
export interface Targets {
  setup: SlackTarget;
  hold: SlackTarget;
  limits: LimitTarget;
}

/** The slack that a repair keeps in hand for rerouting. */
const SETUP_MARGIN = 0.6;
const HOLD_MARGIN = 0.4;
/** A chip that fails a hold check works at no speed. */
const HOLD_WEIGHT = 100;
const LIMIT_WORTH = 30;
/** A fanout limit stands in for a load that is not known yet. A routed design that breaks it this often was not built to it. */
const IGNORED_FANOUT_SHARE = 0.02;
const FEW_NETS = 10;

function repairsFanout({ timer, options, onNote }: OptimizeContext, permissions: Permissions): boolean {
  const { design } = timer;
  if (options.fix || !design.corners.some(({ extraction }) => extraction)) return true;
  let count = 0;
  forEachViolation(timer, (kind, pin) => {
    if (kind === 'fanout' && !isFrozen(permissions, design.pins.net[pin])) count++;
  });
  if (count <= Math.max(IGNORED_FANOUT_SHARE * netCount(design), FEW_NETS)) return true;
  onNote?.(
    `${count} data nets were routed over their fanout limit, and stay so. To repair them, name limits among the fixes.`,
  );
  return false;
}

export function targetsFor(context: OptimizeContext, permissions: Permissions, limitMargin: number): Targets {
  const { timer, options } = context;
  const { slackMarginPs, holdMarginPs, repairHold } = options;
  const names = new Set(options.endpoints);
  const fix: Fix[] = options.fix ?? (names.size > 0 ? ['setup', 'hold'] : ['setup', 'hold', 'limits']);
  const limits: LimitKind[] = fix.includes('limits') ? ['slew', 'capacitance'] : [];
  if (fix.includes('limits') && repairsFanout(context, permissions)) limits.push('fanout');
  const endpoints = names.size > 0 ? new Set<number>() : undefined;
  for (const check of endpoints ? (['setup', 'hold'] as const) : [])
    timer.forEachEndpoint(check, (pin) => names.has(pinName(timer.design, pin)) && endpoints?.add(pin));
  const repairsHold = fix.includes('hold') || repairHold === true;
  return {
    setup: {
      repairs: fix.includes('setup'),
      endpoints,
      marginPs: slackMarginPs ?? SETUP_MARGIN,
      isMarginRequired: slackMarginPs !== undefined,
      weight: 1,
    },
    hold: {
      repairs: repairsHold || fix.includes('gating'),
      endpoints: repairsHold ? endpoints : new Set(timer.state.strictGates),
      marginPs: holdMarginPs ?? HOLD_MARGIN,
      isMarginRequired: holdMarginPs !== undefined,
      weight: HOLD_WEIGHT,
    },
    limits: { repairs: new Set(limits), margin: limitMargin, worth: LIMIT_WORTH },
  };
}
