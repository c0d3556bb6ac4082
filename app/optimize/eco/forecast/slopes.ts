import { grown, NONE } from '../../../common/columns.ts';
import { LATE } from '../../../common/lanes.ts';
import { DRIVES } from '../../../design/design.ts';
import { masterOf } from '../../../design/queries.ts';
import { DelayCalculator } from '../../../timing/models/delay-calculator.ts';
import { Arc, ArcRole, NetFlag, rowOf, type TimingState } from '../../../timing/state.ts';

/**
 * The fields for one edge at a pin. At a driver, `delay` and `slew` are slopes in the load. At a load they are slopes
 * in its own slew, along its most critical arc: that ends at `output` (2 pin + edge), whose slew it sets once it has
 * grown by `gap`, and ceases to set once it has fallen by `lead`.
 */
export const Slope = {
  delay: 0,
  slew: 1,
  output: 2,
  gap: 3,
  lead: 4,
  pinSlew: 5,
  slack: 6,
  onward: 7,
  size: 8,
} as const;

/** A check's margin moves by about this much for each ps of slew at the data pin. */
const CHECK_PER_SLEW = 0.2;

/** How the delays and slews of the cells as they stand answer to small changes. Worked out on demand, a cell at a time. */
export class Slopes {
  values: Float64Array = new Float64Array(0);
  private readonly state: TimingState;
  private readonly side: number;
  private readonly delays: DelayCalculator;
  /** By pin: the round in which it was worked out. */
  private knownIn: Int32Array = new Int32Array(0);
  private round = 0;
  private readonly arcSlews: number[] = [];

  constructor(state: TimingState, side: number) {
    this.state = state;
    this.side = side;
    this.delays = new DelayCalculator(state);
  }

  /** Call when the timer has been updated. */
  forget(): void {
    this.round++;
    this.knownIn = grown(this.knownIn, this.state.design.pins.count);
  }

  /** Where the fields start in `values`, which must be read afterwards. */
  at(pin: number, edge: number): number {
    if (this.knownIn[pin] !== this.round) this.workOut(pin);
    return (pin * 2 + edge) * Slope.size;
  }

  /** The delay that a ps of slew at a driver adds on its most critical path. */
  onward(driver: number, edge: number): number {
    const own = this.at(driver, edge) + Slope.onward;
    if (!Number.isNaN(this.values[own])) return this.values[own];
    const { design, pins } = this.state;
    let worst = driver;
    for (let pin = design.pins.next[driver]; pin !== NONE; pin = design.pins.next[pin]) {
      if (worst === driver || pins.slack[pin * 4 + this.side + edge] < pins.slack[worst * 4 + this.side + edge])
        worst = pin;
    }
    const at = this.at(worst, edge);
    return (this.values[own] = worst === driver ? 0 : this.values[at + Slope.delay]);
  }

  /** The factor on the delays of the cell that drives a net. */
  derateOf(cell: number, net: number, edge: number): number {
    const { derates, cells, nets } = this.state;
    return derates[cells.derate[cell] + (nets.flags[net] & NetFlag.carriesClock ? 4 : 0) + this.side + edge];
  }

  /** The slack of the worst path along one of a cell's arcs. */
  slackOfArc(cell: number, arc: number): number {
    const { models, steps, cells, pins, design } = this.state;
    const [at, firstPin] = [arc * Arc.size, design.cells.firstPin[cell]];
    const atOutput = pins.slack[(firstPin + models.arcs[at + Arc.to]) * 4 + this.side + models.arcs[at + Arc.outEdge]];
    if (models.arcs[at + Arc.role] !== ArcRole.through) return atOutput;
    if (this.side === LATE) return steps.setupSlack[cells.stepBase[cell] + arc];
    return Math.max(
      atOutput,
      pins.slack[(firstPin + models.arcs[at + Arc.from]) * 4 + this.side + models.arcs[at + Arc.inEdge]],
    );
  }

  private workOut(pin: number): void {
    const { design } = this.state;
    const cell = design.pins.cell[pin];
    const first = cell === NONE ? pin : design.cells.firstPin[cell];
    const end = cell === NONE ? pin + 1 : first + masterOf(design, cell).pins.length;
    this.values = grown(this.values, this.knownIn.length * 2 * Slope.size);
    for (let own = first; own < end; own++) this.clear(own);
    for (let own = first; own < end; own++) {
      if (!(design.pins.role[own] & DRIVES) || design.pins.net[own] === NONE) continue;
      if (cell === NONE) this.readPort(own);
      else this.readOutput(cell, own);
    }
  }

