/** Turns a trial's normal numbers into its widths, loads and driver. */
import { remembered } from '../../common/maps.ts';
import { Random } from '../../common/random.ts';
import type { ClockNetwork } from '../../design/clock/network.ts';
import { type RcGraph, sinkCount, wireCount, withWidths } from '../../design/clock/rc-graph.ts';
import { sigmaOf, SMALLEST_FACTOR, type Variation } from './model.ts';
import { fillNormals } from './normals.ts';

/**
 * A trial's numbers stand in this order: one for each wire, one for each sink, the driver's, and the grid points'.
 * With correlation, a wire or sink keeps `ownShare` of its own number and adds the four grid points around it.
 */
export interface Mixing {
  /** Even. */
  normalCount: number;
  ownShare: number;
  /** Four for each wire and sink; empty without correlation. */
  corner: Int32Array;
  cornerWeight: Float64Array;
}

/** Items share their variation with neighbours of the same field. */
export interface Place {
  field: string;
  x: number;
  y: number;
}

export function mixingAt(items: number, placeOf: (item: number) => Place, correlation: number, pitch: number): Mixing {
  const corner = new Int32Array(correlation > 0 ? items * 4 : 0);
  const cornerWeight = new Float64Array(corner.length);
  const gridPoints = new Map<string, number>();
  for (let item = 0; item < corner.length / 4; item++) {
    const { field, x, y } = placeOf(item);
    const [left, below] = [Math.floor(x / pitch), Math.floor(y / pitch)];
    const [across, up] = [x / pitch - left, y / pitch - below];
    const weights = [(1 - across) * (1 - up), across * (1 - up), (1 - across) * up, across * up];
    // Interpolation alone would lose variance between the grid points.
    const scale = Math.sqrt(correlation) / Math.hypot(...weights);
    weights.forEach((weight, index) => {
      const point = `${field} ${left + (index & 1)} ${below + (index >> 1)}`;
      corner[item * 4 + index] = remembered(gridPoints, point, () => items + 1 + gridPoints.size);
      cornerWeight[item * 4 + index] = weight * scale;
    });
  }
  const normalCount = items + 1 + gridPoints.size;
  return { normalCount: normalCount + (normalCount & 1), ownShare: Math.sqrt(1 - correlation), corner, cornerWeight };
}

export function planMixing(network: ClockNetwork, { correlation, correlationLengthUm }: Variation): Mixing {
  const { wires, sinks, x, y } = network;
  const placeOf = (item: number): Place => {
    const [a, b, node] = [wires.from[item], wires.to[item], sinks.node[item - wireCount(network)]];
    if (item >= wireCount(network)) return { field: 'load', x: x[node], y: y[node] };
    return { field: 'width', x: (x[a] + x[b]) / 2, y: (y[a] + y[b]) / 2 };
  };
  return mixingAt(
    wireCount(network) + sinkCount(network),
    placeOf,
    correlation,
    correlationLengthUm / network.umPerUnit,
  );
}

export class Sampler {
  readonly width: Float64Array;
  readonly load: Float64Array;
  /** What the driver's resistance is divided by. */
  driverStrength = 1;
  private readonly nominalLoad: Float64Array;
  private readonly variation: Variation;
  private readonly mixing: Mixing;
  private readonly normals: Float64Array;

  constructor(nominalLoad: Float64Array, wires: number, variation: Variation, mixing: Mixing) {
    this.width = new Float64Array(wires);
    this.load = new Float64Array(nominalLoad.length);
    this.nominalLoad = nominalLoad;
    this.variation = variation;
    this.mixing = mixing;
    this.normals = new Float64Array(mixing.normalCount);
  }

  static of(network: ClockNetwork, variation: Variation): Sampler {
    return new Sampler(network.sinks.load, wireCount(network), variation, planMixing(network, variation));
  }

  /** One of Monte Carlo's trials. */
  drawTrial(nominalWidth: Float64Array, seed: number, trial: number): void {
    fillNormals(this.normals, seed, trial);
    this.vary(nominalWidth, this.normals, 0);
  }

  /** One of Monte Carlo's trials as a network of its own, for a simulator. */
  chip(graph: RcGraph, seed: number, trial: number): RcGraph {
    this.drawTrial(graph.wires.width, seed, trial);
    const driverResistance = graph.driverResistance / this.driverStrength;
    const sinks = { ...graph.sinks, load: this.load.slice() };
    return { ...withWidths(graph, this.width.slice()), driverResistance, sinks };
  }

  /**
   * A source of samples for the optimisers. Each is a stretch of one pool of numbers, which costs nothing to draw,
   * and which no Monte Carlo seed reproduces: a result is never measured on the samples that shaped it.
   */
  trainingDraws(seed: number): (nominalWidth: Float64Array) => void {
    const starts = 1 << 18;
    const pool = new Float64Array(starts + this.normals.length);
    fillNormals(pool, seed, -1);
    const random = new Random(seed);
    return (nominalWidth) => this.vary(nominalWidth, pool, random.below(starts));
  }

  private vary(nominalWidth: Float64Array, normals: Float64Array, start: number): void {
    const { width, load, variation } = this;
    this.scale(width, nominalWidth, sigmaOf(variation.widthPercent), normals, start, 0);
    this.scale(load, this.nominalLoad, sigmaOf(variation.loadPercent), normals, start, width.length);
    const ofDriver = normals[start + width.length + load.length];
    this.driverStrength = Math.max(SMALLEST_FACTOR, 1 + sigmaOf(variation.driverPercent) * ofDriver);
  }

  private scale(
    into: Float64Array,
    nominal: Float64Array,
    sigma: number,
    normals: Float64Array,
    start: number,
    firstItem: number,
  ): void {
    const { ownShare, corner, cornerWeight } = this.mixing;
    const isCorrelated = corner.length > 0;
    for (let index = 0; index < into.length; index++) {
      const item = firstItem + index;
      let normal = normals[start + item] * ownShare;
      if (isCorrelated) {
        for (let at = item * 4; at < item * 4 + 4; at++) normal += cornerWeight[at] * normals[start + corner[at]];
      }
      const factor = 1 + sigma * normal;
      into[index] = nominal[index] * (factor > SMALLEST_FACTOR ? factor : SMALLEST_FACTOR);
    }
  }
}
