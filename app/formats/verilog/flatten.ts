import { byteColumn, intColumn, NONE } from '../../common/columns.ts';
import { connectPin, createPins, type Design, DRIVES, initCell, initPort, LOADS, NetUse } from '../../design/design.ts';
import { addName, createNameTable, findName, nameOf, plainName, withoutEscapes } from '../../design/names.ts';
import { cellCount, netCount, pinName } from '../../design/queries.ts';
import { driverConflict, hasLoads, isConstantNet } from '../link/drivers.ts';
import { isSupplyName } from '../link/master.ts';
import type { NoticeLog } from '../notices.ts';
import { IntList } from '../text/int-list.ts';
import { indexesBetween } from '../text/spelling.ts';
import { failAt, type Hierarchy, type InstanceType } from './hierarchy.ts';
import { escaped, HIGH, LOW, type Module, OPEN, portBitName } from './module.ts';
import { type Scope, Wires } from './wires.ts';

/** Builds the flat netlist under one module. The cells of a module instance get consecutive ids. */
export class Flattener {
  private readonly design: Design;
  private readonly hierarchy: Hierarchy;
  private readonly log: NoticeLog;
  private readonly wires: Wires;
  /** By pin: its wire, or a constant. */
  private readonly pinWires = new IntList();
  /** By cell: where it is written. */
  private readonly cellModules: Module[] = [];
  private readonly cellOffsets: number[] = [];
  private readonly inner: { scope: Scope; firstCell: number; endCell: number }[] = [];

  constructor(design: Design, hierarchy: Hierarchy, log: NoticeLog) {
    this.design = design;
    this.hierarchy = hierarchy;
    this.log = log;
    this.wires = new Wires(design);
  }

  flatten(top: Module): void {
    const { design } = this;
    design.name = top.name;
    for (const port of top.ports) {
      port.bits.forEach((bit, step) => {
        const name = portBitName(port, step);
        if (findName(design.ports.names, name) !== NONE) failAt(top, top.from, `the port ${port.name} is listed twice`);
        initPort(design, addName(design.ports.names, name), port.direction);
        this.pinWires.push(bit);
      });
    }
    this.fill(this.wires.addScope(top, ''));
    this.makeNets();
    this.checkDrivers(top);
    if (this.inner.length === 0) return;
    this.makeAliases();
    design.innerModules = [...new Set(this.inner.map(({ scope }) => scope.module.name))];
  }

  private fill(scope: Scope): void {
    const { module, base } = scope;
    const { supplies, joined } = module;
    for (let at = 0; at < supplies.length; at += 2) {
      const wire = base + supplies.values[at];
      const use = supplies.values[at + 1] === LOW ? NetUse.ground : NetUse.power;
      if (!this.wires.tie(wire, use)) this.failOnShort(module, module.from, wire);
    }
    for (let at = 0; at < joined.length; at += 2) {
      const [wire, other] = [base + joined.values[at], joined.values[at + 1]];
      if (!this.wires.join(wire, other < 0 ? other : base + other)) {
        this.failOnShort(module, module.joinOffsets[at / 2], wire);
      }
    }
    for (let instance = 0; instance < module.instances.count; instance++) {
      const name = scope.prefix + escaped(nameOf(module.instances, instance));
      const range = module.arrays.get(instance);
      if (!range) this.addInstance(scope, instance, name, 0, 1);
      else {
        indexesBetween(...range).forEach((index, copy, all) =>
          this.addInstance(scope, instance, `${name}\\[${index}\\]`, copy, all.length),
        );
      }
    }
  }

  private failOnShort(module: Module, offset: number, wire: number): never {
    return failAt(module, offset, `the net ${withoutEscapes(this.wires.nameOf(wire))} is tied both high and low`);
  }

  /** Adds one of the `copies` that an instance array stands for. */
  private addInstance(scope: Scope, instance: number, name: string, copy: number, copies: number): void {
    const { design, wires, pinWires } = this;
    const { module } = scope;
    const offset = module.offsets[instance];
    const type = this.hierarchy.typeOf(module, instance);
    if (type.module) {
      const entry = { scope: wires.addScope(type.module, `${name}/`), firstCell: cellCount(design), endCell: 0 };
      this.inner.push(entry);
      this.connect(scope, instance, type, copy, copies, (bit, wire) => {
        if (!wires.join(entry.scope.base + bit, wire)) this.failOnShort(module, offset, entry.scope.base + bit);
      });
      this.fill(entry.scope);
      entry.endCell = cellCount(design);
      return;
    }
    if (findName(design.cells.names, name) !== NONE) failAt(module, offset, `there are two instances ${name}`);
    const cell = addName(design.cells.names, name);
    initCell(design, cell, type.master);
    createPins(design, cell);
    this.cellModules.push(module);
    this.cellOffsets.push(offset);
    while (pinWires.length < design.pins.count) pinWires.push(OPEN);
    this.connect(scope, instance, type, copy, copies, (index, wire) => {
      if (index === NONE) return;
      const pin = design.cells.firstPin[cell] + index;
      if (pinWires.values[pin] !== OPEN) failAt(module, offset, `the pin ${pinName(design, pin)} is connected twice`);
      pinWires.values[pin] = wire;
    });
  }

