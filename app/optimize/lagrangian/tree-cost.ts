import { NONE } from '../../common/columns.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import { driverOf, pinX, pinY } from '../../design/queries.ts';
import { fanoutLoadOf, limitAt } from '../../timing/reports/limits.ts';
import { StageModel } from '../../timing/models/stage-model.ts';
import { Arc, pinCapacitance } from '../../timing/state.ts';
import { type Inheritance, inheritanceOf } from '../../wires/inheritance.ts';
import { Moments } from '../../wires/moments.ts';
import { RcTree } from '../../wires/rc-tree.ts';
import { SteinerBuilder } from '../../wires/steiner.ts';
import type { RepeaterPins } from '../../design/equivalents.ts';
import { LIMIT_MARGIN } from '../plans/net-problem.ts';
import type { Size } from '../library/toolkit.ts';
import type { TreePlan } from '../plans/tree-plan.ts';
import { type DynamicCosts, repeaterDynamic, wireDynamic } from '../power/dynamic.ts';
import { type GateCost, OutputLoad } from './gate-cost.ts';
import {
  areaPriceAt,
  fanoutCost,
  fanoutLimitOf,
  overLimitCost,
  type PricedState,
  type TemperedState,
} from './prices.ts';

/** What a wire adds to a slew depends most on its route, so limits are met with this share more of it. */
const WIRE_DOUBT = 0.25;

/** Costs a tree as the timer would see it once built: each stage gets its own Steiner tree and its real tables. */
export class TreeCost {
  /** Left by `of`, by sink and edge there: how late the signal is, from a moment that is the same for every plan. */
  lateness = new Float64Array(0);
  /** Left by `of`: `GateCost.harm` for the driver, and the greatest ratio of a load's slew to its limit with margin. */
  harm = 0.5;
  overshoot = 0.5;
  private readonly state: TemperedState;
  private readonly gate: GateCost;
  private readonly stage: StageModel;
  private readonly builder = new SteinerBuilder();
  private readonly wire = new RcTree();
  private readonly moments = new Moments();
  private readonly seen = new OutputLoad();
  private wireLoad = 0.5;
  private xs = new Int32Array(0);
  private ys = new Int32Array(0);
  /** The loads of each stage as a linked list. Sinks come first, then the repeaters' inputs. */
  private firstLoad = new Int32Array(0);
  private nextLoad = new Int32Array(0);
  private members = new Int32Array(0);
  // By repeater and edge at its input.
  private inputSlew = new Float64Array(0);
  private inputDelay = new Float64Array(0);
  private inputLateness = new Float64Array(0);
  // By edge at the stage's driver.
  private readonly slew = new Float64Array(2);
  private readonly delay = new Float64Array(2);
  private readonly late = new Float64Array(2);

  /** `gate` must have looked at the tree's driver, if that is a cell. */
  constructor(state: TemperedState, gate: GateCost) {
    this.state = state;
    this.gate = gate;
    this.stage = new StageModel(state.slewSpan);
    this.makeRoom(64);
  }

  /** `size` is the driver's, or null for one that `gate` cannot cost. */
  of(plan: TreePlan, size: Size | null): number {
    const { sinks, feeds, repeaters } = plan;
    if (sinks.length + repeaters.length >= this.xs.length) this.makeRoom(2 * (sinks.length + repeaters.length));
    const { firstLoad, nextLoad } = this;
    for (let stage = 0; stage <= repeaters.length; stage++) firstLoad[stage] = NONE;
    for (let load = 0; load < sinks.length + repeaters.length; load++) {
      const stage = 1 + (load < sinks.length ? feeds[load] : repeaters[load - sinks.length].parent);
      nextLoad[load] = firstLoad[stage];
      firstLoad[stage] = load;
    }
    const inherited = inheritanceOf(this.state.design, plan.net);
    const { dynamic } = this.state.kit;
    let cost = 0;
    for (let stage = 0; stage <= repeaters.length; stage++) {
      this.wireUp(plan, stage, inherited);
      if (dynamic) cost += this.powerCost(dynamic, plan, stage);
      cost += stage === 0 ? this.driveRoot(plan, size) : this.driveRepeater(plan, stage - 1);
      cost += this.deliver(plan);
    }
    return cost;
  }

