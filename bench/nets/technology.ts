/** The papers' technology values and net sizes. Their nets are not public, so the sinks are placed at random. */
import {
  ANY_REPEATER,
  emptyTree,
  POSITIVE,
  type Driver,
  type NetProblem,
  type RcTree,
  type Repeater,
} from '../../app/buffering/problem.ts';
import { Random } from '../../app/common/random.ts';
import { SteinerBuilder } from '../../app/wires/steiner.ts';

export interface Technology {
  kOhmPerUm: number;
  fFPerUm: number;
  sinkLoad: [number, number];
}

/** Li's dissertation and the papers with Shi. */
const TSMC_180: Technology = { kOhmPerUm: 0.076e-3, fFPerUm: 0.118, sinkLoad: [2, 41] };
/** Both papers of Lillis, Cheng and Lin. */
export const LILLIS: Technology = { kOhmPerUm: 0.05e-3, fFPerUm: 0.1, sinkLoad: [10, 10] };

/** Width and height in µm. A trunk makes the candidate lists long, and so does having little wire to prune them. */
export const REGIONS = { square: [10_000, 10_000], strip: [10_000, 100], short: [2000, 20] };
export type Region = keyof typeof REGIONS;

const UNITS_PER_UM = 100;

export function buffer(resistance: number, inputLoad: number, intrinsicDelay: number, inverting = false): Repeater {
  const slews = { intrinsicSlew: 0, slewResistance: resistance, slewSensitivity: 0, nominalSlew: 0 };
  return { resistance, inputLoad, intrinsicDelay, inverting, ...slews, maxLoad: Infinity, cost: 1 };
}

export function driverOf(resistance: number, intrinsicDelay = 0): Driver {
  return {
    resistance,
    intrinsicDelay,
    intrinsicSlew: 0,
    slewResistance: resistance,
    maxLoad: Infinity,
    cost: 0,
    penalty: 0,
  };
}

type Ends = [weakest: number, strongest: number];

/** Sizes in equal ratios between two ends. A library of one holds the strongest. */
export function library(count: number, resistance: Ends, inputLoad: Ends, delay: Ends, inverting = false): Repeater[] {
  return Array.from({ length: count }, (_, index) => {
    const at = ([weakest, strongest]: Ends): number =>
      weakest * (strongest / weakest) ** (count > 1 ? index / (count - 1) : 1);
    return buffer(at(resistance), at(inputLoad), at(delay), inverting);
  });
}

/** The strongest buffer also drives the net. */
export function problemOf(tree: RcTree, repeaters: Repeater[]): NetProblem {
  const strongest = repeaters.reduce((best, next) => (next.resistance < best.resistance ? next : best));
  return { tree, repeaters, drivers: [driverOf(strongest.resistance, strongest.intrinsicDelay)] };
}

export function twoPinNet(lengthUm: number, positions: number, technology = TSMC_180): RcTree {
  const tree = emptyTree(positions + 2);
  for (let node = 1; node <= positions + 1; node++) {
    tree.parent[node] = node - 1;
    tree.resistance[node] = (technology.kOhmPerUm * lengthUm) / (positions + 1);
    tree.capacitance[node] = (technology.fFPerUm * lengthUm) / (positions + 1);
    if (node <= positions) tree.site[node] = ANY_REPEATER;
  }
  tree.polarity[positions + 1] = POSITIVE;
  tree.sinkLoad[positions + 1] = (technology.sinkLoad[0] + technology.sinkLoad[1]) / 2;
  tree.requiredTime[positions + 1] = 0;
  return tree;
}

export interface NetShape {
  sinks: number;
  positions: number;
  /** Width and height in µm. */
  size: number[];
  technology?: Technology;
  seed?: number;
  /** Required times are uniform from 0 to this. They are all 0 if it is left out. */
  spreadPs?: number;
}

/** The product's Steiner tree over sinks in a rectangle. Branch points are positions; the rest are spread by length. */
export function randomNet(shape: NetShape): RcTree {
  const { sinks, positions, size, technology = TSMC_180, seed = 1, spreadPs = 0 } = shape;
  const random = new Random(seed);
  const coordinates = (sideUm: number): number[] =>
    Array.from({ length: sinks + 1 }, () => random.below(sideUm * UNITS_PER_UM));
  const { count, x, y, parent, point } = new SteinerBuilder().build(
    coordinates(size[0]),
    coordinates(size[1]),
    sinks + 1,
  );
  const branches = Array.from(point.subarray(0, count), (pin) => Number(pin > 0));
  const lengths = branches.map((_, node) => {
    if (node === 0) return 0;
    branches[parent[node]]++;
    return (Math.abs(x[node] - x[parent[node]]) + Math.abs(y[node] - y[parent[node]])) / UNITS_PER_UM;
  });
  const alongWires = Math.max(0, positions - branches.filter((degree) => degree > 1).length);
  const totalLength = lengths.reduce((sum, length) => sum + length);

  const tree = emptyTree(count + alongWires);
  const renamed = [0];
  if (branches[0] > 1) tree.site[0] = ANY_REPEATER;
  for (let node = 1, last = 0, length = 0, placed = 0; node < count; node++) {
    length += lengths[node];
    const cuts = Math.round((alongWires * length) / totalLength) - placed;
    placed += cuts;
    for (let piece = 0; piece <= cuts; piece++) {
      last++;
      tree.parent[last] = piece === 0 ? renamed[parent[node]] : last - 1;
      tree.resistance[last] = (technology.kOhmPerUm * lengths[node]) / (cuts + 1);
      tree.capacitance[last] = (technology.fFPerUm * lengths[node]) / (cuts + 1);
      if (piece < cuts || branches[node] > 1) tree.site[last] = ANY_REPEATER;
    }
    renamed[node] = last;
    if (point[node] <= 0) continue;
    tree.polarity[last] = POSITIVE;
    tree.sinkLoad[last] = random.between(...technology.sinkLoad);
    tree.requiredTime[last] = random.between(0, spreadPs);
  }
  return tree;
}
