/** An objective's value for a clock as its knobs stand, and a first-order price for each turn of one. */
import { GateLookup } from '../../timing/models/gate-tables.ts';
import { Chip } from '../model/chip.ts';
import type { TrainingChips } from '../model/draws.ts';
import { type ClockModel, meanLoadOf } from '../model/model.ts';
import { Sensitivity } from '../model/sensitivity.ts';
import { deviation, mean } from '../solver/series.ts';
import { DEVIATIONS } from '../sizing/skew-objective.ts';
import { type BufferSize, setSize, type SizeKnob, type WidthKnob } from './knobs.ts';

/** The value for one chip's arrivals. It leaves the derivative by each in `weight`. */
export type Measure = (arrival: Float64Array, weight: Float64Array) => number;

export interface Move {
  knob: WidthKnob | SizeKnob;
  to: number | BufferSize;
  /** What it is expected to add to the objective, and what it does add to the capacitance and the cells' area. */
  change: number;
  fF: number;
  areaUm2: number;
}

const SLOPES = ['ofItem', 'ofCapacitance', 'ofDelay', 'ofSlew'] as const;
type Slopes = Record<(typeof SLOPES)[number], Float64Array>;

const SAMPLES = 112;

export class Estimator {
  readonly chip: Chip;
  readonly sensitivity: Sensitivity;
  /** By wire: its width over the one that the model was traced with. */
  readonly scale: Float64Array;
  measure: Measure;
  private readonly model: ClockModel;
  private readonly weight: Float64Array;
  /** With these the objective is the measure's mean plus four standard deviations. Without, its nominal value. */
  private readonly chips: TrainingChips | null;
  private samples: number[] = [];
  private values: number[] = [];

  constructor(model: ClockModel, measure: Measure, chips: TrainingChips | null) {
    [this.model, this.measure, this.chips] = [model, measure, chips];
    this.chip = new Chip(model);
    this.sensitivity = new Sensitivity(this.chip);
    this.scale = new Float64Array(model.wireCount).fill(1);
    this.weight = new Float64Array(model.sinks.length);
    this.resample();
  }

  resample(count = SAMPLES): void {
    this.samples = this.chips?.pick(count) ?? [NaN];
  }

  /** Returns the move that undoes it. */
  make(move: Move): Move {
    const { knob, to } = move;
    const undo = { ...move, to: 'width' in knob ? knob.width : knob.size, fF: -move.fF, areaUm2: -move.areaUm2 };
    if (!('width' in knob)) setSize(this.model, knob, to as BufferSize);
    else {
      knob.width = to as number;
      for (const wire of knob.wires)
        this.scale[this.model.stages[knob.stage].firstWire + wire] = knob.width / knob.first;
    }
    return undo;
  }

  /** Leaves the chip at that sample, or nominal for NaN. */
  run(sample = NaN): number {
    const { factor } = this.chip;
    if (Number.isNaN(sample)) factor.fill(1);
    else this.chips?.fill(factor, sample);
    for (let wire = 0; wire < this.scale.length; wire++) factor[wire] *= this.scale[wire];
    return this.measure(this.chip.run(), this.weight);
  }

  value(): number {
    this.values = this.samples.map((sample) => this.run(sample));
    return mean(this.values) + DEVIATIONS * deviation(this.values);
  }

  /** Follows `value`, with nothing changed. */
  slopes(): Slopes {
    const { samples, values, sensitivity } = this;
    const [centre, spread] = [mean(values), deviation(values)];
    const sums = Object.fromEntries(SLOPES.map((name) => [name, new Float64Array(sensitivity[name].length)])) as Slopes;
    samples.forEach((sample, index) => {
      this.run(sample);
      sensitivity.find(this.weight);
      const share = (1 + (spread > 1e-9 ? (DEVIATIONS * (values[index] - centre)) / spread : 0)) / samples.length;
      for (const name of SLOPES) {
        const [sum, own] = [sums[name], sensitivity[name]];
        for (let at = 0; at < sum.length; at++) sum[at] += share * own[at];
      }
    });
    return sums;
  }

  /** To the next width on either side. */
  widthMoves(knob: WidthKnob, widths: number[], { ofItem }: Slopes): Move[] {
    const { firstWire } = this.model.stages[knob.stage];
    const slope = knob.wires.reduce((sum, wire) => sum + ofItem[firstWire + wire], 0);
    const next = [widths.findLast((width) => width < knob.width), widths.find((width) => width > knob.width)];
    return next.flatMap((to) => {
      if (to === undefined) return [];
      // A gain from more conductance levels off, and one from more capacitance does not.
      const change = slope * (slope < 0 ? 1 - knob.width / to : to / knob.width - 1);
      return { knob, to, change, fF: (to - knob.width) * knob.fFPerWidth, areaUm2: 0 };
    });
  }

  /** The chip must be nominal. No size is offered whose output would be slower than `slewLimit`, unless it is so now. */
  sizeMoves(knob: SizeKnob, slewLimit: number, { ofDelay, ofSlew, ofCapacitance }: Slopes): Move[] {
    const { model, chip } = this;
    const { drivers, firstDriver, activeEdges, shape } = model.stages[knob.stage];
    const lookup = new GateLookup();
    return knob.sizes.flatMap((size) => {
      if (size === knob.size) return [];
      const fF = (size.load[0] + size.load[1]) / 2 - meanLoadOf(model, knob.inputTap);
      let change = fF * ofCapacitance[knob.inputTap];
      for (const edge of activeEdges) {
        const run = chip.runs[knob.stage][edge];
        const pull = (run.time[shape.pinNode[knob.driver]] - run.ownTime[knob.driver]) / run.resistance[knob.driver];
        lookup.load = Math.max(0, run.load[knob.driver] + (pull || 0));
        lookup.inputSlew = chip.gates.tapSlew[knob.inputTap * 4 + drivers[knob.driver].arcs[edge][0].inEdge];
        lookup.read(model.tables, knob.size.tables[edge][0]);
        const { delay, slew } = lookup;
        lookup.read(model.tables, size.tables[edge][0]);
        if (lookup.slew > Math.max(slew, slewLimit) || (lookup.load > size.maxLoad && size.maxLoad < knob.size.maxLoad))
          return [];
        const at = (firstDriver + knob.driver) * 2 + edge;
        change += ofDelay[at] * (lookup.delay - delay) + ofSlew[at] * (lookup.slew - slew);
      }
      return { knob, to: size, change, fF, areaUm2: size.areaUm2 - knob.size.areaUm2 };
    });
  }
}