  /** Of the stage's wire, and of its repeater. */
  private powerCost(dynamic: DynamicCosts, { net, repeaters }: TreePlan, stage: number): number {
    const repeater = stage === 0 ? 0 : repeaterDynamic(dynamic, net, repeaters[stage - 1].master);
    return this.state.rates.perUm2 * (repeater + wireDynamic(dynamic, net) * this.wireLoad);
  }

  private makeRoom(loads: number): void {
    for (const name of ['xs', 'ys', 'firstLoad', 'nextLoad', 'members'] as const) this[name] = new Int32Array(loads);
    for (const name of ['lateness', 'inputSlew', 'inputDelay', 'inputLateness'] as const)
      this[name] = new Float64Array(loads * 2);
  }

  /** Builds a stage's wire, and leaves what its driver sees in `seen`. */
  private wireUp({ net, sinks, repeaters }: TreePlan, stage: number, inherited: Inheritance | null): void {
    const { state, xs, ys, members, wire, seen } = this;
    const { design, kit } = state;
    const driver = driverOf(design, net);
    xs[0] = stage === 0 ? pinX(design, driver) : repeaters[stage - 1].x;
    ys[0] = stage === 0 ? pinY(design, driver) : repeaters[stage - 1].y;
    members[0] = NONE;
    let count = 1;
    for (let load = this.firstLoad[stage]; load !== NONE; load = this.nextLoad[load]) {
      xs[count] = load < sinks.length ? pinX(design, sinks[load]) : repeaters[load - sinks.length].x;
      ys[count] = load < sinks.length ? pinY(design, sinks[load]) : repeaters[load - sinks.length].y;
      members[count++] = load;
    }
    wire.loadSteiner(design, this.builder.build(xs, ys, count), inherited);
    seen.load[RISE] = seen.load[FALL] = 0;
    if (kit.dynamic) this.wireLoad = wire.totalCapacitance();
    for (let node = 0; node < wire.count; node++) {
      const own = wire.capacitance[node];
      const load = node === 0 || wire.pin[node] === NONE ? NONE : members[wire.pin[node]];
      for (let edge = RISE; edge <= FALL; edge++) {
        let pin = 0;
        if (load >= sinks.length) {
          const { master } = repeaters[load - sinks.length];
          pin = design.library.masters[master].pins[(kit.repeaterPins[master] as RepeaterPins).input].capacitance[edge];
        } else if (load !== NONE) pin = pinCapacitance(state, sinks[load], edge);
        seen.load[edge] += own + pin;
        wire.capacitance[node] += pin / 2;
      }
    }
    this.moments.match(wire);
    this.stage.farShare = seen.farShare = this.moments.farShare;
    this.stage.farTime = seen.farTime = this.moments.farTime;
  }

  private driveRoot({ net }: TreePlan, size: Size | null): number {
    const { state, gate, seen, stage } = this;
    const driver = driverOf(state.design, net);
    this.delay[RISE] = this.delay[FALL] = 0;
    this.harm = this.overshoot = 0;
    if (size) {
      seen.slewPrice[RISE] = seen.slewPrice[FALL] = 0;
      seen.slewRoom = Infinity;
      const cost = gate.bodyCost(size) + gate.outputCost(size, driver - state.design.cells.firstPin[gate.cell], seen);
      this.harm = gate.harm;
      for (let edge = RISE; edge <= FALL; edge++) {
        this.slew[edge] = gate.slew[edge];
        this.late[edge] = gate.slack[edge] < Infinity ? -gate.slack[edge] : 0;
      }
      return cost;
    }
    for (let edge = RISE; edge <= FALL; edge++) {
      stage.load = seen.load[edge];
      driveFromOutside(state, stage, driver, edge);
      this.slew[edge] = stage.slew;
      this.late[edge] = this.delay[edge] = stage.delay;
    }
    return this.limitCost(
      limitAt(state, state.kit.limits, 'slew', driver),
      limitAt(state, state.kit.limits, 'capacitance', driver),
    );
  }

