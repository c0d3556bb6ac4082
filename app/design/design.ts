import type { ClockNetwork } from './clock/network.ts';
import { byteColumn, type Column, copied, grown, intColumn, NONE } from '../common/columns.ts';
import type { Floorplan } from './floorplan.ts';
import type { Direction, Library } from './library.ts';
import { copyOfNames, createNameTable, type NameTable } from './names.ts';
import type { Routing } from './routing.ts';

export const CellStatus = { unplaced: 0, placed: 1, fixed: 2 } as const;

/** A pin's role on its net, as bits: an inout pin has both. An input port drives, and an output port loads. */
export const DRIVES = 1;
export const LOADS = 2;

export const NetUse = { signal: 0, clock: 1, power: 2, ground: 3, tiedLow: 4, tiedHigh: 5 } as const;

export interface Cells {
  /** `names.count` is the number of ids. */
  names: NameTable;
  /** NONE while the cell is removed. It keeps its id, so that ids mean the same in every revision. */
  master: Int32Array;
  /** A cell's pins are consecutive, in its master's order. */
  firstPin: Int32Array;
  /** The master for which those pins were made. */
  firstMaster: Int32Array;
  /** The lower left corner of the placed outline. */
  x: Int32Array;
  y: Int32Array;
  orientation: Uint8Array;
  status: Uint8Array;
}

/** Port `i` is pin `i`: ports take the first pin ids. */
export interface Ports {
  names: NameTable;
  x: Int32Array;
  y: Int32Array;
  isPlaced: Uint8Array;
}

export interface Pins {
  count: number;
  /** NONE for a port. */
  cell: Int32Array;
  net: Int32Array;
  role: Uint8Array;
  /** The pins of a net form a list with its drivers first. */
  next: Int32Array;
  previous: Int32Array;
}

export interface Nets {
  names: NameTable;
  firstPin: Int32Array;
  lastPin: Int32Array;
  pinCount: Int32Array;
  use: Uint8Array;
  isRemoved: Uint8Array;
}

/** Square bins over the die, row by row from the lower left. */
export interface CongestionMap {
  left: number;
  bottom: number;
  binSize: number;
  columns: number;
  rows: number;
  /** The share of the usable tracks that wires want, in the fuller direction. */
  usage: Float32Array;
}

/** How a router's wires differ from a Steiner tree of typical wire. See `wires/prediction.ts`. */
export interface RouterModel {
  congestion: CongestionMap;
  rowUm: number;
  viaOhm: number;
  /** The resistance of the layers that long wires climb to, as a share of typical wire's. */
  upperResistance: number;
  /** 0 for the wires that are expected. Above that, each is worse by this many times its uncertainty. */
  doubt: number;
  /** By net: 1 where the corner's own model holds in place of this one. */
  isExempt: Uint8Array | null;
}

/** The estimate for a wire of the default width. */
export interface WireModel {
  ohmPerUm: number;
  fFPerUm: number;
  /** The share of the capacitance that grows with the width. The rest is fringe. */
  areaShare: number;
  /** Where the values came from, in words for the report. */
  source: string;
  /** Without it, a net is its Steiner tree, with the same values for each µm. */
  router?: RouterModel;
}

/** The netlist and the placement as they were when wires were read. See `baseline.ts`. */
export interface Baseline {
  cells: Cells;
  pins: Pins;
  nets: Nets;
}

/** Resistor networks from SPEF, loops allowed. Coupling capacitors are grounded, and pin capacitances left out. */
export interface Extraction {
  baseline: Baseline;
  /** By net of the baseline. A net with no nodes was not extracted. */
  firstNode: Int32Array;
  nodeCount: Int32Array;
  firstResistor: Int32Array;
  resistorCount: Int32Array;
  totalResistance: Float32Array;
  totalCapacitance: Float32Array;
  /** The length of the net's Steiner tree, or NaN if it was not placed. */
  span: Float64Array;
  /** Each net's `netSignature` in the baseline. */
  signature: Int32Array;
  /** NONE for an inner node. */
  nodePin: Int32Array;
  nodeCapacitance: Float32Array;
  /** Ends count from the net's first node. */
  resistorFrom: Int32Array;
  resistorTo: Int32Array;
  resistance: Float32Array;
}

/** From SAIF, by driver, for the netlist that the file came with. See `power/measured.ts`. */
export interface MeasuredActivity {
  rate: Float32Array;
  high: Float32Array;
  /** At a repeater's output: the signal that it carried. */
  signal: Int32Array;
  cellCount: number;
}

/** A pin by name: cell and pin, or null and a port's name. */
export type PinRef = [cell: string | null, pin: string];

