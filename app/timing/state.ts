import { byteColumn, type Column, floatColumn, grown, intColumn, resized } from '../common/columns.ts';
import { type Design, inCorner } from '../design/design.ts';
import { cellCount, netCount, portCount } from '../design/queries.ts';

export const NetFlag = {
  /** No wire, load or delay: an ideal network, or nothing but ideal clocks. */
  ideal: 1,
  /** Under `set_ideal_network`, and passing that on. */
  spreadsIdeal: 2,
  carriesClock: 4,
  /** All its clocks are ideal, so registers see `clockSlew` and no wire delay. */
  idealClock: 8,
  hasEndpoint: 16,
  inLoop: 32,
  /** A clock reaches it, and through it no register's clock pin. */
  clocksNothing: 64,
  /** Several cells drive it together, each a part of its load. */
  shared: 128,
} as const;

/**
 * What a pin of a shared net has. By lane: how much later than the net's first driver the drivers' blend is there, and
 * its slew. Then the wire's moments, which stand in for those in `pins`. A driver also has its share of the load.
 */
export const SharedPin = { offset: 0, slew: 4, elmore: 8, spread: 9, loadShare: 10, size: 11 } as const;

export const Value = { unknown: 0, low: 1, high: 2 } as const;

export const ArcRole = { through: 0, launch: 1, latchData: 2 } as const;

/** The fields of an arc in `ModelColumns.arcs`. */
export const Arc = { from: 0, to: 1, inEdge: 2, outEdge: 3, role: 4, lateTable: 5, earlyTable: 6, size: 7 } as const;

/**
 * What the library allows a pin, and what the pin counts for in its driver's fanout. `slewScale` turns a slew between
 * the thresholds of the pin's own library into the timer's.
 */
export const Limit = { slew: 0, capacitance: 1, fanout: 2, fanoutLoad: 3, slewScale: 4, safeSlew: 5, size: 6 } as const;

/** Compiled cells. A model has a row for each pin and one more, so that `row + 1` always ends a range. */
export interface ModelColumns {
  firstRow: Int32Array;
  /** Four lanes a row. */
  capacitance: Float32Array;
  /** The fields of `Limit` for each row. */
  limits: Float32Array;
  /** By row: the first of the arcs that end at the pin. */
  firstArcInto: Int32Array;
  /** By row: where `arcsOut` starts listing the arcs that leave the pin. */
  firstArcOut: Int32Array;
  arcsOut: Int32Array;
  arcs: Int32Array;
  /** See `gate-tables.ts`. */
  tables: Float32Array;
  /** By the id that check plans use in every corner: the library's table of a check's margin. */
  margins: Int32Array;
}

/** The fields of an entry in a slot map. A `from` of NONE starts a path instead of extending one. */
export const Entry = { from: 0, to: 1, isDelayed: 2, lateShift: 3, earlyShift: 4, size: 5 } as const;
/** Carries every slot to the slot of the same index. */
export const SAME_SLOTS = 0;
export const NO_SLOTS = 1;

/**
 * All that the timer's threads read and write.
 *
 * The graph's nodes are the rising and the falling signal at each net's driver: node = 2 net + edge. A step is one
 * arc of one cell, together with the wire that leads to the arc's input. A node has a slot for each kind of path
 * that reaches it (see `tags.ts`), and each step has a map from its input's slots to its output's. That keeps
 * clocks and exceptions out of the numeric sweeps.
 */
