import { NONE } from '../../common/columns.ts';
import { IdSet } from '../../common/id-set.ts';
import { type Design, DRIVES } from '../../design/design.ts';
import type { EditListener } from '../../design/edits.ts';
import { cellCount, netCount, portCount } from '../../design/queries.ts';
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
import { createState, fitToDesign, NetFlag, type TimingState } from '../state.ts';
import { TagFlow } from './tag-flow.ts';
import { TagRules } from './tag-rules.ts';

/** The thresholds that most of the library's cells were measured with. */
function commonSlewSpan({ library }: Design): number {
  const bySpan = Map.groupBy(
    library.masters.filter(({ hasTiming }) => hasTiming),
    ({ slewSpan }) => slewSpan,
  );
  return [...bySpan].sort((a, b) => b[1].length - a[1].length)[0]?.[0] ?? 0.6;
}

/** The structure that the timer's sweeps run on: models, levels, slots and check plans. It follows edits. */
export class TimingGraph implements EditListener {
  readonly state: TimingState;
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

  constructor(design: Design, constraints: Constraints) {
    this.models = new CellModels(design.library);
    const state = (this.state = createState(design, this.models.columns, commonSlewSpan(design)));
    loadBoundary(state, this.models, constraints);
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

  get hasChanges(): boolean {
    return this.changedCells.size + this.reconnected.size + this.changedPorts.size > 0;
  }

  /** Builds everything from the design as it stands. `during` must run the second half, which leaves loads as they are. */
  rebuild(during: (structure: () => void) => void = (structure) => structure()): void {
    const { state } = this;
    fitToDesign(state);
    this.forgetChanges();
    state.nets.flags.fill(0);
    state.nodes.slotRoom.fill(0);
    state.slots.count = 0;
    this.binding.bindAll();
    during(() => this.buildStructure());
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

  /**
   * Follows the edits so far. Returns false, and needs a `rebuild`, where their effect is not local: when they
   * change a constant, touch or close a loop, or reconnect a clock. `during` is as for that.
   */
  mend(during: (structure: () => void) => void = (structure) => structure()): boolean {
    const { state, binding, rewired, restructured, changedCells, reconnected } = this;
    const { nets } = state;
    fitToDesign(state);
    rewired.clear();
    this.reclassed.clear();
    restructured.clear();
    for (let index = 0; index < reconnected.size; index++) {
      const net = reconnected.ids[index];
      if (nets.flags[net] & (NetFlag.inLoop | NetFlag.carriesClock)) return false;
      if (nets.flags[net] & NetFlag.clocksNothing && reachesClockPin(state, net)) return false;
      rewired.add(net);
      restructured.add(net);
    }
    for (let index = 0; index < changedCells.size; index++) if (!this.rebind(changedCells.ids[index])) return false;
    for (let index = 0; index < restructured.size; index++) {
      if (binding.drivenValue(restructured.ids[index]) !== nets.value[restructured.ids[index]]) return false;
    }
    let isMended = false;
    during(() => (isMended = this.mendStructure()));
    return isMended;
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
      if (pins.plan[pin] === NO_PLAN) for (let at = pin * 4; at < pin * 4 + 4; at++) pins.borrowed[at] = 0;
      const net = design.pins.net[pin];
      if (oldPlans[pin - firstPin] !== pins.plan[pin] && net !== NONE) this.restructured.add(net);
    }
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
