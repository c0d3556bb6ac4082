import { NONE } from '../../../common/columns.ts';
import { LATE } from '../../../common/lanes.ts';
import { DRIVES } from '../../../design/design.ts';
import { masterOf } from '../../../design/queries.ts';
import { DelayCalculator } from '../../../timing/models/delay-calculator.ts';
import { givenLimit, type LimitKind } from '../../../timing/reports/limits.ts';
import type { ScenarioTimer } from '../../../timing/scenario.ts';
import { Arc, ArcRole, Limit, pinCapacitance, rowOf } from '../../../timing/state.ts';
import type { Clone, Resize } from '../moves/move.ts';
import type { Wires } from '../moves/wires.ts';
import type { Ripples } from './ripples.ts';

/** Works out from the tables what a gate would do with another master, other inputs or other loads. */
export class GateSketch {
  private readonly ripples: Ripples;
  private readonly scenario: ScenarioTimer;
  private readonly wires: Wires;
  private readonly delays: DelayCalculator;
  private readonly sign: number;
  /** By 2 index + edge of the new master's pins. */
  private readonly inputSlew: number[] = [];
  /** Left by `drive`: the added delay by 2 index + edge of the old pins, and the output's slews. */
  private readonly added: number[] = [];
  private readonly slew = new Float64Array(2);

  constructor(ripples: Ripples, scenario: ScenarioTimer, wires: Wires) {
    this.ripples = ripples;
    this.scenario = scenario;
    this.wires = wires;
    this.delays = new DelayCalculator(scenario.state);
    this.sign = ripples.side === LATE ? 1 : -1;
  }

  resize({ cell, master, order, near, at = near }: Resize): void {
    const { ripples, added, slew } = this;
    const { design, state } = this.scenario;
    const model = this.modelFor(cell, master);
    const [first, count] = [design.cells.firstPin[cell], masterOf(design, cell).pins.length];
    const stretchAt = (old: number): number =>
      at ? this.wires.stretch(first + old, at) * this.wires.loadPerLength(design) : 0;
    const outputs: number[] = [];
    for (let index = 0; index < count; index++) {
      const old = order?.[index] ?? index;
      if (design.pins.role[first + index] !== DRIVES) this.feed(first + old, model, index, stretchAt(old), false);
      else if (ripples.switches(design.pins.net[first + index])) outputs.push(first + index);
    }
    for (const output of outputs) {
      const net = design.pins.net[output];
      const stretch = stretchAt(output - first);
      const isPlain = this.drive(output, model, stretch, order) && outputs.length === 1;
      for (let index = 0; index < count; index++) {
        if (isPlain ? first + index === output : first + index !== output) continue;
        for (let edge = 0; edge < 2; edge++) ripples.effect.add(first + index, edge, added[index * 2 + edge] || 0);
      }
      for (let edge = 0; edge < 2; edge++)
        ripples.slewShare[edge] = slew[edge] / (state.nets.slew[net * 4 + ripples.side + edge] || 1);
      ripples.spread(net, stretch, []);
      if (!ripples.limits) continue;
      const limitOf = (kind: LimitKind): number => this.limitAt(kind, output, model, output - first);
      ripples.noteSlew(output, slew[0], slew[1], limitOf('slew'));
      ripples.noteValue(
        'capacitance',
        output,
        ripples.loadOn(net),
        ripples.loadOn(net) + stretch,
        limitOf('capacitance'),
      );
    }
  }

  clone({ net, cell, master, sinks, at }: Clone): void {
    const { ripples, added, slew, wires } = this;
    const { design, state } = this.scenario;
    const model = this.modelFor(cell, master);
    const [first, output] = [design.cells.firstPin[cell], design.nets.firstPin[net]];
    const away = at ? Math.abs(at.x - design.cells.x[cell]) + Math.abs(at.y - design.cells.y[cell]) : 0;
    const stub = away * wires.loadPerLength(design);
    for (let index = 0; index < masterOf(design, cell).pins.length; index++) {
      if (first + index !== output) this.feed(first + index, model, index, stub, true);
    }
    const rest = wires.of(net).sinks.filter((pin) => !sinks.includes(pin));
    const [whole, own] = [ripples.loadOn(net), wires.loadOf(state, ripples.side, net, sinks) + stub];
    const relief = wires.loadOf(state, ripples.side, net, rest) - whole;
    const fanout = sinks.reduce((sum, pin) => sum + (ripples.limits?.fanoutLoadAt(pin) ?? 0), 0);
    ripples.reload(net, relief, -fanout);
    ripples.spread(net, relief, sinks);
    this.drive(output, model, own - whole);
    const [rise, fall] = [0, 1].map((edge) => (added[(output - first) * 2 + edge] || 0) - ripples.addedDelay[edge]);
    const [riseShare, fallShare] = [0, 1].map((edge) => slew[edge] / (ripples.slewAt(output, edge) || 1));
    for (const pin of sinks)
      ripples.arrive(pin, rise, fall, ripples.slewAt(pin, 0) * riseShare, ripples.slewAt(pin, 1) * fallShare);
    if (!ripples.limits) return;
    const limitOf = (kind: LimitKind): number => this.limitAt(kind, output, model, output - first);
    ripples.noteNewValue('slew', Math.max(slew[0], slew[1]), limitOf('slew'));
    ripples.noteNewValue('capacitance', own, limitOf('capacitance'));
    ripples.noteNewValue('fanout', fanout, limitOf('fanout'));
  }

