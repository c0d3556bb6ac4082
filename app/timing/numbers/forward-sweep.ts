// Nine nets in ten are data nets that one gate drives from other data nets. For those, one loop with every column at
// hand does what `Forward` does in little over half the time, and must agree with it to the bit.
import { NONE } from '../../common/columns.ts';
import { EARLY, RISE } from '../../common/lanes.ts';
import { DRIVES } from '../../design/design.ts';
import { DelayCalculator } from '../models/delay-calculator.ts';
import { Arc, ArcRole, NetFlag, NO_SLOTS, SAME_SLOTS, type TimingState } from '../state.ts';

/** Multiplying by this and cancelling leaves a double with its 12 leading bits. */
const SLEW_SPLITTER = 2 ** 41 + 1;

/**
 * A change of slew shrinks several times at each gate but never vanishes. Rounded to a part in 4,000, it does so within
 * a few gates, so an incremental update can stop there and still equal a full one to the bit.
 */
export function rounded(slew: number): number {
  const scaled = slew * SLEW_SPLITTER;
  return scaled - (scaled - slew);
}

/** What it leaves to `Forward`. */
interface AnyNet {
  evaluate(net: number): void;
  carry(map: number, fromNode: number, toNode: number, delays: Float32Array, index: number): void;
}

export class ForwardSweep {
  private readonly state: TimingState;
  private readonly forward: AnyNet;
  private readonly delays: DelayCalculator;

  constructor(state: TimingState, forward: AnyNet) {
    this.state = state;
    this.forward = forward;
    this.delays = new DelayCalculator(state);
  }

  /** The nets at these places in the order. */
  evaluate(from: number, to: number): void {
    for (let index = this.evaluatePlain(from, to); index < to; index = this.evaluatePlain(index + 1, to))
      this.forward.evaluate(this.state.order[index]);
  }

  /** Returns the place of the first net that is not plain, which it may have left half done, or else `to`. */
  private evaluatePlain(from: number, to: number): number {
    const { delays, state } = this;
    const { design, order, derates } = state;
    const { net: netOf, cell: cellOf, next, role } = design.pins;
    const [firstOnNet, firstOfCell] = [design.nets.firstPin, design.cells.firstPin];
    const { firstRow, firstArcInto, arcs, tables } = state.models;
    const { flags, slew, load, farShare, farTime, wireDerate } = state.nets;
    const { firstSlot, slotCount, sourceMap, sourceDelay } = state.nodes;
    const { model, stepBase, derate } = state.cells;
    const { elmore, spread } = state.pins;
    const { delay, map } = state.steps;
    const { arrival } = state.slots;
    const sides = state.approximatesHold ? 1 : 2;
    for (let index = from; index < to; index++) {
      const net = order[index];
      const output = firstOnNet[net];
      if (output === NONE || flags[net] & ~NetFlag.hasEndpoint || role[output] !== DRIVES) return index;
      const cell = cellOf[output];
      if (cell === NONE || (next[output] !== NONE && role[next[output]] & DRIVES)) return index;
      for (let node = net * 2; node < net * 2 + 2; node++) {
        if (sourceMap[node] !== NO_SLOTS) return index;
        sourceDelay[node * 2] = sourceDelay[node * 2 + 1] = 0;
        for (let at = firstSlot[node] * 2, end = at + slotCount[node] * 2; at < end; at += 2) {
          arrival[at] = -Infinity;
          arrival[at + 1] = Infinity;
        }
      }
      const firstPin = firstOfCell[cell];
      const row = firstRow[model[cell]] + output - firstPin;
      let [lateRise, lateFall, earlyRise, earlyFall] = [0, 0, Infinity, Infinity];
      delays.farShare = farShare[net];
      delays.farTime = farTime[net];
      for (let arc = firstArcInto[row], end = firstArcInto[row + 1]; arc < end; arc++) {
        const at = arc * Arc.size;
        const input = firstPin + arcs[at + Arc.from];
        const inNet = netOf[input];
        if (arcs[at + Arc.role] !== ArcRole.through || inNet === NONE || flags[inNet] & ~NetFlag.hasEndpoint)
          return index;
        const [inEdge, outEdge, step] = [arcs[at + Arc.inEdge], arcs[at + Arc.outEdge], stepBase[cell] + arc];
        for (let side = 0; side < sides; side++) {
          const [inLane, lane] = [side * EARLY + inEdge, side * EARLY + outEdge];
          let wireDelay = 0;
          delays.inputSlew = delays.driverSlew = slew[inNet * 4 + inLane];
          if (elmore[input] !== 0) {
            delays.elmore = elmore[input];
            delays.spread = spread[input];
            delays.travel();
            wireDelay = delays.wireDelay * derates[wireDerate[inNet] + inLane];
            delays.inputSlew = delays.pinSlew;
          }
          delays.load = load[net * 4 + lane];
          delays.drive(tables, arcs[at + Arc.lateTable + side]);
          delay[step * 2 + side] = wireDelay + delays.delay * derates[derate[cell] + lane];
          if (sides === 1) delay[step * 2 + 1] = wireDelay + delays.delay * derates[derate[cell] + EARLY + outEdge];
          const own = delays.slew;
          if (side === 0 && outEdge === RISE) lateRise = own > lateRise ? own : lateRise;
          else if (side === 0) lateFall = own > lateFall ? own : lateFall;
          else if (outEdge === RISE) earlyRise = own < earlyRise ? own : earlyRise;
          else earlyFall = own < earlyFall ? own : earlyFall;
        }
        const [fromNode, toNode] = [inNet * 2 + inEdge, net * 2 + outEdge];
        if (map[step] !== SAME_SLOTS) {
          this.forward.carry(map[step], fromNode, toNode, delay, step);
          continue;
        }
        const [source, target] = [firstSlot[fromNode] * 2, firstSlot[toNode] * 2];
        for (let offset = slotCount[fromNode] * 2 - 2; offset >= 0; offset -= 2) {
          const late = arrival[source + offset] + delay[step * 2];
          const early = arrival[source + offset + 1] + delay[step * 2 + 1];
          if (late > arrival[target + offset]) arrival[target + offset] = late;
          if (early < arrival[target + offset + 1]) arrival[target + offset + 1] = early;
        }
      }
      slew[net * 4] = rounded(lateRise);
      slew[net * 4 + 1] = rounded(lateFall);
      slew[net * 4 + 2] = rounded(sides === 1 ? lateRise : earlyRise === Infinity ? 0 : earlyRise);
      slew[net * 4 + 3] = rounded(sides === 1 ? lateFall : earlyFall === Infinity ? 0 : earlyFall);
    }
    return to;
  }
}
