import { NONE } from '../../common/columns.ts';
import type { Changer, Placement } from '../../design/changer.ts';
import { type Design, DRIVES } from '../../design/design.ts';
import { placementOf } from '../../design/edits.ts';
import type { RepeaterPins } from '../../design/equivalents.ts';
import type { Rect } from '../../design/floorplan.ts';
import type { Legalizer } from '../../design/legalize/legalizer.ts';
import { nameOf } from '../../design/names.ts';
import { CELL_PREFIX, moduleOfPins, NameSource, NET_PREFIX } from '../../design/new-names.ts';
import { findCell, findNet, netCount, outlineOf, pinsOfCell, pinsOfNet } from '../../design/queries.ts';
import { repeaterOf } from '../../design/signals.ts';
import { clonePrefix } from '../plans/clone-plan.ts';
import { ROOT } from '../plans/plan.ts';
import type { Ledger } from './ledger.ts';
import type { Kit } from './moves/kit.ts';
import { type Clone, type Insert, type Move, netsOfMove, type Resize, type Shift } from './moves/move.ts';
import { overlaps } from './placer.ts';

/** A move that was made. */
export class Step {
  readonly move: Move;
  readonly nets = new Set<number>();
  /** The cells that it added, removed, resized or moved, and the pins that it reconnected. */
  readonly cells: number[] = [];
  readonly pins: number[] = [];
  readonly taken: Rect[] = [];
  readonly vacated: Rect[] = [];
  readonly undoes: (() => void)[] = [];

  constructor(move: Move) {
    this.move = move;
  }
}

/**
 * Makes moves that the timer then follows all at once. A move takes its sites when it is added, but nothing is
 * reconnected until `connect`, so that until then the timer's numbers still fit the netlist. No two moves rebuild one
 * net, so any of them can be undone alone.
 */
export class Batch {
  steps: Step[] = [];
  private readonly design: Design;
  private readonly kit: Kit;
  private readonly ledger: Ledger;
  private readonly changer: Changer;
  private readonly legalizer: Legalizer | null;
  private readonly cellNames: NameSource;
  private readonly netNames: NameSource;
  private readonly rebuilt = new Set<number>();
  private readonly loaded = new Set<number>();
  private readonly placed = new Set<number>();

  constructor(kit: Kit, ledger: Ledger, changer: Changer, legalizer: Legalizer | null) {
    const design = (this.design = kit.design);
    this.kit = kit;
    this.ledger = ledger;
    this.changer = changer;
    this.legalizer = legalizer;
    this.cellNames = new NameSource(CELL_PREFIX, design.cells.names, (name) => findCell(design, name) !== NONE);
    this.netNames = new NameSource(NET_PREFIX, design.nets.names, (name) => findNet(design, name) !== NONE);
  }

  begin(): void {
    this.steps = [];
    for (const set of [this.rebuilt, this.loaded, this.placed]) set.clear();
  }

  hasRebuilt(net: number): boolean {
    return this.rebuilt.has(net);
  }

  admits(move: Move): boolean {
    const { rebuilt, loaded } = netsOfMove(this.design, move);
    if (rebuilt.some((net) => this.rebuilt.has(net) || this.loaded.has(net))) return false;
    return !loaded.some((net) => this.rebuilt.has(net)) && !move.pushes?.some(([cell]) => this.placed.has(cell));
  }

