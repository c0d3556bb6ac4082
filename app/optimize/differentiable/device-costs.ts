// The leakage and density terms, which each device pays by itself, and the last step of the reverse pass.
import { NONE } from '../../common/columns.ts';
import { cellCount, masterOf } from '../../design/queries.ts';
import type { Kernel } from '../../parallel/team.ts';
import { Field, slopeDown, slopeUp, valueAt } from './ladders.ts';
import type { Devices, SweepJob } from './model.ts';

export interface DeviceTotals {
  areaUm2: number;
  leakageNw: number;
  /** Each device's area times the potential where it stands. */
  denseUm2: number;
}

function priceDevices({ design, model, weights }: SweepJob, from: number, to: number): DeviceTotals {
  const { gates, nodes, pins, ladders } = model;
  const cells = cellCount(design);
  const totals = { areaUm2: 0, leakageNw: 0, denseUm2: 0 };
  for (let item = from; item < to; item++) {
    const isGate = item < cells;
    const devices: Devices = isGate ? gates : nodes;
    const device = isGate ? item : item - cells;
    const size = devices.size[device];
    if (size === NONE) continue;
    const area = valueAt(ladders, size, Field.area);
    const leakage = valueAt(ladders, size, Field.leakage);
    const perUm2 = weights.perUm2 + weights.perDenseUm2 * devices.potential[device];
    const presence = isGate ? 1 : nodes.presence[device];
    if (!isGate) nodes.presenceSlope[device] += perUm2 * area + weights.perLeakageNw * leakage;
    if (presence === 0) continue;
    totals.areaUm2 += presence * area;
    totals.leakageNw += presence * leakage;
    totals.denseUm2 += presence * area * devices.potential[device];
    let up = perUm2 * slopeUp(ladders, size, Field.area) + weights.perLeakageNw * slopeUp(ladders, size, Field.leakage);
    let down =
      perUm2 * slopeDown(ladders, size, Field.area) + weights.perLeakageNw * slopeDown(ladders, size, Field.leakage);
    if (!isGate) {
      nodes.up[device] += presence * up;
      nodes.down[device] += presence * down;
      continue;
    }
    const firstPin = design.cells.firstPin[device];
    for (let pin = firstPin + masterOf(design, device).pins.length - 1; pin >= firstPin; pin--) {
      up += pins.up[pins.numberOf[pin]];
      down += pins.down[pins.numberOf[pin]];
    }
    gates.up[device] = up;
    gates.down[device] = down;
  }
  return totals;
}

/** Its items are the design's cells, then the model's nodes. */
export const deviceCostKernel: Kernel<SweepJob, DeviceTotals> = {
  name: 'differentiable costs',
  grain: 8192,
  prepare: (job) => (from, to) => priceDevices(job, from, to),
};
