import { StageModel } from './stage-model.ts';
import { NetFlag, SharedPin, slewScaleAt, type TimingState } from '../state.ts';

/** The stage model, fed from the nets and pins of the design. */
export class DelayCalculator extends StageModel {
  private readonly state: TimingState;

  constructor(state: TimingState) {
    super(state.slewSpan);
    this.state = state;
  }

  /** Sets `wireDelay` and `pinSlew` for a pin of `net`. */
  crossWire(net: number, pin: number, lane: number): void {
    const { nets, pins, derates } = this.state;
    if (nets.flags[net] & NetFlag.shared) return this.crossSharedWire(net, pin, lane);
    this.driverSlew = nets.slew[net * 4 + lane];
    this.elmore = pins.elmore[pin];
    if (this.elmore === 0 || nets.flags[net] & NetFlag.ideal) {
      this.wireDelay = 0;
      this.pinSlew = this.driverSlew;
      return;
    }
    this.spread = pins.spread[pin];
    this.travel();
    this.wireDelay *= derates[nets.wireDerate[net] + lane];
  }

  /** Like `crossWire`, for a register's clock pin, which sees an ideal clock as it was declared. */
  crossClockWire(net: number, pin: number, lane: number): void {
    const { nets } = this.state;
    if (!(nets.flags[net] & NetFlag.idealClock)) return this.crossWire(net, pin, lane);
    this.wireDelay = 0;
    this.pinSlew = nets.clockSlew[net * 4 + lane];
    if (this.pinSlew !== 0) this.pinSlew *= slewScaleAt(this.state, pin);
  }

  /** Sets `delay` and `slew` for a table that has `pinSlew` at its input and drives `net`. */
  crossGate(table: number, net: number, lane: number): void {
    const { nets, models } = this.state;
    this.inputSlew = this.pinSlew;
    this.load = nets.load[net * 4 + lane];
    this.farShare = nets.farShare[net];
    this.farTime = nets.farTime[net];
    this.drive(models.tables, table);
  }

  private crossSharedWire(net: number, pin: number, lane: number): void {
    const { nets, shared, derates } = this.state;
    const at = pin * SharedPin.size + lane;
    this.driverSlew = shared.pins[at + SharedPin.slew];
    this.elmore = shared.pins[pin * SharedPin.size + SharedPin.elmore];
    this.spread = shared.pins[pin * SharedPin.size + SharedPin.spread];
    this.travel();
    this.wireDelay = this.wireDelay * derates[nets.wireDerate[net] + lane] + shared.pins[at + SharedPin.offset];
  }
}
