/**
 * Chooses among candidate links: each time the one that removes the most variance of delay for its length. A link
 * changes the delays of every sample by a rank-one term, so after one solve a candidate nothing is factorised again.
 */
import { MinHeap } from '../../common/heap.ts';
import { type ClockNetwork, wireFinder } from '../../design/clock/network.ts';
import { nodeCount, sinkCount } from '../../design/clock/rc-graph.ts';
import { ElmoreSolver } from '../solver/elmore.ts';
import { mean } from '../solver/series.ts';
import { DEFAULT_VARIATION } from '../variation/model.ts';
import { Sampler } from '../variation/sampler.ts';
import type { Link } from './link-candidates.ts';

const SAMPLES = 128;
/** The variance is measured at about this many sinks, spread over the tree. */
const PROBES = 256;

export interface LinkAllowance {
  /** Of a unit of length. */
  resistance: number;
  length: number;
  count: number;
}

/** A candidate. Vectors hold the probes, and then the two ends of every candidate. */
interface Option {
  link: Link;
  end: number;
  /** The voltages that a unit current from one end to the other causes. */
  response: Float64Array;
  /** How many of the chosen links `response` allows for. */
  seen: number;
}

const across = (vector: Float64Array, { end }: Option): number => vector[end] - vector[end + 1];

export function chooseLinks(tree: ClockNetwork, candidates: Link[], allowance: LinkAllowance): Link[] {
  const { node } = tree.sinks;
  const findWire = wireFinder(tree);
  const usable = candidates.filter(({ a, b }) => node[a] !== node[b] && findWire(node[a], node[b]) < 0);
  const stride = Math.ceil(sinkCount(tree) / PROBES);
  const probes = node.toSorted().filter((_, index) => index % stride === 0);
  const watched = Int32Array.from([...probes, ...usable.flatMap(({ a, b }) => [node[a], node[b]])]);
  const watch = (voltage: Float64Array): Float64Array => {
    const vector = new Float64Array(watched.length);
    for (let at = 0; at < watched.length; at++) vector[at] = voltage[watched[at]];
    const centre = mean(vector.subarray(0, probes.length));
    return vector.map((value) => value - centre);
  };

  const solver = new ElmoreSolver(tree).update();
  const nominal = watch(solver.wireDelay);
  const current = new Float64Array(nodeCount(tree));
  const options = usable.map((link, index): Option => {
    current.fill(0);
    [current[node[link.a]], current[node[link.b]]] = [1, -1];
    solver.solve(current);
    return { link, end: probes.length + 2 * index, response: watch(current), seen: 0 };
  });
  const sampler = Sampler.of(tree, DEFAULT_VARIATION);
  const draw = sampler.trainingDraws(0);
  const samples = Array.from({ length: SAMPLES }, () => {
    draw(tree.wires.width);
    return watch(solver.update(sampler.width, sampler.load).wireDelay).map((delay, at) => delay - nominal[at]);
  });

  const chosen: Option[] = [];
  const linkCurrent = (vector: Float64Array, option: Option): number =>
    across(vector, option) / (across(option.response, option) + allowance.resistance * option.link.length);
  const addLinkTo = (vector: Float64Array, option: Option): void => {
    const flow = linkCurrent(vector, option);
    for (let at = 0; at < vector.length; at++) vector[at] -= flow * option.response[at];
  };
  const meritOf = (option: Option): number => {
    while (option.seen < chosen.length) addLinkTo(option.response, chosen[option.seen++]);
    const { response } = option;
    let gain = 0;
    for (const sample of samples) {
      const flow = linkCurrent(sample, option);
      for (let at = 0; at < probes.length; at++) gain += flow * response[at] * (2 * sample[at] - flow * response[at]);
    }
    return gain / option.link.length;
  };

  // A candidate's merit seldom grows as others are chosen, so only the leader's is brought up to date.
  const queue = new MinHeap();
  options.forEach((option, index) => queue.push(-meritOf(option), index));
  for (let left = allowance.length; queue.size > 0 && chosen.length < allowance.count;) {
    const index = queue.pop();
    const option = options[index];
    const { a, b, length } = option.link;
    // Two sinks in different subtrees may still be one node each with a chosen link's ends.
    const ends = [node[a], node[b]];
    if (length > left || chosen.some(({ link }) => ends.includes(node[link.a]) && ends.includes(node[link.b])))
      continue;
    if (option.seen < chosen.length) queue.push(-meritOf(option), index);
    else {
      for (const sample of samples) addLinkTo(sample, option);
      chosen.push(option);
      left -= length;
    }
  }
  return chosen.map(({ link }) => link);
}
