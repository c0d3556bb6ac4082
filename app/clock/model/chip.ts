/** The late times of one chip's clock, in double precision. Sizing and the choice of links sample it. */
import { NONE } from '../../common/columns.ts';
import { StageModel } from '../../timing/models/stage-model.ts';
import { StageNetwork } from '../../wires/stage-network.ts';
import { Gates } from './gates.ts';
import { type ClockModel, firstLoadItem, firstStrengthItem, itemCount, meanLoadOf } from './model.ts';

/** What a stage did on one edge. */
export interface StageRun {
  /** By node: the drivers' blend. */
  time: Float64Array;
  slew: Float64Array;
  /** By driver. */
  ownTime: Float64Array;
  load: Float64Array;
  resistance: Float64Array;
  leadingArc: Int32Array;
}

export class Chip {
  readonly model: ClockModel;
  /** The input, by item: its value over the nominal one. */
  readonly factor: Float64Array;
  /** By sink. */
  readonly arrival: Float64Array;
  readonly gates: Gates;
  readonly networks: StageNetwork[];
  /** By stage and edge. */
  readonly runs: StageRun[][];
  /** At any load. */
  worstSlew = 0;
  private readonly wire: StageModel;

  constructor(model: ClockModel) {
    this.model = model;
    this.factor = new Float64Array(itemCount(model)).fill(1);
    this.arrival = new Float64Array(model.sinks.length);
    this.gates = new Gates(model);
    this.wire = new StageModel(model.slewSpan);
    this.networks = model.stages.map(({ shape }) => new StageNetwork(shape));
    this.runs = model.stages.map(({ shape: { capacitance, drivers } }) =>
      [0, 1].map(() => {
        const [time, slew] = [0, 0].map(() => new Float64Array(capacitance.length));
        const [ownTime, load, resistance] = [0, 0, 0].map(() => new Float64Array(drivers));
        return { time, slew, ownTime, load, resistance, leadingArc: new Int32Array(drivers).fill(NONE) };
      }),
    );
  }

  /** `everyEdge` also times those that lead to no sink. Returns the sinks' arrivals. */
  run(everyEdge = false): Float64Array {
    const { model, gates, arrival } = this;
    gates.strength.set(this.factor.subarray(firstStrengthItem(model)));
    this.worstSlew = 0;
    for (let index = 0; index < model.stages.length; index++) {
      const edges = everyEdge ? [0, 1] : model.stages[index].activeEdges;
      if (edges.length > 0) this.reduce(index);
      for (const edge of edges) this.switch(index, edge);
    }
    for (let sink = 0; sink < arrival.length; sink++) {
      const { tap, edge, signal } = model.sinks[sink];
      arrival[sink] = gates.signalTime[signal * 2] + gates.tapDelay[tap * 4 + edge];
    }
    return arrival;
  }

  private reduce(index: number): void {
    const { model, factor } = this;
    const { shape, firstWire, firstTap, areaCapacitance } = model.stages[index];
    const network = this.networks[index];
    const { conductance, capacitance } = network;
    capacitance.set(shape.capacitance);
    for (let wire = 0; wire < areaCapacitance.length; wire++) {
      const width = factor[firstWire + wire];
      const gained = (areaCapacitance[wire] * (width - 1)) / 2;
      conductance[wire] = width / shape.resistance[wire];
      capacitance[shape.from[wire]] += gained;
      capacitance[shape.to[wire]] += gained;
    }
    const firstLoad = firstLoadItem(model) + firstTap;
    for (let pin = 0; pin < shape.pins.length; pin++) {
      capacitance[shape.pinNode[pin]] += meanLoadOf(model, firstTap + pin) * factor[firstLoad + pin];
    }
    network.reduce();
  }

  private switch(index: number, edge: number): void {
    const { model, gates, wire, factor } = this;
    const stage = model.stages[index];
    const { shape, firstTap, firstDriver } = stage;
    const [network, run] = [this.networks[index], this.runs[index][edge]];
    let load = 0;
    for (let node = 0; node < network.capacitance.length; node++) load += network.capacitance[node];
    for (let tap = firstTap; tap < firstTap + shape.pins.length; tap++) {
      load += (model.taps.load[tap * 4 + edge] - meanLoadOf(model, tap)) * factor[model.wireCount + tap];
    }
    for (let driver = 0; driver < shape.drivers; driver++) {
      gates.load[firstDriver + driver] = run.load[driver] = load * network.loadShare[driver];
      gates.farShare[firstDriver + driver] = network.farShare[driver];
      gates.farTime[firstDriver + driver] = network.farTime[driver];
    }
    gates.drive(stage, edge);
    for (let driver = 0; driver < shape.drivers; driver++) {
      run.ownTime[driver] = gates.time[driver];
      run.resistance[driver] = gates.resistance[driver];
      run.leadingArc[driver] = gates.leadingArc[driver];
    }
    if (shape.drivers > 1) network.release(run.resistance);
    network.blend(gates.time, run.time);
    network.blend(gates.slew, run.slew);
    for (let pin = 0; pin < shape.pins.length; pin++) {
      const node = shape.pinNode[pin];
      const at = (firstTap + pin) * 4 + edge;
      wire.driverSlew = run.slew[node];
      wire.elmore = network.elmore[node];
      wire.spread = network.spread[node];
      wire.travel();
      gates.tapDelay[at] = run.time[node] + wire.wireDelay * stage.wireDerate[edge];
      gates.tapSlew[at] = wire.pinSlew;
      if (pin >= shape.drivers && wire.pinSlew > this.worstSlew) this.worstSlew = wire.pinSlew;
    }
  }
}
