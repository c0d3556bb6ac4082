import { NONE } from '../../common/columns.ts';
import { DRIVES } from '../../design/design.ts';
import { Arc, ArcRole, rowOf, type TimingState } from '../state.ts';

/** Lists the nets one cell away from a net: an entry for each pair of pins that a timed arc joins. */
export class Adjacency {
  count = 0;
  nets = new Int32Array(64);
  /** The arc's input pin and output pin. */
  inputs = new Int32Array(64);
  outputs = new Int32Array(64);
  private readonly state: TimingState;

  constructor(state: TimingState) {
    this.state = state;
  }

  /** `lastRole` narrows the arcs: `through` leaves out those that launch. */
  listFanin(net: number, lastRole: number = ArcRole.launch): void {
    const { design, models } = this.state;
    const { pins } = design;
    this.count = 0;
    for (let pin = design.nets.firstPin[net]; pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) {
      if (pins.cell[pin] === NONE) continue;
      const row = rowOf(this.state, pin);
      const firstPin = design.cells.firstPin[pins.cell[pin]];
      for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++) {
        if (models.arcs[arc * Arc.size + Arc.role] > lastRole) continue;
        const input = firstPin + models.arcs[arc * Arc.size + Arc.from];
        this.add(pins.net[input], input, pin);
      }
    }
  }

  listFanout(net: number): void {
    const { design, models } = this.state;
    const { pins } = design;
    this.count = 0;
    for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = pins.next[pin]) {
      // Drivers count too: an adder may have an arc from its carry to its sum.
      if (pins.cell[pin] === NONE) continue;
      const firstPin = design.cells.firstPin[pins.cell[pin]];
      const row = models.firstRow[this.state.cells.model[pins.cell[pin]]] + pin - firstPin;
      let last = NONE;
      for (let at = models.firstArcOut[row], end = models.firstArcOut[row + 1]; at < end; at++) {
        const arc = models.arcsOut[at] * Arc.size;
        const output = firstPin + models.arcs[arc + Arc.to];
        if (output === last || models.arcs[arc + Arc.role] === ArcRole.latchData) continue;
        last = output;
        if (pins.role[output] & DRIVES) this.add(pins.net[output], pin, output);
      }
    }
  }

  private add(net: number, input: number, output: number): void {
    const at = this.count;
    if (net === NONE || (at > 0 && this.inputs[at - 1] === input && this.outputs[at - 1] === output)) return;
    if (at === this.nets.length) {
      for (const column of ['nets', 'inputs', 'outputs'] as const) {
        const old = this[column];
        (this[column] = new Int32Array(at * 2)).set(old);
      }
    }
    this.nets[at] = net;
    this.inputs[at] = input;
    this.outputs[at] = output;
    this.count++;
  }
}