export interface TimingState {
  design: Design;
  models: ModelColumns;
  /** Map `m` is the entries from `first[m]` to `first[m + 1]`. */
  maps: { first: Int32Array; entries: Float32Array };
  /** Groups of four lanes. Group 0 is all ones. */
  derates: Float32Array;
  /** The library's slew thresholds, as in `Library.slewSpan`. */
  slewSpan: number;
  /** Data nets take their late delays and slews for the early ones, which halves the work. */
  approximatesHold: boolean;
  /** The enable pins whose gating hold check is against the pulse's real end. See `CheckItem.pulseShift`. */
  strictGates: readonly number[];
  /** Nets by rising level. */
  order: Int32Array;
  nets: {
    level: Int32Array;
    flags: Uint8Array;
    value: Uint8Array;
    wireDerate: Int32Array;
    length: Float32Array;
    wireCapacitance: Float32Array;
    /** `set_load` on the net, or 0 for none; a load of 0 is stored as the least float. */
    givenLoad: Float32Array;
    /** The π model: the share of the load behind the wire's resistance, and the time constant of that part. */
    farShare: Float32Array;
    farTime: Float32Array;
    load: Float32Array;
    slew: Float32Array;
    clockSlew: Float32Array;
  };
  nodes: {
    tagSet: Int32Array;
    firstSlot: Int32Array;
    slotCount: Int32Array;
    slotRoom: Int32Array;
    /** The paths that start here, and the delay of the outside driver: late, early. */
    sourceMap: Int32Array;
    sourceDelay: Float32Array;
  };
  cells: {
    model: Int32Array;
    /** Plus an arc's id, gives its step. */
    stepBase: Int32Array;
    firstStep: Int32Array;
    stepRoom: Int32Array;
    /** Where its derates start: a group for data, one for clocks and one for checks. */
    derate: Int32Array;
  };
  ports: { load: Float32Array; driveTable: Int32Array };
  pins: {
    /** The mean and the standard deviation of the wire's impulse response at the pin. */
    elmore: Float32Array;
    spread: Float32Array;
    /** By lane: late ones are setup slacks and early ones hold slacks. */
    slack: Float32Array;
    checkSlack: Float32Array;
    plan: Int32Array;
    /** At a latch's data pin, by edge: the time borrowed (0 for none) and the slew. */
    borrowed: Float32Array;
  };
  /** The fields of `SharedPin` for each pin. Empty until a net is shared. */
  shared: { pins: Float32Array };
  /** Times come in pairs: late, early. They count from the launching clock's edge. */
  steps: { count: number; delay: Float32Array; map: Int32Array; setupSlack: Float32Array };
  slots: { count: number; arrival: Float32Array; required: Float32Array; checkRequired: Float32Array };
}

/** Entries an item, for the columns that have more than one. */
const STRIDES: Record<string, number> = {
  load: 4,
  slew: 4,
  clockSlew: 4,
  sourceDelay: 2,
  slack: 4,
  checkSlack: 4,
  borrowed: 4,
  delay: 2,
  arrival: 2,
  required: 2,
  checkRequired: 2,
};

/** Makes every column of a group hold `count` items. `witness` is one of its columns that has an entry an item. */
function reserve(group: object, witness: number, count: number, headroom: number): void {
  if (count <= witness) return;
  const room = Math.ceil(count * headroom) + 16;
  const columns = group as Record<string, Column | number>;
  for (const [name, column] of Object.entries(columns)) {
    if (typeof column !== 'number') columns[name] = resized(column, room * (STRIDES[name] ?? 1));
  }
}

/** Follows the design as edits add cells and nets. */
export function fitToDesign({ design, nets, nodes, cells, pins, shared }: TimingState): void {
  reserve(nets, nets.level.length, netCount(design), 1.2);
  reserve(nodes, nodes.tagSet.length, netCount(design) * 2, 1.2);
  reserve(cells, cells.model.length, cellCount(design), 1.2);
  reserve(pins, pins.plan.length, design.pins.count, 1.2);
  if (shared.pins.length > 0) shared.pins = grown(shared.pins, design.pins.count * SharedPin.size);
}

/** The columns that the constraints decide, and not the corner. */
const STRUCTURE = {
  nets: ['level', 'flags', 'value', 'wireDerate', 'givenLoad', 'clockSlew'],
  nodes: ['tagSet', 'firstSlot', 'slotCount', 'slotRoom', 'sourceMap'],
  cells: ['model', 'stepBase', 'firstStep', 'stepRoom', 'derate'],
  pins: ['plan'],
  shared: [] as string[],
  steps: ['count', 'map'],
  slots: ['count'],
};

/** Gives another corner's state the structure that was built in `lead`, and room for its own numbers. */
export function shareStructure(lead: TimingState, state: TimingState): void {
  if (state === lead) return;
  state.maps = lead.maps;
  state.derates = lead.derates;
  state.order = lead.order;
  for (const [name, shared] of Object.entries(STRUCTURE)) {
    const [from, to] = [lead, state].map((own) => own[name as 'nets'] as Record<string, Column>);
    for (const key in from) {
      if (shared.includes(key)) to[key] = from[key];
      else if (to[key].length !== from[key].length) to[key] = resized(to[key], from[key].length);
    }
  }
}