  private driveRepeater({ repeaters }: TreePlan, index: number): number {
    const { state, stage, seen } = this;
    const { models, kit, design } = state;
    const { master, x, y } = repeaters[index];
    const { output } = kit.repeaterPins[master] as RepeaterPins;
    const row = models.firstRow[kit.plainModels[master]] + output;
    for (let at = models.firstArcInto[row] * Arc.size; at < models.firstArcInto[row + 1] * Arc.size; at += Arc.size) {
      const input = index * 2 + models.arcs[at + Arc.inEdge];
      const edge = models.arcs[at + Arc.outEdge];
      stage.inputSlew = this.inputSlew[input];
      stage.load = seen.load[edge];
      stage.drive(models.tables, models.arcs[at + Arc.lateTable]);
      this.slew[edge] = stage.slew;
      this.delay[edge] = this.inputDelay[input] + stage.delay;
      this.late[edge] = this.inputLateness[input] + stage.delay;
    }
    const { pins } = design.library.masters[master];
    const maxSlew = Math.min(pins[output].maxSlew, kit.limits.slew.design);
    return (
      areaPriceAt(state, x, y) * kit.bulk[master] +
      this.limitCost(maxSlew, Math.min(pins[output].maxCapacitance, kit.limits.capacitance.design))
    );
  }

  private limitCost(maxSlew: number, maxLoad: number): number {
    const { slew, seen } = this;
    const ratio = Math.max(Math.max(slew[0], slew[1]) / maxSlew, Math.max(seen.load[0], seen.load[1]) / maxLoad);
    return overLimitCost(ratio / LIMIT_MARGIN, this.state.rates);
  }

  /** Carries the stage's signal to its loads. */
  private deliver({ net, sinks, repeaters }: TreePlan): number {
    const { state, stage, wire, moments } = this;
    const { prices, kit, design } = state;
    let cost = 0;
    let overshoot = 0;
    let fanout = 0;
    for (let node = 1; node < wire.count; node++) {
      if (wire.pin[node] === NONE) continue;
      const load = this.members[wire.pin[node]];
      const index = load - sinks.length;
      let limit: number;
      fanout += index < 0 ? fanoutLoadOf(design, sinks[load]) : 1;
      if (index < 0) limit = limitAt(state, kit.limits, 'slew', sinks[load]);
      else {
        const { master } = repeaters[index];
        limit = Math.min(
          design.library.masters[master].pins[(kit.repeaterPins[master] as RepeaterPins).input].safeSlew,
          kit.limits.slew.design,
        );
      }
      stage.elmore = moments.elmore[node];
      stage.spread = moments.spread[node];
      for (let edge = RISE; edge <= FALL; edge++) {
        stage.driverSlew = this.slew[edge];
        stage.travel();
        overshoot = Math.max(overshoot, (stage.pinSlew + WIRE_DOUBT * (stage.pinSlew - stage.driverSlew)) / limit);
        if (index < 0) {
          const at = sinks[load] * 2 + edge;
          cost += prices.pinFlow[at] * (this.delay[edge] + stage.wireDelay) + prices.pinSlewPrice[at] * stage.pinSlew;
          this.lateness[load * 2 + edge] = this.late[edge] + stage.wireDelay + SLEW_DELAY * stage.pinSlew;
        } else {
          this.inputSlew[index * 2 + edge] = stage.pinSlew;
          this.inputDelay[index * 2 + edge] = this.delay[edge] + stage.wireDelay;
          this.inputLateness[index * 2 + edge] = this.late[edge] + stage.wireDelay;
        }
      }
    }
    this.overshoot = Math.max(this.overshoot, overshoot / LIMIT_MARGIN);
    cost += fanoutCost(fanout / fanoutLimitOf(state, net), state.rates);
    return cost + overLimitCost(overshoot / LIMIT_MARGIN, state.rates);
  }
}

/** About how much of a slew at a gate's input turns into delay there and in the next gate. */
export const SLEW_DELAY = 0.25;

/** Drives `stage.load` from a port, or from the slowest arc into a macro's output. */
export function driveFromOutside(state: PricedState, stage: StageModel, driver: number, edge: number): void {
  const { design, models } = state;
  const cell = design.pins.cell[driver];
  let table = state.ports.driveTable[cell === NONE ? driver * 4 + edge : 0];
  stage.inputSlew = 0;
  if (cell !== NONE) {
    const row = models.firstRow[state.cells.model[cell]] + driver - design.cells.firstPin[cell];
    let slowest = -Infinity;
    for (let arc = models.firstArcInto[row]; arc < models.firstArcInto[row + 1]; arc++) {
      const delay = state.steps.delay[(state.cells.stepBase[cell] + arc) * 2];
      if (models.arcs[arc * Arc.size + Arc.outEdge] !== edge || delay <= slowest) continue;
      slowest = delay;
      table = models.arcs[arc * Arc.size + Arc.lateTable];
    }
    stage.inputSlew = state.kit.repeaters.typicalSlew;
  }
  stage.drive(models.tables, table);
}
