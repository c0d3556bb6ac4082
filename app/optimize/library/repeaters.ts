import type { Repeater } from '../../buffering/problem.ts';
import { FALL, RISE } from '../../common/lanes.ts';
import type { Design } from '../../design/design.ts';
import type { Master } from '../../design/library.ts';
import { lookUp } from '../../design/tables.ts';
import { repeaterPinsOf } from '../../design/equivalents.ts';

/** A buffer or inverter under the linear model, with its area as the cost. */
export interface RepeaterCell extends Repeater {
  master: number;
  /** The output slew's slope in the input slew. */
  slewTransfer: number;
  /** The tightest slew limit on its pins. */
  maxSlew: number;
}

/** The repeaters that an optimiser may insert, and the scales of time, area and length that they set. */
export interface RepeaterLibrary {
  cells: RepeaterCell[];
  /** The delay and the slew of a stage of a well-sized chain. */
  stageDelay: number;
  typicalSlew: number;
  smallestArea: number;
  /** The distance between buffer positions, in database units. */
  spacing: number;
}

/** A repeater is fitted over the loads from one to this many times its own input's, scaled by its gain. */
const FITTED_EFFORT = 8;
/** Positions for each length of wire that one repeater drives best. */
export const POSITIONS_A_STAGE = 5;

/** Mean over both edges of the worst arc. */
function read(design: Design, master: Master, table: 'delay' | 'slew', slew: number, load: number): number {
  const worst = (edge: number): number =>
    master.arcs.reduce(
      (most, arc) =>
        arc[table][edge] < 0 ? most : Math.max(most, lookUp(design.library.tables, arc[table][edge], slew, load)),
      0,
    );
  return (worst(RISE) + worst(FALL)) / 2;
}

/** The slower edge of a cell's output, under the arc that gives the slowest. */
export function slewOf({ library }: Design, master: number, inputSlew: number, load: number): number {
  const tables = library.masters[master].arcs.flatMap(({ slew }) => slew.filter((table) => table >= 0));
  return Math.max(0, ...tables.map((table) => lookUp(library.tables, table, inputSlew, load)));
}

export const inputLoadOf = ({ library }: Design, master: number): number =>
  Math.max(...library.masters[master].pins.flatMap((pin) => (pin.direction === 'input' ? pin.capacitance : [])));

/** Lines through the tables between a light load and the one that gives about three times the typical slew. */
export function fitRepeater(design: Design, id: number, slew: number): RepeaterCell {
  const master = design.library.masters[id];
  const pins = repeaterPinsOf(master);
  if (!pins) throw new Error(`${master.name} is not a repeater`);
  const [input, output] = [master.pins[pins.input], master.pins[pins.output]];
  const inputLoad = (input.capacitance[RISE] + input.capacitance[FALL]) / 2;
  const at = (table: 'delay' | 'slew', load: number, inputSlew = slew): number =>
    read(design, master, table, inputSlew, load);
  let heavy = Math.max(FITTED_EFFORT * inputLoad, 1e-3);
  for (let round = 0; round < 4; round++) heavy *= Math.min(Math.max((3 * slew) / at('slew', heavy), 0.25), 4);
  const [light, middle] = [heavy / 6, heavy / 2];
  const slope = (table: 'delay' | 'slew'): number =>
    Math.max((at(table, heavy) - at(table, light)) / (heavy - light), 1e-9);
  const sensitivity = (table: 'delay' | 'slew'): number =>
    Math.max((at(table, middle, 2 * slew) - at(table, middle)) / slew, 0);
  return {
    intrinsicDelay: at('delay', light) - slope('delay') * light,
    resistance: slope('delay'),
    intrinsicSlew: Math.max(at('slew', light) - slope('slew') * light, 0),
    slewResistance: slope('slew'),
    maxLoad: output.maxCapacitance,
    cost: master.areaUm2,
    inputLoad,
    inverting: pins.inverts,
    slewSensitivity: sensitivity('delay'),
    nominalSlew: slew,
    master: id,
    slewTransfer: sensitivity('slew'),
    maxSlew: Math.min(input.safeSlew, output.maxSlew),
  };
}