  private clear(pin: number): void {
    const { values, delays, state } = this;
    const net = state.design.pins.net[pin];
    this.knownIn[pin] = this.round;
    for (let edge = 0; edge < 2; edge++) {
      const at = (pin * 2 + edge) * Slope.size;
      if (net !== NONE) delays.crossClockWire(net, pin, this.side + edge);
      values[at + Slope.pinSlew] = net === NONE ? 0 : delays.pinSlew;
      values[at + Slope.delay] =
        state.pins.plan[pin] !== 0 && state.design.pins.cell[pin] !== NONE ? CHECK_PER_SLEW : 0;
      values[at + Slope.slew] = 0;
      values[at + Slope.output] = NONE;
      values[at + Slope.slack] = values[at + Slope.onward] = NaN;
    }
  }

  private readPort(port: number): void {
    const { values, delays, state } = this;
    for (let edge = 0; edge < 2; edge++) {
      delays.pinSlew = 0;
      delays.crossGate(
        state.ports.driveTable[port * 4 + this.side + edge],
        state.design.pins.net[port],
        this.side + edge,
      );
      values[(port * 2 + edge) * Slope.size + Slope.delay] = delays.resistance;
      values[(port * 2 + edge) * Slope.size + Slope.slew] = delays.slewResistance;
    }
  }

  private readOutput(cell: number, output: number): void {
    const { state, values, delays, side, arcSlews } = this;
    const { design, models } = state;
    const { arcs } = models;
    const [net, firstPin, row] = [design.pins.net[output], design.cells.firstPin[cell], rowOf(state, output)];
    const [first, end] = [models.firstArcInto[row], models.firstArcInto[row + 1]];
    const sign = side === LATE ? 1 : -1;
    for (let arc = first; arc < end; arc++) {
      const at = arc * Arc.size;
      const outEdge = arcs[at + Arc.outEdge];
      const input = ((firstPin + arcs[at + Arc.from]) * 2 + arcs[at + Arc.inEdge]) * Slope.size;
      const own = (output * 2 + outEdge) * Slope.size;
      arcSlews[arc - first] = NaN;
      if (arcs[at + Arc.role] === ArcRole.latchData) continue;
      const table = arcs[at + Arc.lateTable + (side >> 1)];
      const [slack, derate] = [this.slackOfArc(cell, arc), this.derateOf(cell, net, outEdge)];
      delays.pinSlew = values[input + Slope.pinSlew];
      delays.crossGate(table, net, side + outEdge);
      delays.readSlopes(models.tables, table);
      arcSlews[arc - first] = delays.slew;
      const gap = Math.max(sign * (state.nets.slew[net * 4 + side + outEdge] - delays.slew), 0);
      if (gap <= 1e-3 * delays.slew) values[own + Slope.slew] = delays.slewResistance;
      if (!(slack >= values[own + Slope.slack])) {
        values[own + Slope.slack] = slack;
        values[own + Slope.delay] = derate * delays.resistance;
      }
      if (slack >= values[input + Slope.slack] || arcs[at + Arc.role] !== ArcRole.through) continue;
      values[input + Slope.slack] = slack;
      values[input + Slope.delay] = derate * delays.delayPerSlew;
      values[input + Slope.slew] = Math.max(delays.slewPerSlew, 0);
      values[input + Slope.output] = output * 2 + outEdge;
      values[input + Slope.gap] = gap;
    }
    for (let arc = first; arc < end; arc++) {
      const at = arc * Arc.size;
      const input = ((firstPin + arcs[at + Arc.from]) * 2 + arcs[at + Arc.inEdge]) * Slope.size;
      if (values[input + Slope.output] !== output * 2 + arcs[at + Arc.outEdge]) continue;
      let lead = Infinity;
      for (let other = first; other < end; other++) {
        const isRival =
          arcs[other * Arc.size + Arc.from] !== arcs[at + Arc.from] &&
          arcs[other * Arc.size + Arc.outEdge] === arcs[at + Arc.outEdge];
        const ahead = sign * (arcSlews[arc - first] - arcSlews[other - first]);
        if (isRival && ahead < lead) lead = ahead;
      }
      values[input + Slope.lead] = Math.max(lead, 0);
    }
  }
}