/** Returns the first of `count` new steps. */
export function addSteps({ steps }: TimingState, count: number): number {
  reserve(steps, steps.map.length, steps.count + count, 1.5);
  return (steps.count += count) - count;
}

export function addSlots({ slots }: TimingState, count: number): number {
  reserve(slots, slots.arrival.length / 2, slots.count + count, 1.5);
  return (slots.count += count) - count;
}

/** It has no room yet. */
export function createState(design: Design, models: ModelColumns): TimingState {
  const [ints, floats, bytes] = [intColumn(0), floatColumn(0), byteColumn(0)];
  const state = timingOf({
    design,
    models,
    maps: { first: intColumn(3), entries: floats },
    derates: floats,
    slewSpan: design.library.slewSpan,
    approximatesHold: false,
    strictGates: [],
    order: ints,
    nets: {
      level: ints,
      flags: bytes,
      value: bytes,
      wireDerate: ints,
      length: floats,
      wireCapacitance: floats,
      givenLoad: floats,
      farShare: floats,
      farTime: floats,
      load: floats,
      slew: floats,
      clockSlew: floats,
    },
    nodes: { tagSet: ints, firstSlot: ints, slotCount: ints, slotRoom: ints, sourceMap: ints, sourceDelay: floats },
    cells: { model: ints, stepBase: ints, firstStep: ints, stepRoom: ints, derate: ints },
    ports: { load: floatColumn(portCount(design) * 4), driveTable: intColumn(portCount(design) * 4) },
    pins: { elmore: floats, spread: floats, slack: floats, checkSlack: floats, plan: ints, borrowed: floats },
    shared: { pins: floats },
    steps: { count: 0, delay: floats, map: ints, setupSlack: floats },
    slots: { count: 0, arrival: floats, required: floats, checkRequired: floats },
  });
  // Jobs add fields to copies of a state. V8 discards the code for a shape when that first happens, so it happens now.
  Object.assign(timingOf(state), { isExtended: true });
  return state;
}

/** Makes the room that a first build usually needs. */
export function makeRoom(state: TimingState): void {
  fitToDesign(state);
  reserve(state.steps, 0, state.design.pins.count * 2, 1);
  reserve(state.slots, 0, netCount(state.design) * 3, 1);
}

/** The states of several scenarios, for a kernel. The design travels once, and each state names its corner. */
export interface ScenariosJob {
  design: Design;
  states: (Omit<TimingState, 'design'> & { corner: number })[];
}

export const jobOf = (states: readonly TimingState[]): ScenariosJob => ({
  design: states[0].design,
  states: states.map(({ design, ...state }) => ({ ...state, corner: design.corner })),
});

export const statesOf = ({ design, states }: ScenariosJob): TimingState[] =>
  states.map((state) => timingOf({ ...state, design: inCorner(design, state.corner) }));

/** The timer's own part of a kernel's job. Code that meets its state in one shape only is compiled once, and runs faster. */
export function timingOf(job: TimingState): TimingState {
  const { design, models, maps, derates, slewSpan, approximatesHold, strictGates, order } = job;
  const { nets, nodes, cells, ports, pins, shared, steps, slots } = job;
  return {
    design,
    models,
    maps,
    derates,
    slewSpan,
    approximatesHold,
    strictGates,
    order,
    nets,
    nodes,
    cells,
    ports,
    pins,
    shared,
    steps,
    slots,
  };
}

/** A cell pin's row in the model columns. */
export function rowOf({ design, cells, models }: TimingState, pin: number): number {
  const cell = design.pins.cell[pin];
  return models.firstRow[cells.model[cell]] + pin - design.cells.firstPin[cell];
}

export const slewScaleAt = (state: TimingState, pin: number): number =>
  state.design.pins.cell[pin] < 0 ? 1 : state.models.limits[rowOf(state, pin) * Limit.size + Limit.slewScale];

/** The part of its net's load that a driver drives. */
export const loadShareOf = ({ design, nets, shared }: TimingState, driver: number): number =>
  nets.flags[design.pins.net[driver]] & NetFlag.shared ? shared.pins[driver * SharedPin.size + SharedPin.loadShare] : 1;

/** What a pin, or the world outside a port, adds to its net's load. */
export function pinCapacitance(state: TimingState, pin: number, lane: number): number {
  if (state.design.pins.cell[pin] < 0) return state.ports.load[pin * 4 + lane];
  return state.models.capacitance[rowOf(state, pin) * 4 + lane];
}
