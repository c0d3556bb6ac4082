import { NONE } from '../../common/columns.ts';
import { append } from '../../common/maps.ts';
import { DRIVES, LOADS, NetUse } from '../../design/design.ts';
import { cellCount, driverOf, netCount, pinsOfNet } from '../../design/queries.ts';
import type { ArcCut, CellModel, CellModels } from '../models/cell-models.ts';
import type { Constraints } from '../constraints/constraints.ts';
import { addSteps, type TimingState, Value } from '../state.ts';

/** Propagates constants, and gives each cell the model that fits its constant pins and disabled arcs. */
export class CellBinding {
  /** Arcs cut to break combinational loops, by cell. */
  readonly loopCuts = new Map<number, ArcCut[]>();
  private readonly state: TimingState;
  private readonly models: CellModels;
  private readonly forced = new Map<number, number>();
  private readonly cellsWithForcedPins = new Set<number>();
  private readonly cellCuts = new Map<number, ArcCut[]>();
  private readonly masterCuts = new Map<number, ArcCut[]>();

  constructor(state: TimingState, models: CellModels, constraints: Constraints) {
    this.state = state;
    this.models = models;
    const { pins, cells } = state.design;
    for (const { pin, value } of constraints.constants) {
      this.forced.set(pin, value ? Value.high : Value.low);
      this.cellsWithForcedPins.add(pins.cell[pin]);
    }
    for (const { scope, from, to } of constraints.disabledArcs) {
      append(scope.kind === 'master' ? this.masterCuts : this.cellCuts, scope.id, { from, to });
    }
    for (const pin of constraints.disabledPins) {
      const cell = pins.cell[pin];
      if (cell === NONE) continue;
      append(this.cellCuts, cell, { from: pin - cells.firstPin[cell], to: null });
      append(this.cellCuts, cell, { from: null, to: pin - cells.firstPin[cell] });
    }
  }

  modelOf(cell: number): CellModel {
    return this.models.list[this.state.cells.model[cell]];
  }

  valueOfPin(pin: number): number {
    const net = this.state.design.pins.net[pin];
    return this.forced.get(pin) ?? (net === NONE ? Value.unknown : this.state.nets.value[net]);
  }

  bindAll(): void {
    const { design, nets, cells, steps } = this.state;
    this.loopCuts.clear();
    nets.value.fill(Value.unknown);
    cells.stepRoom.fill(0);
    steps.count = 0;
    for (let cell = 0; cell < cellCount(design); cell++) this.bind(cell);

    // The round for all nets finds the sources of constants. Later ones follow only what those change.
    const pending = new Set<number>();
    const settle = (net: number): void => {
      const value = this.drivenValue(net);
      if (value === Value.unknown || nets.value[net] !== Value.unknown) return;
      nets.value[net] = value;
      for (const pin of pinsOfNet(design, net)) {
        if (design.pins.cell[pin] !== NONE && design.pins.role[pin] & LOADS) pending.add(design.pins.cell[pin]);
      }
    };
    for (let net = 0; net < netCount(design); net++) settle(net);
    for (const cell of pending) {
      pending.delete(cell);
      this.bind(cell);
      this.modelOf(cell).values.forEach((value, index) => {
        const net = design.pins.net[design.cells.firstPin[cell] + index];
        if (value !== Value.unknown && net !== NONE) settle(net);
      });
    }
  }

  /** The constant that the net's driver puts on it, given the driver's present model. */
  drivenValue(net: number): number {
    const { nets, pins, cells } = this.state.design;
    if (nets.use[net] === NetUse.tiedLow || nets.use[net] === NetUse.ground) return Value.low;
    if (nets.use[net] === NetUse.tiedHigh || nets.use[net] === NetUse.power) return Value.high;
    const driver = driverOf(this.state.design, net);
    if (driver === NONE || (pins.next[driver] !== NONE && pins.role[pins.next[driver]] & DRIVES)) return Value.unknown;
    const cell = pins.cell[driver];
    if (cell === NONE) return this.forced.get(driver) ?? Value.unknown;
    return this.modelOf(cell).values[driver - cells.firstPin[cell]];
  }

  bind(cell: number): void {
    const { design, cells } = this.state;
    const master = design.cells.master[cell];
    if (master === NONE) return;
    const model = (cells.model[cell] = this.chooseModel(cell, master));
    const { firstArc, arcCount } = this.models.list[model];
    if (arcCount > cells.stepRoom[cell]) {
      cells.firstStep[cell] = addSteps(this.state, arcCount);
      cells.stepRoom[cell] = arcCount;
    }
    cells.stepBase[cell] = cells.firstStep[cell] - firstArc;
  }

  private chooseModel(cell: number, master: number): number {
    const { design, nets } = this.state;
    const { net, role } = design.pins;
    const first = design.cells.firstPin[cell];
    const end = first + design.library.masters[master].pins.length;
    const hasCuts = this.cellCuts.has(cell) || this.masterCuts.has(master) || this.loopCuts.has(cell);
    let isPlain = !hasCuts && !this.cellsWithForcedPins.has(cell);
    for (let pin = first; pin < end && isPlain; pin++) {
      isPlain = role[pin] !== LOADS || net[pin] === NONE || nets.value[net[pin]] === Value.unknown;
    }
    if (isPlain) return this.models.plain(master);

    const values: number[] = [];
    for (let pin = first; pin < end; pin++) {
      values.push(role[pin] === LOADS ? this.valueOfPin(pin) : (this.forced.get(pin) ?? Value.unknown));
    }
    const cuts = hasCuts ? [this.cellCuts.get(cell), this.masterCuts.get(master), this.loopCuts.get(cell)] : [];
    return this.models.variant(
      master,
      values,
      cuts.flatMap((list) => list ?? []),
    );
  }
}
