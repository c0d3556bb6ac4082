import { NONE } from '../../common/columns.ts';
import { InputError, UserError } from '../../common/errors.ts';
import { nameOf, withoutEscapes } from '../../design/names.ts';
import { LIMITS, withCommas } from '../limits.ts';
import type { LinkedLibrary } from '../link/library.ts';
import { isSupplyName, joinMaster } from '../link/master.ts';
import type { NoticeLog } from '../notices.ts';
import { lineAt } from '../source.ts';
import { splitBusBit } from '../text/spelling.ts';
import { pinsByPort } from './buses.ts';
import type { Module } from './module.ts';

/** What an instance is of: a library cell or a module. */
export interface InstanceType {
  name: string;
  master: number;
  module: Module | null;
  /** By port, from left to right: the master's pin indexes, or the module's bits. A supply pin has none. */
  ports: Map<string, number[]>;
  order: string[];
  /** Whether `order` is only that of the Liberty file, which need not be the Verilog model's. */
  isOrderGuessed: boolean;
}

interface Size {
  instances: number;
  modules: number;
  bits: number;
  nameBytes: number;
  depth: number;
}

const PRIMITIVES = /^(n?and|n?or|xn?or|buf|not|bufif[01]|notif[01]|r?[npc]mos|r?tran(if[01])?|pull(up|down))$/;

export function failAt(module: Module, offset: number, reason: string): never {
  throw new InputError(module.file.name, lineAt(module.file, offset), reason);
}

/** Says what each type name stands for, and checks the tree of instances before any of it is built. */
export class Hierarchy {
  private readonly modules: Map<string, Module>;
  private readonly linked: LinkedLibrary;
  private readonly log: NoticeLog;
  private readonly masters: Map<string, number>;
  private readonly types = new Map<string, InstanceType>();
  /** Null while a module is being measured. */
  private readonly sizes = new Map<Module, Size | null>();

  constructor(modules: Map<string, Module>, linked: LinkedLibrary, log: NoticeLog) {
    this.modules = modules;
    this.linked = linked;
    this.log = log;
    this.masters = new Map(linked.library.masters.map((master, id) => [master.name, id]));
  }

  findTop(name?: string): Module {
    const all = [...this.modules.values()];
    if (name !== undefined) {
      const top = this.modules.get(name);
      if (top) return top;
      throw new UserError(`There is no module ${name} in the Verilog. It has ${listed(all)}.`);
    }
    const used = new Set<string>();
    for (const module of all) for (const type of module.types) if (type !== module.name) used.add(type);
    const unused = all.filter((module) => !used.has(module.name));
    const preferences = [
      (module: Module): boolean => !this.linked.cells.has(module.name),
      (module: Module): boolean => module.types.length > 0 || module.fault !== null,
    ];
    const roots = preferences.reduce((left, isLikely) => (left.some(isLikely) ? left.filter(isLikely) : left), unused);
    if (roots.length <= 1) return roots[0] ?? all[0];
    // A damaged module hides which others it uses.
    for (const { fault } of roots) if (fault) throw fault;
    throw new UserError(`Several Verilog modules could be the top one: ${listed(roots)}. Name the one to use.`);
  }

  /** Throws for a module that is no netlist, that holds itself, or that is too large or too deep once flattened. */
  measure(module: Module, level = 0): Size {
    if (module.fault) throw module.fault;
    const known = this.sizes.get(module);
    if (known) return known;
    if (known === null) failAt(module, module.from, `the module ${module.name} contains itself`);
    const tooDeep = `modules are nested more than ${LIMITS.nesting} deep`;
    if (level > LIMITS.nesting) failAt(module, module.from, tooDeep);
    this.sizes.set(module, null);
    const { signals, instances } = module;
    const size: Size = {
      instances: 0,
      modules: 0,
      bits: module.bitCount + module.joinOffsets.length,
      nameBytes: 0,
      depth: 0,
    };
    for (let signal = 0; signal < signals.count; signal++) {
      size.nameBytes += module.widthOf(signal) * (signals.start[signal + 1] - signals.start[signal]);
    }
    for (let instance = 0; instance < instances.count; instance++) {
      const type = this.typeOf(module, instance);
      const range = module.arrays.get(instance);
      const copies = range ? Math.abs(range[0] - range[1]) + 1 : 1;
      const inner = type.module && this.measure(type.module, level + 1);
      const nameBytes = instances.start[instance + 1] - instances.start[instance] + 1;
      size.instances += copies * (1 + (inner?.instances ?? 0));
      size.modules += inner ? copies * (1 + inner.modules) : 0;
      size.bits += copies * (inner?.bits ?? this.linked.library.masters[type.master].pins.length);
      size.nameBytes +=
        copies * (nameBytes + (inner ? inner.nameBytes + nameBytes * (inner.instances + inner.bits) : 0));
      size.depth = Math.max(size.depth, inner ? inner.depth + 1 : 0);
    }
    const refuse = (limit: number, what: string): never =>
      failAt(module, module.from, `${module.name} has more than ${withCommas(limit)} ${what} once flattened`);
    if (size.depth > LIMITS.nesting) failAt(module, module.from, tooDeep);
    if (size.modules > LIMITS.moduleInstances) refuse(LIMITS.moduleInstances, 'instances of modules');
    if (size.instances > LIMITS.cells) refuse(LIMITS.cells, 'instances');
    if (size.bits > LIMITS.pins) refuse(LIMITS.pins, 'wires and pins');
    if (size.nameBytes > LIMITS.nameBytes) refuse(LIMITS.nameBytes, 'bytes of names');
    this.sizes.set(module, size);
    return size;
  }

