import { NONE } from '../../common/columns.ts';
import { UserError } from '../../common/errors.ts';
import { findName } from '../../design/names.ts';
import type { ClockNetwork } from '../../design/clock/network.ts';
import { requirePositive, sinkCount, wireCount } from '../../design/clock/rc-graph.ts';
import { variationOf } from '../variation/model.ts';
import { sizeDirectly } from './direct.ts';
import { limitsFor } from './limits.ts';
import { leastCost, leastMaxDelay, leastWeightedDelay, zeroSkew } from './ntws.ts';
import { DIRECT_CAP_BUDGET, needsDelayBound, OBJECTIVES, type SizingOptions } from './options.ts';

/** Settles the method and the objective, each from the other, and refuses options that the objective would ignore. */
export function chooseObjective(options: SizingOptions): (typeof OBJECTIVES)[number] {
  const offered = OBJECTIVES.filter(({ method }) => method === (options.method ?? method));
  const chosen = offered.find(({ name }) => name === (options.objective ?? name));
  if (!chosen) {
    const names = offered.map(({ name }) => name).join(', ');
    throw new UserError(`The method ${options.method} has no objective ${options.objective}. It has ${names}.`);
  }
  if (needsDelayBound(chosen.name) !== (options.maxDelayPs !== undefined)) {
    throw new UserError('A delay bound (--max-delay) goes with the objectives area and power, and they need one.');
  }
  if (options.weights?.length && chosen.name !== 'weighted-delay') {
    throw new UserError('Sink weights go only with the objective weighted-delay.');
  }
  return chosen;
}

function sinkWeights(network: ClockNetwork, given: SizingOptions['weights'] = []): Float64Array {
  const weights = new Float64Array(sinkCount(network)).fill(1);
  for (const { sink, weight } of given) {
    const id = findName(network.sinks.names, sink);
    if (id === NONE) throw new UserError(`The clock network ${network.name} has no sink ${sink}.`);
    requirePositive(`The weight of ${sink}`, weight);
    weights[id] = weight;
  }
  return weights;
}

/** New widths for the network's wires. `report` takes the share done, and may throw to cancel. */
export function sizeNetwork(
  network: ClockNetwork,
  options: SizingOptions,
  report: (fraction: number) => void = () => {},
): Float64Array {
  const { name, method } = chooseObjective(options);
  const capBudget = options.capBudget ?? (method === 'direct' ? DIRECT_CAP_BUDGET : undefined);
  const limits = limitsFor(network, { ...options, capBudget });
  switch (name) {
    case 'variation': {
      const variation = variationOf(options.variation ?? {});
      if (wireCount(network) === 0) return network.wires.width;
      return sizeDirectly(network, limits, { variation, seed: options.seed ?? 1, report });
    }
    case 'zero-skew':
      return zeroSkew(network, limits, report);
    case 'weighted-delay':
      return leastWeightedDelay(network, limits, sinkWeights(network, options.weights), report);
    case 'max-delay':
      return leastMaxDelay(network, limits, report);
    case 'area':
    case 'power': {
      const bound = options.maxDelayPs as number;
      requirePositive('The delay bound', bound);
      const cost = name === 'area' ? network.wires.length : network.wires.areaCapacitance;
      return leastCost(network, limits, { cost: Float64Array.from(cost), bound }, report);
    }
  }
}
