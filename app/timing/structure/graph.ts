import { NONE } from '../../common/columns.ts';
import { IdSet } from '../../common/id-set.ts';
import { type Design, DRIVES } from '../../design/design.ts';
import type { EditListener } from '../../design/edits.ts';
import { cellCount, driverOf, netCount, portCount } from '../../design/queries.ts';
import { Adjacency } from './adjacency.ts';
import { loadBoundary } from './boundary.ts';
import { CellBinding } from './cell-binding.ts';
import { CellModels } from '../models/cell-models.ts';
import { CheckPlans, NO_PLAN } from './check-plans.ts';
import { reachesClockPin } from './clock-branches.ts';
import type { Constraints } from '../constraints/constraints.ts';
import { Derates } from './derates.ts';
import { LevelQueue } from './level-queue.ts';
import { Levels } from './levels.ts';
import { createState, fitToDesign, makeRoom, NetFlag, type TimingState } from '../state.ts';
import { TagFlow } from './tag-flow.ts';
import { TagRules } from './tag-rules.ts';

/**
 * The structure that the timer's sweeps run on: models, levels, slots and check plans. It follows edits. The corners of
 * a mode share one. An update has two halves, `bind` and `build`, and wires can be reduced during the second.
 */
export class TimingGraph implements EditListener {
  /** One for each corner. The structure is built in the first, and `shareStructure` passes it on. */
  readonly states: TimingState[];
  /** Of the first corner. */
  readonly models: CellModels;
  readonly binding: CellBinding;
  readonly levels: Levels;
  readonly rules: TagRules;
  readonly plans: CheckPlans;
  /** After mending: the nets whose wire or load has changed, and those whose driver, slots or checks have. */
  readonly rewired = new IdSet();
  readonly restructured = new IdSet();
  /** Those that have become ideal, or ceased to be. */
  readonly reclassed = new IdSet();
  /** The cells whose edits it has followed. Whoever uses this clears it. */
  readonly editedCells = new IdSet();
  /** Whether the update at hand, or the next one, starts from nothing. */
  isRebuilding = true;
  private readonly state: TimingState;
  private readonly flow: TagFlow;
  private readonly derates: Derates;
  private readonly adjacent: Adjacency;
  private readonly queue: LevelQueue;
  private readonly changedCells = new IdSet();
  /** Nets that have gained or lost a pin. */
  private readonly reconnected = new IdSet();
  private readonly reconnectedCells = new IdSet();
  /** Those of them with a pin that was or is now open. */
  private readonly severedCells = new IdSet();
  /** The nets that other arcs lead to than before, so that their levels and tags may change. */
  private readonly reshaped = new IdSet();
  private readonly changedPorts = new IdSet();
  private readonly oldPlans: number[] = [];

  constructor(corners: readonly Design[], constraints: Constraints) {
    const [design] = corners;
    const others = corners.slice(1).map(({ library }) => new CellModels(library));
    this.models = new CellModels(design.library, others);
    const models = [this.models, ...others];
    this.states = corners.map((corner, index) => createState(corner, models[index].columns));
    const state = (this.state = this.states[0]);
    makeRoom(state);
    this.states.forEach((own, index) => loadBoundary(own, models[index], constraints));
    this.derates = new Derates(state, constraints.derates);
    this.binding = new CellBinding(state, this.models, constraints);
    this.levels = new Levels(state, this.binding);
    this.rules = new TagRules(design, constraints);
    this.flow = new TagFlow(state, this.rules);
    this.plans = new CheckPlans(state, this.rules, this.binding);
    this.adjacent = new Adjacency(state);
    this.queue = new LevelQueue(state, 1);
  }

  cellChanged(cell: number): void {
    this.changedCells.add(cell);
  }

  pinReconnected(pin: number, oldNet: number): void {
    const { design, pins } = this.state;
    const cell = design.pins.cell[pin];
    if (cell === NONE) this.changedPorts.add(pin);
    else {
      this.changedCells.add(cell);
      this.reconnectedCells.add(cell);
      if (oldNet === NONE || design.pins.net[pin] === NONE) this.severedCells.add(cell);
    }
    if (design.pins.role[pin] & DRIVES) {
      if (oldNet !== NONE) this.reshaped.add(oldNet);
      if (design.pins.net[pin] !== NONE) this.reshaped.add(design.pins.net[pin]);
    }
    if (oldNet !== NONE) this.reconnected.add(oldNet);
    if (design.pins.net[pin] !== NONE) this.reconnected.add(design.pins.net[pin]);
    if (pin < pins.plan.length) pins.plan[pin] = NO_PLAN;
  }

  netChanged(net: number): void {
    this.reconnected.add(net);
    this.reshaped.add(net);
  }

  get isStale(): boolean {
    return this.isRebuilding || this.changedCells.size + this.reconnected.size + this.changedPorts.size > 0;
  }

  /** Sorts the nets by level in every corner's `order`, and returns where each level starts. */
  sortedStages(): number[] {
    const stages = this.levels.sortedStages();
    for (const state of this.states) state.order = this.state.order;
    return stages;
  }

  /** Gives cells their models, and so nets their loads. */
  bind(): void {
    const { state } = this;
    fitToDesign(state);
    this.isRebuilding ||= !this.rebindChanges();
    if (!this.isRebuilding) return;
    this.forgetChanges();
    state.nets.flags.fill(0);
    state.nodes.slotRoom.fill(0);
    state.slots.count = 0;
    this.binding.bindAll();
  }

  /** Levels, tags and plans. Returns false if mending has failed, so that both halves must run again. */
  build(): boolean {
    if (this.isRebuilding) this.buildStructure();
    else if (!this.mendStructure()) {
      this.isRebuilding = true;
      return false;
    }
    return true;
  }