/** A wire that is drawn, as special wiring, and not left to the router. */
export type DrawnKind = 'link' | 'mesh';

/** A chosen tree with wire widths. It replaces the Steiner estimate while it holds exactly the net's pins. */
export interface Route {
  /** A driver comes first, and a parent before its children. Pin nodes follow their pins. */
  nodes: { x: number; y: number; parent: number; width: number; pin: PinRef | null; kind?: DrawnKind }[];
  /** The wires beyond that tree, between two of its nodes. */
  loops?: { from: number; to: number; width: number; kind?: DrawnKind }[];
}

/** The pins of the Verilog modules that were flattened, as at import, so that constraints can name them. */
export interface Aliases {
  /** `instance/port`, with the instance's whole path. */
  names: NameTable;
  /** NONE where no cell or port is on the wire. */
  net: Int32Array;
  /** As for a cell's pin: an output drives. */
  role: Uint8Array;
  /** The instance holds the cells from `firstCell` up to, but not including, `endCell`. */
  firstCell: Int32Array;
  endCell: Int32Array;
}

/** A process corner. The libraries of a design's corners have the same masters, pins and arcs, with other numbers. */
export interface Corner {
  name: string;
  library: Library;
  wire: WireModel;
  extraction: Extraction | null;
}

/** The name of the only corner, or mode, where the user names none. */
export const DEFAULT_NAME = 'default';

/** A flat netlist and its placement. Plain data: posting it to a worker shares every column. */
export interface Design {
  name: string;
  library: Library;
  /** A design from Verilog has no rows, and no cell of it is placed. */
  floorplan: Floorplan;
  cells: Cells;
  ports: Ports;
  pins: Pins;
  nets: Nets;
  wire: WireModel;
  extraction: Extraction | null;
  corners: readonly Corner[];
  /** The one that `library`, `wire` and `extraction` are of. */
  corner: number;
  routes: Record<number, Route>;
  /** Absent in a design from Verilog. */
  routing?: Routing & {
    /** Null if no signal net has a wire or a rule. */
    baseline: Baseline | null;
  };
  aliases?: Aliases;
  /** By mode. */
  measuredActivity?: Map<string, MeasuredActivity>;
  /** The names of the Verilog modules that were flattened. */
  innerModules?: string[];
  /** An edit replaces the list, and never changes it or its networks. The timer does not read them. */
  clockNetworks?: readonly ClockNetwork[];
}

export function createDesign(name: string, library: Library, floorplan: Floorplan, wire: WireModel): Design {
  const [ints, bytes] = [intColumn(0), byteColumn(0)];
  return {
    name,
    library,
    floorplan,
    cells: {
      names: createNameTable(),
      master: ints,
      firstPin: ints,
      firstMaster: ints,
      x: ints,
      y: ints,
      orientation: bytes,
      status: bytes,
    },
    ports: { names: createNameTable(), x: ints, y: ints, isPlaced: bytes },
    pins: { count: 0, cell: ints, net: ints, role: bytes, next: ints, previous: ints },
    nets: { names: createNameTable(), firstPin: ints, lastPin: ints, pinCount: ints, use: bytes, isRemoved: bytes },
    wire,
    extraction: null,
    corners: [{ name: DEFAULT_NAME, library, wire, extraction: null }],
    corner: 0,
    routes: {},
  };
}

/** The design as one of its corners sees it. That shares the netlist and the placement, and so follows their edits. */
export function inCorner(design: Design, corner: number): Design {
  if (corner === design.corner) return design;
  const { library, wire, extraction } = design.corners[corner];
  return { ...design, library, wire, extraction, corner };
}

/** It takes over those columns of `spare` that have the right length. */
export function copyOfTable<T extends object>(table: T, spare?: T): T {
  const own = { ...table } as Record<string, unknown>;
  // V8 takes a field that was set only once for a constant, and discards compiled code when an edit first changes it.
  for (const [key, value] of Object.entries(own)) {
    if (ArrayBuffer.isView(value)) own[key] = copied(value as Column, spare?.[key as keyof T] as Column | undefined);
    else if (typeof value !== 'object') own[key] = value;
    else own[key] = copyOfNames(value as NameTable);
  }
  return own as T;
}

/**
 * A design that can be edited without changing this one. What edits never touch is shared. `spare` is an earlier clone
 * that nobody needs any more, whose memory is quicker to write to than fresh memory is.
 */
export function cloneDesign(design: Design, spare?: Design): Design {
  const cells = copyOfTable(design.cells, spare?.cells);
  const pins = copyOfTable(design.pins, spare?.pins);
  const nets = copyOfTable(design.nets, spare?.nets);
  return { ...design, cells, pins, nets, routes: { ...design.routes } };
}

