// The end of every campaign: nothing that passed may fail now, in any scenario.
import { diffDesigns } from '../../design/diff.ts';
import type { Edit } from '../../design/edits.ts';
import { refill } from '../../design/legalize/refill.ts';
import { givenLimit } from '../../timing/reports/limits.ts';
import type { Regression } from './baseline.ts';
import type { Campaign } from './campaign.ts';
import { forceHold, type HoldAim, repairHold } from './hold-repair.ts';
import { polishAt, polishBuses } from './polish.ts';
import { resizeForLimits } from './repeater-sizes.ts';
import { returnStrays, takeBackNear } from './take-back.ts';
import { gapClosers } from '../../design/legalize/legal-edits.ts';
import { halvingOf } from '../plans/halving.ts';

/** Another timer may see a hold check a little differently, so by default this share of a stage's delay is kept in hand. */
const HOLD_GUARD = 0.25;
/** The first rounds try to mend what is broken, and the later ones take back ever more. */
const MENDING_ROUNDS = 5;
const MOST_ROUNDS = 14;

/** Leaves the design in the best state, with all mended that it broke. Returns the edits to that state. */
export function finish(campaign: Campaign): Edit[] {
  const { design, options, original } = campaign;
  polishBuses(campaign);
  resizeForLimits(campaign, campaign.lastPermissions);
  campaign.returnToBest();
  campaign.watchAllScenarios();
  const mendsHold =
    options.repairHold === true || options.fix?.some((fix) => fix === 'hold' || fix === 'gating') === true;
  if (mendsHold) campaign.report('Repairing hold checks', 1, campaign.bestScore);
  let edits = makeSafe(campaign, mendsHold);
  if (!edits) {
    campaign.returnTo(original);
    edits = (mendsHold && makeSafe(campaign, true)) || [];
    if (edits.length === 0) campaign.returnTo(original);
  }
  campaign.envelope.close();
  const { removals, additions } = refill(design, edits, campaign.legalizerRules);
  campaign.timer.apply(removals.concat(additions));
  return removals.concat(edits, additions);
}

/** A margin that is given holds wherever there was as much. The default one gives up half of a slack below it, but
 * none that is in doubt. */
function holdAim({ baseline, options, areaLimitUm2, kit, holdDoubts }: Campaign, mendsHold: boolean): HoldAim {
  const guard = areaLimitUm2 < Infinity ? 0 : HOLD_GUARD * kit.repeaters.stageDelay;
  const given = options.holdMarginPs;
  return (scenario, pin) => {
    const old = baseline.slackOf(scenario, 'hold', pin);
    const doubt = guard > 0 ? (holdDoubts.get(pin) ?? 0) : 0;
    if (old < 0) return mendsHold ? (given ?? Math.max(guard, doubt)) : baseline.floorOf(scenario, 'hold', pin);
    if (given !== undefined) return mendsHold ? given : Math.min(old, given);
    return Math.max(Math.min(old / 2, guard), Math.min(0.9 * old, doubt));
  };
}

/** First sends strays home, and closes the gaps that no filler fits. */
function editsSoFar(campaign: Campaign): Edit[] {
  const { design, original } = campaign;
  let edits = diffDesigns(original, design);
  if (returnStrays(campaign, edits)) edits = diffDesigns(original, design);
  const closers = gapClosers(design, edits, campaign.legalizerRules);
  campaign.applyLegal(closers);
  return closers.length > 0 ? diffDesigns(original, design) : edits;
}

/** Setup and limits. Sizes come first, and a limit that they have not met then gets a buffer. */
function mend(campaign: Campaign, broken: Regression[], round: number): void {
  const { design, kit } = campaign;
  const overLimit = round === 0 ? [] : broken.filter(({ kind }) => kind !== 'setup' && kind !== 'hold');
  for (const net of new Set(overLimit.map(({ pin }) => design.pins.net[pin]))) {
    const plan = halvingOf(design, kit, net);
    if (plan) campaign.applyPlan(plan);
  }
  polishAt(
    campaign,
    broken.filter(({ kind }) => kind === 'setup' || (round === 0 && kind !== 'hold')),
  );
}

/** Returns the edits to a state in which nothing is broken. Null if it finds none, or only one worse than the start. */
function makeSafe(campaign: Campaign, mendsHold: boolean): Edit[] | null {
  const { baseline, kit } = campaign;
  const regressions = (): Regression[] =>
    baseline.regressions(({ kind, pin, scenario }) => givenLimit(scenario.state, kit.limits, kind, pin) === Infinity);
  repairHold(campaign, holdAim(campaign, mendsHold));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const edits = editsSoFar(campaign);
    const broken = regressions();
    if (broken.length === 0) return round === 0 || campaign.isAcceptable(campaign.score()) ? edits : null;
    campaign.report('Mending what passed before', 1, campaign.bestScore);
    campaign.keep();
    if (round >= MENDING_ROUNDS) takeBackNear(campaign, broken, round - MENDING_ROUNDS);
    else mend(campaign, broken, round);
    campaign.legalize();
    // A chip that fails a hold check works at no speed, so that is mended even if setup pays for it.
    if (round < MENDING_ROUNDS) forceHold(campaign, (scenario, pin) => baseline.floorOf(scenario, 'hold', pin));
  }
  return null;
}
