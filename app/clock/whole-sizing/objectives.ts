import { UserError } from '../../common/errors.ts';
import { requirePositive } from '../../design/clock/rc-graph.ts';
import type { Design } from '../../design/design.ts';
import { pinName } from '../../design/queries.ts';
import type { ClockModel } from '../model/model.ts';
import type { ObjectiveName, SizingOptions } from '../sizing/options.ts';
import { weighExtremes } from '../sizing/skew-objective.ts';
import { greatest, range, sum } from '../solver/series.ts';
import type { Measure } from './estimate.ts';

/** Discrete sizes never level the sinks exactly, so a ps of skew counts as this many of latency. */
const SKEW_OVER_DELAY = 10;
/** The latest sink is blurred over this share of the skew, so that near misses count too. */
const BLUR = 0.1;

/** They add up to 1. */
export function sinkWeightsOf(
  design: Design,
  { sinks, taps }: ClockModel,
  given: SizingOptions['weights'] = [],
): Float64Array {
  const weights = new Float64Array(sinks.length).fill(1);
  for (const { sink, weight } of given) {
    const index = sinks.findIndex(({ tap }) => pinName(design, taps.pin[tap]) === sink);
    if (index < 0) throw new UserError(`The clock has no sink ${sink}.`);
    requirePositive(`The weight of ${sink}`, weight);
    weights[index] = weight;
  }
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

const latest: Measure = (arrival, weight) => {
  const [last, blur] = [greatest(arrival), BLUR * range(arrival) + 1e-9];
  weight.set(arrival.map((time) => Math.exp((time - last) / blur)));
  const total = sum(weight);
  for (let sink = 0; sink < weight.length; sink++) weight[sink] /= total;
  return last;
};

/** `area` and `power` measure the delay that they bound. */
export function measureFor(objective: ObjectiveName, sinkWeights: Float64Array): Measure {
  const weighted = (arrival: Float64Array): number => sum(arrival.map((time, sink) => time * sinkWeights[sink]));
  if (objective === 'variation') return weighExtremes;
  if (objective === 'weighted-delay') return (arrival, weight) => (weight.set(sinkWeights), weighted(arrival));
  if (objective !== 'zero-skew') return latest;
  return (arrival, weight) => {
    const skew = weighExtremes(arrival, weight);
    for (let sink = 0; sink < weight.length; sink++) weight[sink] = SKEW_OVER_DELAY * weight[sink] + sinkWeights[sink];
    return SKEW_OVER_DELAY * skew + weighted(arrival);
  };
}