  add(move: Move): Step {
    const { design, ledger } = this;
    const step = new Step(move);
    const { rebuilt, loaded } = netsOfMove(design, move);
    for (const net of rebuilt) this.rebuilt.add(net);
    for (const net of loaded) this.loaded.add(net);
    for (const net of [...rebuilt, ...loaded]) step.nets.add(net);
    const area = ledger.areaAddedBy(move);
    ledger.addedAreaUm2 += area;
    step.undoes.push(() => (ledger.addedAreaUm2 -= area));
    if (move.kind === 'resize') this.change(step, move.cell, move.master, move.at);
    else if (move.kind === 'clone') this.create(step, this.twinName(move), move.master, move.at);
    else if (move.kind === 'insert') {
      move.buffers.forEach(({ master, at, revives }, index) => {
        const name = revives ? nameOf(design.cells.names, revives[0]) : this.cellNames.take(this.moduleOf(move, index));
        this.create(step, name, master, at);
      });
    }
    for (const [cell, to] of move.pushes ?? []) this.change(step, cell, design.cells.master[cell], to);
    this.legalizer?.restore(step.cells);
    // The ledger looks closer once the batch is connected.
    if (!move.takesBack) {
      const shifted =
        move.kind !== 'shift'
          ? []
          : move.removes === NONE
            ? move.sinks.map((pin) => design.pins.cell[pin])
            : [move.removes];
      for (const cell of [...step.cells, ...shifted]) ledger.changed.add(cell);
      if (move.kind !== 'resize' || move.at) for (const net of step.nets) ledger.disturbed.add(net);
    }
    this.steps.push(step);
    return step;
  }

  connect(): void {
    for (const step of this.steps) {
      const { move } = step;
      if (move.kind === 'resize') this.swap(step, move);
      else if (move.kind === 'clone') this.connectTwin(step, move);
      else if (move.kind === 'insert') this.connectBuffers(step, move);
      else this.shift(step, move);
    }
    this.review(this.steps);
  }

  /** Also undoes the steps that have taken sites which those left. */
  undo(steps: readonly Step[]): void {
    const undone = new Set(steps);
    for (const step of undone) {
      for (const other of this.steps) {
        if (other.taken.some((rect) => step.vacated.some((own) => overlaps(rect, own)))) undone.add(other);
      }
    }
    for (const step of this.steps.toReversed())
      if (undone.has(step)) for (const undo of step.undoes.toReversed()) undo();
    this.steps = this.steps.filter((step) => !undone.has(step));
    this.review([...undone]);
  }

  private review(steps: Step[]): void {
    const [nets, cells] = [steps.flatMap((step) => [...step.nets]), steps.flatMap((step) => step.cells)];
    this.legalizer?.restore(cells);
    this.ledger.review(new Set(nets), cells);
    for (const net of nets) this.kit.wires.forget(net);
  }

  private change(step: Step, cell: number, master: number, at: Placement | undefined): void {
    const { design, changer } = this;
    const [oldMaster, oldPlace] = [design.cells.master[cell], placementOf(design, cell)];
    step.cells.push(cell);
    this.placed.add(cell);
    step.vacated.push(outlineOf(design, cell));
    changer.resize(cell, master);
    if (at) changer.place(cell, at);
    step.taken.push(outlineOf(design, cell));
    step.undoes.push(() => {
      changer.resize(cell, oldMaster);
      if (at) changer.place(cell, oldPlace);
    });
  }

  private create(step: Step, name: string, master: number, at: Placement | undefined): void {
    const cell = this.changer.addCell(name, master, at ?? null);
    step.cells.push(cell);
    this.placed.add(cell);
    step.taken.push(outlineOf(this.design, cell));
    step.undoes.push(() => this.changer.removeCell(cell));
  }

  private twinName({ cell, sinks }: Clone): string {
    const { design } = this;
    return new NameSource(clonePrefix(cell), design.cells.names, () => true).take(moduleOfPins(design, sinks));
  }

  /** The module of all the loads behind a buffer. */
  private moduleOf({ buffers, feeds }: Insert, index: number): string {
    const isBehind = (stage: number): boolean => stage === index || (stage > index && isBehind(buffers[stage].parent));
    return moduleOfPins(
      this.design,
      [...feeds].flatMap(([pin, stage]) => (isBehind(stage) ? [pin] : [])),
    );
  }

  private reconnect(step: Step, pin: number, net: number): void {
    const old = this.design.pins.net[pin];
    if (old === net) return;
    step.pins.push(pin);
    this.changer.reconnect(pin, net);
    step.undoes.push(() => this.changer.reconnect(pin, old));
  }

