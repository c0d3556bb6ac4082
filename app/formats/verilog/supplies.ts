import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { findMaster, findMasterPin, type Master } from '../../design/library.ts';
import { nameOf } from '../../design/names.ts';
import { findCell, masterOf, pinsOfCell, pinsOfNet } from '../../design/queries.ts';
import type { Supplies, SupplyConnection } from '../../design/supplies.ts';
import { isSupplyName } from '../link/master.ts';
import { NoticeLog } from '../notices.ts';
import type { SourceFile } from '../source.ts';
import { indexesBetween } from '../text/spelling.ts';
import { escaped, type Module } from './module.ts';
import { parseModules } from './parse.ts';
import { Tokens } from './tokens.ts';

/** The nets on an instance's pins. One connected by position goes by its number. */
function netsOnPins(module: Module, instance: number, netOf: (bit: number) => string): Map<string, string[]> {
  const [first, end] = module.firstConnection.values.subarray(instance);
  const nets = new Map<string, string[]>();
  for (let connection = first; connection < end; connection++) {
    const [from, to] = module.firstConnectedBit.values.subarray(connection);
    const bits = Array.from(module.connectedBits.values.subarray(from, to), (bit) => (bit < 0 ? '' : netOf(bit)));
    nets.set(module.pinNames[connection] || String(connection - first), bits);
  }
  return nets;
}

/** Liberty files often leave supply pins out, so the netlist's own are taken by their names too. */
function suppliesAmong(nets: Map<string, string[]>, master: Master): SupplyConnection[] {
  const isSupply = (pin: string): boolean =>
    master.supplyPins.includes(pin) || (isSupplyName(pin) && findMasterPin(master, pin) === NONE);
  return [...nets].flatMap(([pin, [net]]): SupplyConnection[] => (net && isSupply(pin) ? [[pin, net]] : []));
}

/**
 * The supply connections of the netlist that `design` was imported from. A cell that the netlist lacks
 * takes those of a cell that it is wired to.
 */
export function readVerilogSupplies(files: SourceFile[], design: Design): Supplies {
  const [defined, log] = [new Set<string>(), new NoticeLog()];
  const all = files.flatMap((file) => parseModules(new Tokens(file, defined, log)));
  const modules = new Map(all.reverse().map((module) => [module.name, module]));
  const written = new Map<number, SupplyConnection[]>();

  const visit = (module: Module, prefix: string, outerNets: Map<number, string>): void => {
    const netOf = (bit: number): string => outerNets.get(bit) || prefix + module.bitName(bit);
    module.types.forEach((type, instance) => {
      const nets = netsOnPins(module, instance, netOf);
      const [name, range] = [prefix + escaped(nameOf(module.instances, instance)), module.arrays.get(instance)];
      for (const path of range ? indexesBetween(...range).map((index) => `${name}\\[${index}\\]`) : [name]) {
        const [cell, inner] = [findCell(design, path), modules.get(type)];
        if (cell !== NONE) written.set(cell, suppliesAmong(nets, masterOf(design, cell)));
        else if (inner && findMaster(design.library, type) === NONE) {
          const pairs = inner.ports.flatMap((port, position) => {
            const outer = nets.get(port.name) ?? nets.get(String(position)) ?? [];
            return port.bits.map((bit, step): [number, string] => [bit, outer[step]]);
          });
          visit(inner, `${path}/`, new Map(pairs));
        }
      }
    });
  };
  const top = modules.get(design.name);
  if (top) visit(top, '', new Map());

  const isCore = (cell: number): boolean => written.has(cell) && masterOf(design, cell).kind === 'core';
  const anyCell = [...written.keys()].find(isCore);
  const modelFor = (cell: number): number | undefined =>
    pinsOfCell(design, cell)
      .flatMap((pin) => (design.pins.net[pin] === NONE ? [] : pinsOfNet(design, design.pins.net[pin])))
      .map((pin) => design.pins.cell[pin])
      .find(isCore) ?? anyCell;
  return { ports: [], of: (cell) => written.get(written.has(cell) ? cell : (modelFor(cell) ?? NONE)) ?? [] };
}
