/** Which of a trial's normal numbers each width, load and strength takes. A chip is the same chip in every scenario. */
import { NONE } from '../../common/columns.ts';
import { remembered } from '../../common/maps.ts';
import { Random } from '../../common/random.ts';
import type { Design } from '../../design/design.ts';
import { pinX, pinY } from '../../design/queries.ts';
import { sigmaOf, SMALLEST_FACTOR, type Variation } from '../variation/model.ts';
import { fillNormals } from '../variation/normals.ts';
import { type Mixing, mixingAt, type Place } from '../variation/sampler.ts';
import { type ClockModel, firstLoadItem, firstStrengthItem, itemCount, type Stage } from './model.ts';

/** By item of one model. */
export interface Draws {
  normal: Int32Array;
  sigma: Float32Array;
}

/** By node: its own pin or, since SPEF gives its nodes no place, one that it leads to. */
export function pinsNear({ shape }: Stage): Int32Array {
  const near = new Int32Array(shape.capacitance.length).fill(NONE);
  shape.pins.forEach((pin, index) => (near[shape.pinNode[index]] = pin));
  const treeWires = near.length - 2;
  for (let wire = treeWires - 1; wire >= 0; wire--)
    if (near[shape.from[wire]] === NONE) near[shape.from[wire]] = near[shape.to[wire]];
  for (let wire = 0; wire < treeWires; wire++)
    if (near[shape.to[wire]] === NONE) near[shape.to[wire]] = near[shape.from[wire]];
  return near;
}

export function planDraws(
  design: Design,
  models: ClockModel[],
  variation: Variation,
): { mixing: Mixing; draws: Draws[] } {
  const places: Place[] = [];
  const known = new Map<string, number>();
  const draws = models.map((model) => {
    const own = { normal: new Int32Array(itemCount(model)), sigma: new Float32Array(itemCount(model)) };
    const assign = (item: number, field: string, key: string | number, pin: number, percent: number): void => {
      const add = (): number => places.push({ field, x: pinX(design, pin), y: pinY(design, pin) }) - 1;
      own.normal[item] = remembered(known, `${field} ${key}`, add);
      own.sigma[item] = sigmaOf(percent);
    };
    for (const stage of model.stages) {
      const { net, shape, firstWire, firstTap, firstDriver, drivers } = stage;
      const near = pinsNear(stage);
      shape.resistance.forEach((_, wire) => {
        assign(firstWire + wire, 'width', `${net} ${wire}`, near[shape.to[wire]], variation.widthPercent);
      });
      shape.pins.forEach((pin, index) => {
        const percent = index < drivers.length || design.pins.cell[pin] === NONE ? 0 : variation.loadPercent;
        assign(firstLoadItem(model) + firstTap + index, 'load', pin, pin, percent);
      });
      drivers.forEach(({ cell }, index) => {
        // What drives a port is outside the design.
        const percent = cell === NONE ? 0 : variation.driverPercent;
        assign(firstStrengthItem(model) + firstDriver + index, 'strength', cell, shape.pins[index], percent);
      });
    }
    return own;
  });
  const pitch = variation.correlationLengthUm * design.floorplan.dbuPerUm;
  return { mixing: mixingAt(places.length, (item) => places[item], variation.correlation, pitch), draws };
}

/** Each item's value over its nominal one, from the normal numbers at `start`. */
export function fillFactors(into: Float64Array, draws: Draws, mixing: Mixing, normals: Float64Array, start = 0): void {
  const { ownShare, corner, cornerWeight } = mixing;
  for (let item = 0; item < into.length; item++) {
    const index = draws.normal[item];
    let normal = normals[start + index] * ownShare;
    for (let at = index * 4; at < index * 4 + 4 && corner.length > 0; at++) {
      normal += cornerWeight[at] * normals[start + corner[at]];
    }
    into[item] = Math.max(SMALLEST_FACTOR, 1 + draws.sigma[item] * normal);
  }
}

const POOL_STARTS = 1 << 16;

/** Chips for a search to learn from. They are stretches of one pool of numbers, which no Monte Carlo seed reproduces. */
export class TrainingChips {
  private readonly plan: ReturnType<typeof planDraws>;
  private readonly pool: Float64Array;
  private readonly random: Random;

  constructor(design: Design, model: ClockModel, variation: Variation, seed: number) {
    this.plan = planDraws(design, [model], variation);
    this.pool = new Float64Array(POOL_STARTS + this.plan.mixing.normalCount);
    this.random = new Random(seed);
    fillNormals(this.pool, seed, -1);
  }

  get sigma(): Float32Array {
    return this.plan.draws[0].sigma;
  }

  /** New chips, to give to `fill`. */
  pick(count: number): number[] {
    return Array.from({ length: count }, () => this.random.below(POOL_STARTS));
  }

  fill(factor: Float64Array, chip: number): void {
    fillFactors(factor, this.plan.draws[0], this.plan.mixing, this.pool, chip);
  }
}
