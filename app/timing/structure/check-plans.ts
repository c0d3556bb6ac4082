import { NONE } from '../../common/columns.ts';
import { EARLY, FALL, LATE, RISE } from '../../common/lanes.ts';
import { IdSet } from '../../common/id-set.ts';
import { remembered } from '../../common/maps.ts';
import { DRIVES, LOADS } from '../../design/design.ts';
import type { CellBinding } from './cell-binding.ts';
import type { CellModel, ModelCheck } from '../models/cell-models.ts';
import { type Capture, type CheckItem, CheckItems, type Unchecked } from './check-items.ts';
import type { PortDelay } from '../constraints/constraints.ts';
import { gatingMargin, type GatingPair, gatingPairs } from './gating.ts';
import { NetFlag, rowOf, type TimingState, Value } from '../state.ts';
import type { Flow, TagRules } from './tag-rules.ts';
import { BLANK_TAG, EMPTY_SET } from './tags.ts';

/** All that is checked at an endpoint. Endpoints of the same kind under the same tags share one. */
export interface CheckPlan {
  items: CheckItem[];
  /** Why nothing is checked, where that is not what the constraints ask for. */
  unconstrained: string | null;
  borrows: boolean;
}

/** The plan of a pin that is no endpoint. */
export const NO_PLAN = 0;

const NO_FLOW: Flow = { slot: NONE, tag: NONE, lateShift: 0, earlyShift: 0, isDelayed: false };
const UNCLOCKED: Omit<Capture, 'name' | 'side'> = {
  tag: BLANK_TAG,
  clockOffset: 0,
  clockEdge: RISE,
  clockFlow: NO_FLOW,
  tables: [],
  margin: 0,
  opening: null,
  borrowLimit: Infinity,
  isGating: false,
};

/** Finds the endpoints, and gives each its plan in `state.pins.plan`. */
export class CheckPlans {
  readonly list: CheckPlan[] = [{ items: [], unconstrained: null, borrows: false }];
  /** A path delay without `-to` also ends wherever a path can go no further, as it does in OpenSTA. */
  readonly checksDeadEnds: boolean;
  /** By the tag sets that reach the pin. */
  private readonly deadEndPlans = new Map<string, number>();
  /** Every pin that has had a plan since `forgetAll`. */
  private readonly planned = new IdSet();
  private sorted: Int32Array = new Int32Array(0);
  private readonly state: TimingState;
  private readonly rules: TagRules;
  private readonly binding: CellBinding;
  private readonly items: CheckItems;
  private readonly outputDelaysAt: Map<number, PortDelay[]>;
  /** Pins inside paths that an output delay or a path delay ends at, by cell. */
  private readonly innerEnds: Map<number, number[]>;
  private readonly borrowLimits = new Map<string, number>();
  private readonly ungatedPins: Set<number>;
  private readonly cellsWithOwnRules = new Set<number>();
  /** For each model, its data pins and the pins whose tags decide their plans. */
  private readonly layouts: { dataPins: number[]; watched: number[]; plans: Map<string, number[]> }[] = [];

  constructor(state: TimingState, rules: TagRules, binding: CellBinding) {
    this.state = state;
    this.rules = rules;
    this.binding = binding;
    this.items = new CheckItems(rules);
    const { outputDelays, exceptions, borrowLimits, ungatedPins } = rules.constraints;
    this.checksDeadEnds = exceptions.some(({ kind, to }) => kind === 'delay' && !to);
    this.ungatedPins = new Set(ungatedPins);
    const owner = (pin: number): number => state.design.pins.cell[pin];
    this.outputDelaysAt = Map.groupBy(outputDelays, ({ pin }) => pin);
    const limited = exceptions.flatMap(({ kind, to }) => (kind === 'delay' ? (to?.pins ?? []) : []));
    const ends = new Set([...this.outputDelaysAt.keys(), ...limited.filter((pin) => rules.isInsideLogic(pin))]);
    this.innerEnds = Map.groupBy(ends, owner);
    for (const pin of [...rules.specialPins, ...rules.exceptions.toPins.keys(), ...ends])
      this.cellsWithOwnRules.add(owner(pin));
    for (const { scope, limit } of borrowLimits) {
      this.borrowLimits.set(`${scope.kind} ${scope.id}`, limit);
      if (scope.kind !== 'clock') this.cellsWithOwnRules.add(scope.kind === 'pin' ? owner(scope.id) : scope.id);
    }
  }

  /** In rising order, the pins that have a plan, and perhaps some that have lost theirs. */
  get candidates(): Int32Array {
    if (this.sorted.length !== this.planned.size) this.sorted = this.planned.members().sort();
    return this.sorted;
  }

