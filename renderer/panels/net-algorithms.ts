import type { CallRequest } from '../../main/api/contract.ts';

type Name = NonNullable<CallRequest<'solveNet'>['algorithm']>;

/** A plain name and a line of help for each, in the order of the net lab's menu. */
export const NET_ALGORITHM_WORDS: Record<Name, [title: string, help: string]> = {
  'min-cost': ['Whole trade-off', 'The cheapest buffering for every delay that can be reached.'],
  approximate: ['Rough trade-off', 'Nearly the same curve, sooner on a large net.'],
  'slew-aware': ['Trade-off with slew', 'The curve, with delays that depend on the input slew. Slower.'],
  convex: ['Fastest, large library', 'The least delay at any cost. Quick with many buffer types.'],
  lillis: ['Fastest, small library', 'The least delay at any cost. Quick with one or two buffer types.'],
  'candidate-tree': ['Fastest, many sinks', 'The least delay at any cost. Quick with thousands of sinks.'],
  'few-sinks': ['Fastest, long wires', 'The least delay on a net of few sinks, or the curve if it has one.'],
  capdp: ['Fastest, rounded loads', 'The least delay, with loads rounded so that wire sizing stays quick.'],
  'van-ginneken': ['Fastest, one buffer type', 'The least delay that a single library cell can give.'],
  booster: ['Boosters', 'Where cells that speed a wire without cutting it would go. It cannot be applied.'],
};
