// The update that the discrete one is compared with: gradient descent on fractional sizes and buffers, to be rounded
// afterwards. Slopes span many orders of magnitude, so steps are scaled as in Kingma and Ba's Adam.
import { NONE } from '../../common/columns.ts';
import type { Ladders } from './ladders.ts';
import type { Devices, Model } from './model.ts';
import type { Outcome, Phase, Update } from './update.ts';

/** The longest usual step, in rungs and in buffers. Short steps of presence settle on fractions that round to 0. */
const SIZE_RATE = 0.1;
const PRESENCE_RATE = 0.6;
const MEAN_MEMORY = 0.8;
const SQUARE_MEMORY = 0.95;

class Adam {
  private readonly mean: Float32Array;
  private readonly square: Float32Array;

  constructor(count: number) {
    this.mean = new Float32Array(count);
    this.square = new Float32Array(count);
  }

  /** Between about -1 and 1. */
  direction(variable: number, slope: number): number {
    const { mean, square } = this;
    mean[variable] = slope + MEAN_MEMORY * (mean[variable] - slope);
    square[variable] = slope * slope + SQUARE_MEMORY * (square[variable] - slope * slope);
    return -mean[variable] / (Math.sqrt(square[variable]) + 1e-9);
  }
}

export class ContinuousUpdate implements Update {
  private readonly model: Model;
  private readonly gates: Adam;
  private readonly buffers: Adam;
  private readonly presence: Adam;

  constructor(model: Model) {
    this.model = model;
    this.gates = new Adam(model.gates.size.length);
    this.buffers = new Adam(model.nodes.size.length);
    this.presence = new Adam(model.nodes.size.length);
  }

  step({ spareUm2 }: Phase): Outcome {
    const { gates, nodes, ladders, trees } = this.model;
    descendSizes(gates, ladders, this.gates);
    descendSizes(nodes, ladders, this.buffers, nodes.presence);
    for (let node = 0; node < nodes.size.length; node++) {
      if (nodes.size[node] === NONE) continue;
      const moved = nodes.presence[node] + PRESENCE_RATE * this.presence.direction(node, nodes.presenceSlope[node]);
      nodes.presence[node] = Math.min(Math.max(moved, 0), 1);
    }
    trees.isStale.fill(1);
    return { hasMoved: true, lacksArea: spareUm2 < 0 };
  }
}

function descendSizes(
  { size, up, down }: Devices,
  { above, below }: Ladders,
  adam: Adam,
  presence?: Float64Array,
): void {
  for (let device = 0; device < size.length; device++) {
    if (size[device] === NONE || presence?.[device] === 0) continue;
    const slope = up[device] < 0 ? up[device] : Math.max(down[device], 0);
    const moved = size[device] + SIZE_RATE * adam.direction(device, slope);
    size[device] = Math.min(Math.max(moved, below[Math.ceil(size[device])]), above[Math.floor(size[device])]);
  }
}

/** Makes every variable whole. */
export function roundVariables({ gates, nodes, trees }: Model): void {
  for (const column of [gates.size, nodes.size, nodes.presence]) {
    for (let at = 0; at < column.length; at++) column[at] = Math.round(column[at]);
  }
  trees.isStale.fill(1);
}
