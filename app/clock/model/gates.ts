/**
 * The gates of one chip's clock. A strength multiplies all of a cell's currents, which is the same as dividing its
 * time: at strength s it has 1/s of the delay and the slew that the table gives for s times the input's slew.
 */
import { NONE } from '../../common/columns.ts';
import { StageModel } from '../../timing/models/stage-model.ts';
import { IDLE_RESISTANCE } from '../../timing/numbers/shared-net.ts';
import type { ClockModel, Stage } from './model.ts';

export class Gates {
  /** The inputs, by driver. `load` is that of the lane at hand. */
  readonly strength: Float64Array;
  readonly load: Float64Array;
  readonly farShare: Float64Array;
  readonly farTime: Float64Array;
  /** By tap and lane: how long after its signal an edge is there, and its slew. Only those of feeding taps are read. */
  readonly tapDelay: Float64Array;
  readonly tapSlew: Float64Array;
  /** The results by signal: late, early. */
  readonly signalTime: Float64Array;
  /** The results by driver of the last stage. `time` counts from the first driver's. */
  readonly time: Float64Array;
  readonly slew: Float64Array;
  readonly resistance: Float64Array;
  readonly leadingArc: Int32Array;
  private readonly model: ClockModel;
  private readonly cell: StageModel;
  /** By driver and arc, with a place for starting without one. */
  private readonly arcDelay: Float64Array;
  private readonly arcResistance: Float64Array;
  private readonly arcsADriver: number;

  constructor(model: ClockModel) {
    const { stages, driverCount } = model;
    this.model = model;
    this.cell = new StageModel(model.slewSpan);
    const most = stages.reduce((count, { drivers }) => Math.max(count, drivers.length), 0);
    this.arcsADriver = stages
      .flatMap(({ drivers }) => drivers)
      .reduce((count, { arcs }) => Math.max(count, arcs[0].length + 1, arcs[1].length + 1), 1);
    const columns = (count: number, length: number): Float64Array[] =>
      Array.from({ length: count }, () => new Float64Array(length));
    [this.strength, this.load, this.farShare, this.farTime] = columns(4, driverCount);
    [this.tapDelay, this.tapSlew] = columns(2, model.taps.pin.length * 4);
    [this.time, this.slew, this.resistance] = columns(3, most);
    [this.arcDelay, this.arcResistance] = columns(2, most * this.arcsADriver);
    this.leadingArc = new Int32Array(most);
    this.signalTime = new Float64Array(model.signalCount * 2);
  }

  /** Times the stage's signals in one lane, and each driver as if the others did not pull at it. */
  drive(stage: Stage, lane: number): void {
    const { time, signalTime, arcDelay, arcsADriver } = this;
    const half = lane >> 1;
    const sign = 1 - 2 * half;
    const count = stage.drivers.length;
    for (let driver = 0; driver < count; driver++) this.crossArcs(stage, driver, lane);
    const signals = stage.signals[lane & 1];
    let first = 0;
    for (let index = 0; index < signals.length; index++) {
      const { id, feeds } = signals[index];
      let worst = -Infinity;
      for (let at = 0; at < feeds.length; at++) {
        const { driver, arc, from, shift } = feeds[at];
        const place = driver * arcsADriver + arc + 1;
        const arrival = shift[half] + (from === NONE ? 0 : signalTime[from * 2 + half]) + arcDelay[place];
        if (index > 0) worst = Math.max(worst, sign * (arrival - time[driver]));
        else if (!(sign * arrival <= sign * time[driver])) {
          time[driver] = arrival;
          this.leadingArc[driver] = arc;
          this.resistance[driver] = this.arcResistance[place];
        }
      }
      if (index === 0) {
        first = time[feeds[0].driver];
        for (let driver = 0; driver < count; driver++) time[driver] = time[driver] - first || 0;
      }
      signalTime[id * 2 + half] = index === 0 ? first : sign * worst;
    }
    if (signals.length === 0) time.fill(0, 0, count);
  }

  private crossArcs(stage: Stage, driver: number, lane: number): void {
    const { cell, tapDelay, tapSlew } = this;
    const { arcs, derate } = stage.drivers[driver];
    const own = arcs[lane & 1];
    const half = lane >> 1;
    const id = stage.firstDriver + driver;
    const strength = this.strength[id];
    let slew = 0;
    cell.load = this.load[id];
    cell.farShare = this.farShare[id];
    cell.farTime = this.farTime[id] * strength;
    for (let index = 0; index < own.length; index++) {
      const arc = own[index];
      const at = arc.input * 4 + half * 2 + arc.inEdge;
      const place = driver * this.arcsADriver + index + 1;
      cell.inputSlew = strength * (arc.input === NONE ? arc.fixedSlew[half] : tapSlew[at]);
      cell.drive(this.model.tables, arc.table[half]);
      const wireDelay = arc.input === NONE ? arc.fixedDelay[half] : tapDelay[at];
      this.arcDelay[place] = wireDelay + (cell.delay / strength) * derate[lane];
      this.arcResistance[place] = cell.resistance / strength;
      if (index === 0 || (half === 0 ? cell.slew > slew : cell.slew < slew)) slew = cell.slew;
    }
    this.slew[driver] = slew / strength;
    this.time[driver] = NaN;
    this.leadingArc[driver] = NONE;
    this.resistance[driver] = IDLE_RESISTANCE;
  }
}
