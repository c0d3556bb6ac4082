import { NONE } from '../../common/columns.ts';
import { type Design, DRIVES } from '../../design/design.ts';
import { addName, createNameTable, findName, nameOf, withoutEscapes } from '../../design/names.ts';
import { cellCount, driverOf, netCount, portCount } from '../../design/queries.ts';
import { isConstantNet } from '../link/drivers.ts';
import { splitBusBit } from '../text/spelling.ts';

/** A scalar, or one bit of a bus. The name has no escapes. */
export interface Signal {
  name: string;
  index: number | null;
}

export interface Bus {
  left: number;
  right: number;
  /** Its first port, or NONE for a bus of wires. */
  port: number;
}

/** A bus of wires may lack some bits, but not so many that declaring them all would be absurd. */
const SPARSEST_BUS = 1024;

/** Whether a net is written as `1'b0` or `1'b1` wherever it is used. */
export const isLiteral = (design: Design, net: number): boolean =>
  isConstantNet(design, net) && driverOf(design, net) === NONE;

/**
 * The names of a design in one flat Verilog module, which the SPEF writer follows too. DEF lets ports, nets and
 * cells share names and Verilog does not, so a net on a port takes the port's name, and a clash gets a suffix.
 */
export class Identifiers {
  readonly ports: Signal[];
  /** Empty for a removed cell. */
  readonly cells: string[] = [];
  /** Null for a net with no pins, and for a literal. */
  readonly nets: (Signal | null)[];
  /** By net: the port that names it, or NONE. */
  readonly namingPorts: Int32Array;
  readonly buses = new Map<string, Bus>();
  private readonly taken = createNameTable();

  constructor(design: Design) {
    const { ports, cells, nets, pins } = design;
    const portNames = Array.from({ length: portCount(design) }, (_, port) => nameOf(ports.names, port));
    this.ports = this.assign(portNames, design);
    for (let cell = 0; cell < cellCount(design); cell++) {
      this.cells.push(cells.master[cell] === NONE ? '' : this.unique(withoutEscapes(nameOf(cells.names, cell))));
    }
    this.namingPorts = new Int32Array(netCount(design)).fill(NONE);
    portNames.forEach((_, port) => {
      const net = pins.net[port];
      if (net === NONE || isLiteral(design, net)) return;
      if (this.namingPorts[net] === NONE || pins.role[port] === DRIVES) this.namingPorts[net] = port;
    });
    const isWire = (net: number): boolean =>
      nets.pinCount[net] > 0 && this.namingPorts[net] === NONE && !isLiteral(design, net);
    const wireNets = [...this.namingPorts.keys()].filter(isWire);
    const wires = this.assign(wireNets.map((net) => nameOf(nets.names, net)));
    this.nets = Array.from(this.namingPorts, (port) => this.ports[port] ?? null);
    wireNets.forEach((net, index) => (this.nets[net] = wires[index]));
  }

  unique(wanted: string): string {
    let name = wanted;
    for (let suffix = 1; findName(this.taken, name) !== NONE; suffix++) name = `${wanted}_${suffix}`;
    addName(this.taken, name);
    return name;
  }

  /** Gathers bits into buses where Verilog allows it. `design` is given for the names of its ports. */
  private assign(names: string[], design?: Design): Signal[] {
    const signals: Signal[] = [];
    const groups = new Map<string, { id: number; index: number }[]>();
    names.forEach((name, id) => {
      const bit = splitBusBit(name);
      signals.push({ name: bit ? '' : this.unique(withoutEscapes(name)), index: null });
      if (bit && !groups.has(bit.bus)) groups.set(bit.bus, []);
      if (bit) groups.get(bit.bus)?.push({ id, index: bit.index });
    });
    for (const [spelled, bits] of groups) {
      const name = withoutEscapes(spelled);
      const bus = findName(this.taken, name) === NONE ? busOf(bits, design) : null;
      if (bus) this.buses.set(this.unique(name), bus);
      for (const { id, index } of bits) {
        signals[id] = bus ? { name, index } : { name: this.unique(`${name}[${index}]`), index: null };
      }
    }
    return signals;
  }
}

function busOf(bits: { id: number; index: number }[], design?: Design): Bus | null {
  const left = bits.reduce((most, { index }) => Math.max(most, index), -Infinity);
  const right = bits.reduce((least, { index }) => Math.min(least, index), Infinity);
  if (!design) return left - right < bits.length * SPARSEST_BUS ? { left, right, port: NONE } : null;
  const port = bits[0].id;
  const { role } = design.pins;
  if (left - right + 1 !== bits.length || bits.some(({ id }) => role[id] !== role[port])) return null;
  // Ports read from Verilog are in their declared order. The order of a DEF's pins means nothing.
  const isAscending = design.floorplan.die.right === 0 && bits[0].index === right;
  return isAscending ? { left: right, right: left, port } : { left, right, port };
}