  typeOf(parent: Module, instance: number): InstanceType {
    const name = parent.types[instance];
    let type = this.types.get(name);
    if (!type) this.types.set(name, (type = this.resolve(parent, instance)));
    return type;
  }

  /** A Liberty cell wins over a module of its name, which is then only a simulation model or a stub. */
  private resolve(parent: Module, instance: number): InstanceType {
    const name = parent.types[instance];
    const module = this.modules.get(name);
    const master = this.masters.get(name);
    const isEmpty = module?.types.length === 0 && module.joined.length === 0;
    if (master !== undefined && (!module || module.fault || isEmpty || this.linked.cells.has(name))) {
      return this.cellType(master, module);
    }
    if (!module) return this.cellType(this.inventMaster(parent, instance), undefined);
    if (isEmpty && !module.fault) {
      this.log.warn(module, 'Modules that are empty and in no Liberty file cut the paths through them', name);
    }
    const ports = module.connections;
    return { name, master: NONE, module, ports, order: [...ports.keys()], isOrderGuessed: false };
  }

  private cellType(id: number, model: Module | undefined): InstanceType {
    const master = this.linked.library.masters[id];
    const indexes = new Map(master.pins.map((pin, index) => [pin.name, index]));
    const ports = new Map<string, number[]>();
    for (const [port, pins] of pinsByPort(master)) {
      ports.set(
        port,
        pins.map((pin) => indexes.get(pin) ?? NONE),
      );
    }
    for (const [pin, index] of indexes) if (!ports.has(pin)) ports.set(pin, [index]);
    for (const pin of master.supplyPins) ports.set(pin, []);
    const isOrderGuessed = !model?.ports.length;
    const libertyPins = this.linked.cells.get(master.name)?.cell.pins.filter((pin) => pin.direction !== 'internal');
    const order = isOrderGuessed
      ? [...new Set(libertyPins?.map((pin) => splitBusBit(pin.name)?.bus ?? pin.name))]
      : [...model.connections.keys()];
    return { name: master.name, master: id, module: null, ports, order, isOrderGuessed };
  }

  /** Netlists list taps and fillers that Liberty files leave out. Any other unknown cell is an error. */
  private inventMaster(parent: Module, instance: number): number {
    const name = parent.types[instance];
    const pins = parent.pinNames.slice(
      parent.firstConnection.values[instance],
      parent.firstConnection.values[instance + 1],
    );
    if (!pins.every(isSupplyName)) {
      const what = PRIMITIVES.test(name)
        ? 'a gate primitive; map the design to library cells first'
        : 'neither a cell of the libraries nor a module';
      const instanceName = withoutEscapes(nameOf(parent.instances, instance));
      failAt(parent, parent.offsets[instance], `the instance ${instanceName} uses ${name}, which is ${what}`);
    }
    const place = { file: parent.file, from: parent.offsets[instance] };
    this.log.inform(place, 'Unknown cells with no signal connections are kept as physical cells', name);
    return this.linked.library.masters.push(joinMaster(name, undefined, undefined, 0, 1)) - 1;
  }
}

const listed = (modules: Module[]): string =>
  modules
    .slice(0, 10)
    .map((module) => module.name)
    .join(', ') + (modules.length > 10 ? ` and ${modules.length - 10} more` : '');
