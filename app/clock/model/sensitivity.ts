/**
 * The derivatives of a weighted sum of a chip's arrivals by everything that can change, from one pass back through its
 * stages. It takes each stage by its first moment, so it guides a search and does not judge one.
 */
import { NONE } from '../../common/columns.ts';
import { GateLookup } from '../../timing/models/gate-tables.ts';
import { slewPerTimeConstant } from '../../timing/models/stage-model.ts';
import type { Chip } from './chip.ts';
import { firstLoadItem, firstStrengthItem, itemCount, meanLoadOf } from './model.ts';

/** About what a gate's slew gains for each ps that a load adds to its delay. */
const SLEW_PER_DELAY = 2;

export class Sensitivity {
  /** By item, for a change of its logarithm. */
  readonly ofItem: Float64Array;
  /** By tap: for one more fF there, and for a current into it from a link. */
  readonly ofCapacitance: Float64Array;
  readonly ofCurrent: Float64Array;
  /** By driver and edge: for a ps of its own delay, and of its own slew, at nominal strength. */
  readonly ofDelay: Float64Array;
  readonly ofSlew: Float64Array;
  /** By tap and edge: for a ps of arrival there. */
  readonly timeWeight: Float64Array;
  private readonly chip: Chip;
  private readonly lookup = new GateLookup();
  private readonly slewWeight: Float64Array;
  /** By node of the stage at hand. */
  private readonly timeVoltage: Float64Array;
  private readonly slewVoltage: Float64Array;

  constructor(chip: Chip) {
    const { model } = chip;
    const taps = model.taps.pin.length;
    const nodes = model.stages.reduce((most, { shape }) => Math.max(most, shape.capacitance.length), 0);
    const pair = (length: number): Float64Array[] => [new Float64Array(length), new Float64Array(length)];
    this.chip = chip;
    this.ofItem = new Float64Array(itemCount(model));
    [this.ofCapacitance, this.ofCurrent] = pair(taps);
    [this.ofDelay, this.ofSlew] = pair(model.driverCount * 2);
    [this.timeWeight, this.slewWeight] = pair(taps * 2);
    [this.timeVoltage, this.slewVoltage] = pair(nodes);
  }

  /** For the chip's last run. */
  find(sinkWeight: Float64Array): void {
    const { model } = this.chip;
    const { ofItem, ofCapacitance, ofCurrent, timeWeight, slewWeight } = this;
    for (const column of [ofItem, ofCapacitance, ofCurrent, timeWeight, slewWeight]) column.fill(0);
    model.sinks.forEach(({ tap, edge }, sink) => (timeWeight[tap * 2 + edge] = sinkWeight[sink]));
    for (let index = model.stages.length - 1; index >= 0; index--) {
      for (const edge of model.stages[index].activeEdges) {
        this.crossWires(index, edge);
        for (let driver = 0; driver < model.stages[index].drivers.length; driver++) this.crossGate(index, edge, driver);
      }
    }
  }

  private crossWires(index: number, edge: number): void {
    const { chip, timeVoltage, slewVoltage, ofItem } = this;
    const { model, factor } = chip;
    const { shape, firstTap, firstWire, areaCapacitance } = model.stages[index];
    const [network, run] = [chip.networks[index], chip.runs[index][edge]];
    const { elmore, conductance } = network;
    timeVoltage.fill(0, 0, elmore.length);
    slewVoltage.fill(0, 0, elmore.length);
    for (let pin = 0; pin < shape.pins.length; pin++) {
      const [node, tap] = [shape.pinNode[pin], firstTap + pin];
      const ofSlew = this.slewWeight[tap * 2 + edge];
      timeVoltage[node] += this.timeWeight[tap * 2 + edge];
      if (ofSlew !== 0) slewVoltage[node] += (ofSlew * run.slew[node]) / (chip.gates.tapSlew[tap * 4 + edge] || 1);
    }
    network.release(run.resistance);
    network.factors.solve(timeVoltage);
    network.factors.solve(slewVoltage);
    const ofLoad = (node: number): number => timeVoltage[node] + SLEW_PER_DELAY * slewVoltage[node];
    const slewPerSpread = slewPerTimeConstant(model.slewSpan);
    for (let wire = 0; wire < areaCapacitance.length; wire++) {
      const [a, b] = [shape.from[wire], shape.to[wire]];
      const drop = elmore[a] + run.time[a] - elmore[b] - run.time[b];
      const blurring = Math.min(1, (slewPerSpread * network.spread[b]) / (run.slew[b] + 1e-9)) * slewPerSpread;
      const across = timeVoltage[a] - timeVoltage[b] + blurring * (slewVoltage[a] - slewVoltage[b]);
      const loading = (areaCapacitance[wire] * factor[firstWire + wire] * (ofLoad(a) + ofLoad(b))) / 2;
      ofItem[firstWire + wire] += loading - conductance[wire] * drop * across;
    }
    for (let pin = 0; pin < shape.pins.length; pin++) {
      const [node, tap] = [shape.pinNode[pin], firstTap + pin];
      const item = firstLoadItem(model) + tap;
      this.ofCapacitance[tap] += ofLoad(node);
      this.ofCurrent[tap] += timeVoltage[node];
      ofItem[item] += ofLoad(node) * meanLoadOf(model, tap) * factor[item];
    }
  }

  private crossGate(index: number, edge: number, driver: number): void {
    const { chip, lookup } = this;
    const { model, gates } = chip;
    const { shape, drivers, firstDriver } = model.stages[index];
    const run = chip.runs[index][edge];
    const id = firstDriver + driver;
    const [node, strength] = [shape.pinNode[driver], gates.strength[id]];
    const tie = chip.networks[index].conductance[shape.resistance.length + driver];
    const [ofTime, ofSlew] = [this.timeVoltage[node] * tie, this.slewVoltage[node] * tie];
    const ofDelay = ofTime * drivers[driver].derate[edge];
    this.ofDelay[id * 2 + edge] = ofDelay / strength;
    this.ofSlew[id * 2 + edge] = ofSlew / strength;
    const arc = drivers[driver].arcs[edge][run.leadingArc[driver]];
    if (!arc || arc.input === NONE) return;
    const inputSlew = gates.tapSlew[arc.input * 4 + arc.inEdge];
    lookup.inputSlew = inputSlew * strength;
    lookup.load = run.load[driver] + (run.time[node] - run.ownTime[driver]) * tie;
    lookup.read(model.tables, arc.table[0]);
    lookup.readSlopes(model.tables, arc.table[0]);
    const ofInputSlew = ofDelay * lookup.delayPerSlew + ofSlew * lookup.slewPerSlew;
    this.timeWeight[arc.input * 2 + arc.inEdge] += ofTime;
    this.slewWeight[arc.input * 2 + arc.inEdge] += ofInputSlew;
    const ofStrength = ofInputSlew * inputSlew - (ofDelay * lookup.delay + ofSlew * lookup.slew) / strength;
    this.ofItem[firstStrengthItem(model) + id] += ofStrength;
  }
}
