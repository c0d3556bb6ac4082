/** What a whole clock's run says beyond skew: timing yield, the endpoints at risk, and what causes the spread. */
import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { plainName } from '../../design/names.ts';
import { masterOf, pinName } from '../../design/queries.ts';
import type { Check } from '../../timing/report-types.ts';
import { Chip } from '../model/chip.ts';
import { pinsNear, TrainingChips } from '../model/draws.ts';
import { type ClockModel, firstStrengthItem, itemCount } from '../model/model.ts';
import { Sensitivity } from '../model/sensitivity.ts';
import { chosenWires } from '../model/view.ts';
import { weighExtremes } from '../sizing/skew-objective.ts';
import type { Variation } from '../variation/model.ts';
import { type Interval, wilsonInterval } from '../variation/statistics.ts';
import { firstSlackSum, nominalSlacks, SUMS_A_SLACK, type WholeClockPlan } from './plan.ts';

export interface SlackSpread {
  /** Without variation. The three are null where the clock has no such check. */
  slackPs: number | null;
  meanSlackPs: number | null;
  sdSlackPs: number | null;
  /** Of the trials, those in which it is not negative. */
  share: number;
  interval: Interval;
}

export interface TimingYield extends SlackSpread {
  scenarios: string[];
  setup: SlackSpread;
  hold: SlackSpread;
  /** How many endpoints fail in every trial, and how many in some. */
  alwaysFailing: number;
  sometimesFailing: number;
}

export interface EndpointRisk extends SlackSpread {
  endpoint: string;
  check: Check;
  scenario: string;
}

export interface SpreadSource {
  kind: 'buffer' | 'wire';
  name: string;
  /** A cell's master, or where on its net a wire lies. */
  detail: string;
  /** How far a change of one σ moves the skew: the root of the mean square over chips. */
  skewPs: number;
}

const LISTED_ENDPOINTS = 50;
const LISTED_SOURCES = 10;
const SOURCE_CHIPS = 96;

export function timingYieldOf(
  design: Design,
  plan: WholeClockPlan,
  sums: Float64Array,
  trials: number,
): { timingYield: TimingYield; endpointsAtRisk: EndpointRisk[] } {
  const spreads = nominalSlacks(plan).map((slack, index): SlackSpread => {
    const at = firstSlackSum(plan) + index * SUMS_A_SLACK;
    const [failures, total, squares] = sums.subarray(at, at + SUMS_A_SLACK);
    const share = 1 - failures / trials;
    const passes = { share, interval: wilsonInterval(share, trials) };
    if (slack === Infinity) return { slackPs: null, meanSlackPs: null, sdSlackPs: null, ...passes };
    const sdSlackPs = Math.sqrt(Math.max(0, squares - total ** 2 / trials) / Math.max(1, trials - 1));
    return { slackPs: slack, meanSlackPs: slack + total / trials, sdSlackPs, ...passes };
  });
  const [setup, hold, both] = spreads.splice(plan.endpoints.length);
  // Variation decides those that fail in some trials, so they lead. The others follow by how many σ they have to spare.
  const marginOf = ({ meanSlackPs, sdSlackPs }: SlackSpread): number =>
    (meanSlackPs as number) / ((sdSlackPs as number) + 1e-6);
  const isOpen = (index: number): number => Number(spreads[index].share > 0 && spreads[index].share < 1);
  const order = [...spreads.keys()].sort(
    (a, b) => isOpen(b) - isOpen(a) || marginOf(spreads[a]) - marginOf(spreads[b]),
  );
  return {
    timingYield: {
      ...both,
      ...{ scenarios: plan.scenarios.map(({ name }) => name), setup, hold },
      alwaysFailing: spreads.filter(({ share }) => share === 0).length,
      sometimesFailing: order.filter(isOpen).length,
    },
    endpointsAtRisk: order.slice(0, LISTED_ENDPOINTS).map((index) => {
      const { pin, check, scenario } = plan.endpoints[index];
      return { endpoint: pinName(design, pin), check, scenario, ...spreads[index] };
    }),
  };
}

/** The buffers, and then the wires, that the skew depends on most. It depends on neither the seed nor the trials. */
export function spreadSources(design: Design, model: ClockModel, variation: Variation): SpreadSource[] {
  const [chip, chips] = [new Chip(model), new TrainingChips(design, model, variation, 0)];
  const sensitivity = new Sensitivity(chip);
  const [weight, squares] = [new Float64Array(model.sinks.length), new Float64Array(itemCount(model))];
  for (const sample of chips.pick(SOURCE_CHIPS)) {
    chips.fill(chip.factor, sample);
    weighExtremes(chip.run(), weight);
    sensitivity.find(weight);
    for (let item = 0; item < squares.length; item++) squares[item] += sensitivity.ofItem[item] ** 2;
  }
  const effectOf = (item: number): number => chips.sigma[item] * Math.sqrt(squares[item] / SOURCE_CHIPS);
  const worst = <Item extends { skewPs: number }>(items: Item[]): Item[] =>
    items
      .filter(({ skewPs }) => skewPs > 1e-6)
      .sort((a, b) => b.skewPs - a.skewPs)
      .slice(0, LISTED_SOURCES);
  const buffers = model.stages.flatMap(({ drivers, firstDriver }) =>
    drivers.map(({ cell }, index) => ({
      cell,
      skewPs: cell === NONE ? 0 : effectOf(firstStrengthItem(model) + firstDriver + index),
    })),
  );
  const wires = model.stages.flatMap((stage) =>
    Array.from(stage.areaCapacitance, (_, wire) => ({ stage, wire, skewPs: effectOf(stage.firstWire + wire) })),
  );
  return [
    ...worst(buffers).map(({ cell, skewPs }): SpreadSource => ({
      kind: 'buffer',
      name: plainName(design.cells.names, cell),
      detail: masterOf(design, cell).name,
      skewPs,
    })),
    ...worst(wires).map(({ stage, wire, skewPs }): SpreadSource => {
      const toward = pinName(design, pinsNear(stage)[stage.shape.to[wire]]);
      const detail = `${chosenWires(design, stage.net)[wire]?.kind ?? 'wire'} towards ${toward}`;
      return { kind: 'wire', name: plainName(design.nets.names, stage.net), detail, skewPs };
    }),
  ];
}