  forgetAll(): void {
    this.planned.clear();
    this.sorted = new Int32Array(0);
    this.list.length = 1;
    this.layouts.length = 0;
    this.deadEndPlans.clear();
    this.state.pins.plan.fill(NO_PLAN);
  }

  planPort(port: number): void {
    if (this.state.design.pins.role[port] & LOADS)
      this.assign(
        port,
        this.compile(port, (edge) => this.outputCaptures(port, edge)),
      );
  }

  planCell(cell: number): void {
    const { design, nets, pins } = this.state;
    if (design.cells.master[cell] === NONE) return;
    const model = this.binding.modelOf(cell);
    const firstPin = design.cells.firstPin[cell];
    let drivesClock = false;
    for (let pin = firstPin; pin < firstPin + model.values.length; pin++) {
      pins.plan[pin] = NO_PLAN;
      const net = design.pins.net[pin];
      drivesClock ||=
        design.pins.role[pin] === DRIVES && net !== NONE && (nets.flags[net] & NetFlag.carriesClock) !== 0;
    }
    if (model.checks.length > 0) this.planRegister(cell, model);
    else if (drivesClock) {
      const pairs = Map.groupBy(gatingPairs(this.state, this.rules.constraints, cell, model), (pair) => pair.enablePin);
      for (const [pin, own] of pairs) {
        this.assign(
          pin,
          this.compile(pin, (edge) => own.flatMap((pair) => this.gatingCaptures(pair, edge))),
        );
      }
    }
    for (const pin of this.innerEnds.get(cell) ?? []) {
      if (pins.plan[pin] === NO_PLAN)
        this.assign(
          pin,
          this.compile(pin, (edge) => this.outputCaptures(pin, edge)),
        );
    }
    if (this.checksDeadEnds)
      for (let index = 0; index < model.values.length; index++) this.planDeadEnd(firstPin + index);
  }

  private planDeadEnd(pin: number): void {
    const { design, models, pins } = this.state;
    const [net, row] = [design.pins.net[pin], rowOf(this.state, pin)];
    if (net === NONE || pins.plan[pin] !== NO_PLAN) return;
    const goesOn =
      design.pins.role[pin] & DRIVES
        ? design.nets.pinCount[net] > 1
        : models.firstArcOut[row] < models.firstArcOut[row + 1];
    if (goesOn) return;
    const own = this.rules.specialPins.has(pin) || this.rules.exceptions.toPins.has(pin) ? pin : '';
    const plan = remembered(this.deadEndPlans, `${this.tagSetAt(pin, RISE)} ${this.tagSetAt(pin, FALL)} ${own}`, () =>
      this.compile(pin, (edge) => this.outputCaptures(pin, edge)),
    );
    if (this.list[plan].items.length > 0) this.assign(pin, plan);
  }

  private planRegister(cell: number, model: CellModel): void {
    const { design, cells } = this.state;
    const firstPin = design.cells.firstPin[cell];
    const layout = (this.layouts[cells.model[cell]] ??= {
      dataPins: [...new Set(model.checks.map(({ dataPin }) => dataPin))],
      watched: [...new Set(model.checks.flatMap(({ dataPin, clockPin }) => [dataPin, clockPin]))],
      plans: new Map(),
    });
    let key = '';
    for (const index of layout.watched)
      key += `${this.tagSetAt(firstPin + index, RISE)} ${this.tagSetAt(firstPin + index, FALL)} `;
    const isShared = !this.cellsWithOwnRules.has(cell);
    let plans = isShared ? layout.plans.get(key) : undefined;
    if (!plans) {
      const checksAt = Map.groupBy(model.checks, ({ dataPin }) => dataPin);
      plans = layout.dataPins.map((index) =>
        this.compile(firstPin + index, (edge) =>
          (checksAt.get(index) ?? []).flatMap((check) => this.registerCaptures(firstPin, model, check, edge)),
        ),
      );
      if (isShared) layout.plans.set(key, plans);
    }
    for (let at = 0; at < plans.length; at++) this.assign(firstPin + layout.dataPins[at], plans[at]);
  }

  private assign(pin: number, plan: number): void {
    const net = this.state.design.pins.net[pin];
    const isTimed = net !== NONE && this.binding.valueOfPin(pin) === Value.unknown;
    this.state.pins.plan[pin] = isTimed ? plan : NO_PLAN;
    if (isTimed) this.planned.add(pin);
    if (isTimed) this.state.nets.flags[net] |= NetFlag.hasEndpoint;
  }

  private tagSetAt(pin: number, edge: number): number {
    const net = this.state.design.pins.net[pin];
    return net === NONE ? EMPTY_SET : this.state.nodes.tagSet[net * 2 + edge];
  }

  private flowsAt(pin: number, edge: number): Flow[] {
    return this.rules.atLoad(this.tagSetAt(pin, edge), pin, edge);
  }

