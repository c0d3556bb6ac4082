import type { Edit } from '../../design/edits.ts';
import { Campaign } from '../campaign/campaign.ts';
import type { OptimizeContext, Optimizer } from '../optimizer.ts';
import { readSettings } from '../settings.ts';
import { finish } from '../campaign/finish.ts';
import { withCaution } from '../campaign/caution.ts';
import { search } from './schedule.ts';

const SETTINGS = [
  {
    name: 'area-weight',
    kind: 'number',
    initial: 1,
    least: 0.01,
    most: 1000,
    summary: 'How dear area is against timing.',
  },
  {
    name: 'caution',
    kind: 'number',
    initial: 1,
    least: 0,
    most: 4,
    summary: "How much is kept in hand for the router's wires. At 0 it plans with the timer's own estimate.",
  },
  {
    name: 'max-loads',
    kind: 'number',
    initial: 48,
    least: 2,
    most: 100_000,
    isWhole: true,
    summary: 'The most loads that a rebuilt tree puts on one net, where no limit is tighter.',
  },
  {
    name: 'edit-price',
    kind: 'number',
    initial: 0.6,
    least: 0,
    most: 100,
    summary: 'What each edit must win, in areas of the smallest repeater. More gives a shorter list.',
  },
  {
    name: 'move-reach',
    kind: 'number',
    initial: 12,
    least: 0,
    most: 10_000,
    summary: 'How many row heights a gate may move to shorten its wires.',
  },
  { name: 'swap-pins', kind: 'switch', initial: true, summary: 'Exchange equivalent inputs.' },
  {
    name: 'clone-gates',
    kind: 'switch',
    initial: true,
    summary: 'Let a twin take over some loads of a critical gate.',
  },
] as const;

/** It takes area back wherever there is slack, so it can spend more freely than the other algorithms. */
const AREA_DISCOUNT = 0.6;
/** Shrinking the negative slack by a factor of e is worth this share of the area, which is what closes timing. */
const FOLD_WORTH = 0.012;

/** A smaller design has a short list anyway, so its edits are cheaper in proportion. */
const LONG_LIST_CELLS = 400;

function run(context: OptimizeContext): Edit[] {
  const started = Date.now();
  const settings = readSettings(SETTINGS, context.options.settings);
  const campaign = new Campaign(context);
  campaign.rates.perUm2 *= AREA_DISCOUNT * settings['area-weight'];
  campaign.rates.perFold = FOLD_WORTH * campaign.rates.perUm2 * campaign.start.bulk;
  if (!settings['swap-pins']) campaign.kit.swaps = [];
  campaign.rates.roomyUm2 = campaign.start.areaUm2;
  const editPrice = settings['edit-price'] * Math.min(campaign.size / LONG_LIST_CELLS, 1);
  const bounds = { reach: settings['move-reach'], editPrice, mostLoads: settings['max-loads'] };
  const timed = campaign.timer.among([campaign.envelope.base, ...campaign.timer.scenarios]);
  withCaution(campaign, settings.caution, () =>
    timed.favouringSetup(() => search(campaign, bounds, settings['clone-gates'], started)),
  );
  campaign.report('Checking the result', 1, campaign.bestScore);
  return finish(campaign);
}

export const auto: Optimizer = {
  name: 'auto',
  title: 'Automatic',
  summary:
    'Sizes, rebuffers, swaps pins, and clones and moves cells over the whole design at once. The best choice for most designs. On an extracted one it runs eco.',
  settings: SETTINGS,
  run,
};