  private addNet(step: Step, name: string): number {
    const net = this.changer.addNet(name);
    step.nets.add(net);
    step.undoes.push(() => this.changer.removeNet(net));
    return net;
  }

  private swap(step: Step, { cell, order }: Resize): void {
    if (!order) return;
    const { orders } = this.ledger;
    const pins = pinsOfCell(this.design, cell);
    const nets = order.map((from) => this.design.pins.net[pins[from]]);
    pins.forEach((pin, index) => this.reconnect(step, pin, nets[index]));
    const old = orders.get(cell);
    const record = (own: number[] | undefined): unknown =>
      own?.some((from, index) => from !== index) ? orders.set(cell, own) : orders.delete(cell);
    record(order.map((from) => old?.[from] ?? from));
    step.undoes.push(() => record(old));
  }

  private connectTwin(step: Step, { cell, sinks }: Clone): void {
    const { design, ledger } = this;
    const [twin] = step.cells;
    const net = this.addNet(step, this.netNames.take(moduleOfPins(design, sinks)));
    pinsOfCell(design, cell).forEach((pin, index) =>
      this.reconnect(
        step,
        design.cells.firstPin[twin] + index,
        design.pins.role[pin] & DRIVES ? net : design.pins.net[pin],
      ),
    );
    for (const pin of sinks) this.reconnect(step, pin, net);
    ledger.twins.set(twin, cell);
  }

  /** The old net goes to the stage that has a port, or a pin that may not leave it. */
  private connectBuffers(step: Step, move: Insert): void {
    const { design } = this;
    const { net, buffers, feeds } = move;
    const pins = pinsOfNet(design, net);
    const keeper = feeds.get(pins.find((pin) => this.kit.keepsNet(pin)) ?? NONE) ?? ROOT;
    const nets = [ROOT, ...buffers.keys()].map((stage) => {
      if (stage === keeper) return net;
      const revived = buffers[stage]?.revives?.[1];
      const module = stage === ROOT ? moduleOfPins(design, pins) : this.moduleOf(move, stage);
      return this.addNet(step, revived === undefined ? this.netNames.take(module) : nameOf(design.nets.names, revived));
    });
    for (const pin of pins) this.reconnect(step, pin, nets[(feeds.get(pin) ?? ROOT) + 1]);
    buffers.forEach(({ parent }, index) => {
      const cell = step.cells[index];
      const { input, output } = repeaterOf(design, cell) as RepeaterPins;
      this.reconnect(step, design.cells.firstPin[cell] + input, nets[parent + 1]);
      this.reconnect(step, design.cells.firstPin[cell] + output, nets[index + 1]);
    });
  }

  private shift(step: Step, { net, to, sinks, removes }: Shift): void {
    const { design, changer, kit } = this;
    if (removes === NONE) return sinks.forEach((pin) => this.reconnect(step, pin, to));
    const [name, master, at] = [
      nameOf(design.cells.names, removes),
      design.cells.master[removes],
      placementOf(design, removes),
    ];
    const firstNew = netCount(this.ledger.original);
    const keepsOwn = kit.mustLast(net) || (net < firstNew && to >= firstNew && !kit.mustLast(to));
    const [kept, gone] = keepsOwn ? [net, to] : [to, net];
    for (const pin of pinsOfCell(design, removes)) this.reconnect(step, pin, NONE);
    step.cells.push(removes);
    changer.removeCell(removes);
    step.undoes.push(() => changer.addCell(name, master, at));
    for (const pin of pinsOfNet(design, gone)) this.reconnect(step, pin, kept);
    const route = design.routes[gone];
    if (route) changer.route(gone, null);
    changer.removeNet(gone);
    step.undoes.push(() => {
      changer.addNet(nameOf(design.nets.names, gone));
      if (route) changer.route(gone, route);
    });
  }
}