  private clocksAt(pin: number, edge: number): Flow[] {
    return this.flowsAt(pin, edge).filter(({ tag }) => this.rules.tags.list[tag].kind === 'clock');
  }

  private compile(pin: number, capturesFor: (dataEdge: number) => Capture[]): number {
    const results: (CheckItem | Unchecked)[] = [];
    for (const edge of [RISE, FALL]) {
      const flows = this.flowsAt(pin, edge);
      for (const capture of capturesFor(edge))
        for (const flow of flows) results.push(this.items.make(pin, edge, flow, capture));
    }
    const items = results.filter((result) => typeof result !== 'string');
    const isPort = this.state.design.pins.cell[pin] === NONE;
    const unconstrained =
      items.length > 0 || this.ungatedPins.has(pin) ? null : explain(results as Unchecked[], isPort);
    return this.list.push({ items, unconstrained, borrows: items.some(({ window }) => window > 0) }) - 1;
  }

  private registerCaptures(firstPin: number, model: CellModel, check: ModelCheck, dataEdge: number): Capture[] {
    const { name, side, dataPin, clockPin, clockEdge, margins } = check;
    if (margins[dataEdge].length === 0) return [];
    const base = { ...UNCLOCKED, name, side, clockOffset: clockPin - dataPin, clockEdge, tables: margins[dataEdge] };
    const tags = this.rules.tags.list;
    const isLatch = name === 'setup' && model.latchDataPins.includes(dataPin);
    const openings = isLatch ? this.clocksAt(firstPin + clockPin, 1 - clockEdge) : [];
    const captures = this.clocksAt(firstPin + clockPin, clockEdge).map((clockFlow) => {
      const tag = tags[clockFlow.tag];
      const opening = openings.find(
        (flow) => tags[flow.tag].clock === tag.clock && tags[flow.tag].clockEdge !== tag.clockEdge,
      );
      if (!opening) return { ...base, tag, clockFlow };
      const borrowLimit = this.borrowLimitOf([firstPin + dataPin, firstPin + clockPin], tag.clock);
      return { ...base, tag, clockFlow, opening, borrowLimit, name: 'latch setup' };
    });
    return captures.length > 0 ? captures : [base];
  }

  private borrowLimitOf(pins: number[], clock: number): number {
    const scopes = [
      ...pins.map((pin) => `pin ${pin}`),
      `cell ${this.state.design.pins.cell[pins[0]]}`,
      `clock ${clock}`,
    ];
    return scopes.map((scope) => this.borrowLimits.get(scope)).find((limit) => limit !== undefined) ?? Infinity;
  }

  private gatingCaptures(pair: GatingPair, dataEdge: number): Capture[] {
    if (this.ungatedPins.has(pair.enablePin) || this.ungatedPins.has(pair.clockPin)) return [];
    const opens = pair.isActiveHigh ? RISE : FALL;
    return [LATE, EARLY].flatMap((side) => {
      const clockEdge = side === LATE ? opens : 1 - opens;
      return this.clocksAt(pair.clockPin, clockEdge).map((clockFlow) => {
        const tag = this.rules.tags.list[clockFlow.tag];
        const margin = gatingMargin(this.state, this.rules.constraints, pair, tag.clock)[side + dataEdge];
        const name = side === LATE ? 'clock gating setup' : 'clock gating hold';
        const clockOffset = pair.clockPin - pair.enablePin;
        return { ...UNCLOCKED, name, side, tag, clockOffset, clockEdge, clockFlow, margin, isGating: true };
      });
    });
  }

  private outputCaptures(pin: number, dataEdge: number): Capture[] {
    return [LATE, EARLY].flatMap((side) => {
      const delays = (this.outputDelaysAt.get(pin) ?? []).filter(({ delay }) => !Number.isNaN(delay[side + dataEdge]));
      if (delays.length === 0) return [{ ...UNCLOCKED, name: 'path delay', side }];
      return delays.map((given) => {
        const [lateShift, earlyShift] = [LATE, EARLY].map((at) => this.rules.outsideLatency(given, at));
        return {
          ...UNCLOCKED,
          name: 'output delay',
          side,
          tag: { ...BLANK_TAG, clock: given.clock ?? BLANK_TAG.clock, clockEdge: given.clockEdge },
          clockFlow: { ...NO_FLOW, lateShift, earlyShift },
          margin: (side === LATE ? 1 : -1) * given.delay[side + dataEdge],
        };
      });
    });
  }
}

function explain(reasons: Unchecked[], isPort: boolean): string | null {
  if (reasons.includes('noCaptureClock')) return isPort ? 'it has no output delay' : 'no clock reaches its register';
  if (reasons.includes('noLaunchClock'))
    return 'no path to it starts from a clock: its inputs have no delay with -clock, or its registers no clock';
  return reasons.length === 0 ? 'no path reaches it' : null;
}
