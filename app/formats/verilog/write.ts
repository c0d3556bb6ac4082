import { NONE } from '../../common/columns.ts';
import { type Design, DRIVES, LOADS, NetUse } from '../../design/design.ts';
import { findMasterPin, type Master } from '../../design/library.ts';
import { nameOf, withoutEscapes } from '../../design/names.ts';
import { cellCount, findNet, masterOf } from '../../design/queries.ts';
import type { Supplies } from '../../design/supplies.ts';
import { isSupplyNet } from '../link/drivers.ts';
import { ChunkWriter } from '../text/chunks.ts';
import { pinsByPort } from './buses.ts';
import { Identifiers, type Signal } from './identifiers.ts';

const KEYWORDS = new Set(
  `always and assign automatic begin buf bufif0 bufif1 case casex casez cell cmos config deassign default defparam
  design disable edge else end endcase endconfig endfunction endgenerate endmodule endprimitive endspecify endtable
  endtask event for force forever fork function generate genvar highz0 highz1 if ifnone incdir include initial inout
  input instance integer join large liblist library localparam logic macromodule medium module nand negedge nmos nor
  noshowcancelled not notif0 notif1 or output parameter pmos posedge primitive pull0 pull1 pulldown pullup
  pulsestyle_ondetect pulsestyle_onevent rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1
  scalared showcancelled signed small specify specparam strong0 strong1 supply0 supply1 table task time timeunit tran
  tranif0 tranif1 tri tri0 tri1 triand trior trireg unsigned use uwire vectored wait wand weak0 weak1 while wire wor
  xnor xor always_comb always_ff always_latch`.split(/\s+/),
);

const identifier = (name: string): string =>
  /^[A-Za-z_][\w$]*$/.test(name) && !KEYWORDS.has(name) ? name : `\\${name} `;

const reference = ({ name, index }: Signal): string => identifier(name) + (index === null ? '' : `[${index}]`);

/**
 * The design as one flat structural module. With `supplies` it is the netlist that LVS needs: it has the
 * supply ports, every cell's supply pins, and the fillers.
 */
export function writeVerilog(design: Design, supplies?: Supplies): Uint8Array[] {
  const names = new Identifiers(design);
  const [head, body] = [new ChunkWriter(), new ChunkWriter()];
  const declareWire = (wanted: string): string => {
    const name = identifier(names.unique(wanted));
    head.write(`  wire ${name};\n`);
    return name;
  };
  const supplyPorts = (supplies?.ports ?? []).map((port) => ({
    ...port,
    name: identifier(names.unique(withoutEscapes(port.name))),
  }));
  const supplyTexts = new Map(supplyPorts.toReversed().map(({ net, name }) => [net, name]));
  const supplyText = (net: string): string => {
    if (!supplyTexts.has(net)) {
      const signal = names.nets[findNet(design, net)];
      supplyTexts.set(net, signal ? reference(signal) : declareWire(withoutEscapes(net)));
    }
    return supplyTexts.get(net) as string;
  };
  const netText = (net: number): string => {
    const signal = names.nets[net];
    if (signal) return reference(signal);
    if (supplies && isSupplyNet(design, net)) return supplyText(nameOf(design.nets.names, net));
    return design.nets.use[net] === NetUse.tiedHigh || design.nets.use[net] === NetUse.power ? "1'b1" : "1'b0";
  };
  writeDeclarations(design, names, supplyPorts, head);
  for (const { name, net } of supplyPorts) {
    if (supplyText(net) !== name) body.write(`  assign ${name} = ${supplyText(net)};\n`);
  }
  names.ports.forEach((signal, port) => {
    const net = design.pins.net[port];
    if (net !== NONE && names.namingPorts[net] !== port)
      body.write(`  assign ${reference(signal)} = ${netText(net)};\n`);
  });
  // Verilog cannot leave one bit of a bus open, so such a bit gets a wire of its own.
  let openCount = 0;
  const bitText = (net: number): string => (net === NONE ? declareWire(`unconnected_${++openCount}`) : netText(net));
  const supplyPinsOf = (cell: number): string[] =>
    (supplies as Supplies).of(cell).map(([pin, net]) => `.${identifier(pin)}(${supplyText(net)})`);
  writeInstances(design, names, body, bitText, supplies && supplyPinsOf);
  body.write('endmodule\n');
  return [...head.finish(), ...body.finish()];
}

function writeDeclarations(design: Design, names: Identifiers, supplyPorts: Supplies['ports'], out: ChunkWriter): void {
  const ports = [...names.ports.entries()].filter(
    ([port, { name, index }]) => index === null || names.buses.get(name)?.port === port,
  );
  const listed = [...ports.map(([, { name }]) => identifier(name)), ...supplyPorts.map(({ name }) => name)];
  const list = listed.map((name) => `\n  ${name}`).join(',');
  out.write(`module ${identifier(withoutEscapes(design.name))} (${list}\n);\n`);
  const declare = (kind: string, name: string): void => {
    const bus = names.buses.get(name);
    out.write(`  ${kind} ${bus ? `[${bus.left}:${bus.right}] ` : ''}${identifier(name)};\n`);
  };
  for (const [port, { name }] of ports) {
    const role = design.pins.role[port];
    declare(role === DRIVES ? 'input' : role === LOADS ? 'output' : 'inout', name);
  }
  for (const { name, direction } of supplyPorts) out.write(`  ${direction} ${name};\n`);
  for (const [name, { port }] of names.buses) if (port === NONE) declare('wire', name);
  names.nets.forEach((signal, net) => {
    if (signal?.index === null && names.namingPorts[net] === NONE) declare('wire', signal.name);
  });
}

function writeInstances(
  design: Design,
  names: Identifiers,
  out: ChunkWriter,
  netText: (net: number) => string,
  supplyPinsOf?: (cell: number) => string[],
): void {
  const portsOf = new Map<Master, { name: string; indexes: number[] }[]>();
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (design.cells.master[cell] === NONE) continue;
    const master = masterOf(design, cell);
    if (master.kind === 'filler' && !supplyPinsOf) continue;
    let ports = portsOf.get(master);
    if (!ports) {
      ports = [...pinsByPort(master)].map(([name, pins]) => ({
        name: identifier(name),
        indexes: pins.map((pin) => findMasterPin(master, pin)),
      }));
      portsOf.set(master, ports);
    }
    const firstPin = design.cells.firstPin[cell];
    const connections = supplyPinsOf?.(cell) ?? [];
    for (const { name, indexes } of ports) {
      const nets = indexes.map((index) => (index === NONE ? NONE : design.pins.net[firstPin + index]));
      if (nets.every((net) => net === NONE)) continue;
      connections.push(`.${name}(${nets.length > 1 ? `{${nets.map(netText).join(', ')}}` : netText(nets[0])})`);
    }
    out.write(`  ${identifier(master.name)} ${identifier(names.cells[cell])} (${connections.join(', ')});\n`);
  }
}
