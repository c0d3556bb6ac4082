import { NONE } from '../../../common/columns.ts';
import { type RepeaterPins, repeaterPinsOf } from '../../../design/equivalents.ts';
import { loadsOf, pinsOfCell, pinX, pinY } from '../../../design/queries.ts';
import { repeaterOf } from '../../../design/signals.ts';
import { StageModel } from '../../../timing/models/stage-model.ts';
import type { LimitKind } from '../../../timing/reports/limits.ts';
import type { ScenarioTimer } from '../../../timing/scenario.ts';
import { Arc, Limit } from '../../../timing/state.ts';
import { ROOT } from '../../plans/plan.ts';
import type { Insert, NewBuffer, Shift } from '../moves/move.ts';
import type { Tap } from '../moves/net-wire.ts';
import { meanLoadAt, type Wires } from '../moves/wires.ts';
import type { Ripples } from './ripples.ts';

/** A signal at some point, by edge: how long after it has left the net's driver, and its slew. */
interface Signal {
  delay: [number, number];
  slew: [number, number];
}

/** Works out what new buffers on a net's wire would do, or a load's going over to another net. */
export class NetSketch {
  private readonly ripples: Ripples;
  private readonly scenario: ScenarioTimer;
  private readonly wires: Wires;
  private readonly stage: StageModel;
  private readonly pinsByMaster: (RepeaterPins | null)[] = [];

  constructor(ripples: Ripples, scenario: ScenarioTimer, wires: Wires) {
    this.ripples = ripples;
    this.scenario = scenario;
    this.wires = wires;
    this.stage = new StageModel(scenario.state.slewSpan);
  }

  insert({ net, buffers, feeds }: Insert): void {
    const { ripples, wires } = this;
    const { state, side, limits } = ripples;
    const wire = wires.of(net);
    const perLength = wires.ownLoadPerLength(state, net);
    const driver = state.design.nets.firstPin[net];
    // The timer's own wire delays tell the wire's resistance.
    const whole = wires.tapsOf(state, side, net, wire.sinks);
    wire.span(0, whole, perLength);
    const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
    const resistance =
      sum(wire.sinks.map((pin) => state.pins.elmore[pin])) / (sum(whole.map(({ delay }) => delay)) || Infinity);
    const stubs = buffers.map((buffer) => this.stubOf(net, buffer));
    const atInput: Signal[] = [];
    for (let index = ROOT; index < buffers.length; index++) {
      const sinks = [...wire.sinks.keys()].filter((at) => (feeds.get(wire.sinks[at]) ?? ROOT) === index);
      const children = [...buffers.keys()].filter((child) => buffers[child].parent === index);
      const taps: Tap[] = [
        ...sinks.map((at) => ({ ...whole[at] })),
        ...children.map((child) => ({
          node: buffers[child].node,
          load: this.inputLoadOf(buffers[child].master) + stubs[child],
          delay: 0,
        })),
      ];
      const length = wire.span(buffers[index]?.node ?? 0, taps, perLength);
      const load = length * perLength + sum(taps.map((tap) => tap.load)) + (stubs[index] ?? 0);
      const fanout = limits ? sum(sinks.map((at) => limits.fanoutLoadAt(wire.sinks[at]))) + children.length : 0;
      let out: Signal;
      if (index === ROOT) {
        const old = wire.length * perLength + sum(whole.map((tap) => tap.load));
        ripples.reload(net, load - old, limits ? fanout - limits.fanoutOf(net) : 0);
        out = {
          delay: [0, 0],
          slew: [0, 1].map((edge) => ripples.slewAt(driver, edge) * ripples.slewShare[edge]) as never,
        };
      } else out = this.cross(net, buffers[index].master, atInput[index], load, fanout);
      sinks.forEach((at, tap) => {
        const pin = wire.sinks[at];
        const [before, after] = [whole[at].delay * resistance, taps[tap].delay * resistance];
        const { delay, slew } = this.travel(out, after, before > 0 ? (state.pins.spread[pin] * after) / before : after);
        ripples.arrive(pin, delay[0] - before, delay[1] - before, slew[0], slew[1]);
      });
      children.forEach((child, tap) => {
        const elmore = taps[sinks.length + tap].delay * resistance;
        atInput[child] = this.travel(out, elmore, elmore);
      });
    }
  }