/** The median delay and slew of the library's inverters, or failing that its buffers, each driving six of itself. */
export function chainStage(design: Design): { delay: number; slew: number } {
  const repeaters = design.library.masters.flatMap((master) => {
    const pins = repeaterPinsOf(master);
    return pins ? [{ master, ...pins }] : [];
  });
  const inverters = repeaters.filter(({ inverts }) => inverts);
  const stages = (inverters.length > 0 ? inverters : repeaters).map(({ master, input }) => {
    const load = 6 * master.pins[input].capacitance[RISE];
    let slew = 0;
    for (let round = 0; round < 6; round++) slew = read(design, master, 'slew', slew, load);
    return { delay: Math.max(read(design, master, 'delay', slew, load), 1e-3), slew: Math.max(slew, 1e-3) };
  });
  return stages.sort((a, b) => a.delay - b.delay)[stages.length >> 1] ?? { delay: 20, slew: 20 };
}

/** Keeps up to `count` cells that are each the best for some load and some price of area, spread over their strengths. */
function worthwhile(cells: RepeaterCell[], stageDelay: number, smallestArea: number, count: number): RepeaterCell[] {
  if (cells.length === 0) return [];
  const weakest = Math.max(...cells.map(({ resistance }) => resistance));
  const strongest = Math.min(...cells.map(({ resistance }) => resistance));
  const winners = new Set<RepeaterCell>();
  for (let load = (0.2 * stageDelay) / weakest; load < (8 * stageDelay) / strongest; load *= 1.3) {
    for (const areaPrice of [0.002, 0.02, 0.2, 2, 20]) {
      for (const upstream of [0.3, 1, 3]) {
        const cost = (cell: RepeaterCell): number =>
          cell.intrinsicDelay +
          (cell.resistance + 0.2 * cell.slewResistance) * load +
          ((upstream * stageDelay) / load) * cell.inputLoad +
          (areaPrice * stageDelay * cell.cost) / smallestArea;
        winners.add(cells.reduce((best, cell) => (cost(cell) < cost(best) ? cell : best)));
      }
    }
  }
  const kept = [...winners].sort((a, b) => b.resistance - a.resistance);
  while (kept.length > Math.max(count, 2)) {
    const gapLeft = (index: number): number => kept[index - 1].resistance / kept[index + 1].resistance;
    let closest = 1;
    for (let index = 2; index < kept.length - 1; index++) if (gapLeft(index) < gapLeft(closest)) closest = index;
    kept.splice(closest, 1);
  }
  return kept;
}

/** `masters` are the repeaters allowed. Up to `perKind` buffers and as many inverters are kept; Infinity keeps all. */
export function repeaterLibrary(design: Design, masters: number[], perKind: number): RepeaterLibrary {
  const { delay: stageDelay, slew: typicalSlew } = chainStage(design);
  const fitted = masters.map((master) => fitRepeater(design, master, typicalSlew));
  const areas = (
    fitted.length > 0 ? fitted.map(({ cost }) => cost) : design.library.masters.map(({ areaUm2 }) => areaUm2)
  ).filter((area) => area > 0);
  const smallestArea = areas.reduce((least, area) => Math.min(least, area), areas[0] ?? 1);
  const ofKind = (inverting: boolean): RepeaterCell[] =>
    worthwhile(
      fitted.filter((cell) => cell.inverting === inverting),
      stageDelay,
      smallestArea,
      perKind,
    );
  const cells = perKind === Infinity ? fitted : [...ofKind(false), ...ofKind(true)];
  const { wire, floorplan } = design;
  const stageUm = Math.sqrt((2 * stageDelay) / Math.max((wire.ohmPerUm * wire.fFPerUm) / 1000, 1e-12));
  return { cells, stageDelay, typicalSlew, smallestArea, spacing: (stageUm * floorplan.dbuPerUm) / POSITIONS_A_STAGE };
}
