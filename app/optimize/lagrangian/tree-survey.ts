// Finds the repeater trees that are worth rebuilding, and shares them out so that the threads finish together.
import { intColumn, NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import type { Kernel } from '../../parallel/team.ts';
import { isRoot, netBehind } from '../plans/repeater-tree.ts';
import { type PricedState, type TemperedState, unitPrice } from './prices.ts';

/** A settled tree is looked at again when its flow has changed by this factor. */
const DRIFT = 2.5;
/** A repeater wins at most about this share of what a net's load and wire cost. */
const WINNABLE = 0.35;
const SINKS_A_BATCH = 200;

export interface SurveyJob extends TemperedState {
  /** Only trees that break a limit or are on a failing path. */
  isUrgentOnly: boolean;
}

/** A tree's flow, raised by a floor, since flows too small to buy a repeater are all alike. */
export const notableFlow = (state: PricedState, net: number): number =>
  state.prices.nodeFlow[net * 2] +
  state.prices.nodeFlow[net * 2 + 1] +
  (0.3 * unitPrice(state)) / state.kit.repeaters.stageDelay;

/** A net without repeaters can gain at most what its load and wire cost, which must pay for one. */
function repaysRepeater(job: SurveyJob, net: number): boolean {
  const { design, prices, nets, kit } = job;
  let gain = 0;
  for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin])
    gain += (prices.pinFlow[pin * 2] + prices.pinFlow[pin * 2 + 1]) * job.pins.elmore[pin];
  for (let edge = RISE; edge <= FALL; edge++) gain += prices.loadPrice[net * 2 + edge] * nets.load[net * 4 + edge];
  // With one sink, the whole flow must also cross the new repeaters.
  if (design.nets.pinCount[net] === 2)
    gain -= (prices.nodeFlow[net * 2] + prices.nodeFlow[net * 2 + 1]) * kit.repeaters.stageDelay;
  return WINNABLE * gain > job.threshold + unitPrice(job) + 3 * job.editPrice;
}

/** How many sinks the tree at this net has, or 0 if there is none or it is best left as it is. */
function sinksToRebuild(job: SurveyJob, net: number, stages: number[]): number {
  if (!isRoot(job, net)) return 0;
  const { pins, nets } = job.design;
  const { settledFlow, loadRoom } = job.prices;
  let sinks = 0;
  let stageCount = 1;
  let breaksLimit = false;
  stages[0] = net;
  for (let stage = 0; stage < stageCount; stage++) {
    breaksLimit ||= loadRoom[stages[stage]] < 0;
    for (let pin = nets.firstPin[stages[stage]]; pin !== NONE; pin = pins.next[pin]) {
      if (pins.role[pin] & DRIVES) continue;
      const next = netBehind(job, pins.cell[pin]);
      if (next === NONE) sinks++;
      else stages[stageCount++] = next;
    }
  }
  if (breaksLimit) return sinks;
  if (stageCount === 1 && !repaysRepeater(job, net)) return 0;
  const driver = nets.firstPin[net];
  const flow = notableFlow(job, net);
  const isSettled = job.isUrgentOnly
    ? Math.min(job.pins.slack[driver * 4], job.pins.slack[driver * 4 + 1]) >= 0
    : flow < DRIFT * settledFlow[driver] && settledFlow[driver] < DRIFT * flow;
  return isSettled ? 0 : sinks;
}

export const treeSurveyKernel: Kernel<SurveyJob> = {
  name: 'tree survey',
  grain: 512,
  prepare(job) {
    const stages = [NONE];
    return (from, to) => {
      for (let net = from; net < to; net++) job.prices.treeSinks[net] = sinksToRebuild(job, net, stages);
    };
  },
};

/** Batch `b` is the `roots` from `starts[b]` to `starts[b + 1]`. */
export interface TreeBatches {
  roots: Int32Array;
  starts: Int32Array;
}

/** Batches of about equal work. A tree that is more than a batch by itself goes ahead of all smaller ones. */
export function batchTrees(treeSinks: Float32Array, netCount: number): TreeBatches {
  const [large, small]: number[][] = [[], []];
  for (let net = 0; net < netCount; net++)
    if (treeSinks[net] > 0) (treeSinks[net] > SINKS_A_BATCH ? large : small).push(net);
  const roots = intColumn(large.length + small.length);
  roots.set(large.sort((a, b) => treeSinks[b] - treeSinks[a]));
  roots.set(small, large.length);
  const starts = [0];
  for (let index = 0, sinks = 0; index < roots.length; index++) {
    sinks += treeSinks[roots[index]];
    if (sinks < SINKS_A_BATCH && index + 1 < roots.length) continue;
    starts.push(index + 1);
    sinks = 0;
  }
  return { roots, starts: Int32Array.from(starts) };
}