// The functions below build a design. Once it is built, it changes only through `changer.ts`.

const CELL_PIN_ROLES: Record<Direction, number> = { input: LOADS, output: DRIVES, inout: DRIVES | LOADS, internal: 0 };
const PORT_ROLES: Record<Direction, number> = { input: DRIVES, output: LOADS, inout: DRIVES | LOADS, internal: 0 };

function appendPin(pins: Pins, cell: number, role: number): void {
  const pin = pins.count++;
  if (pin >= pins.cell.length) {
    pins.cell = grown(pins.cell, pin + 1);
    pins.net = grown(pins.net, pin + 1);
    pins.role = grown(pins.role, pin + 1);
    pins.next = grown(pins.next, pin + 1);
    pins.previous = grown(pins.previous, pin + 1);
  }
  pins.cell[pin] = cell;
  pins.role[pin] = role;
  pins.net[pin] = pins.next[pin] = pins.previous[pin] = NONE;
}

/** Sets up the port whose name was just added to `ports.names`. Every port comes before the first `createPins`. */
export function initPort(design: Design, port: number, direction: Direction): void {
  const { ports, pins } = design;
  if (pins.count !== port) throw new Error('ports must be added before the pins of cells');
  ports.x = grown(ports.x, port + 1);
  ports.y = grown(ports.y, port + 1);
  ports.isPlaced = grown(ports.isPlaced, port + 1);
  appendPin(pins, NONE, PORT_ROLES[direction]);
}

/** Sets up the cell whose name was just added to `cells.names`: unplaced, and without pins until `createPins`. */
export function initCell(design: Design, cell: number, master: number): void {
  const { cells } = design;
  if (cell >= cells.master.length) {
    cells.master = grown(cells.master, cell + 1);
    cells.firstPin = grown(cells.firstPin, cell + 1);
    cells.firstMaster = grown(cells.firstMaster, cell + 1);
    cells.x = grown(cells.x, cell + 1);
    cells.y = grown(cells.y, cell + 1);
    cells.orientation = grown(cells.orientation, cell + 1);
    cells.status = grown(cells.status, cell + 1);
  }
  cells.master[cell] = master;
  cells.firstPin[cell] = NONE;
}

/** Apart from `initCell` because DEF lists components before ports. */
export function createPins(design: Design, cell: number): void {
  design.cells.firstPin[cell] = design.pins.count;
  design.cells.firstMaster[cell] = design.cells.master[cell];
  const { pins } = design.library.masters[design.cells.master[cell]];
  for (let index = 0; index < pins.length; index++) appendPin(design.pins, cell, CELL_PIN_ROLES[pins[index].direction]);
}

/** Sets up the net whose name was just added to `nets.names`. */
export function initNet(design: Design, net: number): void {
  const { nets } = design;
  if (net >= nets.firstPin.length) {
    nets.firstPin = grown(nets.firstPin, net + 1);
    nets.lastPin = grown(nets.lastPin, net + 1);
    nets.pinCount = grown(nets.pinCount, net + 1);
    nets.use = grown(nets.use, net + 1);
    nets.isRemoved = grown(nets.isRemoved, net + 1);
  }
  nets.firstPin[net] = nets.lastPin[net] = NONE;
}

/** Puts an unconnected pin on a net. */
export function connectPin({ pins, nets }: Design, pin: number, net: number): void {
  let before = nets.lastPin[net];
  let after = NONE;
  if (pins.role[pin] & DRIVES) {
    // Plain outputs lead, then inouts, each in id order, so that undoing an edit restores the net's main driver.
    const rank = (driver: number): number => pins.role[driver] * 2 ** 31 + driver;
    before = NONE;
    after = nets.firstPin[net];
    while (after !== NONE && pins.role[after] & DRIVES && rank(after) < rank(pin)) {
      before = after;
      after = pins.next[after];
    }
  }
  pins.net[pin] = net;
  pins.previous[pin] = before;
  pins.next[pin] = after;
  if (before === NONE) nets.firstPin[net] = pin;
  else pins.next[before] = pin;
  if (after === NONE) nets.lastPin[net] = pin;
  else pins.previous[after] = pin;
  nets.pinCount[net]++;
}

export function disconnectPin({ pins, nets }: Design, pin: number): void {
  const net = pins.net[pin];
  if (net === NONE) return;
  const before = pins.previous[pin];
  const after = pins.next[pin];
  if (before === NONE) nets.firstPin[net] = after;
  else pins.next[before] = after;
  if (after === NONE) nets.lastPin[net] = before;
  else pins.previous[after] = before;
  pins.net[pin] = pins.next[pin] = pins.previous[pin] = NONE;
  nets.pinCount[net]--;
}