  shift({ net, to, sinks, removes }: Shift): void {
    const { ripples, wires } = this;
    const { state, side, limits } = ripples;
    const { design } = state;
    const [target, perLength] = [wires.of(to), wires.loadPerLength(design)];
    const fanout = sinks.reduce((sum, pin) => sum + (limits?.fanoutLoadAt(pin) ?? 0), 0);
    const gone = removes === NONE ? [] : pinsOfCell(design, removes).filter((pin) => design.pins.net[pin] !== net);
    const joint = gone.find((pin) => design.pins.net[pin] === to);
    const nodes = sinks.map((pin) => target.nearest(pinX(design, pin), pinY(design, pin)));
    const apart = sinks.reduce(
      (sum, pin, index) => sum + target.distanceTo(nodes[index], pinX(design, pin), pinY(design, pin)),
      0,
    );
    let load = sinks.reduce((sum, pin) => sum + meanLoadAt(state, side, pin), apart * perLength);
    const along = wires.loadOf(state, side, net, sinks);
    if (joint !== undefined) load = along - meanLoadAt(state, side, joint);
    else if (sinks.length > 1) load = Math.min(load, along + (apart * perLength) / sinks.length);

    for (const pin of gone) {
      const own = design.pins.net[pin];
      if (own === to || !ripples.switches(own)) continue;
      ripples.reload(own, -meanLoadAt(state, side, pin), -1);
      ripples.spread(own, -meanLoadAt(state, side, pin), gone);
    }
    if (removes === NONE) {
      const rest = loadsOf(design, net).filter((pin) => !sinks.includes(pin));
      const relief = wires.loadOf(state, side, net, rest) - ripples.loadOn(net);
      ripples.reload(net, relief, -fanout);
      ripples.spread(net, relief, sinks);
    } else this.dropLimits(net, gone);
    ripples.reload(to, load, fanout - (joint === undefined ? 0 : 1));
    const [rise, fall] = [0, 1].map((edge) => ripples.slewAt(design.nets.firstPin[to], edge) * ripples.slewShare[edge]);
    ripples.spread(to, load, gone);

    const usual = joint ?? target.sinks[0];
    const reached = usual === undefined ? 0 : state.pins.elmore[usual] * (1 + load / ripples.loadOn(to));
    const delay = [0, 1].map((edge) => this.timeAt(to, edge) - this.timeAt(net, edge) || 0) as Signal['delay'];
    for (const pin of sinks) {
      const signal = this.travel({ delay, slew: [rise, fall] }, reached, reached + state.pins.spread[pin]);
      ripples.arrive(pin, signal.delay[0], signal.delay[1], signal.slew[0], signal.slew[1]);
    }
  }

  /** The limits at the pins of a cell that goes are no longer broken. */
  private dropLimits(net: number, inputs: number[]): void {
    const { ripples } = this;
    if (!ripples.limits) return;
    const driver = ripples.state.design.nets.firstPin[net];
    for (const pin of [driver, ...inputs]) ripples.noteSlew(pin, 0, 0);
    ripples.noteValue('capacitance', driver, ripples.loadOn(net), 0);
    ripples.noteValue('fanout', driver, ripples.limits.fanoutOf(net), 0);
  }

  /** When the signal leaves a net's driver, with what the move has added so far in the buffers before it. */
  private timeAt(net: number, edge: number): number {
    const { state, side, effect } = this.ripples;
    const { design, nodes, slots } = state;
    let time =
      nodes.slotCount[net * 2 + edge] > 0 ? slots.arrival[nodes.firstSlot[net * 2 + edge] * 2 + (side >> 1)] : 0;
    for (let driver = design.nets.firstPin[net]; ;) {
      time += effect.delayAt(driver, edge);
      const cell = design.pins.cell[driver];
      const ends = repeaterOf(design, cell);
      const input = ends && !ends.inverts ? design.cells.firstPin[cell] + ends.input : NONE;
      if (input === NONE || design.pins.net[input] === NONE) return time;
      time += effect.delayAt(input, edge);
      driver = design.nets.firstPin[design.pins.net[input]];
    }
  }

  private endsOf(master: number): RepeaterPins {
    return (this.pinsByMaster[master] ??= repeaterPinsOf(this.scenario.design.library.masters[master])) as RepeaterPins;
  }

  private inputLoadOf(master: number): number {
    const { capacitance } = this.scenario.design.library.masters[master].pins[this.endsOf(master).input];
    return (capacitance[this.ripples.side] + capacitance[this.ripples.side + 1]) / 2;
  }

  /** The load of the wire from the route to where the buffer stands. */
  private stubOf(net: number, { master, node, at }: NewBuffer): number {
    const { design } = this.scenario;
    const { width, height } = design.library.masters[master];
    const away = at ? this.wires.of(net).distanceTo(node, at.x + width / 2, at.y + height / 2) : height;
    return away * this.wires.loadPerLength(design);
  }

  private travel({ delay, slew }: Signal, elmore: number, spread: number): Signal {
    const { stage } = this;
    const result: Signal = { delay: [delay[0] + elmore, delay[1] + elmore], slew: [0, 0] };
    stage.elmore = elmore;
    stage.spread = spread;
    for (let edge = 0; edge < 2; edge++) {
      stage.driverSlew = slew[edge];
      stage.travel();
      result.slew[edge] = stage.pinSlew;
    }
    return result;
  }

  private cross(net: number, master: number, input: Signal, load: number, fanout: number): Signal {
    const { ripples, stage } = this;
    const { state, side, limits, slopes } = ripples;
    const model = this.scenario.graph.models.plain(master);
    const { models, design } = state;
    const ends = this.endsOf(master);
    const row = models.firstRow[model] + ends.output;
    const out: Signal = { delay: [...input.delay], slew: [0, 0] };
    const neighbour = design.pins.cell[design.nets.firstPin[net]];
    for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++) {
      const edge = models.arcs[arc * Arc.size + Arc.outEdge];
      stage.inputSlew = input.slew[edge];
      stage.load = load;
      stage.read(models.tables, models.arcs[arc * Arc.size + Arc.lateTable + (side >> 1)]);
      out.delay[edge] =
        input.delay[edge] + stage.delay * (neighbour === NONE ? 1 : slopes.derateOf(neighbour, net, edge));
      out.slew[edge] = stage.slew;
    }
    if (!limits) return out;
    const note = (kind: LimitKind, index: number, value: number): void => {
      const own = models.limits[(models.firstRow[model] + index) * Limit.size + Limit[kind]];
      ripples.noteNewValue(kind, value, Math.min(own, limits.rules[kind].design));
    };
    note('slew', ends.input, Math.max(...input.slew));
    note('slew', ends.output, Math.max(...out.slew));
    note('capacitance', ends.output, load);
    note('fanout', ends.output, fanout);
    return out;
  }
}