  private modelFor(cell: number, master: number): number {
    return this.scenario.graph.models.sibling(this.scenario.state.cells.model[cell], master);
  }

  private limitAt(kind: LimitKind, pin: number, model: number, index: number): number {
    const { state, limits } = this.ripples;
    const own = state.models.limits[(state.models.firstRow[model] + index) * Limit.size + Limit[kind]];
    return limits ? Math.min(own, givenLimit(state, limits.rules, kind, pin)) : own;
  }

  /** The signal at `pin` goes to the model's pin `index`: in its place or, for a twin, beside it. */
  private feed(pin: number, model: number, index: number, stretch: number, isBeside: boolean): void {
    const { ripples, inputSlew } = this;
    const { state, side } = ripples;
    const net = state.design.pins.net[pin];
    ripples.slewShare.fill(1);
    if (ripples.switches(net)) {
      const lanes = (state.models.firstRow[model] + index) * 4 + side;
      let load = stretch + (state.models.capacitance[lanes] + state.models.capacitance[lanes + 1]) / 2;
      if (!isBeside) load -= (pinCapacitance(state, pin, side) + pinCapacitance(state, pin, side + 1)) / 2;
      ripples.reload(net, load, isBeside ? (ripples.limits?.fanoutLoadAt(pin) ?? 0) : 0);
      ripples.spread(net, load, isBeside ? [] : [pin]);
    }
    for (let edge = 0; edge < 2; edge++)
      inputSlew[index * 2 + edge] = ripples.slewAt(pin, edge) * ripples.slewShare[edge];
    if (ripples.limits && !isBeside && ripples.switches(net))
      ripples.noteSlew(pin, inputSlew[index * 2], inputSlew[index * 2 + 1], this.limitAt('slew', pin, model, index));
  }

  /** Sets `added` and `slew` for a model at this output, with more load. Returns false if a path starts at the cell. */
  private drive(output: number, model: number, load: number, order?: number[]): boolean {
    const { ripples, delays, added, slew, sign } = this;
    const { state, side, slopes } = ripples;
    const { design, models, steps } = state;
    const { arcs } = models;
    const [cell, net] = [design.pins.cell[output], design.pins.net[output]];
    const first = design.cells.firstPin[cell];
    const [oldRow, row] = [rowOf(state, output), models.firstRow[model] + output - first];
    let isPlain = true;
    added.length = 0;
    slew.fill(side === LATE ? 0 : Infinity);
    // The arc that is worst after the change decides, whatever it was before.
    const note = (index: number, edge: number, delay: number, slack: number): void => {
      const own = delay - sign * (slack - state.pins.slack[(first + index) * 4 + side + edge] || 0);
      if (Number.isFinite(own) && !(sign * own <= sign * added[index * 2 + edge])) added[index * 2 + edge] = own;
    };
    for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++) {
      const at = arc * Arc.size;
      const [from, inEdge, outEdge] = [arcs[at + Arc.from], arcs[at + Arc.inEdge], arcs[at + Arc.outEdge]];
      if (arcs[at + Arc.role] === ArcRole.latchData) continue;
      isPlain &&= arcs[at + Arc.role] === ArcRole.through;
      delays.inputSlew = this.inputSlew[from * 2 + inEdge] ?? 0;
      delays.load = Math.max(state.nets.load[net * 4 + side + outEdge] + load, 0);
      delays.farShare = state.nets.farShare[net];
      delays.farTime = state.nets.farTime[net];
      delays.drive(models.tables, arcs[at + Arc.lateTable + (side >> 1)]);
      if (sign * delays.slew > sign * slew[outEdge]) slew[outEdge] = delays.slew;
      const delay = delays.delay * slopes.derateOf(cell, net, outEdge);
      const source = order?.[from] ?? from;
      if (design.pins.net[first + source] === NONE) continue;
      for (let old = models.firstArcInto[oldRow]; old < models.firstArcInto[oldRow + 1]; old++) {
        const was = old * Arc.size;
        if (arcs[was + Arc.from] !== source || arcs[was + Arc.inEdge] !== inEdge || arcs[was + Arc.outEdge] !== outEdge)
          continue;
        delays.crossClockWire(design.pins.net[first + source], first + source, side + inEdge);
        const change = delay + delays.wireDelay - steps.delay[(state.cells.stepBase[cell] + old) * 2 + (side >> 1)];
        const slack = slopes.slackOfArc(cell, old);
        note(source, inEdge, change, slack);
        note(output - first, outEdge, change, slack);
      }
    }
    for (let edge = 0; edge < 2; edge++) if (slew[edge] === Infinity) slew[edge] = 0;
    return isPlain;
  }
}