  /** Pairs each bit of the type's ports with a wire or constant. As in Verilog, they line up at their right ends. */
  private connect(
    { module, base }: Scope,
    instance: number,
    type: InstanceType,
    copy: number,
    copies: number,
    pair: (target: number, wire: number) => void,
  ): void {
    const bits = module.connectedBits.values;
    const first = module.firstConnection.values[instance];
    for (let connection = first; connection < module.firstConnection.values[instance + 1]; connection++) {
      let from = module.firstConnectedBit.values[connection];
      let to = module.firstConnectedBit.values[connection + 1];
      if (from === to) continue;
      const port = module.pinNames[connection] || this.portAt(module, instance, type, connection - first);
      const targets = type.ports.get(port) ?? this.missingPort(module, instance, type, port);
      const width = targets.length;
      if (to - from === width * copies) [from, to] = [from + copy * width, from + (copy + 1) * width];
      const isMismatched = width > 0 && to - from !== width;
      const isConstant = isMismatched && bits.subarray(from, to).every((bit) => bit < 0);
      if (isMismatched && !isConstant) {
        const subject = `${nameOf(module.instances, instance)}/${port}`;
        const place = { file: module.file, from: module.offsets[instance] };
        this.log.warn(place, "Connections that are not of their pin's width are lined up at the right", subject);
      }
      for (let step = 0; step < width; step++) {
        const at = to - width + step;
        if (at >= from) pair(targets[step], bits[at] < 0 ? bits[at] : base + bits[at]);
        else if (isConstant && bits[from] !== OPEN) pair(targets[step], module.negatives.has(connection) ? HIGH : LOW);
      }
    }
  }

  private portAt(module: Module, instance: number, type: InstanceType, position: number): string {
    const from = module.offsets[instance];
    if (type.isOrderGuessed) {
      const message = 'Connections by position follow the order of the pins in Liberty; check that for';
      this.log.warn({ file: module.file, from }, message, type.name);
    }
    return type.order[position] ?? failAt(module, from, `${type.name} has no port number ${position + 1}`);
  }

  private missingPort(module: Module, instance: number, type: InstanceType, port: string): number[] {
    // Liberty files often leave the supply pins out.
    if (!type.module && isSupplyName(port)) return [];
    const name = nameOf(module.instances, instance);
    return failAt(
      module,
      module.offsets[instance],
      `${name} connects the pin ${port}, which ${type.name} does not have`,
    );
  }

  private makeNets(): void {
    const { design, wires } = this;
    const { pins, ports } = design;
    const pinWires = this.pinWires.values;
    wires.close();
    // A net takes the name of its input port, or else of its first other port.
    for (const role of [DRIVES, LOADS]) {
      for (let port = 0; port < ports.names.count; port++) {
        if (pins.role[port] & role) wires.netOf(pinWires[port], wires.nameOf(pinWires[port]));
      }
    }
    for (let pin = 0; pin < pins.count; pin++)
      if (pinWires[pin] >= 0) connectPin(design, pin, wires.netOf(pinWires[pin]));
    for (let pin = 0; pin < pins.count; pin++) {
      if (pinWires[pin] === LOW || pinWires[pin] === HIGH) connectPin(design, pin, wires.constantNet(pinWires[pin]));
    }
  }

  private checkDrivers(top: Module): void {
    const { design } = this;
    const { pins, nets } = design;
    for (let net = 0; net < netCount(design); net++) {
      let culprit = nets.firstPin[net];
      let conflict = driverConflict(design, net);
      if (conflict) culprit = pins.next[culprit];
      else if (isConstantNet(design, net) && pins.role[culprit] === DRIVES && pins.cell[culprit] !== NONE) {
        conflict = `the net ${plainName(nets.names, net)} has two drivers, a constant and ${pinName(design, culprit)}`;
      }
      if (!conflict || !hasLoads(design, net)) continue;
      const cell = pins.cell[culprit];
      failAt(this.cellModules[cell] ?? top, this.cellOffsets[cell] ?? top.from, conflict);
    }
  }

  private makeAliases(): void {
    const bitsOf = ({ ports }: Module): number => ports.reduce((sum, port) => sum + port.bits.length, 0);
    const count = this.inner.reduce((sum, { scope }) => sum + bitsOf(scope.module), 0);
    const aliases = (this.design.aliases = {
      names: createNameTable(),
      net: intColumn(count),
      role: byteColumn(count),
      firstCell: intColumn(count),
      endCell: intColumn(count),
    });
    for (const { scope, firstCell, endCell } of this.inner) {
      for (const port of scope.module.ports) {
        port.bits.forEach((bit, step) => {
          const name = scope.prefix + portBitName(port, step);
          if (findName(aliases.names, name) !== NONE) return;
          const alias = addName(aliases.names, name);
          aliases.net[alias] = this.wires.existingNetOf(scope.base + bit);
          aliases.role[alias] = (port.direction === 'input' ? 0 : DRIVES) | (port.direction === 'output' ? 0 : LOADS);
          aliases.firstCell[alias] = firstCell;
          aliases.endCell[alias] = endCell;
        });
      }
    }
  }
}