  private buildStructure(): void {
    const { state, plans, derates } = this;
    const { design } = state;
    this.levels.rebuild();
    this.levels.sortedStages();
    for (let index = 0; index < netCount(design); index++) this.flow.update(state.order[index]);
    plans.forgetAll();
    for (let port = 0; port < portCount(design); port++) plans.planPort(port);
    for (let cell = 0; cell < cellCount(design); cell++) plans.planCell(cell);
    if (!derates.isUsed) return;
    for (let cell = 0; cell < cellCount(design); cell++) derates.bindCell(cell);
    for (let net = 0; net < netCount(design); net++) derates.bindNet(net);
  }

  /** Returns false where the edits' effect is not local: they change a constant, touch a loop, or reconnect a clock. */
  private rebindChanges(): boolean {
    const { state, binding, rewired, restructured, changedCells, reconnected } = this;
    const { nets } = state;
    rewired.clear();
    this.reclassed.clear();
    restructured.clear();
    for (let index = 0; index < reconnected.size; index++) {
      const net = reconnected.ids[index];
      if (nets.flags[net] & (NetFlag.inLoop | NetFlag.carriesClock)) return false;
      if (nets.flags[net] & NetFlag.clocksNothing && reachesClockPin(state, net)) return false;
      rewired.add(net);
      restructured.add(net);
      // A driver is a dead end for as long as it has no load.
      const driver = this.plans.checksDeadEnds ? driverOf(state.design, net) : NONE;
      if (driver !== NONE && state.design.pins.cell[driver] !== NONE) changedCells.add(state.design.pins.cell[driver]);
    }
    for (let index = 0; index < changedCells.size; index++) if (!this.rebind(changedCells.ids[index])) return false;
    for (let index = 0; index < restructured.size; index++) {
      if (binding.drivenValue(restructured.ids[index]) !== nets.value[restructured.ids[index]]) return false;
    }
    return true;
  }

  private mendStructure(): boolean {
    const { reshaped, changedCells, changedPorts } = this;
    if (reshaped.size > 0 && !this.levels.raise(reshaped.members())) return false;
    this.spreadTags();
    for (let index = 0; index < changedPorts.size; index++) this.plans.planPort(changedPorts.ids[index]);
    for (let index = 0; index < changedCells.size; index++) this.replan(changedCells.ids[index]);
    this.forgetChanges();
    return true;
  }

  /** Returns false if the cell's part in a loop has changed. One that has only moved or changed size leaves levels and tags as they are. */
  private rebind(cell: number): boolean {
    const { binding } = this;
    const { design, nets } = this.state;
    if (design.cells.master[cell] === NONE) return true;
    const oldShape = binding.modelOf(cell).shape;
    binding.bind(cell);
    if (this.derates.isUsed) this.derates.bindCell(cell);
    const { shape, values } = binding.modelOf(cell);
    const firstPin = design.cells.firstPin[cell];
    for (let pin = firstPin; pin < firstPin + values.length; pin++) {
      const net = design.pins.net[pin];
      if (net === NONE) continue;
      if (!(nets.flags[net] & NetFlag.ideal)) this.rewired.add(net);
      if (!(design.pins.role[pin] & DRIVES)) continue;
      if (nets.flags[net] & NetFlag.inLoop && (shape !== oldShape || this.severedCells.has(cell))) return false;
      this.restructured.add(net);
      if (shape !== oldShape || this.reconnectedCells.has(cell)) this.reshaped.add(net);
    }
    return true;
  }

  private spreadTags(): void {
    const { queue, adjacent, reshaped } = this;
    const { design, nets } = this.state;
    for (let index = 0; index < reshaped.size; index++) queue.add(reshaped.ids[index]);
    for (let net = queue.take(); net !== NONE; net = queue.take()) {
      this.restructured.add(net);
      const oldFlags = nets.flags[net];
      const hasChanged = this.flow.update(net);
      if ((oldFlags ^ nets.flags[net]) & NetFlag.ideal) this.reclassed.add(net);
      if (this.derates.isUsed) this.derates.bindNet(net);
      if (!hasChanged) continue;
      this.rewired.add(net);
      for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin]) {
        if (design.pins.cell[pin] === NONE) this.changedPorts.add(pin);
        else this.changedCells.add(design.pins.cell[pin]);
      }
      adjacent.listFanout(net);
      for (let index = 0; index < adjacent.count; index++) queue.add(adjacent.nets[index]);
    }
  }

  private replan(cell: number): void {
    const { oldPlans } = this;
    const { design, pins } = this.state;
    if (design.cells.master[cell] === NONE) return;
    const firstPin = design.cells.firstPin[cell];
    const end = firstPin + this.binding.modelOf(cell).values.length;
    for (let pin = firstPin; pin < end; pin++) oldPlans[pin - firstPin] = pins.plan[pin];
    this.plans.planCell(cell);
    for (let pin = firstPin; pin < end; pin++) {
      // No check is left to take back the time that a latch borrowed here.
      if (pins.plan[pin] === NO_PLAN) this.forgetBorrowing(pin);
      const net = design.pins.net[pin];
      if (oldPlans[pin - firstPin] !== pins.plan[pin] && net !== NONE) this.restructured.add(net);
    }
  }

  private forgetBorrowing(pin: number): void {
    for (const { pins } of this.states) for (let at = pin * 4; at < pin * 4 + 4; at++) pins.borrowed[at] = 0;
  }

  private forgetChanges(): void {
    for (let index = 0; index < this.changedCells.size; index++) this.editedCells.add(this.changedCells.ids[index]);
    this.changedCells.clear();
    this.reconnected.clear();
    this.reconnectedCells.clear();
    this.severedCells.clear();
    this.reshaped.clear();
    this.changedPorts.clear();
  }
}
